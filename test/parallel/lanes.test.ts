import { expect, it } from "vitest";
import { job } from "../../src/fits/searches.js";
import { unitsUpTo } from "../../src/parallel/job.js";
import { runInLanes } from "../../src/parallel/lanes.js";
import { serializeStudy } from "../../src/specs/serialized-study.js";
import { loadSpec } from "../../src/specs/spec-file.js";
import { openStudy } from "../../src/specs/study.js";
import { loadSurvey } from "../../src/survey/load.js";
import { TRAVEL_LOGIT } from "../support/long-work.js";
import { TRAVEL } from "../support/studies.js";

async function parcelFromMemory() {
  const { table } = await loadSurvey({ source: TRAVEL });
  return serializeStudy(await openStudy(loadSpec(TRAVEL_LOGIT), { data: table }), "threads");
}

async function resultsOf(own, input, lanes, onResult = () => {}) {
  const results = [];
  await runInLanes(own, input, unitsUpTo(6), { lanes, threads: lanes }, (unit, result) => {
    results[unit] = result;
    onResult(results);
  });
  return results;
}

it("gets the same bits from another thread as from its own, on a table in memory", async () => {
  const serialized = await parcelFromMemory();
  let resolve = () => {};
  const promise = new Promise((own) => {
    resolve = own;
  });
  // The caller's lane opens only when the other has done everything.
  const late = { ...job, open: (...args) => promise.then(() => job.open(...args)) };
  const fromOther = await resultsOf(late, serialized, 2, (results) => results[5] && resolve());
  expect(fromOther).toEqual(await resultsOf(job, serialized, 1));
});

it("does the work itself when another thread dies, and throws a unit's own error", async () => {
  const lost = { module: "no-such-module.js", unit: "square", open: async () => ({ run: (n) => n * n }) };
  expect(await resultsOf(lost, null, 2)).toEqual([0, 1, 4, 9, 16, 25]);
  const failing = { ...lost, open: async () => ({ run: (n) => new Array(2 - n) }) };
  await expect(resultsOf(failing, null, 2)).rejects.toThrow(RangeError);
});

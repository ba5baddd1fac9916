import { expect, it } from "vitest";
import { task } from "../../src/fits/searches.js";
import { runUnits, unitsUpTo } from "../../src/parallel/batch-task.js";
import { serializeStudy } from "../../src/specs/serialized-study.js";
import { loadSpec } from "../../src/specs/spec-file.js";
import { openStudy } from "../../src/specs/study.js";
import { loadSurvey } from "../../src/survey/load.js";
import { TRAVEL_LOGIT } from "../support/long-work.js";
import { TRAVEL } from "../support/studies.js";
import { sleep } from "./chunk-task.mjs";

async function studyInMemory() {
  const { table } = await loadSurvey({ source: TRAVEL });
  return serializeStudy(await openStudy(loadSpec(TRAVEL_LOGIT), { data: table }), "threads");
}

async function resultsOf(own, input, atOnce, total = 6) {
  const results = [];
  await runUnits(own, input, unitsUpTo(total), { atOnce, threads: atOnce }, (unit, result) => {
    results[unit] = result;
  });
  return results;
}

it("gets the same bits from another thread as from its own, on a table in memory", async () => {
  const serialized = await studyInMemory();
  // The calling thread only dawdles, until the worker has opened the study and taken a unit.
  const idle = { ...task, open: async () => ({ run: () => sleep(300) }) };
  let found = [];
  while (found.length === 0) {
    found = [...(await resultsOf(idle, serialized, 2)).entries()].filter(([, result]) => result !== "timed-out");
  }
  const own = await resultsOf(task, serialized, 1);
  expect(found).toEqual(found.map(([unit]) => [unit, own[unit]]));
});

it("does the work itself when a worker cannot open the task, and throws a unit's own error", async () => {
  const lost = { module: "no-such-module.js", unit: "square", open: async () => ({ run: (n) => n * n }) };
  expect(await resultsOf(lost, null, 2)).toEqual([0, 1, 4, 9, 16, 25]);
  const failing = { ...lost, open: async () => ({ run: (n) => new Array(2 - n) }) };
  await expect(resultsOf(failing, null, 2)).rejects.toThrow(RangeError);
});

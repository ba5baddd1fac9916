import { describe, expect, it } from "vitest";
import { estimateConcurrently, task, withInputFindings } from "../../src/fits/concurrent-segments.js";
import { estimateStudy } from "../../src/fits/estimate-study.js";
import { openStudies } from "../../src/specs/segment-studies.js";
import { serializeStudies } from "../../src/specs/serialized-study.js";
import { loadSpecFile } from "../../src/specs/spec-file.js";
import { selectSample } from "../../src/survey/selection.js";
import { populationSpec, withSegments } from "../support/population.js";

const plain = populationSpec();
const spec = {
  ...plain,
  // The unused variable gives a warning that names its place in the spec.
  variables: { ...plain.variables, unused: "nothing + 1" },
  data: { ...plain.data, where: "head_age != 40", weight: "head_weight", strata: "head_age > 45", cluster: "head_age" },
};
const studiesOf = async (own) => (await openStudies(loadSpecFile(own))).studies;
const workOf = (studies) => studies.map((study) => ({ study, batch: {} }));
const studies = await studiesOf(spec);

describe("segments that are assigned once", () => {
  it("have the samples, designs and counts that each would select alone", () => {
    for (const { survey, selection, sample, counts } of studies) {
      expect(selection.assigned).toBeDefined();
      expect(selectSample(survey, { ...selection, assigned: undefined })).toEqual({ sample, counts });
    }
  });
});

describe("segments that are estimated at once", () => {
  it("have the fits that each gets in its turn, on this thread or as a worker opens them", async () => {
    const fits = await estimateConcurrently(workOf(studies), 2, 0);
    expect([...fits.keys()].map(({ segment }) => segment.name).sort()).toEqual(["couples", "singles"]);
    for (const [study, fit] of fits) {
      const inTurn = await estimateStudy(study, { threads: 1 });
      const onWorker = await task.open(structuredClone(serializeStudies([study], "threads")));
      expect(inTurn.diagnostics.warnings.join()).toMatch(/variables\.unused/);
      for (const own of [fit, onWorker(0).fit])
        expect(JSON.stringify(withInputFindings(study, own))).toBe(JSON.stringify(inTurn));
    }
  });

  it("leave one with bad input for its turn", async () => {
    const faulty = await studiesOf(withSegments(spec, { singles: { nonlabor_income: "-1000000" } }));
    const fits = await estimateConcurrently(workOf(faulty), 2, 0);
    expect([...fits.keys()].map(({ segment }) => segment.name)).toEqual(["couples"]);
  });

  it("are only the large and linear ones, and only with a second thread", async () => {
    const curved = { utility: "income * log(consumption) + head.hours ^ power", parameters: { income: 1, power: 0.5 } };
    const others = await studiesOf(withSegments(spec, { singles: curved }));
    expect((await estimateConcurrently(workOf(others), 2, 0)).size).toBe(0);
    expect((await estimateConcurrently(workOf(studies), 2)).size).toBe(0);
    expect((await estimateConcurrently(workOf(studies), 1, 0)).size).toBe(0);
  });
});

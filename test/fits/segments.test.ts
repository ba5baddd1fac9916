import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { estimate, likelihoodRatioTest, loadFit, SegmentError, table, waldTest } from "../../src/index.js";
import { expectNear } from "../support/gradients.js";
import { mockSlurm } from "../support/mock-slurm.js";
import { inPopulation, populationSpec, withSegments } from "../support/population.js";
import { folderWith, laborlab, parametersOf } from "../support/studies.js";

const spec = populationSpec();
const fit = await estimate(spec);
const SINGLES = "not couple and head_age < 65";

function alone(whole, name, where) {
  const { segments, ...shared } = whole;
  const { where: _, ...own } = segments[name];
  return { ...shared, ...own, data: { ...whole.data, where } };
}

const ZERO_CONSUMPTION = { nonlabor_income: "-1000000" };
const COLLINEAR = {
  utility: "income * log(consumption) + (work + again) * head.hours / 1000",
  parameters: { income: 1, work: 0, again: 0 },
};

describe("estimating segments", () => {
  it.each([
    ["the Hessian", {}, {}],
    ["weights", { weight: "head_weight" }, {}],
    ["the bootstrap", { weight: "head_weight" }, { bootstrap: 3, threads: 1 }],
    [
      "replicate weights",
      {
        weight: "head_weight",
        replicate_weights: { method: "bootstrap", columns: ["first", "second"] },
      },
      { threads: 1 },
    ],
  ])("gives each the estimate of its own spec, with errors by %s", async (_, design, options) => {
    const variables = { ...spec.variables, first: "head_weight + head_age", second: "head_weight + head_wage" };
    const whole = { ...spec, variables, data: { ...spec.data, ...design } };
    const { segments, standard_errors } = await estimate(whole, options);
    const own = await estimate(alone(whole, "singles", SINGLES), options);
    expect(own.converged).toBe(true);
    expect(standard_errors).toBe(own.standard_errors);
    for (const key of ["parameters", "covariance", "log_likelihood", "observations", "bootstrap"])
      expect(segments.singles[key]).toEqual(own[key]);
  });

  it("counts every unit once, and uses format 2 only where it must", async () => {
    expect(fit).toMatchObject({ format: 2, converged: true, observations: 420, sample: { used: 420, left_out: [] } });
    expect(fit.segments.retired).toMatchObject({ model: "static", parameters: [] });
    expect((await estimate(alone(spec, "singles", SINGLES))).format).toBe(1);
    expect(await estimate(populationSpec("static"))).toMatchObject({ format: 2, model: "static", converged: true });
  });

  it("warns of units that no segment takes, and of a segment that has none", async () => {
    const { diagnostics, observations } = await estimate(withSegments(spec, { retired: { where: "head_age > 200" } }));
    expect(observations).toBe(420 - fit.segments.retired.observations);
    expect(diagnostics.warnings.join("\n")).toMatch(/"retired" has no unit.*\nNo segment takes 92 units/);
  });

  it.each([
    [{ singles: { where: undefined } }, /"singles" has no "where".*put it last/],
    [{ singles: { tax_system: {} } }, /segments.singles.tax_system.*one tax system/],
    [{ singles: { variables: { couple: 0 } } }, /"couple" is used by a "where"/],
    [{ singles: { utility: "income * incom" } }, /Segment "singles": spec.segments.singles.utility/],
    [
      { singles: { workers: { head: { hours: 1, earnings: 1, offers: { points: [0, 1] } } } } },
      /Only a fixed worker can give earnings/,
    ],
  ])("refuses %j", async (changes, message) => {
    await expect(estimate(withSegments(spec, changes))).rejects.toThrow(message);
  });

  it("names a segment with bad input, and keeps the others", async () => {
    const error = await estimate(withSegments(spec, { couples: ZERO_CONSUMPTION })).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SegmentError);
    expect(error.message).toMatch(/^Segment "couples": /);
    expect(error.fit).toMatchObject({ converged: false, segments: { singles: fit.segments.singles } });
    expect(error.fit.sample.left_out).toEqual([{ reason: "a segment that failed", rows: 167 }]);
  });

  it("names a segment that cannot be trusted, and resumes the others once it is mended", async () => {
    const checkpoint = folderWith();
    const failed = await estimate(withSegments(spec, { singles: COLLINEAR }), { checkpoint });
    expect(failed).toMatchObject({ converged: false, covariance: null, segments: { couples: fit.segments.couples } });
    expect(failed.diagnostics.failures[0]).toMatch(/^Segment "singles": /);
    expect(table([failed])).toMatch(/couples +singles NOT TRUSTWORTHY/);
    expect(waldTest(failed, "couples.care == 0")).toEqual(waldTest(fit, "couples.care == 0"));
    expect(() => waldTest(failed, "singles.work == 0")).toThrow(/segment "singles"/);

    const searched = new Set();
    const onProgress = ({ task }) => task.includes("iteration") && searched.add(task.split(":")[0]);
    expect(await estimate(spec, { checkpoint, onProgress })).toEqual(fit);
    expect([...searched]).toEqual(["singles"]);
  });

  it("the command writes the others' estimates, and keeps their checkpoint", () => {
    const folder = folderWith({ "spec.json": JSON.stringify(withSegments(spec, { couples: ZERO_CONSUMPTION })) });
    const { status, stdout, stderr } = laborlab(["estimate", "spec.json", "--checkpoint", "kept"], folder);
    expect([status, existsSync(join(folder, "kept"))]).toEqual([2, true]);
    expect(stderr).toMatch(/Segment "couples": /);
    expect(stdout).toMatch(/singles \(job-choice\).*INCOMPLETE/s);
    expect(Object.keys(loadFit(join(folder, "spec.fit.json")).segments)).toEqual(["singles", "retired"]);
  });

  it.skipIf(process.platform === "win32")("searches them in one Slurm array, with a local run's bits", async () => {
    const calls = mockSlurm();
    const [notices, tasks] = [[], new Set()];
    const listeners = { onNotice: (notice) => notices.push(notice), onProgress: ({ task }) => tasks.add(task) };
    expect(await estimate(spec, { slurm: { tasks: 1 }, checkpoint: folderWith(), ...listeners })).toEqual(fit);
    expect(calls()).toHaveLength(1);
    expect(notices.join("\n")).toMatch(/Submitted 2 segments in 1 task/);
    expect([...tasks].filter((task) => !/Reading|Building|Forming/.test(task))).toEqual(["Segments"]);
  });
});

describe("tables and tests of segments", () => {
  it.each(["text", "markdown", "latex", "html", "csv"])("has each segment in %s", (format) => {
    const text = table([inPopulation("segments.json")], { format });
    expect(text).toMatch(/couples.*singles.*retired/s);
    expect(text).not.toContain("couples.income");
  });

  it("sets the same segment of several fits side by side", () => {
    expect(table([fit, fit], { labels: ["a", "b"] })).toMatch(/couples a +couples b +singles a +singles b/);
  });

  it("tests a parameter in each segment, or between two", () => {
    const [a, b] = ["couples", "singles"].map((name) => parametersOf(fit.segments[name]).income);
    const between = (a.estimate - b.estimate) ** 2 / (a.std_error ** 2 + b.std_error ** 2);
    expectNear(waldTest(fit, "couples.income == singles.income").statistic, between, 1e-9);
    expect(table([fit], { wald: ["income == 0"] })).toMatch(/Wald, in couples.*\nWald, in singles/);
    expect(() => waldTest(fit, "income == 0")).toThrow(/SEGMENT.NAME: couples.income/);
  });

  it("adds up the segments' likelihood ratios", async () => {
    const fixing = (name, held) => ({ parameters: { ...spec.segments[name].parameters, ...held } });
    const couples = fixing("couples", { care: { fixed: 0 } });
    const one = await estimate(withSegments(spec, { couples }));
    const both = await estimate(withSegments(spec, { couples, singles: fixing("singles", { income: { fixed: 1 } }) }));
    expect(likelihoodRatioTest(one, fit)).toMatchObject({ hypothesis: "couples.care == 0", degrees_of_freedom: 1 });
    const joint = likelihoodRatioTest(fit, both);
    expect(joint).toMatchObject({ hypothesis: "couples.care == 0 and singles.income == 1", degrees_of_freedom: 2 });
    expectNear(joint.statistic, 2 * (fit.log_likelihood - both.log_likelihood), 1e-9);
    expect(table([both, fit], { likelihoodRatio: true }).match(/^LR/gm)).toHaveLength(3);
    expect(() => likelihoodRatioTest(fit, inPopulation("static.json"))).toThrow(/Their segments differ/);
  });
});

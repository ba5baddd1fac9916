import { expect, test } from "vitest";
import { DEFAULT_ESTIMATION } from "../../src/estimation/maximum-likelihood.js";
import { freeParameter } from "../../src/estimation/parameters.js";
import { search, startOf } from "../../src/estimation/search.js";
import { choosePeak } from "../../src/fits/peaks.js";
import { findPeak } from "../../src/fits/searches.js";
import { estimate } from "../../src/index.js";
import { namedPlace } from "../../src/input/place.js";
import { peakGrids } from "../../src/report/peaks.js";
import { jobChoiceWith, onWives } from "../support/wives.js";

/** Peaks near 0, 2π and 4π, each higher than the last. Two households pull either way, so that the scores are not 0. */
function wavy(satiated, keys = {}) {
  const at = ([x]) => ({ value: 10 * Math.cos(x) + 0.5 * x, gradient: [0.5 - 10 * Math.sin(x)] });
  const contributions = (theta) => {
    const { value, gradient } = at(theta);
    return { values: Float64Array.of(value, 0), scores: [Float64Array.of(gradient[0] + 2, -2)] };
  };
  return {
    parameters: [freeParameter("x")],
    likelihood: { evaluate: at, contributions, close() {} },
    design: { weights: Float64Array.of(1, 1) },
    diagnose: ({ theta }) => {
      const share = satiated[Math.round(theta[0] / (2 * Math.PI))];
      return share === "fails" ? { failures: ["No."] } : { diagnostics: { negative_marginal_utility: share } };
    },
    ...keys,
  };
}

function choose(problem, spec = {}) {
  const searches = [0.2, 6.1, 12.4, 6.5].map((x) => search(problem, [x], DEFAULT_ESTIMATION));
  return choosePeak(problem, searches, DEFAULT_ESTIMATION, { value: spec, place: namedPlace("spec") });
}
const turnOf = ({ found }) => (found.theta[0] - Math.asin(0.05)) / (2 * Math.PI);

test("the highest peak at which households prefer more income is reported, and the others are listed", () => {
  const choice = choose(wavy([0, 0.02, 1]));
  expect(turnOf(choice)).toBeCloseTo(1, 4);
  expect(choice.peaks.map(({ peak, starts, passed_over }) => [peak, starts, passed_over])).toEqual([
    [1, 1, "prefers_less_income"],
    [2, 2, null],
    [3, 1, "lower_likelihood"],
  ]);
  expect(choice.found.warnings.join()).toMatch(/100% of households prefer less income there.*"peak: 1"/);
  expect(peakGrids({ diagnostics: choice })[0].sections[0].map((row) => row.at(-1))).toEqual([
    "passed over: households prefer less income",
    "reported",
    "passed over: lower",
  ]);
});

test("if no peak is better in that, or the model does not say, the highest is reported", () => {
  expect(turnOf(choose(wavy([1, 1, 1])))).toBeCloseTo(2, 4);
  expect(turnOf(choose(wavy([])))).toBeCloseTo(2, 4);
});

test("the spec can choose another, if there is one", () => {
  const choice = choose(wavy([0, 0, 1]), { peak: 3 });
  expect(turnOf(choice)).toBeCloseTo(0, 4);
  expect(choice.peaks.map(({ passed_over }) => passed_over)).toEqual(["prefers_less_income", "not_chosen", null]);
  expect(() => choose(wavy([]), { peak: 4 })).toThrow(/4 starts found only 3 peaks/);
});

test("a higher point that fails is a warning from a generic start, and the result from the model's own", () => {
  const choice = choose(wavy([0, 0, "fails"]));
  expect(turnOf(choice)).toBeCloseTo(1, 4);
  expect(choice.found.warnings.join()).toMatch(/1 of 4 starts reached a higher log-likelihood/);
  const own = choose(wavy([0, 0, "fails"], { randomStart: () => [0] }));
  expect(turnOf(own)).toBeCloseTo(2, 4);
  expect(own.peaks).toBeUndefined();
});

test("a model's own random starts keep to the bounds", () => {
  const problem = wavy([], { parameters: [freeParameter("x", 1, 0, 5)], randomStart: (_, n) => [3 * n] });
  expect([0, 1, 2].map((n) => startOf(problem, 1, n)[0])).toEqual([1, 3, 5]);
});

test("a small job-choice fit gets several starts, unless its utility is linear in the free parameters", async () => {
  const spec = jobChoiceWith({ wage: "exp(0.1 * education)" });
  const utility = spec.utility.replace("log(consumption)", "boxcox(consumption / 10000, power)");
  const startsWith = async (power) =>
    (await estimate(onWives({ ...spec, utility, parameters: { ...spec.parameters, power } }))).diagnostics.starts;
  expect(await startsWith(0.5)).toHaveLength(5);
  expect(await startsWith({ fixed: 0.5 })).toHaveLength(1);
});

test("a single start that ends where households prefer less income is followed by more", async () => {
  const problem = wavy([1, 0, 0], { defaultStarts: 1, randomStart: () => [6] });
  const choiceWith = (value) => findPeak({ spec: { value } }, problem, DEFAULT_ESTIMATION, { threads: 1 });
  expect(turnOf(await choiceWith({}))).toBeCloseTo(1, 4);
  expect(turnOf(await choiceWith({ starts: 1 }))).toBeCloseTo(0, 4);
});

import { describe, expect, test } from "vitest";
import { budgetUnder } from "../../../src/budget/scenario.js";
import { sum } from "../../../src/numerics/statistics.js";
import { loadTaxSystem } from "../../../src/tax/tax-file.js";
import { outcomesOf } from "../../support/outcomes.js";
import { FEW, manyHouseholds, REFORM, SETTINGS, studyOf, TAXES, thetaFor } from "./economies.js";

/** Each figure by household. */
function figuresOf(own, baseline, reform) {
  const { hours, participation, netTax } = outcomesOf(baseline, own.choices(baseline));
  return {
    hours: hours[0],
    participation: participation[0],
    netTax,
    reformTax: outcomesOf(reform, own.choices(reform)).netTax,
    desiredTax: outcomesOf(baseline, own.desiredChoices(baseline)).netTax,
    ...own.welfare(baseline, reform, 20),
    ...own.measures(baseline),
  };
}

const COSTS = ["work costs", { tax_system: TAXES.convex, work_costs: "0.5 * wife.hours + 200 * (wife.hours > 0)" }];

describe.each([SETTINGS[0], SETTINGS[2], SETTINGS[4], COSTS])("with %s", (_, keys) => {
  test("exact derivatives, and differences of the coarse behavior, match differences of the fine one", async () => {
    const { model, sample } = await studyOf(keys, [...FEW.slice(0, 5), ...manyHouseholds(35)]);
    const { baseline, behavior } = model.economy(sample, {});
    const reform = budgetUnder(baseline, loadTaxSystem(REFORM));
    const theta = thetaFor(keys);
    const at = (k, share, resolution) =>
      figuresOf(behavior(theta.with(k, theta[k] * (1 + share)), resolution), baseline, reform);
    const levels = at(0, 0, "coarse");
    const misses = [];
    for (const k of theta.keys()) {
      const exact = figuresOf(behavior(theta, "coarse").derivative(k), baseline, reform);
      const [up, down, forward] = [at(k, 0.002, "fine"), at(k, -0.002, "fine"), at(k, 1e-4, "coarse")];
      for (const key of Object.keys(exact)) {
        // Per unit of log θ[k], and measured against the sum of the households' own sizes.
        const truth = up[key].map((value, i) => (value - down[key][i]) / 0.004);
        const size = sum(truth.map(Math.abs)) + 0.003 * sum(levels[key].map(Math.abs)) + 1e-9;
        const errors = [sum(exact[key]) * theta[k], (sum(forward[key]) - sum(levels[key])) / 1e-4].map(
          (found) => Math.abs(found - sum(truth)) / size,
        );
        if (!(errors[0] < 0.02 && errors[1] < 0.05)) misses.push([k, key, ...errors].join(" "));
      }
    }
    expect(misses).toEqual([]);
  });
});

test("a household's results do not depend on the others in its block", async () => {
  const [, keys] = SETTINGS[4];
  const { model, sample } = await studyOf(keys, FEW);
  const [whole, part] = [0, 3].map((from) => {
    const [rows, weights] = [sample.rows.subarray(from), sample.weights.subarray(from)];
    const { baseline, behavior } = model.economy({ name: sample.name, households: rows.length, rows, weights }, {});
    const reform = budgetUnder(baseline, loadTaxSystem(REFORM));
    const own = behavior(thetaFor(keys), "fine");
    return [own, own.derivative(1), behavior(thetaFor(keys), "coarse", { calibrate: true })].map((each) =>
      Object.values(figuresOf(each, baseline, reform)).map((values) => values.slice(-3)),
    );
  });
  expect(part).toEqual(whole);
});

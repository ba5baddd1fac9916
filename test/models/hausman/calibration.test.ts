import { describe, expect, test } from "vitest";
import { incomesAt, observedJobs } from "../../../src/budget/budget.js";
import { budgetUnder } from "../../../src/budget/scenario.js";
import { loadTaxSystem } from "../../../src/tax/tax-file.js";
import { expectAverageOf, sliceOf } from "../../support/averages.js";
import { expectNear } from "../../support/gradients.js";
import { outcomesOf } from "../../support/outcomes.js";
import { FEW, REFORM, SETTINGS, studyOf, TAXES, thetaFor } from "./economies.js";

async function calibrated(keys, rows = FEW, stages = {}) {
  const { model, sample } = await studyOf(keys, rows);
  const { baseline, behavior } = model.economy(sample, stages);
  return {
    baseline,
    under: (system) => budgetUnder(baseline, loadTaxSystem(system)),
    own: behavior(thetaFor(keys), "fine", { calibrate: true }),
    behavior: (settings) => behavior(thetaFor(keys), "fine", settings),
  };
}

describe.each([SETTINGS[2], SETTINGS[4]])("with %s", (_, keys) => {
  test("the baseline is the survey, and a change that touches nobody moves nobody", async () => {
    const { baseline, own, under } = await calibrated(keys);
    const { tax, benefits } = keys.tax_system.rules;
    const distant = under({ rules: { benefits, tax: `${tax} + 0.1 * max(0, earnings - 30000)` } });
    const survey = incomesAt(baseline, observedJobs(baseline));
    for (const budget of [baseline, distant]) {
      const { hours, participation, netTax } = outcomesOf(budget, own.choices(budget));
      const { variation, winners, losers } = own.welfare(baseline, budget, 0);
      const [draws] = own.draws(20, 1);
      FEW.forEach((row, i) => {
        expectNear(hours[0][i], row.hours, 0, 1e-9);
        expectNear(participation[0][i], Number(row.hours > 0), 0, 1e-12);
        expectNear(netTax[i], survey.netTax[i], 0, 1e-9);
        expectNear(variation[i], 0, 0, 1e-9);
        expect([winners[i], losers[i]]).toEqual([0, 0]);
        expect(new Set(sliceOf(draws.choose(budget).hours[0], i, 20))).toEqual(new Set([row.hours]));
      });
    }
  });

  test("expectations and draws are those of rejection sampling", async () => {
    const rows = [FEW[0], { ...FEW[2], hours: 0, other: 5000 }, { ...FEW[0], hours: 700 }, { ...FEW[1], hours: 1100 }];
    const { baseline, own, under, behavior } = await calibrated(keys, rows);
    const reform = under(REFORM);
    const outcomes = outcomesOf(reform, own.choices(reform));
    const welfare = own.welfare(baseline, reform, 20);
    function check(draws, count, isKept) {
      const [before, after] = [draws.choose(baseline), draws.choose(reform)];
      const [variations, { netTax }] = [draws.equivalentVariation(baseline, reform), incomesAt(reform, after)];
      rows.forEach((row, i) => {
        const kept = (values) =>
          sliceOf(values, i, count).filter((_, n) => isKept(before.hours[0][i * count + n], row));
        expectAverageOf(kept(after.hours[0]), outcomes.hours[0][i]);
        expectAverageOf(
          kept(after.hours[0]).map((hours) => Number(hours > 0)),
          outcomes.participation[0][i],
          1,
        );
        expectAverageOf(kept(netTax), outcomes.netTax[i]);
        expectAverageOf(kept(variations), welfare.variation[i]);
        expectAverageOf(
          kept(variations).map((gain) => Number(gain > 20)),
          welfare.winners[i],
          1,
        );
        expectAverageOf(
          kept(variations).map((gain) => Number(gain < -20)),
          welfare.losers[i],
          1,
        );
      });
    }
    check(
      [...behavior({}).draws(16_000, 1)][0],
      16_000,
      (hours, row) => Math.abs(hours - row.hours) <= (row.hours && 40),
    );
    check([...own.draws(3000, 1)][0], 3000, () => true);
  });
});

test("a worker who wants no work at any β stays as observed, and is counted", async () => {
  const rows = [{ hours: 500, wage: 2, other: 4000, kids: 7 }, FEW[1]];
  const { baseline, own, under } = await calibrated({ tax_system: TAXES.convex }, rows);
  const reform = under({ rules: { tax: 0 } });
  expect([...own.unexplained]).toEqual([1, 0]);
  expect(outcomesOf(reform, own.choices(reform)).hours[0][0]).toBe(500);
  expectNear(own.welfare(baseline, reform, 1).variation[0], 500, 1e-12);
  expect([...own.draws(2, 1)][0].choose(reform).hours[0][0]).toBe(500);
});

test("where wages are predicted for everyone, the baseline has the survey's own earnings", async () => {
  const impute_wage = { covariates: [], method: "least-squares", for: "everyone" };
  const keys = {
    tax_system: TAXES.taper,
    workers: { wife: { hours: "hours", wage: "wage", max_hours: 3500, impute_wage } },
  };
  const parameters = [
    { name: "wage:constant", estimate: 1.8 },
    { name: "sigma", estimate: 0.4 },
  ];
  const { baseline, own } = await calibrated(keys, FEW, { wages: { wife: { parameters } } });
  const { earnings } = outcomesOf(baseline, own.choices(baseline));
  expect([...earnings]).toEqual(FEW.map(({ hours, wage }) => hours * wage));
});

test("the other methods cannot be calibrated", async () => {
  const { behavior } = await calibrated({});
  expect(() => behavior({ calibrate: true, method: 3 })).toThrow("cannot be combined with method 3");
});

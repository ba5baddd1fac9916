import { describe, expect, test } from "vitest";
import { incomesAt, observedJobs } from "../../../src/budget/budget.js";
import { budgetUnder } from "../../../src/budget/scenario.js";
import { randomStream } from "../../../src/numerics/random.js";
import { loadTaxSystem } from "../../../src/tax/tax-file.js";
import { expectAverageOf, sliceOf } from "../../support/averages.js";
import { expectNear } from "../../support/gradients.js";
import { outcomesOf } from "../../support/outcomes.js";
import { bisect, bruteForce, economyOf, PERSON, surveyOf, TAXES, TRUTH, tasteIndex, wageIndex } from "./economies.js";

test.each(["progressive", "cliff", "hoursRule", "curved"])(
  "under the %s tax the baseline is the survey",
  async (name) => {
    const rows = await surveyOf(TAXES[name], 30);
    const { baseline, under, calibrated } = await economyOf(TAXES[name], rows);
    const same = under(TAXES[name]);
    const survey = incomesAt(baseline, observedJobs(baseline));
    for (const own of [calibrated("fine"), calibrated("coarse")]) {
      // The model drew these hours. The search that did so ends only near a jump, and a curve is approximated.
      expect(own.unexplained.reduce((a, b) => a + b)).toBeLessThanOrEqual(name === "progressive" ? 0 : 2);
      const { hours, participation, netTax, earnings } = outcomesOf(same, own.choices(same));
      const { variation, winners, losers } = own.welfare(baseline, same, 0);
      const drawn = [...own.draws(3, 1)][0].choose(same).hours[0];
      rows.forEach((row, i) => {
        expectNear(hours[0][i], row.hours, 0, 1e-9);
        expectNear(participation[0][i], Number(row.hours > 0), 0, 1e-12);
        expectNear(earnings[i], survey.earnings[i], 0, 1e-9);
        expectNear(netTax[i], survey.netTax[i], 0, 1e-9);
        expect([variation[i], winners[i], losers[i]]).toEqual([0, 0, 0]);
        expect([...sliceOf(drawn, i, 3)]).toEqual([row.hours, row.hours, row.hours]);
      });
    }
  },
);

describe("against rejection sampling", () => {
  const { sigma_wage, sigma_taste, theta } = TRUTH;

  /** Draws wage and taste, keeps those that choose the observed job by brute force, and applies the reform to them. */
  function accepted(row, from, to, trials, tolerance) {
    const random = randomStream(2, "rejection");
    const linesAt = (wage) => [from, to].map((own) => bruteForce(own, { ...row, wage }, {}, 20));
    const own = row.hours > 0 && linesAt(row.wage);
    return Array.from({ length: trials }).flatMap(() => {
      const error = own ? Math.log(row.wage) - wageIndex(row) : sigma_wage * random.normal();
      const taste = tasteIndex(row) + theta * error + sigma_taste * random.normal();
      const [before, after] = own || linesAt(Math.exp(wageIndex(row) + error));
      if (Math.abs(before(taste).hours - row.hours) > tolerance) return [];
      const { hours, utility } = after(taste);
      return { hours, gain: bisect((sum) => before(taste, sum).utility < utility, -4000, 4000, 15) };
    });
  }

  test.each([
    ["a non-worker", { ...PERSON, hours: 0, income: 12000 }, "taper", "hoursRule", 700, 0],
    ["a worker at a kink", { ...PERSON, hours: 1000, wage: 8, income: 2500 }, "progressive", "hoursRule", 2500, 0],
    ["a worker at a cliff", { ...PERSON, hours: 1000, wage: 6, income: 1500 }, "cliff", "flat", 900, 0],
    ["a worker at a tangency", { ...PERSON, hours: 900, wage: 12 }, "flat", "progressive", 5000, 65],
  ])("%s", async (_, row, from, to, trials, tolerance) => {
    const { baseline, under, calibrated } = await economyOf(TAXES[from], [row]);
    const [own, reform] = [calibrated("fine"), under(TAXES[to])];
    const expected = outcomesOf(reform, own.choices(reform));
    const { variation, winners, losers } = own.welfare(baseline, reform, 50);
    const [draws] = own.draws(400, 1);
    const kept = accepted(row, TAXES[from], TAXES[to], trials, tolerance);
    for (const [hours, gains] of [
      [kept.map((one) => one.hours), kept.map((one) => one.gain)],
      [draws.choose(reform).hours[0], draws.equivalentVariation(baseline, reform)],
    ]) {
      expectAverageOf(hours, expected.hours[0][0], 100);
      expectAverageOf(
        hours.map((worked) => Number(worked > 0)),
        expected.participation[0][0],
        1,
      );
      expectAverageOf(gains, variation[0], 20);
      expectAverageOf(
        gains.map((gain) => Number(gain > 50)),
        winners[0],
        1,
      );
      expectAverageOf(
        gains.map((gain) => Number(gain < -50)),
        losers[0],
        1,
      );
    }
  });
});

test("those whose job no taste explains stay in it, and are counted", async () => {
  // Just past the cliff; not working below subsistence; and an ordinary worker.
  const rows = [
    { ...PERSON, hours: 1010, wage: 6 },
    { ...PERSON, hours: 0, income: -2000 },
    { ...PERSON, hours: 500 },
  ];
  const { baseline, under, calibrated } = await economyOf(TAXES.cliff, rows);
  const [own, reform] = [calibrated("fine"), under(TAXES.flat)];
  expect([...own.unexplained]).toEqual([1, 1, 0]);
  expect([...outcomesOf(reform, own.choices(reform)).hours[0]].slice(0, 2)).toEqual([1010, 0]);
  const { variation } = own.welfare(baseline, reform, 1);
  expectNear(variation[0], -0.05 * 6060, 1e-9);
  expectNear(variation[1], -1500, 1e-9);
});

test.each([false, true])(
  "work costs act as a tax does, and indexed inflation changes nothing (calibrated: %s)",
  async (calibrate) => {
    const rows = [PERSON, { ...PERSON, hours: 0 }];
    const costs = "300 * (she.hours > 0) + 0.2 * she.hours";
    const taxAt = (prices, rate) => `${rate} * earnings + 0.2 * max(0, earnings - ${8000 * prices})`;
    async function figuresOf(own, reformed) {
      const { baseline, behaviorAt } = await economyOf(own, rows);
      const [behavior, reform] = [
        behaviorAt({}, "fine", { calibrate }),
        budgetUnder(baseline, loadTaxSystem(reformed)),
      ];
      return [
        ...outcomesOf(reform, behavior.choices(reform)).hours[0],
        ...behavior.equivalentVariation(baseline, reform),
      ];
    }
    const taxed = (rate) => ({ rules: { tax: `${taxAt(1, rate)} + ${costs}` } });
    const expected = await figuresOf({ system: taxed(0.1) }, taxed(0));
    const withCosts = { system: { rules: { tax: taxAt(1, 0.1) } }, keys: { work_costs: costs } };
    const found = await figuresOf(withCosts, { uprating: { prices: 2 }, rules: { tax: taxAt(2, 0) } });
    expect(Math.min(...expected)).toBeGreaterThan(0);
    for (const [k, value] of found.entries()) expectNear(value, expected[k], 1e-8);
  },
);

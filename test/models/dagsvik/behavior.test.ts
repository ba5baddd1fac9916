import { describe, expect, test } from "vitest";
import { normalCdf, normalQuantile } from "../../../src/numerics/normal.js";
import { sum } from "../../../src/numerics/statistics.js";
import { expectNear } from "../../support/gradients.js";
import { meansOf, outcomesOf } from "../../support/outcomes.js";
import {
  bisect,
  bruteForce,
  economyOf,
  PERSON,
  people,
  SUBSISTENCE,
  surveyOf,
  TAXES,
  TRUTH,
  tasteIndex,
  wageIndex,
} from "./economies.js";

const { sigma_wage, sigma_taste, theta } = TRUTH;
const TASTE_SD = Math.hypot(theta * sigma_wage, sigma_taste);

const mean = (values) => sum(values) / values.length;
function meansUnder(budget, choices) {
  const { hours, participation, net_tax } = meansOf(budget, outcomesOf(budget, choices));
  return { hours: hours.she, participation: participation.she, netTax: net_tax };
}
const raised = (budget, by) => ({
  ...budget,
  wageFactors: { she: new Float64Array(budget.sample.households).fill(by) },
});

/** Equally likely values of log κ at a given wage. */
const tastesOf = (count, values = {}) =>
  Array.from(
    { length: count },
    (_, k) => tasteIndex(PERSON, values["taste:constant"]) + TASTE_SD * normalQuantile((k + 0.5) / count),
  );

describe("choices", () => {
  const reluctance = tasteIndex(PERSON) + 0.5 * Math.log(PERSON.income - SUBSISTENCE) - Math.log(0.9);

  test.each([
    ["given", Math.log(PERSON.wage), TASTE_SD],
    ["independent", wageIndex(PERSON), Math.hypot(TASTE_SD, sigma_wage)],
    ["realized", wageIndex(PERSON), Math.hypot(sigma_taste, (1 - theta) * sigma_wage)],
    [undefined, wageIndex(PERSON), Math.hypot(sigma_taste, (1 - theta) * sigma_wage)],
  ])("participation with %s wages is the closed form of the paper's section 4", async (setting, logWage, sd) => {
    const { baseline, behavior } = await economyOf(TAXES.progressive, [PERSON]);
    const { participation } = meansUnder(baseline, behavior(setting).choices(baseline));
    expectNear(participation, normalCdf((logWage - reluctance) / sd), 1e-4);
  });

  test.each(Object.keys(TAXES))("hours and tax are those of brute force under the %s tax", async (name) => {
    const values = { interaction: 0.002 };
    const { baseline, behavior } = await economyOf(TAXES[name], [PERSON], values);
    const best = bruteForce(TAXES[name], PERSON, values, 2);
    const hours = tastesOf(1000).map((taste) => best(taste).hours);
    const found = meansUnder(baseline, behavior("given").choices(baseline));
    expectNear(found.hours, mean(hours), 2e-3, 1);
    expectNear(found.participation, mean(hours.map((own) => Number(own > 0))), 0, 4e-3);
    expectNear(found.netTax, mean(hours.map((own) => TAXES[name].netTax(PERSON.wage * own, own))), 0, 6);
  });

  test("the realized market is the one that surveys are drawn from", async () => {
    const rows = await surveyOf(TAXES.taper, 800);
    const { baseline, behavior } = await economyOf(TAXES.taper, rows);
    const expected = outcomesOf(baseline, behavior().choices(baseline)).hours[0];
    const misses = rows.map(({ hours }, i) => hours - expected[i]);
    expect(Math.abs(mean(misses))).toBeLessThan(3 * Math.sqrt(mean(misses.map((miss) => miss * miss)) / rows.length));
  });

  test.each(["taper", "cliff", "hoursRule"])("hours move smoothly with the wage under the %s tax", async (name) => {
    const { baseline, behavior } = await economyOf(TAXES[name], people(20));
    const hoursAt = (by) => meansUnder(raised(baseline, by), behavior().choices(raised(baseline, by))).hours;
    const elasticity = (by) => Math.log(hoursAt(by) / hoursAt(1 / by)) / (2 * Math.log(by));
    expectNear(elasticity(1.001), elasticity(1.02), 0.01);
  });

  test("those who do not work have the predicted wage, and workers their own", async () => {
    const { baseline } = await economyOf(TAXES.flat, [PERSON, { ...PERSON, hours: 0, wage: 0 }]);
    expect(baseline.workers[0].wages[0]).toBe(PERSON.wage);
    expectNear(baseline.workers[0].wages[1], Math.exp(wageIndex(PERSON)), 1e-12);
  });

  test("a household below subsistence without work always works", async () => {
    const { baseline, behavior, under } = await economyOf(TAXES.flat, [{ ...PERSON, income: -9000 }]);
    expectNear(meansUnder(baseline, behavior().choices(baseline)).participation, 1, 1e-9);
    expect(behavior().equivalentVariation(baseline, under(TAXES.progressive))[0]).toBeGreaterThan(0);
  });

  test.each(["progressive", "cliff"])("the coarse resolution is near the fine one under the %s tax", async (name) => {
    const { baseline, behavior } = await economyOf(TAXES[name], people(100));
    const higher = raised(baseline, 1.01);
    const [fine, coarse] = ["fine", "coarse"].map((resolution) => {
      const own = behavior("realized", resolution);
      const [before, after] = [baseline, higher].map((budget) => meansUnder(budget, own.choices(budget)).hours);
      const compensated = meansUnder(higher, own.compensatedChoices(baseline, higher)).hours;
      return [before, after - before, compensated - before, mean(own.equivalentVariation(baseline, higher))];
    });
    for (const [k, value] of coarse.entries()) expectNear(value, fine[k], 0.08);
  });
});

describe("welfare", () => {
  const CASES = [
    ["progressive", "taper", {}],
    ["taper", "cliff", { interaction: 0.003 }],
    ["cliff", "hoursRule", { consumption_power: 0, "taste:constant": -7.8 }],
    ["flat", "progressive", { consumption_power: -1, "taste:constant": -16.7 }],
    ["hoursRule", "flat", { consumption_power: 1, "taste:constant": 1.2 }],
  ];

  /** For each taste: the sum that makes `from` as good as `to`, and the hours then chosen under `from`. */
  function compensations(from, to, values) {
    const person = { ...PERSON, wage: 6 };
    const [before, after] = [from, to].map((name) => bruteForce(TAXES[name], person, values, 10));
    return tastesOf(150, values).map((taste) => {
      const { utility } = after(taste);
      const amount = bisect((trial) => before(taste, trial).utility < utility, -8000, 8000, 17);
      return { amount, hours: before(taste, amount).hours };
    });
  }

  test.each(CASES)("from the %s tax to the %s tax it is that of brute force, with %o", async (from, to, values) => {
    const { baseline, behavior, under } = await economyOf(TAXES[from], [{ ...PERSON, wage: 6 }], values);
    const [own, reform] = [behavior("given"), under(TAXES[to])];
    const expected = compensations(from, to, values);
    expectNear(own.equivalentVariation(baseline, reform)[0], mean(expected.map(({ amount }) => amount)), 5e-3, 2);
    const { winners, losers } = own.welfare(baseline, reform, 100);
    expectNear(winners[0], mean(expected.map(({ amount }) => Number(amount > 100))), 0, 0.012);
    expectNear(losers[0], mean(expected.map(({ amount }) => Number(amount < -100))), 0, 0.012);
    const compensated = meansUnder(baseline, own.compensatedChoices(reform, baseline));
    expectNear(compensated.hours, mean(expected.map(({ hours }) => hours)), 0, 5);
  });

  test("an untaxed sum is worth itself, and compensating for it undoes it", async () => {
    const { baseline, behavior } = await economyOf(TAXES.cliff, people(5), { interaction: 0.002 });
    const richer = { ...baseline, nonlaborIncome: baseline.nonlaborIncome.map((income) => income + 700) };
    for (const worth of behavior().equivalentVariation(baseline, richer)) expectNear(worth, 700, 1e-9);
    const { hours } = meansUnder(baseline, behavior().choices(baseline));
    expectNear(meansUnder(richer, behavior().compensatedChoices(baseline, richer)).hours, hours, 1e-7);
    expect([...behavior().equivalentVariation(baseline, { ...baseline })]).toEqual([0, 0, 0, 0, 0]);
  });

  test("the income effect in a small compensated change is Slutsky's", async () => {
    const { baseline, behavior } = await economyOf(TAXES.flat, [PERSON]);
    const higher = raised(baseline, 1.001);
    const own = behavior("given");
    const effect =
      meansUnder(higher, own.compensatedChoices(baseline, higher)).hours -
      meansUnder(higher, own.choices(higher)).hours;
    // -h ∂h/∂y dw, from the first-order condition g(h) = log κ differentiated by hand.
    const net = 0.75 * PERSON.wage;
    const best = bruteForce(TAXES.flat, PERSON);
    const effects = tastesOf(400).map((taste) => {
      const { hours } = best(taste);
      const byIncome = 0.5 / (PERSON.income + net * hours - SUBSISTENCE);
      return (0.001 * net * hours * byIncome) / (net * byIncome + 2.5 / (5000 - hours));
    });
    expectNear(effect, mean(effects), 0.01);
  });
});

describe("draws", () => {
  test.each(["taper", "hoursRule"])("average to the expected values under the %s tax", async (name) => {
    const { baseline, behavior, under } = await economyOf(TAXES[name], people(30));
    const [own, reform] = [behavior(), under(TAXES.progressive)];
    const [draws] = own.draws(80, 1);
    const expectAverage = (values, expected) => {
      const spread = Math.sqrt(mean(values.map((value) => (value - expected) ** 2)) / values.length);
      expectNear(mean(values), expected, 0, 3.5 * spread);
    };
    expectAverage(draws.choose(baseline).hours[0], meansUnder(baseline, own.choices(baseline)).hours);
    expectAverage(draws.equivalentVariation(baseline, reform), mean(own.equivalentVariation(baseline, reform)));
  });

  test("nobody loses by a tax cut that moves a kink", async () => {
    const { baseline, behavior, under } = await economyOf(TAXES.progressive, people(20));
    const cut = under({ system: { rules: { tax: "0.1 * earnings + 0.2 * max(0, earnings - 9000)" } } });
    expect(Math.max(...behavior().welfare(baseline, cut, 0).losers)).toBe(0);
    const [draws] = behavior().draws(200, 1);
    const variations = draws.equivalentVariation(baseline, cut);
    expect(Math.min(...variations)).toBe(0);
    const { hours, wages } = draws.choose(cut);
    expect(variations.filter((gain, j) => gain > 0 && hours[0][j] * wages[0][j] < 8000)).toHaveLength(0);
  });

  test("are the same under every budget, and their hours are continuous", async () => {
    const { baseline, behavior } = await economyOf(TAXES.flat, [PERSON]);
    const [draws] = behavior().draws(200, 3);
    const [before, after] = [baseline, raised(baseline, 1.001)].map((budget) => draws.choose(budget).hours[0]);
    const changes = before.map((hours, j) => after[j] - hours).filter((_, j) => before[j] > 0);
    expect(changes.length).toBeGreaterThan(50);
    expect(Math.min(...changes)).toBeGreaterThan(0);
    expect(Math.max(...changes)).toBeLessThan(3);
  });
});

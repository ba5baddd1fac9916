import { describe, expect, test } from "vitest";
import { incomesAt } from "../../../src/budget/budget.js";
import { randomStream } from "../../../src/numerics/random.js";
import { expectNear } from "../../support/gradients.js";
import { outcomesOf } from "../../support/outcomes.js";
import { allFixed } from "../../support/studies.js";
import { economyOn } from "./economies.js";

const [WAGE, OTHER] = [12, 6000];
const POINTS = [0, 500, 1000, 1500, 2000, 2500];
const BEFORE = { rules: { tax: "0.4 * max(0, earnings - 8000)" }, tax: (y) => 0.4 * Math.max(0, y - 8000) };
const AFTER = { rules: { tax: "1500 + 0.1 * earnings" }, tax: (y) => 1500 + 0.1 * y };
const HARSH = { rules: { tax: "4000 - 0.2 * earnings" }, tax: (y) => 4000 - 0.2 * y };

const UTILITIES = {
  linear: { formula: "a * consumption / 5000 - (w.hours / 1200)^2", v: (c, h) => c / 5000 - (h / 1200) ** 2 },
  log: { formula: "3 * a * log(consumption) - (w.hours / 1000)^2", v: (c, h) => 3 * Math.log(c) - (h / 1000) ** 2 },
  subsistence: {
    formula: "a * boxcox((consumption - 3000) / 5000, 0.5) - (w.hours / 1200)^2",
    v: (c, h) => (c > 3000 ? 2 * (Math.sqrt((c - 3000) / 5000) - 1) - (h / 1200) ** 2 : -Infinity),
  },
};

const economy = (utility, offers = { points: POINTS }) =>
  economyOn(
    {
      model: "job-choice",
      workers: { w: { hours: 1000, wage: "wage", offers } },
      nonlabor_income: OTHER,
      tax_system: { rules: BEFORE.rules },
      utility: UTILITIES[utility].formula,
      parameters: allFixed({ a: 1 }),
    },
    [{ wage: WAGE }],
  );
const consumptionAt = (h, { tax }) => WAGE * h + OTHER - tax(WAGE * h);
const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
const spread = (values) => Math.sqrt(mean(values.map((x) => x * x)) - mean(values) ** 2);

/** One error for every job, and bisection for the sum that makes `from` as good as `to`. */
function bruteForce(v, from, to, count = 30_000) {
  const random = randomStream(7, "brute force");
  return Array.from({ length: count }, () => {
    const errors = POINTS.map(() => random.gumbel());
    const best = (system, k) => {
      let [utility, hours] = [-Infinity, 0];
      POINTS.forEach((h, j) => {
        const own = v(consumptionAt(h, system) + k, h) + errors[j];
        if (own > utility) [utility, hours] = [own, h];
      });
      return { utility, hours };
    };
    const target = best(to, 0);
    let [low, high] = [-16_000, 16_000];
    while (high - low > 0.5) {
      if (best(from, (low + high) / 2).utility < target.utility) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return { k: high, chosen: target.hours, compensated: best(from, high).hours };
  });
}

function expectSharesToMatch(probabilities, drawn) {
  POINTS.forEach((h, j) => {
    const share = mean(drawn.map((hours) => Number(hours === h)));
    expectNear(probabilities[j], share, 0, 1e-3 + 4 * Math.sqrt((share * (1 - share)) / drawn.length));
  });
}

describe("closed forms", () => {
  test.each([{ points: POINTS }, { range: [0, 3000] }])("linear utility gives the log-sum, on %j", async (offers) => {
    const { baseline, behavior, coarse, under } = await economy("linear", offers);
    const hours = offers.points ?? Array.from({ length: 3000 }, (_, h) => h + 0.5);
    const logSum = (system) =>
      Math.log(mean(hours.map((h) => Math.exp(UTILITIES.linear.v(consumptionAt(h, system), h)))));
    const exact = 5000 * (logSum(AFTER) - logSum(BEFORE));
    expectNear(behavior.equivalentVariation(baseline, under(AFTER.rules))[0], exact, 0, 0.5);
    expectNear(coarse.equivalentVariation(baseline, under(AFTER.rules))[0], exact, 0, 15);
  });

  test("without income effects, compensation changes no choice", async () => {
    const { baseline, behavior, under } = await economy("linear");
    const [plain] = behavior.choices(under(AFTER.rules));
    const [compensated] = behavior.compensatedChoices(baseline, under(AFTER.rules));
    for (const [j, chance] of plain.probabilities.entries()) expectNear(compensated.probabilities[j], chance, 0, 2e-4);
  });

  test("an unchanged tax gives exactly zero, and a lump sum gives itself", async () => {
    const { baseline, behavior, under } = await economy("log", { range: [0, 3000] });
    const [same, gift] = [under(BEFORE.rules), under({ ...BEFORE.rules, benefits: 700.1 })];
    const [draws] = behavior.draws(50, 1);
    expect([...behavior.equivalentVariation(baseline, same)]).toEqual([0]);
    expect(new Set(draws.equivalentVariation(baseline, same))).toEqual(new Set([0]));
    for (const k of [...behavior.equivalentVariation(baseline, gift), ...draws.equivalentVariation(baseline, gift)]) {
      expectNear(k, 700.1, 1e-9);
    }
    const hoursIn = (choices) => outcomesOf(baseline, choices).hours[0][0];
    expectNear(hoursIn(behavior.compensatedChoices(baseline, gift)), hoursIn(behavior.choices(baseline)), 1e-9);
  });

  test.each([{ points: POINTS }, { range: [0, 3000] }])("a small compensated wage rise, on %j", async (offers) => {
    const { baseline, behavior, coarse } = await economy("linear", offers);
    const raised = { ...baseline, wageFactors: { w: Float64Array.of(1.01) } };
    for (const [own, tolerance] of [
      [behavior, 0.002],
      [coarse, 0.02],
    ]) {
      const change = (choices) =>
        outcomesOf(raised, choices).hours[0][0] - outcomesOf(baseline, own.choices(baseline)).hours[0][0];
      expectNear(change(own.compensatedChoices(baseline, raised)), change(own.choices(raised)), tolerance);
    }
  });
});

describe.each([
  ["log", AFTER],
  ["subsistence", HARSH],
])("%s utility against brute force", (utility, reform) => {
  const { v } = UTILITIES[utility];

  test("the equivalent variation, in the mean and draw by draw", async () => {
    const { baseline, behavior, under } = await economy(utility);
    const truth = bruteForce(v, BEFORE, reform).map(({ k }) => k);
    const error = (4 * spread(truth)) / Math.sqrt(truth.length);
    const [expected] = behavior.equivalentVariation(baseline, under(reform.rules));
    expectNear(expected, mean(truth), 0, error);
    const { winners, losers } = behavior.welfare(baseline, under(reform.rules), 0.01);
    expectNear(winners[0], mean(truth.map((k) => Number(k > 1))), 0, 0.012);
    expectNear(losers[0], mean(truth.map((k) => Number(k < -1))), 0, 0.012);
    const [draws] = behavior.draws(truth.length, 3);
    const drawn = [...draws.equivalentVariation(baseline, under(reform.rules))];
    expectNear(mean(drawn), expected, 0, error);
    for (const k of [-1000, 100, 1500, 3000]) {
      const above = (values) => mean(values.map((value) => Number(value > k)));
      expectNear(above(drawn), above(truth), 0, 0.015);
    }
  });

  test("the compensating variation, compensated choices and transitions", async () => {
    const { baseline, behavior, under } = await economy(utility);
    const budget = under(reform.rules);
    const truth = bruteForce(v, reform, BEFORE);
    const sums = truth.map(({ k }) => k);
    const error = (4 * spread(sums)) / Math.sqrt(sums.length);
    expectNear(behavior.equivalentVariation(budget, baseline)[0], mean(sums), 0, error);
    const [compensated] = behavior.compensatedChoices(baseline, budget);
    expectSharesToMatch(
      compensated.probabilities,
      truth.map((draw) => draw.compensated),
    );
    expectNear(mean([...compensated.probabilities]), 1 / POINTS.length, 1e-12);

    const [draws] = behavior.draws(truth.length, 3);
    expectNear(mean([...draws.equivalentVariation(budget, baseline)]), mean(sums), 0, 1.5 * error);
    const [before, after] = [baseline, budget].map((own) => [...draws.choose(own).hours[0]]);
    expectSharesToMatch([...behavior.choices(budget)][0].probabilities, after);
    // The reform pays more for every further hour, so with the same errors few work less.
    expect(mean(after.map((hours, n) => Number(hours < before[n])))).toBeLessThan(0.02);
  });
});

test("rare offers of very high wages do not spoil the expected variation", async () => {
  const offers = { range: [0, 4000], wage_covariates: [] };
  const spec = {
    model: "job-choice",
    workers: { w: { hours: "hours", wage: "wage", offers } },
    nonlabor_income: OTHER,
    utility: "a * consumption / 500000 - (w.hours / 1200)^2",
    parameters: allFixed({ a: 1 }),
  };
  const rows = [300, 900, 1500, 2000, 700].map((hours, i) => ({ hours, wage: 4 * 1.7 ** i }));
  const { baseline, behavior, under } = await economyOn(spec, rows);
  const taxed = under({ tax: "0.6 * max(0, earnings - 20000)" });
  // Without income effects the variation is the change in the log-sum, in money.
  const [run] = behavior.choices(baseline);
  const { netTax } = incomesAt(taxed, run);
  const odds = run.probabilities
    .subarray(0, run.starts[1])
    .reduce((sum, p, j) => sum + p * Math.exp(-netTax[j] / 500000), 0);
  expectNear(behavior.equivalentVariation(baseline, taxed)[0], 500000 * Math.log(odds), 2e-3);
});

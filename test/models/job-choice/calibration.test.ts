// Calibrated choices and welfare against plain rejection sampling: draw everything, keep the draws that give the
// observed job, and maximize again.
import { expect, test } from "vitest";
import { randomStream } from "../../../src/numerics/random.js";
import { expectNear } from "../../support/gradients.js";
import { outcomesOf } from "../../support/outcomes.js";
import { allFixed } from "../../support/studies.js";
import { economyOn } from "./economies.js";

const [WAGE, OTHER] = [12, 6000];
const POINTS = [0, 500, 1000, 1500, 2000, 2500];
const SURVEY = { rules: { tax: "0.4 * max(0, earnings - 8000)" }, tax: (y) => 0.4 * Math.max(0, y - 8000) };
const FLAT = { rules: { tax: "1500 + 0.1 * earnings" }, tax: (y) => 1500 + 0.1 * y };
const GRANT = { rules: { tax: "0.45 * earnings - 4000" }, tax: (y) => 0.45 * y - 4000 };

const utility = (taste, wage, hours, system, sum = 0) =>
  3 * Math.log(Math.max(0, wage * hours + OTHER - system.tax(wage * hours) + sum)) - taste * (hours / 1000) ** 2;

const specOf = (worker, more = {}) => ({
  model: "job-choice",
  workers: { w: { hours: "hours", wage: "wage", offers: { points: POINTS }, ...worker } },
  nonlabor_income: OTHER,
  tax_system: { rules: SURVEY.rules },
  utility: "3 * log(consumption) - b * (w.hours / 1000)^2",
  parameters: allFixed({ b: 1 }),
  ...more,
});

/** `draw` gives a taste and a wage. `accepts` says whether the best offer is the observed one. */
function rejectionSample({ offers, observed, accepts, draw, count = 4000 }, from, to) {
  const random = randomStream(11, "rejection");
  const kept = [];
  while (kept.length < count) {
    const { taste, wage } = draw(random);
    const values = offers.map((hours) => utility(taste, wage, hours, SURVEY) + random.gumbel());
    const taken = values.indexOf(Math.max(...values));
    if (!accepts(offers[taken])) continue;
    const jobs = offers.with(taken, observed);
    const errors = jobs.map((hours, j) => values[j] - utility(taste, wage, hours, SURVEY));
    const all = (system, sum) => jobs.map((hours, j) => utility(taste, wage, hours, system, sum) + errors[j]);
    const after = all(to, 0);
    const target = Math.max(...after);
    let [low, high] = [-12_000, 12_000];
    while (high - low > 1) {
      if (Math.max(...all(from, (low + high) / 2)) < target) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    const hours = jobs[after.indexOf(target)];
    kept.push({
      hours,
      earnings: wage * hours,
      gain: (low + high) / 2,
      wins: Number(target > Math.max(...all(from, 0))),
    });
  }
  return kept;
}

function expectToMatch(economy, truth, from, to, slack = 0) {
  const behavior = economy.at(economy.theta, "fine", { calibrate: true });
  const [before, after] = [from, to].map((system) =>
    system === SURVEY ? economy.baseline : economy.under(system.rules),
  );
  const outcomes = outcomesOf(after, behavior.choices(after));
  const { variation, winners } = behavior.welfare(before, after, 0.01);
  const [draws] = behavior.draws(truth.length, 5);
  const mean = (values) => values.reduce((a, b) => a + b, 0) / values.length;
  const first = (values) => mean([...values.subarray(0, truth.length)]);
  for (const [key, found, widen] of [
    ["hours", outcomes.hours[0][0], 1],
    ["earnings", outcomes.earnings[0], 1],
    ["gain", variation[0], 1],
    ["wins", winners[0], 1],
    ["hours", first(draws.choose(after).hours[0]), Math.SQRT2],
    ["gain", first(draws.equivalentVariation(before, after)), Math.SQRT2],
  ]) {
    const values = truth.map((draw) => draw[key]);
    const error = Math.sqrt(Math.max(0, mean(values.map((x) => x * x)) - mean(values) ** 2) / values.length);
    expectNear(found, mean(values), slack, 3.5 * widen * error + (key === "gain" ? 1 : 1e-3));
  }
}

const onPoints = (observed, point, draw = () => ({ taste: 1, wage: WAGE })) => ({
  offers: POINTS,
  observed,
  accepts: (hours) => hours === point,
  draw,
});

test.each([
  [1130, 1000, SURVEY, FLAT],
  [0, 0, SURVEY, FLAT],
  [120, 0, SURVEY, GRANT],
  [1800, 2000, FLAT, GRANT],
])("on points, observed at %d hours", async (hours, point, from, to) => {
  const economy = await economyOn(specOf(), [{ hours, wage: WAGE }]);
  expectToMatch(economy, rejectionSample(onPoints(hours, point), from, to), from, to);
  const behavior = economy.at(economy.theta, "fine", { calibrate: true });
  expect(outcomesOf(economy.baseline, behavior.choices(economy.baseline)).earnings[0]).toBe(WAGE * hours);
});

test("on a range, the observed job is an atom beside the integral", async () => {
  const economy = await economyOn(specOf({ offers: { range: [0, 3000] } }), [{ hours: 1025, wage: WAGE }]);
  const offers = Array.from({ length: 60 }, (_, n) => 25 + 50 * n);
  const truth = rejectionSample({ ...onPoints(1025, 1025), offers, count: 700 }, SURVEY, FLAT);
  expectToMatch(economy, truth, SURVEY, FLAT, 0.005);
});

test("a random coefficient gets its posterior", async () => {
  const more = { random: { b: "normal" }, parameters: allFixed({ b: 1, "b:sd": 0.5 }) };
  const economy = await economyOn(specOf({}, more), [{ hours: 2400, wage: WAGE }]);
  const sampling = onPoints(2400, 2500, (random) => ({ taste: 1 + 0.5 * random.normal(), wage: WAGE }));
  expectToMatch(economy, rejectionSample(sampling, SURVEY, GRANT), SURVEY, GRANT, 0.02);
});

test("a non-worker's wage error gets its posterior, and a worker keeps the survey's wage", async () => {
  const wages = [6, 9, 12, 16, 24, 8, 20, 11];
  const rows = [{ hours: 0, wage: 0 }, ...wages.map((wage) => ({ hours: 1400, wage }))];
  const impute_wage = { covariates: [], method: "least-squares", for: "everyone" };
  const economy = await economyOn(specOf({ impute_wage }), rows);
  const [{ wages: imputed, wageErrors }] = economy.baseline.workers;
  const draw = (random) => ({ taste: 1, wage: imputed[0] * Math.exp(wageErrors[0] * random.normal()) });
  expectToMatch(economy, rejectionSample(onPoints(0, 0, draw), SURVEY, FLAT), SURVEY, FLAT);
  const behavior = economy.at(economy.theta, "fine", { calibrate: true });
  const { earnings } = outcomesOf(economy.baseline, behavior.choices(economy.baseline));
  for (const [i, { hours, wage }] of rows.entries()) expectNear(earnings[i], hours * wage, 1e-12);
});

test("a household that no taste explains is counted, and stays as observed", async () => {
  const rows = [120, 1000].map((hours) => ({ hours, wage: WAGE }));
  const { baseline, at, theta, under } = await economyOn(specOf(), rows);
  // With this much less, the point of no hours leaves no consumption.
  baseline.nonlaborIncome.fill(-1000);
  const behavior = at([...theta], "coarse", { calibrate: true });
  const reform = under(GRANT.rules);
  expect([...behavior.unexplained]).toEqual([1, 0]);
  expect(outcomesOf(reform, behavior.choices(reform)).hours[0][0]).toBe(120);
  expectNear(behavior.equivalentVariation(baseline, reform)[0], -GRANT.tax(120 * WAGE), 1e-12);
});

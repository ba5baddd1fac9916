// The search against brute force, in an economy where hours, revenue and welfare have closed forms.
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { frontierChart, frontierGrid } from "../../../src/report/analysis/best-tax.js";
import { optimize } from "../../../src/study/optimize.js";
import { simulate } from "../../../src/study/simulate.js";
import { sweep } from "../../../src/study/sweep.js";
import { taxFileText } from "../../../src/tax/reform-file.js";
import { closedForm, fitOn, householdsOf, meanOver, TRUTH } from "../../support/linear-economy.js";
import { tableOfRows } from "../../support/studies.js";

// Enough other income that no head tax closes a job.
const ROWS = householdsOf(23).map((row) => ({ ...row, other: row.other + 5000 }));
const REFORM = {
  parameters: { rates: [[0, 0.3]], grant: 0 },
  rules: { tax: "schedule(rates, earnings)", benefits: "grant" },
  balance: "grant",
};
const RATE = "rates.1.rate";
const common = { data: tableOfRows(ROWS), threads: 1, equivalenceScale: "1 + kids / 2" };
const options = { ...common, reform: REFORM, vary: { [RATE]: [0, 0.9] }, intervals: 0 };

/** Each household's welfare under a flat tax whose extra revenue is paid back as a grant. */
function welfareAt(rate, theta = TRUTH) {
  const grant = meanOver(ROWS, (row) => closedForm(row, rate, theta).tax - closedForm(row, 0.3, theta).tax);
  return ROWS.map((row) => {
    const [before, after] = [0.3, rate].map((own) => closedForm(row, own, theta));
    return (row.other + 0.7 * row.wage * before.hours + after.welfare - before.welfare + grant) / (1 + row.kids / 2);
  });
}
const geometric = (values) => Math.exp(meanOver(values, Math.log));
const harmonic = (values) => 1 / meanOver(values, (y) => 1 / y);
/** The mean of the lesser of two random draws. */
const byGini = (values) => meanOver(values, (a) => meanOver(values, (b) => Math.min(a, b)));
const gainAt = (rate, mean, theta) => 100 * (mean(welfareAt(rate, theta)) / mean(welfareAt(0.3, theta)) - 1);

const GRID = Array.from({ length: 301 }, (_, n) => 0.003 * n);
/** The best point of a grid, moved to the top of the parabola through its neighbours. */
function bestRate(mean, theta) {
  const gains = GRID.map((rate) => gainAt(rate, mean, theta));
  const n = gains.indexOf(Math.max(...gains));
  return GRID[n] + (0.0015 * (gains[n + 1] - gains[n - 1])) / (2 * gains[n] - gains[n + 1] - gains[n - 1]);
}

const fit = await fitOn(ROWS);
/** As if the disutility of effort had been estimated. */
const error = 0.0002;
const covariance = [
  [0, 0],
  [0, error ** 2],
];

describe("a frontier", async () => {
  const result = await optimize(fit, { ...options, aversion: [2, 0], ranks: "gini" });

  it("has the best rate and gain of each criterion", () => {
    for (const [n, mean] of [
      [0, harmonic],
      [2, byGini],
    ]) {
      const { best, social_welfare } = result.frontier[n];
      expect(best[RATE]).toBeCloseTo(bestRate(mean), 3);
      expect(social_welfare.baseline).toBeCloseTo(mean(welfareAt(0.3)), 4);
      expect(social_welfare.gain_percent).toBeCloseTo(gainAt(bestRate(mean), mean), 2);
    }
  });

  it("finds the rates within a tenth of the best gain", () => {
    const least = 0.9 * gainAt(bestRate(harmonic), harmonic);
    const inside = GRID.filter((rate) => gainAt(rate, harmonic) >= least);
    expect(result.parameters[RATE].near_best).toEqual([inside[0], inside.at(-1)].map((end) => expect.closeTo(end, 2)));
  });

  it("says how far the rates lie from the data's", () => {
    expect(result.tax_rates.marginal.share_outside).toBeCloseTo(1, 9);
    expect(result.tax_rates.marginal.mean_distance).toBeCloseTo(Math.abs(result.best[RATE] - 0.3), 6);
    expect(result.warnings.join()).toContain("100% of workers get a marginal rate outside the 30% to 30% of the data");
  });

  it("is shown with today's tax", () => {
    const [[today], rows] = frontierGrid(result).sections;
    expect(today[3].value).toBeCloseTo(meanOver(welfareAt(0.3), Number), 4);
    expect(rows.map(([criterion]) => criterion)).toEqual(["aversion 2", "aversion 0", "gini ranks"]);
    expect(JSON.stringify(frontierChart(result))).toContain("Today's tax");
  });
});

it("gives the best rate the error that a change in the estimate gives it", async () => {
  const at = (shift) => bestRate(geometric, { ...TRUTH, effort: TRUTH.effort + shift * error });
  const expected = Math.abs(at(0.1) - at(-0.1)) / 0.2;
  for (const intervals of [undefined, 10]) {
    const { parameters } = await optimize({ ...fit, covariance }, { ...options, intervals, starts: 1 });
    expect(parameters[RATE].std_error / expected).toBeCloseTo(1, intervals ? 0.5 : 1);
  }
});

it("stops where a condition binds, and names a value on its bound", async () => {
  const hours = meanOver(ROWS, (row) => closedForm(row, 0.35).hours);
  const subjectTo = [`hours.ann >= ${hours}`, "losers <= 100%"];
  const held = await optimize(
    { ...fit, covariance },
    { ...options, aversion: 6, subjectTo, starts: 1, intervals: undefined },
  );
  // The rate must move so as to keep hours where they are.
  const hoursAt = (rate, effort) => meanOver(ROWS, (row) => closedForm(row, rate, { ...TRUTH, effort }).hours) - hours;
  const slope = hoursAt(0.35, TRUTH.effort + 1e-9) / 1e-9 / (hoursAt(0.35 + 1e-7, TRUTH.effort) / 1e-7);
  expect(held.parameters[RATE].std_error / Math.abs(slope * error)).toBeCloseTo(1, 1);
  expect(held.best[RATE]).toBeCloseTo(0.35, 3);
  expect(held.simulation.reform.hours.ann).toBeGreaterThan(hours - 1e-5);
  expect(held.conditions.map(({ binds }) => binds)).toEqual([true, false]);

  const bounded = await optimize(fit, { ...options, aversion: 6, vary: { [RATE]: [0.3, 0.33] }, starts: 1 });
  expect(bounded.parameters[RATE]).toMatchObject({ estimate: 0.33, on_bound: "upper", interval: null });
  expect(bounded.warnings[0]).toContain("is no optimum");
});

it("passes over infeasible points, finds the higher of two peaks, and writes a file that simulates the same", async () => {
  const reform = {
    parameters: { x: 0.9, grant: 0, raise: 1.02 },
    // The rate has a low peak at x = 0.9, a higher one at 0.3, and no value below 0.1.
    rules: {
      rate: "max(0.34 - 4 * (x - 0.9)^2, 0.38 - 4 * (x - 0.3)^2) + 1e-30 * log(x - 0.1)",
      tax: "rate * earnings",
      benefits: "grant",
    },
    report: ["rate"],
    uprating: { prices: 1 },
    wage_factors: { ann: "raise" },
    balance: "grant",
  };
  const result = await optimize(fit, { ...options, reform, vary: { x: [0, 1] }, aversion: 6 });
  expect(result.best.x).toBeCloseTo(0.3, 2);
  expect(result.search.other_peaks[0].values.x).toBeCloseTo(0.9, 1);
  expect(result.points.infeasible).toBeGreaterThan(0);
  const saved = parse(taxFileText(result.tax_file));
  expect(saved).toMatchObject({ ...reform, parameters: { x: result.best.x, grant: result.balanced_at, raise: 1.02 } });
  const again = await simulate(fit, { ...common, reform: saved, intervals: 0 });
  expect(again.headline).toEqual(result.simulation.headline);
});

it("lets balance and a sweep name a number in a table", async () => {
  const reform = { ...REFORM, parameters: { rates: [[0, 0.1]], grant: 0 }, balance: RATE };
  expect((await simulate(fit, { ...common, reform, intervals: 0 })).balanced_at).toBeCloseTo(0.3, 7);
  const { points } = await sweep(fit, { ...common, reform, parameter: RATE, values: [0.5], intervals: 0 });
  expect(points[0].reform.net_tax).toBeCloseTo(
    meanOver(ROWS, (row) => closedForm(row, 0.5).tax),
    6,
  );
});

const twoBrackets = {
  ...REFORM,
  parameters: {
    rates: [
      [0, 0.3],
      [5000, 0.3],
    ],
    grant: 0,
  },
};
it.each([
  [{ vary: { rates: [0, 1] } }, '"rates" is a table of 1 row. Name one number in it, such as rates.1.rate'],
  [{ vary: { grnt: [0, 1] } }, 'Did you mean "grant"?'],
  [{ vary: { grant: [0, 1] } }, "cannot also be searched"],
  [{ vary: { [RATE]: [0.5, 0.1] } }, "the lower first"],
  [{ reform: { ...REFORM, balance: null } }, "Nothing holds revenue"],
  [{ aversion: -1 }, "Give 0 for none"],
  [{ subjectTo: ["losers"] }, "Compare a figure"],
  [{ subjectTo: ["loser <= 0.1"] }, 'Did you mean "losers"?'],
  [{ subjectTo: ["losers <= 10"] }, "Write 0.1 or 10%"],
  [{ subjectTo: ["hours.ann >= 2500"], starts: 1 }, "At the nearest, rates.1.rate = 0,"],
  [{ reform: twoBrackets, vary: { "rates.2.from": [-9, -1] } }, "The thresholds must rise"],
  [{ baseline: { rules: { tax: "if(person < 1002, 1e5, 0)" } } }, /2 households have .* --ranks/],
])("refuses %j", async (change, message) => {
  await expect(optimize(fit, { ...options, ...change })).rejects.toThrow(message);
});

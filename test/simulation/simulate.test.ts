import { describe, expect, test } from "vitest";
import { parameterDraws } from "../../src/fits/parameter-draws.js";
import { elasticities, simulate, sweep } from "../../src/index.js";
import { closedForm, fitOn, flat, householdsOf, meanOver, numbersIn, TRUTH } from "../support/linear-economy.js";
import { tableOfRows } from "../support/studies.js";

const rows = householdsOf(60);
const data = tableOfRows(rows);
const fit = await fitOn(rows);
const mean = (key, rate, theta = TRUTH) => meanOver(rows, (row) => closedForm(row, rate, theta)[key]);
const expectNear = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);

/** The fit as if it had been estimated, with a standard error on `effort` alone. */
function withError(error, bounds = {}) {
  const covariance = fit.parameters.map((a) =>
    fit.parameters.map((b) => (a === b && a.name === "effort" ? error ** 2 : 0)),
  );
  const parameters = fit.parameters.map((own) => (own.name === "effort" ? { ...own, status: "free", ...bounds } : own));
  return { ...fit, covariance, parameters };
}

describe("simulate", () => {
  test("with utility linear in consumption, both variations are the change in the log-sum", async () => {
    const result = await simulate(fit, { data, reform: flat(0.1), lumpSum: true, draws: 20 });
    const gain = mean("welfare", 0.1) - mean("welfare", 0.3);
    expectNear(result.equivalent_variation.mean, gain, 1e-4);
    expectNear(result.compensating_variation.mean, gain, 1e-4);
    expectNear(result.reform.hours.ann, mean("hours", 0.1), 1e-10);
    const { decomposition, efficiency_gain, baseline, winners } = result.headline;
    expectNear(decomposition.net_tax.mechanical.estimate, (-2 / 3) * mean("tax", 0.3), 1e-10);
    expectNear(efficiency_gain.estimate, (gain + mean("tax", 0.1)) / mean("tax", 0.3) - 1, 1e-3);
    // Whoever works under the lower rate gains, and nobody loses.
    expectNear(winners.estimate, mean("participation", 0.1), 1e-10);
    expectNear(
      result.headline.marginal_value_of_public_funds.estimate,
      gain / (mean("tax", 0.3) - mean("tax", 0.1)),
      1e-4,
    );
    expect(result.profiles.losers).toBeNull();

    const headTax = mean("welfare", 0) - mean("welfare", 0.3);
    expectNear(result.lump_sum.net_tax, headTax, 1e-4);
    expectNear(result.lump_sum.hours.ann, mean("hours", 0), 1e-3);
    expectNear(baseline.excess_burden.estimate, headTax / mean("tax", 0.3) - 1, 1e-3);
  });

  test("a cut from beyond the Laffer curve's peak pays for itself", async () => {
    const result = await simulate(fit, { data, baseline: flat(0.99), reform: flat(0.98), draws: 2 });
    expect(result.pays_for_itself).toBe(mean("tax", 0.98) > mean("tax", 0.99));
    expect(result.pays_for_itself).toBe(true);
    expect(result.headline.marginal_value_of_public_funds.estimate).toBeNull();
  });

  test("a lump-sum tax has no excess burden", async () => {
    const taxed = await fitOn(rows, { tax: { rules: { tax: "300 + 100 * kids" } } });
    const { headline, lump_sum, baseline } = await simulate(taxed, {
      data,
      reform: { rules: { tax: 900 } },
      lumpSum: true,
      draws: 10,
    });
    for (const figure of [headline.baseline.excess_burden, headline.reform.excess_burden, headline.efficiency_gain]) {
      expect(figure.estimate).toBeCloseTo(0, 9);
    }
    expect(lump_sum.inequality.disposable_income.gini).toBeCloseTo(baseline.inequality.disposable_income.gini, 1);
  });

  test("a reform that changes nothing gives exactly zero, and nothing is NaN", async () => {
    const result = await simulate(withError(1e-4), {
      data,
      reform: [flat(0.3), flat(0.3, { balance: "rate" })],
      intervals: 10,
    });
    expect(numbersIn(result).filter(([, value]) => !Number.isFinite(value))).toEqual([]);
    expect(result.reforms.map((own) => own.balanced_at)).toEqual([null, 0.3]);
    for (const {
      headline,
      mobility,
      transitions,
      equivalent_variation,
      compensating_variation,
      groups,
    } of result.reforms) {
      const changes = Object.entries(headline).filter(([key]) => !/baseline|reform|balanced/.test(key));
      const gains = groups[0].groups.map((group) => group.equivalent_variation);
      expect(
        numbersIn([changes, equivalent_variation, compensating_variation, gains]).filter(([, value]) => value !== 0),
      ).toEqual([]);
      expect(mobility.map(({ to }, d) => to[d])).toEqual(Array(10).fill(1));
      expect(transitions.ann.shares.flatMap((row, a) => row.filter((share, b) => a !== b && share > 0))).toEqual([]);
    }
  });

  test("integer weights equal repeated rows", async () => {
    const repeated = rows.flatMap((row) => Array(row.weight).fill(row)).reverse();
    const reform = { parameters: { rate: 0.2 }, rules: { tax: "rate * max(0, earnings - 2000)" }, balance: "rate" };
    const options = { reform, by: ["wage-quintile", "kids", "tails"], equivalenceScale: "sqrt(1 + kids)" };
    const weighted = await simulate(await fitOn(rows, { data: { weight: "weight" } }), { ...options, data });
    const plain = await simulate(fit, { ...options, data: tableOfRows(repeated) });
    const sums = ({ baseline, reform, groups, headline, model_fit }) =>
      numbersIn({ baseline, reform, groups, headline, model_fit });
    const expected = new Map(sums(plain));
    expect(sums(weighted).length).toBe(expected.size);
    for (const [path, value] of sums(weighted)) expect(value, path).toBeCloseTo(expected.get(path), 4);
    for (const { share } of weighted.groups[0].groups) expect(share).toBeCloseTo(0.1, 12);
  });

  test("transitions lead from the baseline's participation to the reform's", async () => {
    const { transitions, model_fit } = await simulate(fit, { data, reform: flat(0.6) });
    const { bands, shares } = transitions.ann;
    expect(bands.map(({ label }) => label)).toEqual(["0", "1,000", "2,000"]);
    expect(shares[0][0]).toBeCloseTo(1 - mean("participation", 0.3), 1.7);
    expect(shares[0][0] + shares[1][0] + shares[2][0]).toBeCloseTo(1 - mean("participation", 0.6), 1.7);
    expect([shares[0][1], shares[0][2], shares[1][2]]).toEqual([0, 0, 0]);
    expect(model_fit.hours.ann[0].observed).toBeCloseTo(1 / 3, 12);
    expect(model_fit.hours.ann[0].predicted).toBeCloseTo(1 - mean("participation", 0.3), 12);
  });

  test("a scenario changes wages and non-labor income, under the tax in force", async () => {
    const reform = { wage_factors: { ann: "max(1, 8 / ann.wage)" }, nonlabor_income: "nonlabor_income + 100 * kids" };
    const result = await simulate(fit, { data, reform });
    const after = (row) => closedForm({ wage: Math.max(8, row.wage), other: row.other + 100 * row.kids }, 0.3);
    expectNear(
      result.reform.net_tax,
      meanOver(rows, (row) => after(row).tax),
      1e-10,
    );
    expectNear(
      result.equivalent_variation.mean,
      meanOver(rows, (row) => after(row).welfare) - mean("welfare", 0.3),
      1e-4,
    );
    expect(result.headline.efficiency_gain.estimate).toBeNull();
  });

  test.each([
    [{ reform: { wage_factors: { anne: 1.1 } } }, /No worker is named "anne". Did you mean "ann"/],
    [{ reform: { wage_factors: { ann: "kids" } } }, /not above zero for rows 1, 3/],
    [{ reform: { nonlabor_income: "ann.hours" } }, /cannot depend on the hours/],
    [{ reform: [] }, /No reform is named/],
    [{ by: ["kidz"] }, /Did you mean "kids"/],
    [{ equivalenceScale: "kids" }, /not above zero/],
    [{ bands: [2000, 1000] }, /rising hours/],
    [{ method: 2 }, /only one way to simulate/],
    [{ wages: "given" }, /Leave out --wages/],
    [{ intervals: 3 }, /from 10 to/],
  ])("refuses %j", async (options, message) => {
    await expect(simulate(fit, { data, reform: flat(0.2), ...options })).rejects.toThrow(message);
  });

  test("gives each household's results with its id", async () => {
    const named = await fitOn(rows, { data: { id: "person", where: "kids" } });
    const { households } = await simulate(named, { data, reform: [flat(0.1), flat(0.5)], perHousehold: true });
    expect(households.numRows).toBe(30);
    expect(households.get(2).id).toBe(1005);
    expect(households.get(2).reform2_hours_ann).toBeCloseTo(closedForm(rows[5], 0.5).hours, 8);
  });

  test("a subsample is announced, and its Monte Carlo error covers the miss", async () => {
    const many = householdsOf(3000);
    const result = await simulate(fit, { data: tableOfRows(many), reform: flat(0.1), subsample: 300, draws: 2 });
    const { estimate, monte_carlo_error } = result.headline.reform.net_tax;
    expect(result.warnings.join()).toMatch(/subsample of 300 households stands for all 3,000/);
    expect(Math.abs(estimate - meanOver(many, (row) => closedForm(row, 0.1).tax))).toBeLessThan(3 * monte_carlo_error);
    expect(monte_carlo_error / estimate).toBeLessThan(0.05);
  });

  test("a subsample's error is counted in the interval", async () => {
    const options = { data: tableOfRows(householdsOf(1000)), reform: flat(0.1), subsample: 100, draws: 2 };
    const { estimate, std_error, monte_carlo_error, interval } = (await simulate(withError(2e-5), options)).headline
      .winners;
    expectNear(interval[1] - estimate, 1.96 * Math.hypot(std_error, monte_carlo_error), 1e-3);
    expect(Math.min(std_error, monte_carlo_error)).toBeGreaterThan(0);
  });
});

describe("intervals", () => {
  const hoursAt = (effort) => mean("hours", 0.3, { ...TRUTH, effort });

  test.each([
    [undefined, { draws: 0, method: "delta" }],
    [20, { draws: 20, method: "normal" }],
  ])("with intervals: %s, the standard error is that of the closed form", async (intervals, how) => {
    const { headline, uncertainty } = await simulate(withError(2e-5), { data, reform: flat(0.1), intervals });
    expectNear(headline.baseline.hours.ann.std_error, (hoursAt(-0.002 + 2e-5) - hoursAt(-0.002 - 2e-5)) / 2, 0.01);
    expect(uncertainty).toEqual({ ...how, failed: 0, households: 60, source: "covariance" });
  });

  test("percentiles follow a figure that is not linear in the parameters", async () => {
    const { points } = await sweep(withError(5e-4), { data, parameter: "rate", values: [0.3], intervals: 400 });
    for (const [end, z] of [-1.96, 1.96].entries()) {
      expectNear(points[0].net_tax.interval[end], mean("tax", 0.3, { ...TRUTH, effort: -0.002 + z * 5e-4 }), 0.04);
    }
  });

  test("draws at a bound follow the truncated normal", () => {
    const k = fit.parameters.findIndex(({ name }) => name === "effort");
    const moves = parameterDraws(withError(1, { lower: -0.002 }), 4000, 1).map(({ theta }) => theta[k] + 0.002);
    expect(Math.min(...moves)).toBeGreaterThan(0);
    expectNear(
      meanOver(moves, (move) => move),
      Math.sqrt(2 / Math.PI),
      0.04,
    );
  });

  test("failed draws are counted, and a ridge is named", async () => {
    // An allowance this large leaves little room below the Laffer curve's peak.
    const reform = { parameters: { rate: 0.3 }, rules: { tax: "rate * earnings - 850" }, balance: "rate" };
    const { uncertainty, warnings } = await simulate(withError(8e-4, { status: "on_ridge" }), {
      data,
      reform,
      intervals: 20,
    });
    expect(uncertainty.failed).toBeGreaterThan(0);
    expect(warnings.join()).toMatch(new RegExp(`ridge \\(effort\\).*${uncertainty.failed} of 20 draws`));
  });
});

test("elasticities match the logit's, with no income effect", async () => {
  const result = await elasticities(fit, { data, step: 0.1, by: ["kids"] });
  const expected = (key, some) =>
    Math.log(
      meanOver(some, (row) => closedForm({ ...row, wage: 1.1 * row.wage }, 0.3)[key]) /
        meanOver(some, (row) => closedForm(row, 0.3)[key]),
    ) / Math.log(1.1);
  const { wage, income } = result.elasticities.ann;
  expectNear(wage.ann.uncompensated.total.estimate, expected("hours", rows), 1e-9);
  expectNear(wage.ann.uncompensated.extensive.estimate, expected("participation", rows), 1e-9);
  expectNear(wage.ann.compensated.total.estimate, expected("hours", rows), 1e-3);
  expect(income.total.estimate).toBeCloseTo(0, 9);
  const parents = result.groups[0].groups[1].elasticities.ann.wage.ann.uncompensated;
  expectNear(
    parents.total.estimate,
    expected(
      "hours",
      rows.filter((row) => row.kids),
    ),
    1e-9,
  );
});

test("a sweep traces the Laffer curve and finds its peak", async () => {
  const values = Array.from({ length: 21 }, (_, n) => n / 20);
  const { points, peak } = await sweep(fit, { data, parameter: "rate", values });
  for (const { value, reform } of points) expect(reform.net_tax).toBeCloseTo(mean("tax", value), 7);
  const fine = Array.from({ length: 1000 }, (_, n) => mean("tax", n / 1000));
  expect(peak.value.estimate).toBeCloseTo(fine.indexOf(Math.max(...fine)) / 1000, 2);
  expectNear(points[2].equivalent_variation, mean("welfare", 0.1) - mean("welfare", 0.3), 0.01);

  const balanced = await simulate(fit, { data, reform: flat(0.9, { balance: "rate" }), draws: 2 });
  expect(balanced.balanced_at).toBeCloseTo(0.3, 8);
});

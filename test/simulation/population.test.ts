// Simulations of a spec with segments, on a synthetic file of persons.
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { elasticities, estimate, simulate, sweep } from "../../src/index.js";
import { expectNear } from "../support/gradients.js";
import { numbersIn } from "../support/linear-economy.js";
import { inPopulation, populationSpec } from "../support/population.js";

const base = populationSpec();
const spec = { ...base, data: { ...base.data, weight: "head_weight" }, equivalence_scale: "sqrt(count(members))" };
const fit = await estimate(spec, { threads: 1 });

const law = (parameters = {}, more = {}) => ({
  parameters: { rate: 0.3, allowance: 12000, grant: 4000, child: 1500, ...parameters },
  rules: {
    tax: "rate * max(0, earnings + nonlabor_income - allowance)",
    child_benefit: "child * count(dependents)",
    benefits: "grant + child_benefit",
  },
  report: ["child_benefit"],
  ...more,
});
const reform = law({ child: 4000, allowance: 15000 });
const run = (options, own = fit) => simulate(own, { baseline: law(), reform, threads: 1, draws: 2, ...options });

/** The survey's tax units, formed here by other means. */
function surveyUnits() {
  const [header, ...lines] = readFileSync(inPopulation("synthetic-persons.csv"), "utf8").trim().split("\n");
  const persons = lines.map((line) =>
    Object.fromEntries(line.split(",").map((cell, k) => [header.split(",")[k], +cell])),
  );
  const units = new Map();
  for (const person of persons) {
    const adult =
      person.parent && person.age < 18
        ? persons.find((p) => p.household === person.household && p.person === person.parent)
        : person;
    const key = `${person.household} ${Math.min(adult.person, adult.partner || Infinity)}`;
    units.set(key, [...(units.get(key) ?? []), { ...person, isChild: adult !== person }]);
  }
  return [...units.values()].map((members) => {
    const total = (of) => members.reduce((sum, member) => sum + of(member), 0);
    const [gross, children] = [total((m) => m.pay + m.other), total((m) => +m.isChild)];
    const tax = (allowance, child) => 0.3 * Math.max(0, gross - allowance) - 4000 - child * children;
    const employed = total((m) => +(m.hours > 0));
    return {
      weight: members[0].weight,
      size: members.length,
      children,
      gross,
      employed,
      before: tax(12000, 1500),
      after: tax(15000, 4000),
    };
  });
}
const units = surveyUnits();
const total = (of) => units.reduce((sum, unit) => sum + unit.weight * of(unit), 0);

test("a spec in which nobody chooses is a static microsimulation", async () => {
  const own = await estimate({ ...populationSpec("static"), household_size: "count(members)" });
  const { totals, headline, baseline, poverty_line } = await run({ povertyLine: 30000 }, own);
  expectNear(
    totals.persons,
    total((unit) => unit.size),
    1e-12,
  );
  expectNear(
    totals.change.net_tax,
    total((unit) => unit.after - unit.before),
    1e-10,
  );
  expectNear(
    totals.change.rules.child_benefit,
    total((unit) => 2500 * unit.children),
    1e-10,
  );
  expect([totals.behavioral_change, totals.change.hours, headline.change.net_tax.interval]).toEqual([0, 0, null]);
  const isPoor = (unit) => unit.gross - unit.before < poverty_line;
  expectNear(baseline.poverty_rate, total((unit) => unit.size * isPoor(unit)) / totals.persons, 1e-10);
  expectNear(
    baseline.child_poverty_rate,
    total((unit) => unit.children * isPoor(unit)) / total((unit) => unit.children),
    1e-10,
  );
  await expect(elasticities(own)).rejects.toThrow(/Nobody chooses hours/);
});

test("calibrated, the baseline and the mechanical change are the survey's", async () => {
  const { totals, warnings, unexplained } = await run({ calibrate: true, intervals: 0 });
  expectNear(
    totals.baseline.net_tax,
    total((unit) => unit.before),
    1e-6,
  );
  expectNear(
    totals.baseline.employed,
    total((unit) => unit.employed),
    1e-10,
  );
  expectNear(
    totals.mechanical_change,
    total((unit) => unit.after - unit.before),
    1e-6,
  );
  expect(totals.behavioral_change).not.toBe(0);
  expect([unexplained, warnings.join()]).toEqual([0, expect.not.stringMatching(/misses/)]);
});

test("segments add up to the whole, and each household is listed once in the survey's order", async () => {
  const { totals, groups, households } = await run({ perHousehold: true, intervals: 0 });
  const { groups: segments } = groups.find(({ by }) => by === "segment");
  expect(segments.map(({ label }) => label)).toEqual(["couples", "singles", "retired"]);
  expect(segments[1].baseline.hours).not.toHaveProperty("partner");
  const change = segments.reduce((sum, own) => sum + own.share * (own.reform.net_tax - own.baseline.net_tax), 0);
  expectNear(change * totals.households, totals.change.net_tax, 1e-10);
  const rows = households.toArray();
  expect(rows.map(({ row }) => row)).toEqual(units.map((_, i) => i + 1));
  expectNear(
    rows.reduce((sum, row) => sum + row.survey_weight * row.reform_net_tax, 0),
    totals.reform.net_tax,
    1e-10,
  );
  const persons = (decile) =>
    rows.reduce((sum, row, i) => sum + (row.decile === decile) * row.survey_weight * units[i].size, 0);
  for (const decile of [1, 5, 10]) expect(persons(decile) / totals.persons).toBeCloseTo(0.1, 1.7);
});

test("inflation with an indexed law changes no choice, and doubles all money", async () => {
  const doubled = (parameters) =>
    law({ allowance: 24000, grant: 8000, child: 3000, ...parameters }, { uprating: { prices: 2 } });
  const [today, later] = [
    await run({}),
    await run({ baseline: doubled(), reform: doubled({ child: 8000, allowance: 30000 }) }),
  ];
  for (const key of ["estimate", "std_error"]) {
    expectNear(later.headline.total_change.employed[key], today.headline.total_change.employed[key], 1e-8);
    expectNear(later.headline.equivalent_variation[key], 2 * today.headline.equivalent_variation[key], 1e-8);
    expectNear(later.headline.change.gini[key], today.headline.change.gini[key], 1e-6);
  }
  expectNear(later.poverty_line, 2 * today.poverty_line, 1e-10);
});

describe.each([false, true])("the delta method, with calibrate: %s", (calibrate) => {
  // A tenth of the standard errors, so that figures are nearly linear in the parameters.
  const scaled = (own) => ({ ...own, covariance: own.covariance.map((row) => row.map((value) => value / 100)) });
  const narrow = {
    ...fit,
    segments: Object.fromEntries(Object.entries(fit.segments).map(([name, own]) => [name, scaled(own)])),
  };
  const options = { calibrate, reform: { ...reform, balance: "rate" } };

  test("agrees with draws of the parameters, balancing included", async () => {
    const [delta, drawn] = [await run(options, narrow), await run({ ...options, intervals: 40 }, narrow)];
    expect([delta.uncertainty.method, drawn.uncertainty.method]).toEqual(["delta", "normal"]);
    const errors = ({ headline: { balanced_at, change, total_change, equivalent_variation }, groups }) => [
      balanced_at,
      change.hours.head,
      change.gini,
      total_change.employed,
      total_change.mechanical.net_tax,
      equivalent_variation,
      groups[0].groups[4].equivalent_variation,
    ];
    // Each segment's draws are moment-matched, but their correlation across segments is left to chance.
    for (const [n, { std_error }] of errors(delta).entries()) expectNear(errors(drawn)[n].std_error, std_error, 0.15);
    expect(delta.headline.change.net_tax.std_error).toBeLessThan(1e-6);
  });
});

test("the error of the Gini is its derivative times the parameter's error", async () => {
  const { couples } = fit.segments;
  const only = (error, shift = 0) => {
    const parameters = couples.parameters.map((own, k) => (k === 1 ? { ...own, estimate: own.estimate + shift } : own));
    const covariance = couples.covariance.map((row, a) => row.map((_, b) => (a === 1 && b === 1 ? error ** 2 : 0)));
    const singles = {
      ...fit.segments.singles,
      covariance: [
        [0, 0],
        [0, 0],
      ],
    };
    return { ...fit, segments: { ...fit.segments, couples: { ...couples, parameters, covariance }, singles } };
  };
  const options = { povertyLine: 20000 };
  const [centre, down, up] = [
    await run(options, only(0.05)),
    await run(options, only(0, -0.05)),
    await run(options, only(0, 0.05)),
  ];
  for (const [key, margin] of [
    ["gini", 0.02],
    ["poverty_rate", 0.15],
  ]) {
    const change = Math.abs(up.headline.reform[key].estimate - down.headline.reform[key].estimate) / 2;
    expectNear(centre.headline.reform[key].std_error, change, margin);
  }
});

test("elasticities and sweeps cover every segment, and nothing is NaN", async () => {
  const found = await elasticities(fit, { by: ["segment"], threads: 1 });
  const [couples, singles, retired] = found.groups[0].groups.map(({ elasticities: { head } }) => head.wage);
  expect([singles.partner.uncompensated.total.estimate, retired.head.uncompensated.total.estimate]).toEqual([0, null]);
  expect(couples.head.compensated.total.std_error).toBeGreaterThan(0);
  const swept = await sweep(fit, { reform: law(), parameter: "rate", values: [0.3, 30], calibrate: true, threads: 1 });
  expectNear(swept.points[0].net_tax.estimate, total((unit) => unit.before) / total(() => 1), 1e-6);
  expect(swept.points[1].fault).toMatch(/Write a rate of 25% as 0.25/);
  expect(numbersIn([found, swept]).filter(([, value]) => !Number.isFinite(value))).toEqual([]);
});

test("calibrated transitions count a worker at a band's edge in that band", async () => {
  const edge = 2000;
  const { transitions, households } = await run({
    calibrate: true,
    intervals: 0,
    baseline: undefined,
    bands: [edge],
    perHousehold: true,
  });
  const couples = households.toArray().filter(({ segment }) => segment === "couples");
  const weightOf = (rows) => rows.reduce((sum, row) => sum + row.survey_weight, 0);
  expect(couples.some((row) => row.observed_hours_partner === edge)).toBe(true);
  expectNear(
    transitions.partner.shares[2].reduce((a, b) => a + b),
    weightOf(couples.filter((row) => row.observed_hours_partner >= edge)) / weightOf(couples),
    1e-10,
  );
});

test("a law that is only restated in other prices neither pays for itself nor has a value of public funds", async () => {
  for (const prices of [1.1, 1.3, 1.7]) {
    const restated = law(
      { allowance: 12000 * prices, grant: 4000 * prices, child: 1500 * prices },
      { uprating: { prices } },
    );
    const { pays_for_itself, headline } = await run({ reform: restated, intervals: 0 });
    expect([pays_for_itself, headline.marginal_value_of_public_funds.estimate]).toEqual([false, null]);
  }
});

test("a count of children that finds none is said so", async () => {
  const { baseline, warnings } = await run({ children: "0", intervals: 0 });
  expect(baseline).not.toHaveProperty("child_poverty_rate");
  expect(warnings.join()).toMatch(/no household has a child/);
});

test("segments' bootstrap replicates that share their random numbers are not paired", async () => {
  // The n-th replicate moves both segments' taste for work the same way, as one seed can in a sorted file.
  const moves = Array.from({ length: 12 }, (_, n) => 0.02 * Math.cos((Math.PI * n) / 2));
  const bootstrapped = (own, size) => {
    const at = (move) => own.parameters.map(({ name, estimate }) => estimate + (name === "work" ? size * move : 0));
    const replicates = moves.map((move) => ({ theta: at(move), stages: own.stages }));
    return { ...own, bootstrap: { requested: 12, unit: "household", stratified: false, failed: [], replicates } };
  };
  const errorWith = async (first, second) => {
    const { couples, singles } = fit.segments;
    const segments = { ...fit.segments, couples: bootstrapped(couples, first), singles: bootstrapped(singles, second) };
    const { headline, uncertainty } = await run({}, { ...fit, segments });
    expect(uncertainty.source).toBe("bootstrap");
    return headline.total_baseline.hours.std_error;
  };
  expectNear(await errorWith(1, 1), Math.hypot(await errorWith(1, 0), await errorWith(0, 1)), 0.02);
});

test("where the balancing rate may be of either sign, the share of losers is as uncertain", async () => {
  // A child benefit that is moved towards middle earners, so that a surtax next to zero balances.
  const shift = (child, surtax, balance) => {
    const { rules, ...own } = law({ child, surtax }, { balance });
    const withheld = "count(dependents) * (500 * (earnings == 0) + 1000 * (earnings > 40000))";
    return { ...own, rules: { ...rules, tax: `${rules.tax} + ${withheld} + surtax * earnings` } };
  };
  const { balanced_at: child } = await run({ reform: shift(2000, 1e-7, "child"), intervals: 0 });
  const { headline } = await run({ reform: shift(child, 0.01, "surtax") });
  expect(headline.balanced_at.std_error).toBeGreaterThan(10 * headline.balanced_at.estimate);
  expect(headline.losers.std_error).toBeGreaterThan(0.1);
});

test("there is no elasticity to the wage of a worker who is never in the same household", async () => {
  const { singles, ...others } = spec.segments;
  const alone = {
    ...singles,
    workers: { single: singles.workers.head },
    utility: singles.utility.replace("head.", "single."),
  };
  const own = await estimate({ ...spec, segments: { couples: others.couples, singles: alone } }, { threads: 1 });
  const { elasticities: table } = await elasticities(own, { threads: 1, intervals: 0 });
  expect([table.single, table.head].map(({ wage }) => Object.keys(wage))).toEqual([["single"], ["head", "partner"]]);
});

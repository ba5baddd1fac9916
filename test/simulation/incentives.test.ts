import { join } from "node:path";
import { tableFromArrays } from "apache-arrow";
import { expect, it } from "vitest";
import { alternatives, incentives } from "../../src/index.js";
import { incentiveCharts, incentiveGrids, incentiveRecords } from "../../src/report/analysis/incentives.js";
import { drawChart } from "../../src/report/formats/chart.js";
import { formatGrids } from "../../src/report/formats/formats.js";
import { saveTable } from "../../src/report/formats/table-file.js";
import { PSID, tableOfRows } from "../support/studies.js";
import { populationSpec } from "../support/synthetic-persons.js";

/** A joint tax above an allowance, a benefit that is withdrawn, and a credit for each worker with long hours. */
const lawOf = (rate) => ({
  file: {
    rules: {
      tax: `${rate} * max(0, earnings + nonlabor_income - 20000)`,
      benefits: "max(0, 6000 - 0.5 * earnings) + 500 * count(workers, each.hours >= 1500)",
    },
  },
  netTax(other, jobs) {
    const earnings = jobs.reduce((total, [, own]) => total + own, 0);
    const credited = jobs.filter(([hours]) => hours >= 1500).length;
    return rate * Math.max(0, earnings + other - 20000) - Math.max(0, 6000 - 0.5 * earnings) - 500 * credited;
  },
});

const HOUSEHOLDS = Array.from({ length: 40 }, (_, n) => ({
  weight: 1 + (n % 4),
  size: n % 4 === 3 ? 1 : 12 / (1 + (n % 4)),
  other: 130 * n,
  a_hours: n % 5 === 0 ? 0 : 400 * (n % 7) + 200,
  a_wage: 5 + n / 3,
  b_hours: n % 3 === 0 ? 2000 : 0,
  b_pay: n % 3 === 0 ? 900 * n + 50 : 0,
}));
const SPEC = {
  data: { weight: "weight" },
  workers: {
    a: { hours: "a_hours", wage: "a_wage", fixed: true },
    b: { hours: "b_hours", earnings: "b_pay", fixed: true },
  },
  nonlabor_income: "other",
  tax_system: lawOf(0.3).file,
};
const data = tableOfRows(HOUSEHOLDS);

function workersUnder({ netTax }, step) {
  return HOUSEHOLDS.flatMap((household) => {
    const jobs = [
      [household.a_hours, household.a_hours * household.a_wage],
      [household.b_hours, household.b_pay],
    ];
    const at = (w, job) => netTax(household.other, jobs.with(w, job));
    return jobs.flatMap(([hours, earnings], w) => {
      if (earnings === 0) return [];
      const tax = at(w, jobs[w]);
      const rates = {
        marginal_rate: (at(w, [hours, earnings + step]) - tax) / step,
        participation_rate: (tax - at(w, [0, 0])) / earnings,
      };
      return { ...household, ...rates, name: "ab"[w] };
    });
  });
}

/** Weights are whole numbers, so each worker is written out that often. */
function expectRates(found, workers) {
  const everyone = workers.flatMap((worker) => Array(worker.weight).fill(worker));
  expect(found.workers).toBeCloseTo(everyone.length, 9);
  for (const kind of ["marginal_rate", "participation_rate"]) {
    const rates = everyone.map((worker) => worker[kind]).sort((a, b) => a - b);
    expect(found[kind].mean).toBeCloseTo(rates.reduce((a, b) => a + b) / rates.length, 10);
    for (const [key, percent] of Object.entries({ p10: 10, p25: 25, median: 50, p75: 75, p90: 90 }))
      expect(found[kind][key]).toBeCloseTo(rates[Math.ceil((percent * rates.length) / 100) - 1], 4);
    for (const { from, to, share } of found[kind].bands) {
      const within = rates.filter((rate) => rate + 5e-5 >= (from ?? -Infinity) && rate + 5e-5 < (to ?? Infinity));
      expect(share).toBeCloseTo(within.length / rates.length, 10);
    }
  }
}
const groupsBy = (result, by) => result.groups.find((grouping) => grouping.by === by).groups;

it("gives the rates of a plain calculation, for all, by worker and by group, under a baseline and a reform", async () => {
  const result = await incentives(SPEC, { data, step: 700, by: ["other > 2000"], reform: lawOf(0.45).file });
  for (const [found, law] of [
    [result, lawOf(0.3)],
    [result.reform, lawOf(0.45)],
  ]) {
    const workers = workersUnder(law, 700);
    expectRates(found, workers);
    for (const group of groupsBy(found, "worker"))
      expectRates(
        group,
        workers.filter(({ name }) => name === group.label),
      );
    expectRates(
      groupsBy(found, "other > 2000")[1],
      workers.filter(({ other }) => other > 2000),
    );
    const deciles = groupsBy(found, "decile");
    const total = deciles.reduce((sum, { workers, marginal_rate }) => sum + workers * marginal_rate.mean, 0);
    expect(total / found.workers).toBeCloseTo(found.marginal_rate.mean, 10);
  }
});

it("ranks persons by equivalized income, and splits a household that lies on a boundary", async () => {
  // Ten persons: five share 30,000, and rank below the five who each have 10,000 or more.
  const rows = [{ size: 5, pay: 30000 }, ...[1, 2, 3, 4, 5].map((n) => ({ size: 1, pay: 10000 * n }))];
  const spec = {
    workers: { self: { hours: 1, earnings: "pay", fixed: true } },
    household_size: "size",
    equivalence_scale: "size",
    tax_system: { rules: { tax: "0.2 * earnings" } },
  };
  const result = await incentives(spec, { data: tableOfRows(rows) });
  expect(groupsBy(result, "decile").map(({ workers }) => workers)).toEqual(
    [0.2, 0.2, 0.2, 0.2, 0.2, 1, 1, 1, 1, 1].map((n) => expect.closeTo(n, 9)),
  );
  expect(result.step).toBe(300);
});

it("finds the same rates under a law that is indexed to inflation", async () => {
  const indexed = JSON.parse(
    JSON.stringify(lawOf(0.3).file).replace(/\b(20000|6000|500)\b/g, "($1 * uprating.prices)"),
  );
  const result = await incentives(SPEC, { data, step: 700, reform: { ...indexed, uprating: { prices: 1.5 } } });
  expectRates(result.reform, workersUnder(lawOf(0.3), 700));
});

it("covers all segments, and gives the same rates from a calculator's file", async () => {
  const { spec, folder } = populationSpec(20);
  const law = lawOf(0.3);
  const wanted = await incentives({ ...spec, tax_system: law.file }, { step: 100 });
  expect(groupsBy(wanted, "segment").map(({ label }) => label)).toEqual(Object.keys(spec.segments));

  async function fromFile(options) {
    const jobs = await alternatives(spec, { elasticities: false, ...options });
    const columns = Object.fromEntries(jobs.schema.fields.map(({ name }) => [name, jobs.getChild(name).toArray()]));
    const work = (j) =>
      ["head", "partner"].map((name) => [columns[`${name}_hours`][j], columns[`${name}_earnings`][j]]);
    const disposable_income = columns.gross_income.map(
      (gross, j) => gross - law.netTax(columns.nonlabor_income[j], work(j)),
    );
    saveTable(tableFromArrays({ ...columns, disposable_income }), join(folder, "incomes.csv"));
    return incentives({ ...spec, tax_system: { calculator: { file: join(folder, "incomes.csv") } } }, { step: 100 });
  }
  const found = await fromFile({ incentives: 100 });
  expect(found.warnings).toEqual(wanted.warnings);
  for (const kind of ["marginal_rate", "participation_rate"])
    expect(found[kind].mean).toBeCloseTo(wanted[kind].mean, 9);
  await expect(fromFile({})).rejects.toThrow(/--incentives/);
});

it("uses reported wages, and imputes only those that a worker lacks", async () => {
  const spec = (wife) => ({
    data: { file: PSID },
    workers: { wife: { hours: "hours", fixed: true, ...wife } },
    tax_system: lawOf(0.3).file,
  });
  const impute_wage = { method: "least-squares", covariates: ["education"], fill_missing: true };
  const reported = await incentives(spec({ wage: "wage" }), { by: ["age == 40"], step: 10 });
  const filled = await incentives(spec({ wage: "if(age == 40, 0, wage)", impute_wage }), {
    by: ["age == 40"],
    step: 10,
  });
  expect(filled.workers).toBe(428);
  expect(groupsBy(filled, "age == 40")[0]).toEqual(groupsBy(reported, "age == 40")[0]);
});

it("warns of a mean that a jump distorts, and refuses what has no rates", async () => {
  const cliff = { rules: { tax: "0.2 * earnings + 9000 * (earnings > 3250)" } };
  expect((await incentives({ ...SPEC, tax_system: cliff }, { data, step: 500 })).warnings.join()).toMatch(
    /marginal rate beyond ±200%/,
  );
  expect((await incentives({ ...SPEC, tax_system: undefined }, { data })).warnings.join()).toMatch(/no "tax_system"/);
  for (const [spec, options, message] of [
    [SPEC, { step: 0 }, /step is 0/],
    [{ ...SPEC, data: { where: "a_hours + b_hours == 0" } }, {}, /No worker .* has earnings/],
    [
      { ...SPEC, data: { where: "a_hours > 0" }, tax_system: { rules: { tax: "log(a.earnings)" } } },
      {},
      /undefined .* when "a" earns more, or nothing/,
    ],
    [SPEC, { reform: { rules: { tax: "25 * earnings" } } }, /Write a rate of 25% as 0.25/],
    [{ model: "tobit", outcome: "a_hours", covariates: ["other"] }, {}, /tobit model has no budget/],
  ])
    await expect(incentives(spec, { data, ...options })).rejects.toThrow(message);
});

it("shows a group without workers as dashes, in tables and charts", async () => {
  const result = await incentives(SPEC, { data, by: ["a_hours + b_hours > 0"], reform: lawOf(0.45).file });
  expect(formatGrids(incentiveGrids(result))).toMatch(/^0 +0 +- +- +- +-$/m);
  const [, first] = formatGrids([incentiveRecords(result)], "csv").split("\n");
  expect(first.split(",").slice(0, 6)).toEqual([
    "baseline",
    "all",
    "all",
    "marginal",
    `${result.workers}`,
    `${result.marginal_rate.mean}`,
  ]);
  const charts = incentiveCharts(result);
  expect(new Set(charts.map(({ name }) => name)).size).toBe(8);
  expect(await drawChart(charts[2])).not.toMatch(/NaN/);
});

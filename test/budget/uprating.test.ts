import { join } from "node:path";
import { expect, it } from "vitest";
import { incomesAt, observedJobs } from "../../src/budget/budget.js";
import { budgetUnder, withUntaxedSum } from "../../src/budget/scenario.js";
import { netTaxAt, taxSchedules } from "../../src/budget/schedules.js";
import { taxWarnings } from "../../src/budget/tax-checks.js";
import { economyAtStarts } from "../../src/specs/budgets.js";
import { loadSpec } from "../../src/specs/spec-file.js";
import { openStudy } from "../../src/specs/study.js";
import { asTaxFile, loadReform, loadTaxSystem } from "../../src/tax/tax-file.js";
import { expectNear } from "../support/gradients.js";
import { folderWith, tableOfRows } from "../support/studies.js";
import { meanHours, THREE_MODELS } from "../support/three-models.js";

const lawAt = (level) => ({
  parameters: { allowance: 4000 * level, credit: 300 * level },
  rules: { due: "0.3 * max(0, earnings + nonlabor_income - allowance)", tax: "due - credit", gross: "earnings" },
  report: ["due", "gross"],
});

const data = tableOfRows(
  Array.from({ length: 30 }, (_, i) => ({ other: 1000, rent: 500 + i, kids: i % 3, age: 30 + i })),
);
async function budgetOf(tax_system) {
  const workers = { she: { hours: 1000, wage: 5, max_hours: 3000 }, he: { hours: 100, wage: 10, fixed: true } };
  const spec = { model: "hausman", workers, nonlabor_income: "other", tax_system };
  const study = await openStudy(loadSpec(spec), { data, formulas: ["rent", "kids", "age"] });
  return study.model.surveyed(study.sample);
}
const firstOf = (budget) => {
  const { earnings, netTax, consumption, rules } = incomesAt(budget, observedJobs(budget), { rules: true });
  return [earnings, netTax, consumption, rules.due, rules.gross].map((values) => Number(values[0].toFixed(8)));
};

it("a budget stays in the survey's prices, and its rules see the other year's", async () => {
  const survey = await budgetOf(lawAt(1));
  expect(firstOf(survey)).toEqual([6000, 600, 6400, 900, 6000]);
  expect(incomesAt(survey, observedJobs(survey)).rules).toEqual({});
  // Earnings of 15,000 and other income of 3,000 owe 0.3 × 14,000 less 300, in prices twice as high.
  const later = loadReform({ uprating: { prices: 2, wages: 2.5, nonlabor_income: 3 } }, loadTaxSystem(lawAt(1)));
  const budget = budgetUnder(survey, later);
  expect(firstOf(budget)).toEqual([7500, 1950, 7050, 2100, 7500]);
  expectNear(netTaxAt(taxSchedules(budget, { maxHours: 3000 }), 0, 6250), 1950, 1e-12);
  expect(firstOf(withUntaxedSum(budget, new Float64Array(30).fill(50)))).toEqual([7500, 1900, 7100, 2100, 7500]);

  // A scenario is in its own year's prices, and starts from the survey whichever budget it is given.
  const scenario = loadReform(
    { nonlabor_income: "nonlabor_income + 1000", wage_factors: { she: "25 / she.wage" } },
    later,
  );
  for (const from of [survey, budget])
    expect(firstOf(budgetUnder(from, scenario))).toEqual([13750, 3975, 11775, 4125, 13750]);
});

it("uprating and reported rules are inherited, and saved", () => {
  const folder = folderWith({
    "base.yaml": JSON.stringify({ ...lawAt(2), uprating: { prices: 2 } }),
    "next.yaml": "extends: base.yaml\nuprating: { wages: 2.2 }\nreport: [tax]",
  });
  const saved = asTaxFile(loadTaxSystem(join(folder, "next.yaml")));
  expect(saved).toMatchObject({
    uprating: { prices: 2, wages: 2.2 },
    report: ["due", "gross", "tax"],
    rules: lawAt(2).rules,
  });
  expect(loadReform(lawAt(1), loadTaxSystem(saved)).warnings.join()).toContain("this reform has none");
  expect(() => loadTaxSystem({ ...lawAt(1), report: ["dues"] })).toThrow('Did you mean "due"?');
});

it("a spec's own system may be in other prices, but cannot change real wages", async () => {
  expect(firstOf(await budgetOf({ ...lawAt(2), uprating: { prices: 2 } }))).toEqual([6000, 600, 6400, 900, 6000]);
  await expect(budgetOf({ ...lawAt(1), uprating: { wages: 1.1 } })).rejects.toThrow("--baseline");
});

it("a column of money that rules read directly gets a warning, unless they uprate it", async () => {
  const survey = await budgetOf(lawAt(1));
  const warningsFor = (rent) => {
    const rules = { tax: "0.2 * earnings * (age < 65) - 100 * kids", benefits: `max(0, ${rent} - 0.01 * earnings)` };
    const system = loadTaxSystem({ rules, uprating: { prices: 1.1 } });
    return taxWarnings(budgetUnder(survey, system), system);
  };
  expect(warningsFor("rent")).toEqual([expect.stringContaining("write rent * uprating.prices")]);
  expect(warningsFor("rent * uprating.prices")).toEqual([]);
});

it.each(Object.entries(THREE_MODELS))("inflation with an indexed law changes no choice: %s", async (_, spec) => {
  const { economy, baseline, starts } = economyAtStarts(await openStudy(loadSpec({ ...spec, tax_system: lawAt(1) })));
  const behavior = economy.behavior(starts, "fine");
  const under = (level) => budgetUnder(baseline, loadTaxSystem({ ...lawAt(level), uprating: { prices: 1.37 } }));
  const hours = meanHours(behavior, baseline);
  expectNear(meanHours(behavior, under(1.37)), hours, 1e-9);
  expect(Math.abs(meanHours(behavior, under(1)) / hours - 1)).toBeGreaterThan(1e-4);
});

// Runs the worked households in laws/ through the tax files that the project ships.
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { incomesAt, observedJobs } from "../../src/budget/budget.js";
import { loadSpec } from "../../src/specs/spec-file.js";
import { openStudy } from "../../src/specs/study.js";
import { inProject, tableOfRows } from "../support/studies.js";

const units = { person_id: "id", partner: "partner", parents: "parent", dependent: 1 };

function personsOf({ adults, children = [], nonlabor_income = 0 }, household) {
  const shared = { household, nonlabor_income };
  return [
    ...adults.map(({ age, earnings = 0 }, k) => ({
      ...shared,
      id: k + 1,
      partner: adults.length === 2 ? 2 - k : 0,
      parent: 0,
      age,
      pay: earnings,
    })),
    ...children.map((age, k) => ({ ...shared, id: k + 3, partner: 0, parent: 1, age, pay: 0 })),
  ];
}

/** Net tax and the reported rules of each household. Whoever earns works one hour. */
async function taxesOf(file, households) {
  const worker = (role) => ({
    hours: `not missing(${role}_pay) and ${role}_pay > 0`,
    wage: `if(${role}_pay > 0, ${role}_pay, 1)`,
  });
  const spec = loadSpec({
    model: "job-choice",
    data: { schema: { persons: { household_id: "household", units } } },
    workers: {
      head: { ...worker("head"), offers: { points: [0, 1] } },
      partner: { ...worker("partner"), fixed: true },
    },
    nonlabor_income: "head_nonlabor_income",
    tax_system: file,
    utility: "a * consumption",
    parameters: { a: 1 },
  });
  expect(spec.tax.warnings).toEqual([]);
  const { model, sample } = await openStudy(spec, { data: tableOfRows(households.flatMap(personsOf)) });
  expect(sample.households).toBe(households.length);
  const budget = model.surveyed(sample);
  const { netTax, rules } = incomesAt(budget, observedJobs(budget), { rules: true });
  return { ...rules, net_tax: netTax };
}

for (const law of readdirSync(inProject("test/tax/laws"))) {
  const { folder, systems } = parse(readFileSync(inProject(`test/tax/laws/${law}`), "utf8"));
  describe.each(Object.entries(systems))("%s", (file, households) => {
    let taxes: Record<string, Float64Array> | undefined;
    it.each(households.map((household, i) => [household.name, household.expect, i]))("%s", async (_, expected, i) => {
      taxes ??= await taxesOf(inProject(`${folder}/${file}`), households);
      for (const name of Object.keys({ ...taxes, ...expected }))
        expect(taxes[name][i], name).toBeCloseTo(expected[name] ?? 0, 6);
    });
  });
}

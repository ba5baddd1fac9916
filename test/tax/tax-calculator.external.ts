// The round trip of docs/how-to/calculators.md through Tax-Calculator, against the same law as rules. The persons are synthetic.
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { estimate, simulate } from "../../src/index.js";
import { PYTHON } from "../support/other-programs.js";
import { inProject, laborlab } from "../support/studies.js";
import { populationSpec } from "../support/synthetic-persons.js";

const example = (path) => inProject(`estimations/us-2024/${path}`);

/** Tax-Calculator has no food benefit. */
const asRules = (file) => ({
  extends: example(`taxes/${file}`),
  parameters: { food_first_person: 0, food_each_further: 0 },
});

function throughTaxCalculator(folder, returned, ...flags) {
  const run = spawnSync(
    process.env.TAXCALC_PYTHON || PYTHON,
    [example("tax-calculator/run.py"), "persons.txt", returned, ...flags],
    {
      cwd: folder,
      encoding: "utf8",
      // Compiling would take longer than so few households do.
      env: { ...process.env, NUMBA_DISABLE_JIT: "1" },
    },
  );
  expect(run.status, run.error?.message ?? run.stderr).toBe(0);
  const files = { file: join(folder, "jobs.csv"), persons: join(folder, returned) };
  return { calculator: { ...files, disposable_income: "12 * ils_dispy", gross_income: "12 * ils_origy" } };
}

it("Tax-Calculator gives the estimates and the reform that the rules give", async () => {
  const { folder, spec } = populationSpec(100);
  writeFileSync(join(folder, "spec.yaml"), JSON.stringify(spec));
  const flags = ["--persons", "persons.txt", "--layout", example("tax-calculator/layout.yaml"), "--out", "jobs.csv"];
  const run = laborlab(["alternatives", "spec.yaml", ...flags, "--incentives", "100"], folder);
  expect(run.status, run.stderr).toBe(0);
  const byCalculator = [
    throughTaxCalculator(folder, "baseline.txt"),
    throughTaxCalculator(folder, "reform.txt", "--reform", example("tax-calculator/eitc-plus-40.json")),
  ];

  async function figuresUnder([tax_system, reform]) {
    const fit = await estimate({ ...spec, tax_system }, { threads: 1 });
    const figures = [fit.log_likelihood];
    const { segments, ...shared } = spec;
    for (const [name, where] of [
      ["couples", "head_age <= 64 and not missing(partner_age)"],
      ["singles", "head_age > 24 and missing(partner_age)"],
    ]) {
      const { where: _, ...own } = segments[name];
      const alone = await estimate({ ...shared, ...own, data: { ...spec.data, where }, tax_system }, { threads: 1 });
      const result = await simulate(alone, { reform, intervals: 0, force: true });
      expect(result.reform.net_tax).toBeLessThan(result.baseline.net_tax - 50);
      figures.push(
        result.baseline.net_tax,
        result.reform.net_tax,
        result.baseline.hours.head,
        result.reform.hours.head,
      );
    }
    return figures;
  }
  const wanted = await figuresUnder(["us-2024.yaml", "eitc-plus-40.yaml"].map(asRules));
  expect(await figuresUnder(byCalculator)).toEqual(wanted.map((figure) => expect.closeTo(figure, 4)));
});

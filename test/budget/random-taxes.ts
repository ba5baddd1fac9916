import { randomStream } from "../../src/numerics/random.js";
import { loadSpec } from "../../src/specs/spec-file.js";
import { openStudy } from "../../src/specs/study.js";
import { tableOfRows } from "../support/studies.js";

/** A stylized tax with brackets, tapers above 100%, cliffs owned by either side, hours tests and lone points. */
export function randomTax(seed) {
  const { uniform } = randomStream(seed, "tax");
  const pick = (...options) => options[Math.floor(uniform() * options.length)];
  const money = (most) => 500 * Math.ceil((uniform() * most) / 500);
  const rate = (most) => Math.round(100 * most * uniform()) / 100;
  const base = () => pick("earnings", "wife.earnings", "gross", "taxable", "(gross - income_tax)");
  const test = () =>
    pick(
      `${base()} ${pick("<", "<=", ">", ">=")} ${money(30000)}`,
      `wife.hours ${pick("<", "<=", ">", ">=")} ${pick(0, 800, 1500)}`,
      `kids > 0 and not (${base()} > ${money(30000)})`,
      "wife.hours == 0",
      "taxable > 0 or kids == 2",
    );
  const benefit = () =>
    pick(
      `max(0, ${money(8000)} - ${rate(1.6)} * max(0, ${base()} - ${money(15000)}))`,
      `if(${test()}, ${money(3000)}, ${pick(0, `${rate(0.2)} * ${base()}`)})`,
      `(${test()}) * min(${money(2000)}, ${rate(0.5)} * ${base()})`,
      `clamp(${base()} / 7, 300, ${money(3000)}) - abs(${base()} - ${money(20000)}) / 20`,
    );
  const rates = [0, 1, 2, 3].map((k) => [k === 0 ? 0 : 8000 * (k - 1) + money(8000), rate(0.7)]);
  return {
    parameters: { rates },
    rules: {
      gross: "earnings + nonlabor_income",
      taxable: `max(0, gross - ${money(9000)} - 750 * kids)`,
      income_tax: "schedule(rates, taxable)",
      tax: "income_tax",
      benefits: [benefit(), benefit(), benefit(), "0 * gross"].join(" + "),
    },
  };
}

export const HOUSEHOLDS = [
  { hours: 1000, wage: 10, his_hours: 0, his_wage: 5, other: 0, kids: 0 },
  { hours: 0, wage: 7.3, his_hours: 2000, his_wage: 4, other: 500, kids: 2 },
  { hours: 2000, wage: 3.17, his_hours: 1000, his_wage: 2.9, other: 1234.5, kids: 1 },
];

/** The budget of a few couples who both choose. */
export async function budgetUnder(tax_system, rows = HOUSEHOLDS) {
  const offers = { points: [0, 1000, 2000] };
  const spec = {
    model: "job-choice",
    workers: {
      wife: { hours: "hours", wage: "wage", offers },
      husband: { hours: "his_hours", wage: "his_wage", offers },
    },
    nonlabor_income: "other",
    tax_system,
    utility: "b * consumption",
    parameters: { b: 0 },
  };
  const study = await openStudy(loadSpec(spec), { data: tableOfRows(rows) });
  return study.model.economy(study.sample, {}).baseline;
}

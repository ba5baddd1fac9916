// A stylized tax system in the survey's own money, and a reform of it.
import type { TaxFile } from "../tax/tax-file.js";
import { type Commented, figure } from "./commented.js";

export const TAX_FILE = "tax.yaml";

/** Stands in for median income until the user has said where income is. */
const NOMINAL_INCOME = 30_000;

const rounded = (amount: number): number => Number(amount.toPrecision(2));

/** What every household is paid, so that one without income still consumes. */
export function creditAt(medianIncome: number): number {
  return rounded(0.1 * medianIncome);
}

/** Rising rates and a credit that is never withdrawn keep the budget convex, which suits every model. */
export function draftTax(income?: {
  readonly median: number;
  readonly period: string;
  readonly of?: string;
}): Commented<TaxFile> {
  const median = income?.median ?? NOMINAL_INCOME;
  return {
    heading: [
      "STYLIZED: these rules are no country's law. They stand in for the tax system in force when the survey was taken. Write that system here before you report an estimate.",
    ],
    value: {
      title: "Stylized tax system",
      parameters: {
        allowance: rounded(0.3 * median),
        basic_rate: 0.2,
        top_threshold: rounded(1.5 * median),
        top_rate: 0.35,
        credit: creditAt(median),
      },
      rules: {
        income: "earnings + nonlabor_income",
        tax: "schedule([[allowance, basic_rate], [top_threshold, top_rate]], income)",
        benefits: "credit",
      },
    },
    comments: [
      [
        ["parameters"],
        income
          ? `Amounts are in the survey's money a ${income.period}, and set against its median ${income.of ?? "household"} income of ${figure(median)}.`
          : `Amounts are set against a household income of ${figure(median)}. Put them in the survey's money, for the period of its hours.`,
      ],
      [["parameters", "credit"], "Paid to every household, so that one without income still consumes."],
      [
        ["rules"],
        "consumption = earnings + nonlabor_income - tax + benefits. Rules may also use a worker's NAME.earnings and NAME.hours, and the survey's columns.",
      ],
    ],
  };
}

export const REFORM: Commented<TaxFile> = {
  heading: [
    `A reform is a tax file that holds only what differs from ${TAX_FILE}.`,
    'To pay for this one, add "balance: top_rate": that rate is then solved for, so that net revenue stays the same.',
  ],
  value: { title: "Stylized reform: basic rate cut to 15%", extends: TAX_FILE, parameters: { basic_rate: 0.15 } },
  comments: [],
};

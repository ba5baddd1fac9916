// The tax file and the reform of a drafted population study.
import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { builtFile } from "../../input/built-file.js";
import type { TaxFile } from "../../tax/tax-file.js";
import { type Comment, type Commented, schemaLine, yamlOf } from "../commented.js";
import { draftTax, REFORM, TAX_FILE } from "../taxes.js";

export interface TaxDraft {
  readonly value: TaxFile;
  readonly texts: Readonly<Record<"tax" | "reform", string>>;
  readonly warning: string;
}

const US_2024 = builtFile("../estimations/us-2024/taxes/us-2024.yaml");

const US_REFORM: Commented<TaxFile> = {
  heading: [
    `A reform is a tax file that holds only what differs from ${TAX_FILE}.`,
    'To pay for this one, add "balance: surtax_rate": that rate is then solved for, so that net revenue stays the same.',
  ],
  value: { title: "The earned income credit raised by 40%", extends: TAX_FILE, parameters: { eitc_scale: 1.4 } },
  comments: [],
};

/** The shipped rules, with their comments. */
export function americanTax(folder: string): TaxDraft {
  const law = readFileSync(US_2024, "utf8");
  const origin =
    '# A copy of taxes/us-2024.yaml from "laborlab example us-2024". The README.md named below is beside it there.';
  return {
    value: parse(law),
    texts: { tax: `${schemaLine("tax", folder)}\n${origin}\n${law}`, reform: yamlOf(US_REFORM, "tax", folder) },
    warning: `${TAX_FILE} has the US federal rules of 2024 with a stylized food benefit, and no state tax. If the incomes are of another year, change its amounts.`,
  };
}

/** The usual stylized rules, applied to each adult's equal share of a tax unit's income. */
export function stylizedUnitTax(medianIncome: number, folder: string): TaxDraft {
  const {
    heading,
    value: usual,
    comments: ofUsual,
  } = draftTax({ median: medianIncome, period: "year", of: "personal" });
  const comments: Comment[] = [
    ...ofUsual.filter(([path]) => path.at(-1) !== "credit"),
    [
      ["parameters", "credit"],
      "Paid to every adult, and half of it for a child, so that a unit without income still consumes.",
    ],
  ];
  const value = {
    ...usual,
    rules: {
      adults: "count(members) - count(dependents)",
      income: "(earnings + nonlabor_income) / adults",
      income_tax: "adults * schedule([[allowance, basic_rate], [top_threshold, top_rate]], income)",
      credits: "credit * (adults + count(dependents) / 2)",
      tax: "income_tax",
      benefits: "credits",
    },
    report: ["income_tax", "credits"],
  };
  return {
    value,
    texts: { tax: yamlOf({ heading, value, comments }, "tax", folder), reform: yamlOf(REFORM, "tax", folder) },
    warning: `The rules in ${TAX_FILE} are stylized. Replace them before you report an estimate.`,
  };
}

// A reform as a tax file that stands alone.
import { Document, visit } from "yaml";
import { asTaxFile, namesInUse, type TaxFile } from "./tax-file.js";
import type { TaxSystem } from "./tax-system.js";

/** The first line of every tax file that laborlab writes. */
export const WRITTEN_TAX_FILE = "# Written by laborlab.";

/** `asTaxFile`, with the keys that only a reform has and the parameters that those use. */
export function asReformFile(system: TaxSystem): TaxFile {
  const { rules, parameters, wageFactors = new Map(), nonlaborIncome, balance } = system;
  const used = namesInUse(rules, system);
  const file = {
    ...asTaxFile(system),
    parameters: Object.fromEntries(
      [...parameters].flatMap(([name, { value }]) => (used.has(name) ? [[name, value]] : [])),
    ),
    wage_factors:
      wageFactors.size > 0 ? Object.fromEntries([...wageFactors].map(([name, { value }]) => [name, value])) : undefined,
    nonlabor_income: nonlaborIncome?.value,
    balance,
  };
  return Object.fromEntries(Object.entries(file).filter(([, value]) => value !== undefined));
}

/** YAML, with lists on one line as people write schedules. */
export function taxFileText(file: TaxFile): string {
  const yaml = new Document(file, { aliasDuplicateObjects: false });
  visit(yaml, {
    Seq(_, node): void {
      node.flow = true;
    },
  });
  return `${WRITTEN_TAX_FILE}\n${yaml.toString({ lineWidth: 0, flowCollectionPadding: false })}`;
}

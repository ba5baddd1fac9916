// Uprating carries earnings and non-labor income to another year, but not the columns that rules read directly.
import { fold, inOrder, inputsOf, type Node } from "../formula/graph.js";
import { namesIn } from "../formula/parse.js";
import { isColumn } from "../survey/columns.js";
import { valuesIn } from "../survey/sample.js";
import { namesInUse } from "../tax/tax-file.js";
import { moneyInputs } from "../tax/tax-inputs.js";
import { type TaxSystem, upratingOf } from "../tax/tax-system.js";
import type { Budget } from "./budget.js";

/** Counts, such as of children, are multiplied into money too, but take few values. */
const MOST_VALUES_OF_A_COUNT = 20;

const COMPARISONS: readonly Node["op"][] = ["less", "lessOrEqual", "equal"];
const ARITHMETIC: readonly Node["op"][] = ["add", "subtract", "multiply", "scale", "min", "max", "abs", "spread"];

/** The nodes that are part of the amount of net tax, or of an amount that is compared with an income. */
function amountsIn(netTax: Node, incomes: readonly Node[]): Set<Node> {
  const amounts = new Set([netTax]);
  fold<boolean>([netTax], (node, hasIncome) => {
    if (!COMPARISONS.includes(node.op)) return incomes.includes(node) || hasIncome.includes(true);
    if (hasIncome.includes(true)) for (const side of node.args) amounts.add(side);
    return false;
  });
  for (const node of inOrder([netTax]).reverse()) {
    if (!amounts.has(node)) continue;
    const { op, args } = node;
    const parts =
      op === "select" ? args.slice(1) : op === "divide" ? args.slice(0, 1) : ARITHMETIC.includes(op) ? args : [];
    for (const part of parts) amounts.add(part);
  }
  return amounts;
}

/** Warns of columns and variables that look like money, in rules that do not themselves use `uprating`. */
export function unupratedColumnWarnings({ tax, inputs, sample }: Budget, system: TaxSystem): string[] {
  if (!tax.formula || Object.values(upratingOf(system)).every((level) => level === 1)) return [];
  const amounts = amountsIn(tax.formula, moneyInputs(inputs));
  const used = namesInUse(system.rules);
  const seen = new Set([...system.parameters.keys(), ...system.rules.keys(), "earnings", "nonlabor_income"]);
  return [...system.rules].flatMap(([rule, { value, place }]) => {
    const names = namesIn(String(value));
    if (!used.has(rule) || String(value).includes("uprating.")) return [];
    return names.flatMap((name) => {
      const found = !seen.has(name) && inputs.scope.names().includes(name) ? inputs.scope.find(name, place) : undefined;
      seen.add(name);
      if (found?.kind !== "number" || !amounts.has(found.node) || !inputsOf(found.node).every(isColumn)) return [];
      if (new Set(valuesIn(sample.rows, [found.node])[0]).size <= MOST_VALUES_OF_A_COUNT) return [];
      return `${place.describe()}  "${name}" looks like an amount of money, and stays in the survey's prices: uprating changes only earnings and nonlabor_income. If it is money, write ${name} * uprating.prices.`;
    });
  });
}

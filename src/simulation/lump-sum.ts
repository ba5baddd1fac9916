// The benchmark without distortion: each household pays the head tax that leaves it its utility, and no other tax.
import type { Budget } from "../budget/budget.js";
import type { Behavior } from "../models/behavior.js";
import { bindTax } from "../tax/tax-rules.js";
import { NO_TAX } from "../tax/tax-system.js";
import { distributionOf } from "./distribution.js";
import { byDraw, compensatedLives, disposableIncomes, type Panel } from "./lives.js";
import { ratio } from "./outcomes.js";
import { meanGain, welfareRevenue } from "./reform.js";
import { type Regime, regimeOf, situationOf } from "./regime.js";

function untaxed(budget: Budget): Budget {
  return { ...budget, tax: bindTax({ ...NO_TAX, title: "Lump-sum taxes" }, budget.inputs) };
}

/** The mean head tax that is as bad for households as the budget's tax. */
function headTax(behavior: Behavior, budget: Budget): number {
  return 0 - meanGain(behavior, untaxed(budget), budget);
}

/** The head tax over revenue, less one. Null unless revenue is positive. */
export function excessBurden(behavior: Behavior, budget: Budget, revenue: number): number | null {
  const raised = welfareRevenue(behavior, budget, revenue);
  return ratio(headTax(behavior, budget) - raised, raised);
}

/** Means, and the inequality of hours and gross incomes, are sums. Disposable income needs draws, as the tax differs by draw. */
export function lumpSumRegime(
  behavior: Behavior,
  baseline: Budget,
  scales: Float64Array | undefined,
  drawn: { readonly panel: Panel; readonly scales?: Float64Array },
  povertyLine: number,
): Regime {
  const { panel } = drawn;
  const free = untaxed(baseline);
  const situation = situationOf(free, behavior.compensatedChoices(baseline, free), scales);
  const incomes = disposableIncomes(panel, compensatedLives(panel, untaxed(panel.baseline)), drawn.scales);
  const disposable = distributionOf(incomes, byDraw(panel, panel.baseline.sample.weights));
  const regime = regimeOf({ ...situation, spread: { ...situation.spread, disposable } }, povertyLine);
  const tax = headTax(behavior, baseline);
  return { ...regime, net_tax: tax, consumption: regime.gross_income - tax };
}

// A block of households at given parameters.
import type { Budget } from "../../budget/budget.js";
import { withoutTax } from "../../budget/scenario.js";
import { netTaxAt } from "../../budget/schedules.js";
import { memoize } from "../../numerics/memoize.js";
import type { BoundHausmanSpec, HausmanPreferences } from "./bound-spec.js";
import type { SolvedProblem } from "./integration.js";
import { type BudgetLines, type BudgetSets, cachedBudgetSets, untaxedLines } from "./lines.js";
import { partition } from "./partition.js";

/** The budget lines with no tax or benefit. Work costs are no tax, so they are in these lines too. */
export interface UntaxedBudget {
  readonly lines: BudgetLines;
  /** Household i's consumption at these hours, before fixed costs. */
  consumption(i: number, hours: number): number;
}

/** What does not depend on θ. */
export interface HausmanBlock {
  readonly boundSpec: BoundHausmanSpec;
  /** The budget that the model was estimated under. */
  readonly survey: Budget;
  setsOf(budget: Budget): BudgetSets;
  untaxed(budget: Budget): UntaxedBudget;
}

export function hausmanBlock(boundSpec: BoundHausmanSpec, survey: Budget): HausmanBlock {
  const setsOf = cachedBudgetSets(boundSpec);
  const untaxed = memoize((budget: Budget): UntaxedBudget => {
    const { schedules } = setsOf(budget);
    const costs = budget.workCosts && setsOf(withoutTax(budget));
    return {
      lines: costs?.lines ?? untaxedLines(schedules, boundSpec.maxHours),
      consumption(i, hours): number {
        const earnings = schedules.wages[i] * hours;
        return schedules.otherIncome[i] + earnings - (costs ? netTaxAt(costs.schedules, i, earnings) : 0);
      },
    };
  });
  return { boundSpec, survey, setsOf, untaxed };
}

export interface HausmanHouseholds extends HausmanBlock, HausmanPreferences {
  /** Each household's problem on the lines. Choices, welfare and their derivatives all use it, so it is solved once. */
  on(lines: BudgetLines): (i: number) => SolvedProblem;
}

class LazilySolvedProblem implements SolvedProblem {
  readonly lumpSum = 0;
  private solution: SolvedProblem["intervals"] | undefined = undefined;

  constructor(
    readonly alpha: number,
    readonly intercept: number,
    readonly fixedCost: number,
    readonly taste: SolvedProblem["taste"],
    readonly lines: BudgetLines,
    readonly household: number,
  ) {}

  get intervals(): SolvedProblem["intervals"] {
    this.solution ??= partition(this, this.taste);
    return this.solution;
  }
}

export function hausmanHouseholds(block: HausmanBlock, preferences: HausmanPreferences): HausmanHouseholds {
  const { alpha, intercepts, fixedCosts, taste } = preferences;
  const on = memoize((lines: BudgetLines) => {
    const problems = new Array<SolvedProblem | undefined>(intercepts.length);
    return (i: number): SolvedProblem => {
      problems[i] ??= new LazilySolvedProblem(alpha, intercepts[i], fixedCosts[i], taste, lines, i);
      return problems[i];
    };
  });
  return { ...block, ...preferences, on };
}

// Budget lines at wages that are not the survey's.
import { type Budget, choosers, incomesAt } from "../../budget/budget.js";
import {
  dependsOnHours,
  roundsEarnings,
  scheduleFormula,
  type TaxSchedules,
  taxSchedules,
} from "../../budget/schedules.js";
import { fold, isConstant, type Node } from "../../formula/graph.js";
import { evenStarts } from "../../kernel/frame.js";
import { lazy, memoize } from "../../numerics/memoize.js";
import type { DagsvikSample } from "./bound-spec.js";
import type { Line } from "./line.js";

/** Makes `line` the budget line of the i-th household of a run, at its wage. */
export type BudgetLineBuilder = (line: Line, i: number) => void;

/** Whether the same schedules serve at every wage: the tax sees no hours, and was not approximated over a range. */
export function servesEveryWage(budget: Budget, schedules: TaxSchedules): boolean {
  return !dependsOnHours(budget) && !roundsEarnings(budget) && schedules.errors.every((error) => error === 0);
}

/** The schedules at the budget's own wages. */
interface CachedSchedules {
  readonly schedules: TaxSchedules;
  readonly isCommon: boolean;
}

/** One budget is simulated at many wages and parameters, and tracing its tax costs more than any one of them. */
const schedulesByBudget = new WeakMap<Budget, CachedSchedules>();

export function cachedSchedules(budget: Budget, maxHours: number): CachedSchedules {
  const known = schedulesByBudget.get(budget);
  if (known) return known;
  const schedules = taxSchedules(budget, { maxHours });
  const found = { schedules, isCommon: servesEveryWage(budget, schedules) };
  schedulesByBudget.set(budget, found);
  return found;
}

function partOf(budget: Budget, from: number, to: number): Budget {
  const { sample, tax } = budget;
  const part = (values: Float64Array): Float64Array => values.subarray(from, to);
  return {
    inputs: budget.inputs,
    sample: {
      name: sample.name,
      households: to - from,
      rows: sample.rows.subarray(from, to),
      weights: part(sample.weights),
    },
    workers: budget.workers.map(({ name, fixed, hours, wages, earnings }) => ({
      name,
      fixed,
      hours: part(hours),
      wages: part(wages),
      earnings: earnings && part(earnings),
    })),
    nonlaborIncome: part(budget.nonlaborIncome),
    tax,
    workCosts: budget.workCosts,
    wageFactors: Object.fromEntries(Object.entries(budget.wageFactors ?? {}).map(([name, own]) => [name, part(own)])),
  };
}

/** Whether a rule tests the worker's hours or earnings against anything but zero, so that the line may jump. */
export const mayJump: (budget: Budget) => boolean = memoize((budget: Budget): boolean => {
  const [{ inputs }, formula] = [budget, scheduleFormula(budget)];
  const own: readonly Node[] = inputs.workers.flatMap(({ fixed, hours, earnings }) => (fixed ? [] : [hours, earnings]));
  let found = false;
  fold<boolean>(formula ? [formula] : [], (node, moving) => {
    if (node.op === "floor" && moving.includes(true)) found = true;
    const isTest = node.op === "less" || node.op === "lessOrEqual" || node.op === "equal";
    if (!isTest) return own.includes(node) || moving.includes(true);
    if (moving.includes(true) && !node.args.every((arg) => own.includes(arg) || isConstant(arg, 0))) found = true;
    return false;
  });
  return found;
});

/** Applies the rules at the grid's hours. It runs on the kernel, and misses kinks and jumps. */
function gridLineBuilder(
  { subsistence }: DagsvikSample,
  budget: Budget,
  from: number,
  wages: Float64Array,
  grid: Float64Array,
): BudgetLineBuilder {
  const each = grid.length + 1;
  const [hours, pay] = [0, 1].map(() => new Float64Array(wages.length * each));
  for (let i = 0, j = 0; i < wages.length; i++) {
    for (let k = 0; k < each; k++, j++) {
      hours[j] = k === 0 ? 0 : grid[k - 1];
      pay[j] = wages[i];
    }
  }
  const jobs = { from, households: wages.length, starts: evenStarts(wages.length, each), hours: [hours], wages: [pay] };
  const { netOfWorkCosts: consumption } = incomesAt(budget, jobs);
  return (line, i) => line.join(consumption, i * each, subsistence[from + i]);
}

/**
 * For the run of households from `from` on, with these wages before the budget's factors. `like` has the grid that the
 * lines will have. A tax without jumps is only sampled where kinks are not wanted, or where it is a curve.
 */
export function lineBuilder(
  households: DagsvikSample,
  budget: Budget,
  from: number,
  wages: Float64Array,
  like: Pick<Line, "grid" | "hasKinks">,
): BudgetLineBuilder {
  const { maxHours, subsistence } = households;
  const sampled = lazy(() => gridLineBuilder(households, budget, from, wages, like.grid));
  const isContinuous = !mayJump(budget);
  if (isContinuous && !like.hasKinks) return sampled();
  const { schedules: own, isCommon } = cachedSchedules(budget, maxHours);
  const schedules = lazy(() =>
    isCommon ? own : taxSchedules(partOf(budget, from, from + wages.length), { maxHours, wages }),
  );
  const first = isCommon ? from : 0;
  const factors = budget.wageFactors?.[choosers(budget)[0].name];
  return (line, i) => {
    if (isContinuous && budget.tax.formula && own.errors[from + i] > 0) sampled()(line, i);
    else line.trace(schedules(), first + i, wages[i] * (factors ? factors[from + i] : 1), subsistence[from + i]);
  };
}

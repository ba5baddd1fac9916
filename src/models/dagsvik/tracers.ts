// Budget lines at wages that are not the survey's.
import { type Budget, choosers, incomesAt } from "../../budget/budget.js";
import { dependsOnHours, type TaxSchedules, taxSchedules } from "../../budget/segments.js";
import { fold, isConstant, type Node } from "../../formula/graph.js";
import { evenStarts } from "../../kernel/frame.js";
import type { Line } from "./line.js";
import type { Households } from "./structure.js";

/** Whether the same schedules serve at every wage: the tax sees no hours, and was not approximated over a range. */
export function servesEveryWage(budget: Budget, schedules: TaxSchedules): boolean {
  return !dependsOnHours(budget) && schedules.errors.every((error) => error === 0);
}

/** One budget is simulated at many wages and parameters, and tracing its tax costs more than any one of them. */
const traced = new WeakMap<Budget, TaxSchedules | undefined>();

function commonSchedules(budget: Budget, maxHours: number): TaxSchedules | undefined {
  if (dependsOnHours(budget)) return undefined;
  const schedules = taxSchedules(budget, { maxHours });
  return servesEveryWage(budget, schedules) ? schedules : undefined;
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
    workers: budget.workers.map(({ name, fixed, hours, wages }) => ({
      name,
      fixed,
      hours: part(hours),
      wages: part(wages),
    })),
    nonlaborIncome: part(budget.nonlaborIncome),
    tax,
    wageFactors: Object.fromEntries(Object.entries(budget.wageFactors ?? {}).map(([name, own]) => [name, part(own)])),
  };
}

/** Makes `line` the budget line of the i-th household of a run, at its wage. */
export type Tracer = (line: Line, i: number) => void;

/** For the run of households from `from` on, with these wages before the budget's factors. */
export function tracerOf(households: Households, budget: Budget, from: number, wages: Float64Array): Tracer {
  const { maxHours, subsistence } = households;
  if (!traced.has(budget)) traced.set(budget, commonSchedules(budget, maxHours));
  const common = traced.get(budget);
  const schedules = common ?? taxSchedules(partOf(budget, from, from + wages.length), { maxHours, wages });
  const first = common ? from : 0;
  const factors = budget.wageFactors?.[choosers(budget)[0].name];
  return (line, i) =>
    line.trace(schedules, first + i, wages[i] * (factors ? factors[from + i] : 1), subsistence[from + i]);
}

/** Whether a rule tests the worker's hours or earnings against anything but zero, so that the line may jump. */
export function mayJump({ tax, inputs }: Budget): boolean {
  const own: readonly Node[] = inputs.workers.flatMap(({ fixed, hours, earnings }) => (fixed ? [] : [hours, earnings]));
  let found = false;
  fold<boolean>(tax.formula ? [tax.formula] : [], (node, moving) => {
    const isTest = node.op === "less" || node.op === "lessOrEqual" || node.op === "equal";
    if (!isTest) return own.includes(node) || moving.includes(true);
    if (moving.includes(true) && !node.args.every((arg) => own.includes(arg) || isConstant(arg, 0))) found = true;
    return false;
  });
  return found;
}

/** As `tracerOf`, but the rules are only applied at the grid's hours. It is far cheaper, and blind to kinks and jumps. */
export function samplerOf(
  { subsistence }: Households,
  budget: Budget,
  from: number,
  wages: Float64Array,
  grid: Float64Array,
): Tracer {
  const each = grid.length + 1;
  const [hours, pay] = [0, 1].map(() => new Float64Array(wages.length * each));
  for (let i = 0, j = 0; i < wages.length; i++) {
    for (let k = 0; k < each; k++, j++) {
      hours[j] = k === 0 ? 0 : grid[k - 1];
      pay[j] = wages[i];
    }
  }
  const jobs = { from, households: wages.length, starts: evenStarts(wages.length, each), hours: [hours], wages: [pay] };
  const { consumption } = incomesAt(budget, jobs);
  return (line, i) => line.join(consumption, i * each, subsistence[from + i]);
}

// Labor supply before and after a rise in each wage, and in income.
import { type Budget, choosers } from "../../budget/budget.js";
import { withHigherNonlaborIncome, withUntaxedSum, withWageFactor } from "../../budget/scenario.js";
import { dot } from "../../numerics/linear-algebra.js";
import { memoize } from "../../numerics/memoize.js";
import { gather } from "../../survey/sample.js";
import type { Block, Measure } from "../pass/measure.js";
import type { Policy } from "../pass/policy.js";
import { type Grouping, sumByGroup } from "../population/groups.js";
import { type Supply, supplyOf } from "./outcomes.js";

export interface ResponseArgs {
  readonly policy: Policy;
  readonly step: number;
  /** The names of all segments' workers. */
  readonly workers: readonly string[];
  /** By position: expected disposable income, of which the untaxed sum is a share. */
  readonly incomes: Float64Array;
  readonly groupings: readonly Grouping[];
}

/** Each array has the sum over everyone, and then those of every grouping's groups in turn. */
export interface SupplySums {
  readonly hours: Float64Array;
  readonly participation: Float64Array;
}

/** Of one worker who chooses. Lists go by whose wage rises. */
export interface WorkerResponses {
  /** Above zero if that worker is ever in the same household. */
  readonly isPresent: readonly number[];
  readonly before: SupplySums;
  readonly uncompensated: readonly SupplySums[];
  readonly compensated: readonly SupplySums[];
  readonly income: SupplySums;
  readonly nonlabor: SupplySums;
  /** The absolute size of non-labor income. */
  readonly nonlaborIncome: Float64Array;
}

export interface ResponseSums {
  readonly households: Float64Array;
  readonly workers: Readonly<Record<string, WorkerResponses>>;
}

interface RaisedBudgets {
  /** Undefined for a worker whom this segment lacks. */
  readonly wages: readonly (Budget | undefined)[];
  readonly income: Budget;
  readonly nonlabor: Budget;
}

/** Kept, so that their taxes are computed once for all values of the parameters. */
const raisedBudgets = memoize((_: ResponseArgs) => new WeakMap<Budget, RaisedBudgets>());

function raise(
  { positions, prices }: Block,
  baseline: Budget,
  { step, workers, incomes }: ResponseArgs,
): RaisedBudgets {
  const has = (name: string): boolean => baseline.workers.some((worker) => worker.name === name);
  const sums = gather(incomes, positions).map((income) => (step * Math.abs(income)) / prices);
  return {
    wages: workers.map((name) => (has(name) ? withWageFactor(baseline, name, 1 + step) : undefined)),
    income: withUntaxedSum(baseline, sums),
    nonlabor: withHigherNonlaborIncome(baseline, step),
  };
}

export const supplyResponses: Measure<ResponseArgs, ResponseSums> = {
  name: "responses",
  compute(block, args): ResponseSums {
    const { behavior, positions, weights } = block;
    const baseline = block.budgetUnder(args.policy);
    const total = (values: Float64Array): Float64Array =>
      Float64Array.from([
        dot(values, weights),
        ...args.groupings.flatMap((grouping) => [...sumByGroup(grouping, positions, weights, values)]),
      ]);
    const households = total(weights.map(() => 1));
    if (choosers(baseline).length === 0) return { households, workers: {} };

    const raised = raisedBudgets(args).get(baseline) ?? raise(block, baseline, args);
    raisedBudgets(args).set(baseline, raised);
    const under = (budget: Budget): Supply => supplyOf(budget, behavior.choices(budget));
    const before = supplyOf(baseline, block.choices(baseline));
    const uncompensated = raised.wages.map((budget) => (budget ? under(budget) : before));
    const compensated = raised.wages.map((budget) =>
      budget ? supplyOf(budget, behavior.compensatedChoices(baseline, budget)) : before,
    );
    const [income, nonlabor] = [under(raised.income), under(raised.nonlabor)];
    const workers = choosers(baseline).map((worker) => {
      const w = baseline.workers.indexOf(worker);
      const summed = ({ hours, participation }: Supply): SupplySums => ({
        hours: total(hours[w]),
        participation: total(participation[w]),
      });
      const own = {
        isPresent: raised.wages.map((budget) => Number(budget !== undefined)),
        before: summed(before),
        uncompensated: uncompensated.map(summed),
        compensated: compensated.map(summed),
        income: summed(income),
        nonlabor: summed(nonlabor),
        nonlaborIncome: total(baseline.nonlaborIncome.map(Math.abs)),
      };
      return [worker.name, own] as const;
    });
    return { households, workers: Object.fromEntries(workers) };
  },
};

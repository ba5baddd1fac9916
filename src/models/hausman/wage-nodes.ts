// Under the joint likelihood of wages and hours, a wage that is not seen is integrated out by the trapezoid rule. The
// nodes stay where they are as θ moves, and only their weights change, so no budget line is traced twice.
import { type Budget, choosers } from "../../budget/budget.js";
import { indexAt, type Vector } from "../../numerics/linear-algebra.js";
import { LOG_SQRT_2PI } from "../../numerics/normal.js";
import { gather } from "../../survey/sample.js";
import { indexColumns } from "../linear-index.js";
import { type JointWage, withJointWage } from "../wages/joint.js";

/** The nodes lie `spacing` times σ apart, and `eachSide` of them on either side of the median wage. */
export interface WageGridRule {
  readonly spacing: number;
  readonly eachSide: number;
}

export const LIKELIHOOD_WAGE_GRID: WageGridRule = { spacing: 0.5, eachSide: 10 };

/** Each household once if its wage is seen, and otherwise once for each node. */
export interface UnseenWageGrid {
  /** Household i has the nodes starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array;
  /** By node. */
  readonly owners: Int32Array;
  readonly wages: Float64Array;
  /**
   * By node: what turns the log density of log wage into its term. It is -log w if seen, else the log of the spacing.
   */
  readonly logFactors: Float64Array;
  /** By household: the covariates of log wage. */
  readonly columns: readonly Float64Array[];
}

/** The equation's parameters come last in θ. */
export function wageParametersOf<Item>({ nodes }: JointWage, theta: readonly Item[]): Item[] {
  return theta.slice(-nodes.length);
}

/** The budget with the equation's median wage where none is seen, or for `everyone`. */
export function withMedianWages(budget: Budget, wage: JointWage, theta: Vector, everyone = false): Budget {
  const own = wageParametersOf(wage, theta);
  const workers = budget.workers.map((worker) =>
    worker.fixed
      ? worker
      : withJointWage(worker, wage, (node) => own[wage.nodes.indexOf(node)], budget.sample, { everyone }),
  );
  return { ...budget, workers };
}

/** `budget` is `withMedianWages`. */
export function wageNodes(budget: Budget, wage: JointWage, { spacing, eachSide }: WageGridRule): UnseenWageGrid {
  const [{ wages: medians, wageErrors }] = choosers(budget);
  const starts = new Int32Array(medians.length + 1);
  const [owners, wages, logFactors]: number[][] = [[], [], []];
  for (let i = 0; i < medians.length; i++) {
    const step = spacing * (wageErrors?.[i] ?? 0);
    const count = step > 0 ? eachSide : 0;
    for (let n = -count; n <= count; n++) {
      owners.push(i);
      wages.push(medians[i] * Math.exp(n * step));
      logFactors.push(step > 0 ? Math.log(step) : -Math.log(medians[i]));
    }
    starts[i + 1] = owners.length;
  }
  return {
    starts,
    owners: Int32Array.from(owners),
    wages: Float64Array.from(wages),
    logFactors: Float64Array.from(logFactors),
    columns: indexColumns(wage.mean, budget.sample.rows),
  };
}

/** The budget with one household for each node, whose wage is known. */
export function atWageNodes(budget: Budget, { owners, wages }: UnseenWageGrid): Budget {
  const { sample, wageFactors } = budget;
  const byNode = (values: Float64Array): Float64Array => gather(values, owners);
  return {
    ...budget,
    sample: {
      name: sample.name,
      households: owners.length,
      rows: owners.map((i) => sample.rows[i]),
      weights: byNode(sample.weights),
    },
    workers: budget.workers.map(({ name, fixed, hours, wages: own, earnings }) => ({
      name,
      fixed,
      hours: byNode(hours),
      wages: fixed ? byNode(own) : wages,
      earnings: earnings && byNode(earnings),
    })),
    nonlaborIncome: byNode(budget.nonlaborIncome),
    wageFactors:
      wageFactors && Object.fromEntries(Object.entries(wageFactors).map(([name, own]) => [name, byNode(own)])),
  };
}

/** The error of node j's log wage over σ. `equation` holds the coefficients, and then σ. */
export function standardizedError({ columns, owners, wages }: UnseenWageGrid, equation: Vector, j: number): number {
  return (Math.log(wages[j]) - indexAt(columns, equation, owners[j])) / equation[columns.length];
}

/** The log of f(w) where the wage is seen, and of the node's weight where it is not. */
export function logWageTerm(nodes: UnseenWageGrid, equation: Vector, j: number): number {
  const z = standardizedError(nodes, equation, j);
  return nodes.logFactors[j] - Math.log(equation[nodes.columns.length]) - 0.5 * z * z - LOG_SQRT_2PI;
}

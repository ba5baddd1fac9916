// The odds of each job, exp(v + log g), at given parameters and any consumption.
import type { Budget } from "../../budget/budget.js";
import { cachedIncomesAt } from "../../budget/cached-incomes.js";
import { add, exp, negate, select, subtract } from "../../formula/algebra.js";
import {
  ALTERNATIVE,
  apply,
  dependsOn,
  fold,
  HOUSEHOLD,
  inOrder,
  input,
  type Node,
  SCALAR,
  substitute,
} from "../../formula/graph.js";
import { InputError } from "../../input/errors.js";
import { vectorFunction } from "../../kernel/evaluate.js";
import { evenStarts, type Frame, withInputs } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { memoize } from "../../numerics/memoize.js";
import { gather, rowsOf, type Sample } from "../../survey/sample.js";
import type { BoundJobChoiceSpec } from "./bound-spec.js";
import type { TypeSets } from "./quadrature.js";

/** Under one budget. */
export interface Odds {
  /** What enters utility. */
  readonly consumption: Float64Array;
  /** v + log g. It is NaN where utility is undefined. */
  readonly logs: Float64Array;
  /** Each type's highest log, which is subtracted so that no odds overflow. It is -∞ if no job is available. */
  readonly shift: Float64Array;
  /** exp(log - shift), and 0 for a job that is unavailable. */
  readonly odds: Float64Array;
}

export interface ChoiceOdds {
  readonly boundSpec: BoundJobChoiceSpec;
  readonly sets: TypeSets;
  readonly parameters: readonly (readonly [Node, number])[];
  /** The values of all that `OddsFormula.logOdds` needs, but consumption. */
  readonly frame: Frame;
  under(budget: Budget): Odds;
}

/** The log odds with all that consumption does not touch replaced by inputs, which are computed once for each θ. */
export interface OddsFormula {
  readonly logOdds: Node;
  computeParts(frame: Frame): (readonly [Node, Float64Array])[];
  computeLogs(frame: Frame): Float64Array[];
  computeOdds(frame: Frame): Float64Array[];
}

export const SHIFT: Node = input("shift", HOUSEHOLD);
const LOGS = input("logs", ALTERNATIVE);

export function oddsFrom(logs: Node): Node {
  return select(apply("missing", logs), 0, exp(subtract(logs, SHIFT)));
}

function termsOf(node: Node): Node[] {
  if (node.op === "add") return node.args.flatMap(termsOf);
  return node.op === "subtract" ? [...termsOf(node.args[0]), negate(node.args[1])] : [node];
}

/** The largest parts of a formula that stay the same when consumption changes. */
function partsApartFrom(root: Node, consumption: Node): Node[] {
  const moving = new Set<Node>();
  fold<boolean>([root], (node, args) => (node === consumption || args.includes(true)) && moving.add(node).size > 0);
  return inOrder([root], (node) => !moving.has(node)).filter((node) => !moving.has(node) && node.level !== SCALAR);
}

export const oddsFormulaOf: (boundSpec: BoundJobChoiceSpec) => OddsFormula = memoize(
  (boundSpec: BoundJobChoiceSpec) => {
    const { consumption } = boundSpec.utility;
    const terms = termsOf(boundSpec.logOdds);
    const moves = terms.map((term) => dependsOn(term, consumption));
    const regrouped = add(add(...terms.filter((_, n) => !moves[n])), ...terms.filter((_, n) => moves[n]));
    const parts = partsApartFrom(regrouped, consumption);
    const standIns = parts.map((part) => input("part", part.level));
    const [logOdds] = substitute([regrouped], new Map(parts.map((part, n) => [part, standIns[n]])));
    const compute = vectorFunction(parts);
    return {
      logOdds,
      computeParts: (frame: Frame) => compute(frame).map((values, n) => [standIns[n], values] as const),
      computeLogs: vectorFunction([logOdds]),
      computeOdds: vectorFunction([oddsFrom(logOdds)]),
    };
  },
);

const exponentiate = vectorFunction([oddsFrom(LOGS)]);

function highestByType(logs: Float64Array, size: number): Float64Array {
  const highest = new Float64Array(logs.length / size);
  for (let t = 0, j = 0; t < highest.length; t++) {
    let largest = -Infinity;
    for (const end = j + size; j < end; j++) if (logs[j] > largest) largest = logs[j];
    highest[t] = largest;
  }
  return highest;
}

export function choiceOdds(boundSpec: BoundJobChoiceSpec, sets: TypeSets, theta: Vector): ChoiceOdds {
  const { computeParts, computeLogs } = oddsFormulaOf(boundSpec);
  const parameters = boundSpec.nodes.map((node, k) => [node, theta[k]] as const);
  const parts = computeParts(withInputs(sets.frame, parameters));
  const frame = { ...sets.frame, values: new Map<Node, Float64Array | number>([...parameters, ...parts]) };
  const under = memoize((budget: Budget): Odds => {
    const consumption = cachedIncomesAt(budget, sets.jobs).netOfWorkCosts;
    const [logs] = computeLogs(withInputs(frame, [[boundSpec.utility.consumption, consumption]]));
    const shift = highestByType(logs, sets.size);
    const [odds] = exponentiate(
      withInputs(frame, [
        [LOGS, logs],
        [SHIFT, shift],
      ]),
    );
    return { consumption, logs, shift, odds };
  });
  return { boundSpec, sets, parameters, frame, under };
}

/** The odds when each type gets an untaxed sum on largest of `consumption`. */
export function oddsWithSums(
  { boundSpec, sets: { size }, frame }: ChoiceOdds,
  consumption: Float64Array,
  sums: Float64Array,
  shift: Float64Array,
): Float64Array {
  const raised = new Float64Array(consumption.length);
  for (let t = 0, j = 0; t < sums.length; t++) {
    for (const end = j + size; j < end; j++) raised[j] = consumption[j] + sums[t];
  }
  return oddsFormulaOf(boundSpec).computeOdds(
    withInputs(frame, [
      [boundSpec.utility.consumption, raised],
      [SHIFT, shift],
    ]),
  )[0];
}

/** Some of a frame's types, with the given rows: the same number for each. */
export function frameOfRows(frame: Frame, types: Int32Array, rows: Int32Array): Frame {
  const values = new Map(frame.values);
  for (const [node, own] of values) {
    if (typeof own === "object") values.set(node, gather(own, node.level === ALTERNATIVE ? rows : types));
  }
  return { households: types.length, starts: evenStarts(types.length, rows.length / types.length), values };
}

export function explainNoAvailableJob(sample: Sample, withoutJob: readonly number[]): string {
  return `${sample.name} (${rowsOf(sample, withoutJob)}): no job leaves these households a defined utility; in each, consumption is at or below zero or subsistence. Give the tax system a floor on income, or drop them with data.where.`;
}

/** The odds under a budget, which must leave a job to each type that has a share. */
export function availableOdds({ sets, under }: ChoiceOdds, budget: Budget, shares: Float64Array = sets.shares): Odds {
  const found = under(budget);
  const withoutJob = new Set<number>();
  for (let t = 0; t < shares.length; t++) {
    if (shares[t] > 0 && !Number.isFinite(found.shift[t])) withoutJob.add(sets.jobs.from + sets.owners[t]);
  }
  if (withoutJob.size === 0) return found;
  throw new InputError(explainNoAvailableJob(budget.sample, [...withoutJob]));
}

/** The logit: odds scaled so that each type's sum to its share. */
export function logitProbabilities({ size, shares }: TypeSets, odds: Float64Array): Float64Array {
  const probabilities = new Float64Array(odds.length);
  for (let t = 0; t < shares.length; t++) {
    const end = (t + 1) * size;
    let total = 0;
    for (let j = t * size; j < end; j++) total += odds[j];
    const factor = shares[t] / total;
    for (let j = t * size; j < end; j++) probabilities[j] = factor * odds[j];
  }
  return probabilities;
}

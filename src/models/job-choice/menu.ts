// The jobs on offer to a run of households, with their odds at any consumption.
import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { exp, select, subtract } from "../../formula/algebra.js";
import {
  ALTERNATIVE,
  apply,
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
import { withInputs } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { positionsWhere, rowsOf, type Sample } from "../../survey/sample.js";
import { forRecentBudgets, type RunOf, type Shelf, type Stock } from "./shelf.js";
import type { Structure } from "./structure.js";

/** Under one budget. */
export interface Odds {
  readonly consumption: Float64Array;
  /** The log of each household's highest odds, by which they are shifted so that none overflows. */
  readonly shift: Float64Array;
  readonly odds: Float64Array;
}

export interface Menu {
  readonly jobs: Jobs;
  /** The chance that a household is of the type that faces this menu. */
  readonly share: number;
  oddsUnder(budget: Budget): Odds;
  /** exp(v + log g - shift) for each job, and 0 for one that is unavailable. */
  odds(consumption: Float64Array, shift: Float64Array): Float64Array;
}

export type Run = RunOf<Menu>;

/** The largest parts of a formula that stay the same when consumption changes. */
function partsApartFrom(root: Node, consumption: Node): Node[] {
  const moving = new Set<Node>();
  fold<boolean>([root], (node, args) => (node === consumption || args.includes(true)) && moving.add(node).size > 0);
  return inOrder([root], (node) => !moving.has(node)).filter((node) => !moving.has(node) && node.level !== SCALAR);
}

export function explainStranded(sample: Sample, stranded: readonly number[]): string {
  return `${sample.name} (${rowsOf(sample, stranded)}): no job leaves these households a defined utility; in each, consumption is at or below zero or subsistence. Give the tax system a floor on income, or drop them with data.where.`;
}

/** Compiles the odds once, and gives the menus on a shelf at any θ. */
export function menusOf(structure: Structure, sample: Sample): (shelf: Shelf, theta: Vector) => Run[] {
  const { logOdds, nodes } = structure;
  const { consumption } = structure.utility;
  const parts = partsApartFrom(logOdds, consumption);
  const standIns = parts.map((part) => input("part", part.level));
  const [rest] = substitute([logOdds], new Map(parts.map((part, i) => [part, standIns[i]])));
  const shift = input("shift", HOUSEHOLD);
  const oddsFrom = (logs: Node): Node => select(apply("missing", logs), 0, exp(subtract(logs, shift)));
  const logs = input("logs", ALTERNATIVE);
  const computeParts = vectorFunction(parts);
  const computeLogs = vectorFunction([rest]);
  const [computeOdds, exponentiate] = [rest, logs].map((node) => vectorFunction([oddsFrom(node)]));

  function highestOf({ from, households, starts }: Jobs, values: Float64Array): Float64Array {
    const tops = new Float64Array(households);
    for (let i = 0; i < households; i++) {
      let top = -Infinity;
      for (let j = starts[i]; j < starts[i + 1]; j++) if (values[j] > top) top = values[j];
      tops[i] = top;
    }
    const stranded = positionsWhere(households, (i) => !Number.isFinite(tops[i])).map((i) => from + i);
    if (stranded.length === 0) return tops;
    throw new InputError(explainStranded(sample, stranded));
  }

  function menuOf(stock: Stock, share: number, theta: Vector): Menu {
    const { jobs } = stock;
    const parameters = nodes.map((node, k) => [node, theta[k]] as const);
    const values = computeParts(withInputs(stock.frame, parameters));
    const known = new Map<Node, Float64Array | number>([
      ...parameters,
      ...standIns.map((node, i) => [node, values[i]] as const),
    ]);
    const frame = { households: jobs.households, starts: jobs.starts, values: known };
    return {
      jobs,
      share,
      odds: (amounts, by) =>
        computeOdds(
          withInputs(frame, [
            [consumption, amounts],
            [shift, by],
          ]),
        )[0],
      oddsUnder: forRecentBudgets((budget): Odds => {
        const amounts = stock.consumption(budget);
        const [own] = computeLogs(withInputs(frame, [[consumption, amounts]]));
        const tops = highestOf(jobs, own);
        const [odds] = exponentiate(
          withInputs(frame, [
            [logs, own],
            [shift, tops],
          ]),
        );
        return { consumption: amounts, shift: tops, odds };
      }),
    };
  }

  return ({ runs, keep }, theta) =>
    runs.map((run) => ({
      ...run,
      types: run.types.map(({ share, open }) => ({ share, open: keep(() => menuOf(open(), share, theta)) })),
    }));
}

/** Odds scaled so that each household's sum to `share`. */
export function toChances({ households, starts }: Jobs, odds: Float64Array, share: number): Float64Array {
  const chances = new Float64Array(odds.length);
  for (let i = 0; i < households; i++) {
    let total = 0;
    const end = starts[i + 1];
    for (let j = starts[i]; j < end; j++) total += odds[j];
    const factor = share / total;
    for (let j = starts[i]; j < end; j++) chances[j] = factor * odds[j];
  }
  return chances;
}

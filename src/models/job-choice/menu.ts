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
import { positionsWhere, rowsOf, runsOf } from "../../survey/sample.js";
import type { ChoiceSets } from "./choice-sets.js";
import { jobFrame, type Structure } from "./structure.js";

export interface Menu {
  readonly jobs: Jobs;
  /** The chance that a household is of the type that faces this menu. */
  readonly share: number;
  /** The log of each household's highest odds, by which to shift them so that none overflows. */
  peak(consumption: Float64Array): Float64Array;
  /** exp(v + log g - shift) for each job, and 0 for one that is unavailable. */
  odds(consumption: Float64Array, shift: Float64Array): Float64Array;
}

/** For each run of households, one menu for each type that they may be of. */
export type Menus = () => Iterable<readonly Menu[]>;

/** The largest parts of a formula that stay the same when consumption changes. */
function partsApartFrom(root: Node, consumption: Node): Node[] {
  const moving = new Set<Node>();
  fold<boolean>([root], (node, args) => (node === consumption || args.includes(true)) && moving.add(node).size > 0);
  return inOrder([root], (node) => !moving.has(node)).filter((node) => !moving.has(node) && node.level !== SCALAR);
}

export function menusOf(structure: Structure, budget: Budget, sets: ChoiceSets, theta: Vector): Menus {
  const { consumption } = structure.utility;
  const [logOdds] = substitute([structure.logOdds], new Map(structure.nodes.map((node, k) => [node, theta[k]])));
  const parts = partsApartFrom(logOdds, consumption);
  const standIns = parts.map((part) => input("part", part.level));
  const [rest] = substitute([logOdds], new Map(parts.map((part, i) => [part, standIns[i]])));
  const shift = input("shift", HOUSEHOLD);
  const computeParts = vectorFunction(parts);
  const computeLogOdds = vectorFunction([rest.level === ALTERNATIVE ? rest : apply("spread", rest)]);
  const computeOdds = vectorFunction([select(apply("missing", rest), 0, exp(subtract(rest, shift)))]);

  function menuOf(from: number, to: number): Menu {
    const jobs = sets.of(from, to);
    const { households, starts } = jobs;
    const values = computeParts(withInputs(jobFrame(structure, budget, jobs), [[structure.offset, jobs.offsets]]));
    const frame = { households, starts, values: new Map(standIns.map((node, i) => [node, values[i]])) };
    return {
      jobs,
      share: 1,
      odds: (amounts, by) =>
        computeOdds(
          withInputs(frame, [
            [consumption, amounts],
            [shift, by],
          ]),
        )[0],
      peak(amounts: Float64Array): Float64Array {
        const [logs] = computeLogOdds(withInputs(frame, [[consumption, amounts]]));
        const peaks = new Float64Array(households).fill(-Infinity);
        for (let i = 0; i < households; i++)
          for (let j = starts[i]; j < starts[i + 1]; j++) if (logs[j] > peaks[i]) peaks[i] = logs[j];
        const stranded = positionsWhere(households, (i) => !Number.isFinite(peaks[i])).map((i) => from + i);
        if (stranded.length === 0) return peaks;
        throw new InputError(
          `${budget.sample.name} (${rowsOf(budget.sample, stranded)}): no job leaves these households a defined utility; in each, consumption is at or below zero or subsistence. Give the tax system a floor on income, or drop them with data.where.`,
        );
      },
    };
  }
  return function* menus(): Generator<Menu[]> {
    // A ladder holds some tens of values for each job, so runs are kept short.
    for (const [from, to] of runsOf(budget.sample.households, 4 * sets.size)) yield [menuOf(from, to)];
  };
}

/** Odds scaled so that each household's sum to `share`. */
export function toChances({ households, starts }: Jobs, odds: Float64Array, share: number): Float64Array {
  const chances = new Float64Array(odds.length);
  for (let i = 0; i < households; i++) {
    let total = 0;
    for (let j = starts[i]; j < starts[i + 1]; j++) total += odds[j];
    for (let j = starts[i]; j < starts[i + 1]; j++) chances[j] = (share * odds[j]) / total;
  }
  return chances;
}

// Welfare in a random utility model, without draws (Dagsvik and Karlström, 2005).
//
// Let K be the untaxed sum that, added to the budget "from", gives the utility reached under the budget "to". In job j
// alone that sum would be the gap dⱼ = C_to - C_from. With oⱼ the odds under "to", and oⱼ(k) those under "from" plus k,
//
//     P(K > k) = Σ{oⱼ : dⱼ > k} / D(k),        D(k) = Σ max(oⱼ, oⱼ(k))
//
// The integrals over k run on an even grid from each type's least gap to its greatest, or on one for each piece of that.
import { add, max, multiply } from "../../formula/algebra.js";
import { ALTERNATIVE, apply, HOUSEHOLD, input, type Node, substitute } from "../../formula/graph.js";
import { type VectorFunction, vectorFunction } from "../../kernel/evaluate.js";
import { type Frame, withInputs } from "../../kernel/frame.js";
import { memoize } from "../../numerics/memoize.js";
import type { BoundJobChoiceSpec } from "./bound-spec.js";
import {
  type ChoiceOdds,
  frameOfRows,
  logitProbabilities,
  type Odds,
  oddsFormulaOf,
  oddsFrom,
  oddsWithSums,
  SHIFT,
} from "./odds.js";

/** The same choice sets under two budgets. */
export interface BudgetChange {
  readonly choice: ChoiceOdds;
  readonly from: Odds;
  readonly to: Odds;
  /** By job: dⱼ. */
  readonly gaps: Float64Array;
  /** By type: the least gap, and the distance to the greatest. */
  readonly lowest: Float64Array;
  readonly width: Float64Array;
}

/** The gap of a job with lower odds than this under both budgets does not widen the grid. */
const NEGLIGIBLE_ODDS = 1e-10;

export function budgetChange(choice: ChoiceOdds, from: Odds, to: Odds): BudgetChange {
  const { size, shares } = choice.sets;
  const [before, after, oddsBefore, oddsAfter] = [from.consumption, to.consumption, from.odds, to.odds];
  const gaps = new Float64Array(after.length);
  const [lowest, width] = [new Float64Array(shares.length), new Float64Array(shares.length)];
  for (let t = 0, j = 0; t < shares.length; t++) {
    let least = Infinity;
    let most = -Infinity;
    for (const end = j + size; j < end; j++) {
      const gap = after[j] - before[j];
      gaps[j] = gap;
      if (oddsAfter[j] < NEGLIGIBLE_ODDS && oddsBefore[j] < NEGLIGIBLE_ODDS) continue;
      if (gap < least) least = gap;
      if (gap > most) most = gap;
    }
    if (least > most) continue;
    lowest[t] = least;
    width[t] = most - least;
  }
  return { choice, from, to, gaps, lowest, width };
}

export const [LOWEST_GAP, GAP_WIDTH] = ["lowest gap", "width"].map((name): Node => input(name, HOUSEHOLD));
const ODDS_AFTER = input("odds after", ALTERNATIVE);

/** D(k) at each of the grid's points, as formulas. `logOdds` is at the consumption under "from". */
export function denominatorFormulas(
  logOdds: Node,
  consumption: Node,
  oddsAfter: Node,
  steps: number,
  startsAtLeastGap = true,
): Node[] {
  return Array.from({ length: steps + 1 }, (_, m) => {
    // No job has a gap below the least, so at the first point none has higher odds than under "to".
    if (m === 0 && startsAtLeastGap) return apply("total", oddsAfter);
    const raised = add(consumption, add(LOWEST_GAP, multiply(m / steps, GAP_WIDTH)));
    const [logs] = substitute([logOdds], new Map([[consumption, raised]]));
    return apply("total", max(oddsAfter, oddsFrom(logs)));
  });
}

/** Among a few points of hours, the steps can be made short enough for any gaps. */
const mayHaveLongTail = ({ size }: ChoiceOdds["sets"]): boolean => size > 100;

const programsOf = memoize((_: BoundJobChoiceSpec) => new Map<string, VectorFunction>());

/** D(k) by grid point, and then by type among `types`. */
function denominators({ boundSpec, sets }: ChoiceOdds, frame: Frame, types: Int32Array, steps: number): Float64Array[] {
  const programs = programsOf(boundSpec);
  const { logOdds } = oddsFormulaOf(boundSpec);
  const key = `${steps} ${mayHaveLongTail(sets)}`;
  const compute =
    programs.get(key) ??
    vectorFunction(
      denominatorFormulas(logOdds, boundSpec.utility.consumption, ODDS_AFTER, steps, !mayHaveLongTail(sets)),
    );
  programs.set(key, compute);
  if (types.length === frame.households) return compute(frame);
  const { size } = sets;
  const rows = new Int32Array(types.length * size);
  for (let n = 0, row = 0; n < types.length; n++) for (let j = 0; j < size; j++) rows[row++] = types[n] * size + j;
  return compute(frameOfRows(frame, types, rows));
}

/**
 * Adds Σ oⱼ ∫ dk/D(k), from the least gap up to dⱼ, to each type's total. Over each pair of steps 1/D is taken as the
 * parabola through its three points, as in Simpson's rule.
 */
function addIntegrals(totals: Float64Array, change: BudgetChange, types: Int32Array, byPoint: Float64Array[]): void {
  const { gaps, lowest, width } = change;
  const { odds } = change.to;
  const { size } = change.choice.sets;
  const pairs = (byPoint.length - 1) / 2;
  const [areas, levels, slopes, bends] = [0, 1, 2, 3].map(() => new Float64Array(pairs + 1));
  for (let n = 0; n < types.length; n++) {
    const t = types[n];
    levels[0] = 1 / byPoint[0][n];
    for (let p = 0; p < pairs; p++) {
      const middle = 1 / byPoint[2 * p + 1][n];
      levels[p + 1] = 1 / byPoint[2 * p + 2][n];
      const bend = levels[p] - 2 * middle + levels[p + 1];
      bends[p] = (2 * bend) / 3;
      slopes[p] = middle - levels[p] - bend / 2;
      areas[p + 1] = areas[p] + levels[p] + slopes[p] + bends[p];
    }
    const perPair = pairs / width[t];
    let total = 0;
    for (let j = t * size, end = j + size; j < end; j++) {
      const position = Math.min(pairs, Math.max(0, (gaps[j] - lowest[t]) * perPair));
      const p = position < pairs ? position | 0 : pairs - 1;
      const part = position - p;
      total += odds[j] * (areas[p] + part * (levels[p] + part * (slopes[p] + part * bends[p])));
    }
    totals[t] += total / perPair;
  }
}

/** How many steps a grid has: a fixed even number, or as many as the type needs. */
export type GridSteps = number | { readonly scale: number; readonly choices: readonly number[] };

/** The error goes with log(D at the top / D at the bottom) over the square of the steps, which are chosen to even it out. */
function typesBySteps(choice: ChoiceOdds, frame: Frame, types: Int32Array, steps: GridSteps): [number, Int32Array][] {
  if (typeof steps === "number") return [[steps, types]];
  const { scale, choices } = steps;
  const [bottom, top] = denominators(choice, frame, types, 1);
  const lists = choices.map((): number[] => []);
  for (let n = 0; n < types.length; n++) {
    const needed = scale * Math.sqrt(Math.abs(Math.log(top[n] / bottom[n])));
    let c = 0;
    while (c + 1 < choices.length && choices[c] < needed) c++;
    lists[c].push(types[n]);
  }
  return lists.flatMap((list, c) => (list.length > 0 ? [[choices[c], new Int32Array(list)]] : []));
}

/** The pieces meet so many mean absolute deviations below the mean gap. */
const PIECE_EDGES = [32, 6];

/**
 * An offered wage can be fifty times the usual one, and lose so much that all likely jobs would share the grid's last
 * step. So the range is cut into pieces, of which most types have only the last.
 */
function piecesOf(change: BudgetChange): BudgetChange[] {
  const { choice, gaps, lowest, width } = change;
  if (!mayHaveLongTail(choice.sets)) return [change];
  const { odds } = change.to;
  const { size } = choice.sets;
  const edges = [lowest, ...PIECE_EDGES.map(() => lowest.slice()), lowest.map((least, t) => least + width[t])];
  for (let t = 0; t < width.length; t++) {
    if (width[t] === 0) continue;
    let [weight, total, deviations] = [0, 0, 0];
    for (let j = t * size, end = j + size; j < end; j++) {
      weight += odds[j];
      total += odds[j] * gaps[j];
    }
    const mean = total / weight;
    for (let j = t * size, end = j + size; j < end; j++) deviations += odds[j] * Math.abs(gaps[j] - mean);
    for (const [n, distance] of PIECE_EDGES.entries()) {
      const edge = Math.min(mean - (distance * deviations) / weight, lowest[t] + width[t]);
      if (edge > lowest[t]) edges[n + 1][t] = edge;
    }
  }
  return edges
    .slice(1)
    .map((ends, n) => ({ ...change, lowest: edges[n], width: ends.map((end, t) => end - edges[n][t]) }));
}

/** E K for each type. One whose gaps are all the same, as when a reform passes it by, needs no integral. */
export function expectedVariations(change: BudgetChange, steps: GridSteps): Float64Array {
  const { choice, from, to } = change;
  const totals = change.lowest.slice();
  for (const piece of piecesOf(change)) {
    const { lowest, width } = piece;
    const changed = new Int32Array(width.length).map((_, t) => t).filter((t) => width[t] > 0);
    if (changed.length === 0) continue;
    const frame = withInputs(choice.frame, [
      [choice.boundSpec.utility.consumption, from.consumption],
      [ODDS_AFTER, to.odds],
      [SHIFT, to.shift],
      [LOWEST_GAP, lowest],
      [GAP_WIDTH, width],
    ]);
    for (const [count, types] of typesBySteps(choice, frame, changed, steps)) {
      addIntegrals(totals, piece, types, denominators(choice, frame, types, count));
    }
  }
  return totals;
}

/** By job: the higher of its odds under the two budgets, on one scale for each type. */
export function higherOdds({ choice, from, to }: BudgetChange): Float64Array {
  const { size } = choice.sets;
  const higher = new Float64Array(to.odds.length);
  for (let t = 0, j = 0; t < to.shift.length; t++) {
    const lead = to.shift[t] - from.shift[t];
    const scaleFrom = lead > 0 ? Math.exp(-lead) : 1;
    const scaleTo = lead < 0 ? Math.exp(lead) : 1;
    for (const end = j + size; j < end; j++) higher[j] = Math.max(scaleFrom * from.odds[j], scaleTo * to.odds[j]);
  }
  return higher;
}

/**
 * Adds the probabilities of a gain and of a loss to each household's. A household gains if its best job under either
 * budget is one that pays more under "to". `best` is the probability that each job is that best one.
 */
export function addWinnersAndLosers(
  { choice, gaps }: BudgetChange,
  best: Float64Array,
  threshold: number,
  winners: Float64Array,
  losers: Float64Array,
): void {
  const { from, households, starts } = choice.sets.jobs;
  for (let i = 0; i < households; i++) {
    let [gain, loss] = [0, 0];
    for (let j = starts[i], end = starts[i + 1]; j < end; j++) {
      if (gaps[j] > threshold) gain += best[j];
      else if (gaps[j] < -threshold) loss += best[j];
    }
    winners[from + i] += gain;
    losers[from + i] += loss;
  }
}

/** By type: the expected variation, and the probabilities of a gain and of a loss. */
export function welfareByType(change: BudgetChange, threshold: number, steps: GridSteps): Float64Array[] {
  const { gaps, choice } = change;
  const { size, shares } = choice.sets;
  const higher = higherOdds(change);
  const shareBeyond = (side: number): Float64Array =>
    shares.map((_, t) => {
      let [beyond, total] = [0, 0];
      for (let j = t * size, end = j + size; j < end; j++) {
        total += higher[j];
        if (side * gaps[j] > threshold) beyond += higher[j];
      }
      return beyond / total;
    });
  return [expectedVariations(change, steps), shareBeyond(1), shareBeyond(-1)];
}

/**
 * The probability of each job under "from" plus K. As k rises, a household leaves its job i of "to" for a job j that has
 * become better, at the rate oᵢ [dᵢ > k] · doⱼ(k) [dⱼ < k] / D(k)².
 */
export function compensatedProbabilities(change: BudgetChange, steps: number): Float64Array {
  const { choice, from, to, gaps, lowest, width } = change;
  const { size, shares } = choice.sets;
  const { odds } = to;
  const probabilities = logitProbabilities(choice.sets, odds);
  const totalOf = (raised: Float64Array, t: number): number => {
    let total = 0;
    for (let j = t * size, end = j + size; j < end; j++) total += Math.max(raised[j], odds[j]);
    return total;
  };
  let below = odds;
  const totals = shares.map((_, t) => totalOf(odds, t));
  for (let m = 0; m < steps; m++) {
    const sums = lowest.map((least, t) => least + ((m + 1) / steps) * width[t]);
    const above = oddsWithSums(choice, from.consumption, sums, to.shift);
    for (let t = 0; t < shares.length; t++) {
      if (width[t] === 0) continue;
      const [before, after] = [1 / totals[t], 1 / totalOf(above, t)];
      const [perStep, leaving, end] = [steps / width[t], shares[t] * (before - after), (t + 1) * size];
      let waiting = 0;
      for (let j = t * size; j < end; j++) {
        const own = odds[j] * Math.min(1, Math.max(0, (gaps[j] - lowest[t]) * perStep - m));
        waiting += own;
        probabilities[j] -= own * leaving;
      }
      const rate = shares[t] * waiting * before * after;
      for (let j = t * size; j < end; j++) {
        probabilities[j] += rate * (Math.max(above[j], odds[j]) - Math.max(below[j], odds[j]));
      }
      totals[t] = 1 / after;
    }
    below = above;
  }
  return probabilities;
}

/** Adds Σ share · value over each household's types to its total. */
export function addByHousehold(
  totals: Float64Array,
  { sets }: ChoiceOdds,
  byType: Float64Array,
  shares: Float64Array = sets.shares,
): void {
  const { owners, jobs } = sets;
  for (let t = 0; t < owners.length; t++) if (shares[t] > 0) totals[jobs.from + owners[t]] += shares[t] * byType[t];
}

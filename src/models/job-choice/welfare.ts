// Welfare in a random utility model, without drawing (Dagsvik and Karlström, 2005).
//
// Let K be the untaxed sum that, added to the budget "from", gives the utility reached under the budget "to". In job j
// alone that sum would be the gap dⱼ = C_to - C_from. With oⱼ the odds under "to", and oⱼ(k) those under "from" plus k,
//
//     P(K > k) = Σ{oⱼ : dⱼ > k} / D(k),        D(k) = Σ max(oⱼ, oⱼ(k))
//
// A ladder holds oⱼ(k) on evenly spaced rungs from each household's least gap to its greatest.
import type { Budget } from "../../budget/budget.js";
import { type Menu, toChances } from "./menu.js";

export interface Ladder {
  readonly menu: Menu;
  /** By job: dⱼ and oⱼ. */
  readonly gaps: Float64Array;
  readonly odds: Float64Array;
  /** By household: k at the lowest rung, and from one rung to the next. */
  readonly lowest: Float64Array;
  readonly spacing: Float64Array;
  /** By rung and then job: oⱼ(k). */
  readonly rungs: readonly Float64Array[];
}

/** A job this unlikely under both budgets does not stretch the ladder. */
const NEGLIGIBLE = 1e-10;

export function ladderOf(menu: Menu, from: Budget, to: Budget, steps: number): Ladder {
  const { households, starts } = menu.jobs;
  const { consumption: before, odds: oddsBefore } = menu.oddsUnder(from);
  const { consumption: after, odds, shift } = menu.oddsUnder(to);
  const gaps = new Float64Array(after.length);
  const [lowest, spacing] = [new Float64Array(households), new Float64Array(households)];
  for (let i = 0; i < households; i++) {
    let least = Infinity;
    let most = -Infinity;
    for (let j = starts[i], end = starts[i + 1]; j < end; j++) {
      const gap = after[j] - before[j];
      gaps[j] = gap;
      if (odds[j] < NEGLIGIBLE && oddsBefore[j] < NEGLIGIBLE) continue;
      if (gap < least) least = gap;
      if (gap > most) most = gap;
    }
    lowest[i] = least;
    spacing[i] = (most - least) / steps;
  }
  const raised = new Float64Array(before.length);
  const rungs = Array.from({ length: steps + 1 }, (_, m) => {
    for (let i = 0; i < households; i++) {
      const k = lowest[i] + m * spacing[i];
      for (let j = starts[i], end = starts[i + 1]; j < end; j++) raised[j] = before[j] + k;
    }
    return menu.odds(raised, shift);
  });
  return { menu, gaps, odds, lowest, spacing, rungs };
}

/** 1/D(k) on each of a household's rungs. */
function reciprocals({ menu, odds, rungs }: Ladder, i: number): number[] {
  const [first, end] = [menu.jobs.starts[i], menu.jobs.starts[i + 1]];
  return rungs.map((rung) => {
    let total = 0;
    for (let j = first; j < end; j++) total += Math.max(rung[j], odds[j]);
    return 1 / total;
  });
}

/** Where a job's gap lies on its household's ladder, in rungs. */
function heightOf({ gaps, lowest, spacing, rungs }: Ladder, i: number, j: number): number {
  return Math.min(rungs.length - 1, Math.max(0, (gaps[j] - lowest[i]) / spacing[i]));
}

/**
 * E K = the least gap + Σ oⱼ ∫ dk/D(k) up to dⱼ, for each household. Over each pair of steps 1/D is taken as the parabola
 * through its three rungs, as in Simpson's rule.
 */
export function expectedVariation(ladder: Ladder): Float64Array {
  const { menu, gaps, odds, spacing, rungs } = ladder;
  const { starts } = menu.jobs;
  const pairs = (rungs.length - 1) / 2;
  const [areas, slopes, bends] = [0, 1, 2].map(() => new Float64Array(pairs + 1));
  return ladder.lowest.map((lowest, i) => {
    if (spacing[i] === 0) return lowest;
    const inverse = reciprocals(ladder, i);
    for (let p = 0; p < pairs; p++) {
      const bend = inverse[2 * p] - 2 * inverse[2 * p + 1] + inverse[2 * p + 2];
      bends[p] = (2 * bend) / 3;
      slopes[p] = inverse[2 * p + 1] - inverse[2 * p] - bend / 2;
      areas[p + 1] = areas[p] + inverse[2 * p] + slopes[p] + bends[p];
    }
    const perPair = 0.5 / spacing[i];
    let total = 0;
    for (let j = starts[i], end = starts[i + 1]; j < end; j++) {
      const height = Math.min(pairs, Math.max(0, (gaps[j] - lowest) * perPair));
      const p = height < pairs ? height | 0 : pairs - 1;
      const part = height - p;
      total += odds[j] * (areas[p] + part * (inverse[2 * p] + part * (slopes[p] + part * bends[p])));
    }
    return lowest + 2 * spacing[i] * total;
  });
}

/**
 * The chance of each job under "from" plus K. As k rises, a household leaves its job i of "to" for a job j that has
 * become better, at the rate oᵢ [dᵢ > k] · doⱼ(k) [dⱼ < k] / D(k)².
 */
export function compensatedChances(ladder: Ladder): Float64Array {
  const { menu, odds, rungs } = ladder;
  const { households, starts } = menu.jobs;
  const chances = toChances(menu.jobs, odds, 1);
  const heights = new Float64Array(odds.length);
  for (let i = 0; i < households; i++) {
    if (ladder.spacing[i] === 0) continue;
    const inverse = reciprocals(ladder, i);
    for (let j = starts[i]; j < starts[i + 1]; j++) heights[j] = heightOf(ladder, i, j);
    for (let m = 0; m + 1 < rungs.length; m++) {
      let waiting = 0;
      for (let j = starts[i]; j < starts[i + 1]; j++) {
        const own = heights[j] > m ? odds[j] * Math.min(1, heights[j] - m) : 0;
        waiting += own;
        chances[j] -= own * (inverse[m] - inverse[m + 1]);
      }
      const rate = waiting * inverse[m] * inverse[m + 1];
      for (let j = starts[i]; j < starts[i + 1]; j++) {
        chances[j] += rate * (Math.max(rungs[m + 1][j], odds[j]) - Math.max(rungs[m][j], odds[j]));
      }
    }
  }
  return chances.map((chance) => menu.share * chance);
}

// Draws of the extreme-value errors, the same under every budget.
//
// Write job j's error as -log tⱼ, with tⱼ exponential: the best job has the highest odds/t. A draw first takes the job i
// that is chosen under the survey's budget, with odds oⱼ, and then the errors given that choice:
//
//     s ~ Exponential(Σ oⱼ),     tᵢ = oᵢ s,     tⱼ = oⱼ s + Eⱼ with Eⱼ standard exponential
//
// So only jobs that a budget improves against i need their error, and calibration has only to fix i.
import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { evenStarts, withInputs } from "../../kernel/frame.js";
import { memoize } from "../../numerics/memoize.js";
import { randomStream, uniformAt } from "../../numerics/random.js";
import { gather } from "../../survey/sample.js";
import type { Draws } from "../behavior.js";
import type { CalibratedChoice } from "./calibration.js";
import { availableOdds, type ChoiceOdds, frameOfRows, oddsFormulaOf, oddsWithSums, SHIFT } from "./odds.js";
import { type BudgetChange, budgetChange } from "./welfare.js";

/** By draw. */
interface ErrorDraws {
  readonly types: Int32Array;
  /** The job chosen under the survey's budget. */
  readonly jobs: Int32Array;
  /** s above. It is 0 for a household that stays as observed. */
  readonly times: Float64Array;
  /** Keys the draw's Eⱼ. */
  readonly keys: Int32Array;
}

/** The position in [first, end) at which the running sum of `weights` passes `target`. */
function pick(weights: Float64Array, first: number, end: number, target: number): number {
  let chosen = first;
  for (let n = first, left = target; n < end && left >= 0; n++) {
    if (weights[n] > 0) chosen = n;
    left -= weights[n];
  }
  return chosen;
}

function drawErrors(
  choice: ChoiceOdds,
  survey: Budget,
  count: number,
  seed: number,
  calibrated?: CalibratedChoice,
): ErrorDraws {
  const { jobs: block, size } = choice.sets;
  const { odds } = calibrated?.observed ?? availableOdds(choice, survey);
  const shares = calibrated?.shares ?? choice.sets.shares;
  const totals = shares.map((_, t) => {
    let total = 0;
    for (let j = t * size + (calibrated ? 1 : 0); j < (t + 1) * size; j++) total += odds[j];
    return total;
  });
  const [types, jobs, keys] = [0, 1, 2].map(() => new Int32Array(block.households * count));
  const times = new Float64Array(types.length);
  for (let i = 0, n = 0; i < block.households; i++) {
    const { uniform } = randomStream(seed, "errors", survey.sample.rows[block.from + i]);
    for (const end = n + count; n < end; n++) {
      const t = pick(shares, block.starts[i] / size, block.starts[i + 1] / size, uniform());
      types[n] = t;
      jobs[n] = calibrated ? t * size : pick(odds, t * size, (t + 1) * size, uniform() * totals[t]);
      times[n] = calibrated?.responding[t] === 0 ? 0 : -Math.log(uniform()) / totals[t];
      keys[n] = uniform() * 2 ** 32;
    }
  }
  return { types, jobs, times, keys };
}

/** Enough halvings to find a sum to a billionth of the range of the gaps. */
const HALVINGS = 30;

/** A job that may match a draw's best utility under "to" with a smaller sum than the job chosen there needs. */
interface CandidateJob {
  readonly draw: number;
  readonly job: number;
  readonly oddsNeeded: number;
}

/** Lowers each draw's variation to the least sum at which one of its candidate jobs has the odds that it needs. */
function lowerToCandidates(
  variations: Float64Array,
  { choice, from, to, gaps }: BudgetChange,
  all: readonly CandidateJob[],
): void {
  const { boundSpec, sets } = choice;
  const testOf = (candidates: readonly CandidateJob[]): ((sums: Float64Array) => boolean[]) => {
    const rows = new Int32Array(candidates.map(({ job }) => job));
    const types = rows.map((row) => Math.floor(row / sets.size));
    const frame = frameOfRows(withInputs(choice.frame, [[SHIFT, to.shift]]), types, rows);
    return (sums) => {
      const raised = sums.map((sum, n) => from.consumption[rows[n]] + sum);
      const [odds] = oddsFormulaOf(boundSpec).computeOdds(withInputs(frame, [[boundSpec.utility.consumption, raised]]));
      return candidates.map(({ oddsNeeded }, n) => odds[n] > oddsNeeded);
    };
  };
  const sumsOf = (candidates: readonly CandidateJob[]): Float64Array =>
    new Float64Array(candidates.map(({ draw }) => variations[draw]));
  if (all.length === 0) return;
  const isBetter = testOf(all)(sumsOf(all));
  const candidates = all.filter((_, n) => isBetter[n]);
  if (candidates.length === 0) return;
  const [isEnough, low, high] = [
    testOf(candidates),
    new Float64Array(candidates.map(({ job }) => gaps[job])),
    sumsOf(candidates),
  ];
  for (let halving = 0; halving < HALVINGS; halving++) {
    const middle = low.map((sum, n) => (sum + high[n]) / 2);
    isEnough(middle).forEach((is, n) => {
      (is ? high : low)[n] = middle[n];
    });
  }
  candidates.forEach(({ draw }, n) => {
    // The sum lies in [low, high]. If that holds zero, rounding must not make a winner or a loser.
    variations[draw] = Math.min(variations[draw], low[n] <= 0 && high[n] >= 0 ? 0 : high[n]);
  });
}

export function jobChoiceDraws(
  choice: ChoiceOdds,
  survey: Budget,
  count: number,
  seed: number,
  calibrated?: CalibratedChoice,
): Draws {
  const { jobs: block, size } = choice.sets;
  const { types, jobs, times, keys } = drawErrors(choice, survey, count, seed, calibrated);
  const before = choice.under(survey).odds;
  const oddsUnder = (budget: Budget): ReturnType<ChoiceOdds["under"]> =>
    availableOdds(choice, budget, calibrated?.responding);

  /** tⱼ in draw n if odds/tⱼ exceeds `score`, and otherwise 0. Since Eⱼ = -log(1 - u) ≥ u, few jobs need the log. */
  function timeIfAbove(n: number, j: number, odds: number, score: number): number {
    const least = before[j] * times[n];
    if (j === jobs[n]) return odds > score * least ? least : 0;
    if (!(odds > score * least)) return 0;
    const u = uniformAt(keys[n], j - types[n] * size);
    if (!(odds > score * (least + u))) return 0;
    const time = least - Math.log1p(-u);
    return odds > score * time ? time : 0;
  }

  /** By draw: the best job, and its odds/t. */
  const bestUnder = memoize((budget: Budget): { taken: Int32Array; scores: Float64Array } => {
    const { odds } = oddsUnder(budget);
    const taken = jobs.slice();
    const scores = times.map((time, n) => odds[jobs[n]] / (before[jobs[n]] * time));
    for (let n = 0; odds !== before && n < taken.length; n++) {
      for (let j = types[n] * size, end = j + size; times[n] > 0 && j < end; j++) {
        const time = timeIfAbove(n, j, odds[j], scores[n]);
        if (time === 0) continue;
        taken[n] = j;
        scores[n] = odds[j] / time;
      }
    }
    return { taken, scores };
  });

  return {
    choose(budget: Budget): Jobs {
      const { taken } = bestUnder(budget);
      return {
        from: block.from,
        households: block.households,
        starts: evenStarts(block.households, count),
        hours: block.hours.map((own) => gather(own, taken)),
        wages: block.wages?.map((own) => own && gather(own, taken)),
      };
    },

    equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
      const change = budgetChange(choice, oddsUnder(baseline), oddsUnder(reform));
      const { from, to, gaps, lowest, width } = change;
      const { taken, scores } = bestUnder(reform);
      const variations = gather(gaps, taken);
      const greatest = lowest.map((gap, t) => gap + width[t]);
      const ceilings = oddsWithSums(choice, from.consumption, greatest, to.shift);
      const candidates: CandidateJob[] = [];
      for (let n = 0; n < taken.length; n++) {
        if (times[n] === 0 || variations[n] <= lowest[types[n]]) continue;
        for (let j = types[n] * size, end = j + size; j < end; j++) {
          const time = gaps[j] < variations[n] ? timeIfAbove(n, j, ceilings[j], scores[n]) : 0;
          if (time > 0) candidates.push({ draw: n, job: j, oddsNeeded: scores[n] * time });
        }
      }
      lowerToCandidates(variations, change, candidates);
      return variations;
    },
  };
}

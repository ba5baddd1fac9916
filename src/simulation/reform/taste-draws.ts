// Draws of the unobserved, for the figures that have no sum: profiles, mobility and transitions.
import { requireWholeNumber } from "../../input/whole-number.js";
import { sharedDoubles } from "../../parallel/threads.js";
import { gather } from "../../survey/sample.js";
import type { Baseline } from "../baseline.js";
import { type DrawnOutcomes, type DrawSettings, drawnOutcomes } from "../measures/drawn-outcomes.js";
import { query } from "../pass/measure.js";
import { runPass } from "../pass/pass.js";
import type { Policy } from "../pass/policy.js";
import { type HouseholdSet, positionsIn, systematicSample } from "../population/subsample.js";

export interface DrawPlan extends DrawSettings {
  readonly households: HouseholdSet;
}

/** One value for each draw. */
export interface TasteDraws {
  /** Segment s has the draws from starts[s] up to starts[s + 1]. */
  readonly starts: readonly number[];
  readonly weights: Float64Array;
  readonly persons: Float64Array;
  readonly scales?: Float64Array;
  /** For each worker who chooses in some segment: the weights of those segments' draws, and 0 in the others. */
  readonly choosing: Readonly<Record<string, Float64Array>>;
  /** Under the baseline, and then under each reform. */
  readonly outcomes: readonly DrawnOutcomes[];
}

const DEFAULT = { draws: 20_000, mostEach: 500 };
export const MOST_DRAWS = 20_000_000;

/** `each` draws for every household; or by default about 20,000 in all, which a larger survey spends on a subsample. */
export function planDraws({ simulator: { simulated, seed }, incomes }: Baseline, each?: number): DrawPlan {
  requireWholeNumber("draws", each, 2, Math.max(2, Math.floor(MOST_DRAWS / simulated.weights.length)));
  const households = each === undefined ? systematicSample(simulated, DEFAULT.draws, incomes, seed) : simulated;
  return {
    households,
    count: each ?? Math.min(DEFAULT.mostEach, Math.ceil(DEFAULT.draws / households.weights.length)),
    seed,
  };
}

export async function drawTastes(
  { simulator }: Baseline,
  { households, count, seed }: DrawPlan,
  reforms: readonly Policy[],
): Promise<TasteDraws> {
  const { population, workers, choosersBySegment } = simulator;
  const length = households.weights.length * count;
  const byWorker = (): Record<string, Float64Array> =>
    Object.fromEntries(workers.map((name) => [name, sharedDoubles(length).fill(Number.NaN)]));
  const policies = [simulator.baseline, ...reforms];
  const outcomes = policies.map(() => {
    const [earnings, netTax, consumption, gains] = [0, 1, 2, 3].map(() => sharedDoubles(length));
    return { hours: byWorker(), workerEarnings: byWorker(), earnings, netTax, consumption, gains };
  });
  const draws = query(drawnOutcomes, { count, seed, policies, into: outcomes });
  await runPass(simulator, { draws }, { households, task: "Drawing tastes" });

  const positions = positionsIn(households, 0, households.weights.length);
  const byDraw = (values: Float64Array): Float64Array =>
    new Float64Array(length).map((_, j) => values[Math.floor(j / count)]);
  const weights = byDraw(households.weights);
  const sizes = population.sizes && byDraw(gather(population.sizes, positions));
  const whereChoosing = (name: string): Float64Array => {
    const own = weights.slice();
    for (const [s, names] of choosersBySegment.entries()) {
      if (!names.includes(name)) own.fill(0, households.starts[s] * count, households.starts[s + 1] * count);
    }
    return own;
  };
  return {
    starts: households.starts.map((start) => start * count),
    weights,
    persons: sizes?.map((size, j) => size * weights[j]) ?? weights,
    scales: population.scales && byDraw(gather(population.scales, positions)),
    choosing: Object.fromEntries([...new Set(choosersBySegment.flat())].map((name) => [name, whereChoosing(name)])),
    outcomes,
  };
}

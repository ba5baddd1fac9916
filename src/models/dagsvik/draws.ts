// Households with their wage and taste errors drawn.
import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { evenStarts } from "../../kernel/frame.js";
import { randomStream } from "../../numerics/random.js";
import type { Draws } from "../behavior.js";
import type { WageTasteDistribution } from "./distribution.js";
import { lineBuilder } from "./line-builders.js";
import { disutilityOfWork, surplusNeeded, tangentTaste, utilityOf } from "./utility.js";
import { type SolvedLine, variationAt } from "./welfare.js";

interface Bundle {
  readonly hours: number;
  readonly surplus: number;
}

/** The best point of the line, or a tangency on the segment to either side of it. */
function bestBundle({ line, envelope }: SolvedLine, logTaste: number): Bundle {
  envelope.solve(line);
  const { preferences, hours, surplus, joined } = line;
  const best = envelope.points[envelope.stepAt(logTaste)];
  for (let end = best; end <= Math.min(best + 1, line.length - 1); end++) {
    if (!joined[end]) continue;
    const span = hours[end] - hours[end - 1];
    const netWage = (surplus[end] - surplus[end - 1]) / span;
    const first = tangentTaste(preferences, surplus[end - 1], hours[end - 1], netWage);
    const last = tangentTaste(preferences, surplus[end], hours[end], netWage);
    if (!(first > logTaste && logTaste > last && first < Infinity)) continue;
    const more = (span * (first - logTaste)) / (first - last);
    return { hours: hours[end - 1] + more, surplus: surplus[end - 1] + netWage * more };
  }
  return { hours: hours[best], surplus: surplus[best] };
}

/** Shares of consumption: below the first, the grid's error could turn a variation's sign; the second is no change. */
const SMALL = 1e-3;
const NONE = 1e-7;

/** A small variation hardly moves hours, so it is measured at the baseline's own best hours, free of the grid. */
function drawnVariation(before: SolvedLine, after: SolvedLine, logTaste: number): number {
  const { preferences } = before.line;
  const reached = bestBundle(after, logTaste);
  const variation = variationAt(before.line, after.line, after.envelope, logTaste);
  if (variation === 0 || !(Math.abs(variation) < SMALL * reached.surplus)) return variation;
  const held = bestBundle(before, logTaste);
  const taste = Math.exp(logTaste);
  const utility = utilityOf(preferences, taste, reached.surplus, disutilityOfWork(preferences, reached.hours));
  const exact = surplusNeeded(preferences, taste, utility, disutilityOfWork(preferences, held.hours)) - held.surplus;
  if (Math.abs(exact) < NONE * reached.surplus) return 0;
  return Math.abs(exact) < 2 * SMALL * reached.surplus ? exact : variation;
}

export function drawsOn(
  distribution: WageTasteDistribution,
  newSolvedLine: () => SolvedLine,
  from: number,
  to: number,
  count: number,
  seed: number,
): Draws {
  const { households } = distribution;
  const size = to - from;
  const [wageErrors, logTastes] = [0, 1].map(() => new Float64Array(size * count));
  for (let i = 0; i < size; i++) {
    const random = randomStream(seed, "dagsvik", households.budget.sample.rows[from + i]);
    for (let j = i * count; j < (i + 1) * count; j++) {
      const u = random.normal();
      wageErrors[j] = Math.exp(distribution.wageSd * u);
      logTastes[j] = distribution.tastes[from + i] + distribution.loading * u + distribution.tasteSd * random.normal();
    }
  }
  const wagesIn = (budget: Budget, draw: number): Float64Array =>
    distribution
      .wages(budget)
      .subarray(from, to)
      .map((wage, i) => wage * wageErrors[i * count + draw]);
  const [before, after] = [newSolvedLine(), newSolvedLine()];

  return {
    choose(budget: Budget): Jobs {
      const [hours, wages] = [0, 1].map(() => new Float64Array(size * count));
      for (let draw = 0; draw < count; draw++) {
        const own = wagesIn(budget, draw);
        const trace = lineBuilder(households, budget, from, own, after.line);
        for (let i = 0, j = draw; i < size; i++, j += count) {
          trace(after.line, i);
          hours[j] = bestBundle(after, logTastes[j]).hours;
          wages[j] = own[i];
        }
      }
      return { from, households: size, starts: evenStarts(size, count), hours: [hours], wages: [wages] };
    },
    equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
      const variations = new Float64Array(size * count);
      for (let draw = 0; draw < count; draw++) {
        const [traceBefore, traceAfter] = [baseline, reform].map((budget) =>
          lineBuilder(households, budget, from, wagesIn(budget, draw), after.line),
        );
        for (let i = 0, j = draw; i < size; i++, j += count) {
          traceBefore(before.line, i);
          traceAfter(after.line, i);
          variations[j] = drawnVariation(before, after, logTastes[j]);
        }
      }
      return variations;
    },
  };
}

// Households with their wage and taste errors drawn.
import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { evenStarts } from "../../kernel/frame.js";
import { type RandomStream, randomStream } from "../../numerics/random.js";
import { runsOf } from "../../survey/sample.js";
import type { Draws } from "../behavior.js";
import type { Bundle } from "./exact-choice.js";
import type { DagsvikHouseholds, SolvedLine } from "./households.js";
import { lineBuilder } from "./line-builders.js";
import { disutilityOfWork, surplusNeeded, tangentTaste, utilityOf } from "./utility.js";
import { concaveParts, variationAt } from "./welfare.js";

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
  const variation = variationAt(before.line, concaveParts(before.line), after, logTaste);
  if (variation === 0 || !(Math.abs(variation) < SMALL * reached.surplus)) return variation;
  const held = bestBundle(before, logTaste);
  const taste = Math.exp(logTaste);
  const utility = utilityOf(preferences, taste, reached.surplus, disutilityOfWork(preferences, reached.hours));
  const exact = surplusNeeded(preferences, taste, utility, disutilityOfWork(preferences, held.hours)) - held.surplus;
  if (Math.abs(exact) < NONE * reached.surplus) return 0;
  return Math.abs(exact) < 2 * SMALL * reached.surplus ? exact : variation;
}

/** Households whose choices are not made on the grid of hours, and who keep the survey's wage. */
export interface OffGridHouseholds {
  has(i: number): boolean;
  wages: Float64Array;
  hours(budget: Budget, i: number, logTaste: number): number;
  variation(baseline: Budget, reform: Budget, i: number, logTaste: number): number;
}

/** `draw` gives u, the standardized error of household i's log wage, and its log κ. */
export function* dagsvikDraws(
  { sample, distribution, newSolvedLine }: DagsvikHouseholds,
  count: number,
  seed: number,
  draw: (i: number, random: RandomStream) => readonly [u: number, logTaste: number],
  offGrid?: OffGridHouseholds,
): Generator<Draws> {
  const [before, after] = [newSolvedLine(), newSolvedLine()];
  for (const [from, to] of runsOf(sample.hours.length, count)) {
    const size = to - from;
    const [wageErrors, logTastes] = [0, 1].map(() => new Float64Array(size * count));
    for (let i = 0; i < size; i++) {
      const random = randomStream(seed, "dagsvik", sample.budget.sample.rows[from + i]);
      for (let j = i * count; j < (i + 1) * count; j++) {
        const [u, logTaste] = draw(from + i, random);
        wageErrors[j] = Math.exp(distribution.wageSd * u);
        logTastes[j] = logTaste;
      }
    }
    const wagesIn = (budget: Budget, n: number): Float64Array =>
      distribution
        .wages(budget)
        .subarray(from, to)
        .map((wage, i) => (offGrid?.has(from + i) ? offGrid.wages[from + i] : wage * wageErrors[i * count + n]));

    yield {
      choose(budget: Budget): Jobs {
        const [hours, wages] = [0, 1].map(() => new Float64Array(size * count));
        for (let n = 0; n < count; n++) {
          const own = wagesIn(budget, n);
          const build = lineBuilder(sample, budget, from, own, after.line);
          for (let i = 0, j = n; i < size; i++, j += count) {
            wages[j] = own[i];
            if (offGrid?.has(from + i)) {
              const isRepeated = n > 0 && logTastes[j] === logTastes[j - 1];
              hours[j] = isRepeated ? hours[j - 1] : offGrid.hours(budget, from + i, logTastes[j]);
              continue;
            }
            build(after.line, i);
            hours[j] = bestBundle(after, logTastes[j]).hours;
          }
        }
        return { from, households: size, starts: evenStarts(size, count), hours: [hours], wages: [wages] };
      },
      equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
        const variations = new Float64Array(size * count);
        for (let n = 0; n < count; n++) {
          const [buildBefore, buildAfter] = [baseline, reform].map((budget) =>
            lineBuilder(sample, budget, from, wagesIn(budget, n), after.line),
          );
          for (let i = 0, j = n; i < size; i++, j += count) {
            if (offGrid?.has(from + i)) {
              const isRepeated = n > 0 && logTastes[j] === logTastes[j - 1];
              variations[j] = isRepeated
                ? variations[j - 1]
                : offGrid.variation(baseline, reform, from + i, logTastes[j]);
              continue;
            }
            buildBefore(before.line, i);
            buildAfter(after.line, i);
            variations[j] = drawnVariation(before, after, logTastes[j]);
          }
        }
        return variations;
      },
    };
  }
}

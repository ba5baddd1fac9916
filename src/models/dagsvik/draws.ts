// Households with their wage and taste errors drawn.
import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { evenStarts } from "../../kernel/frame.js";
import { randomStream } from "../../numerics/random.js";
import type { Draws } from "../../simulation/behavior.js";
import { Envelope } from "./envelope.js";
import type { Line } from "./line.js";
import type { Market } from "./market.js";
import { tracerOf } from "./tracers.js";
import { tangentTaste } from "./utility.js";
import { variationAt } from "./welfare.js";

/** The best hours: those of the best point, or of a tangency on the stretch to either side of it. */
function bestHours(line: Line, envelope: Envelope, logTaste: number): number {
  const { preferences, hours, surplus, joined } = line;
  const best = envelope.points[envelope.stepAt(logTaste)];
  for (let end = best; end <= Math.min(best + 1, line.length - 1); end++) {
    if (!joined[end]) continue;
    const span = hours[end] - hours[end - 1];
    const netWage = (surplus[end] - surplus[end - 1]) / span;
    const first = tangentTaste(preferences, surplus[end - 1], hours[end - 1], netWage);
    const last = tangentTaste(preferences, surplus[end], hours[end], netWage);
    if (first > logTaste && logTaste > last && first < Infinity)
      return hours[end - 1] + (span * (first - logTaste)) / (first - last);
  }
  return hours[best];
}

export function drawsOn(
  market: Market,
  newLine: () => Line,
  from: number,
  to: number,
  count: number,
  seed: number,
): Draws {
  const { households } = market;
  const size = to - from;
  const [wageErrors, logTastes] = [0, 1].map(() => new Float64Array(size * count));
  for (let i = 0; i < size; i++) {
    const random = randomStream(seed, "dagsvik", households.budget.sample.rows[from + i]);
    for (let j = i * count; j < (i + 1) * count; j++) {
      const u = random.normal();
      wageErrors[j] = Math.exp(market.wageSd * u);
      logTastes[j] = market.tastes[from + i] + market.loading * u + market.tasteSd * random.normal();
    }
  }
  const wagesIn = (budget: Budget, draw: number): Float64Array =>
    market
      .wages(budget)
      .subarray(from, to)
      .map((wage, i) => wage * wageErrors[i * count + draw]);
  const [line, other, envelope] = [newLine(), newLine(), new Envelope()];

  return {
    choose(budget: Budget): Jobs {
      const [hours, wages] = [0, 1].map(() => new Float64Array(size * count));
      for (let draw = 0; draw < count; draw++) {
        const own = wagesIn(budget, draw);
        const trace = tracerOf(households, budget, from, own, line);
        for (let i = 0, j = draw; i < size; i++, j += count) {
          trace(line, i);
          envelope.solve(line);
          hours[j] = bestHours(line, envelope, logTastes[j]);
          wages[j] = own[i];
        }
      }
      return { from, households: size, starts: evenStarts(size, count), hours: [hours], wages: [wages] };
    },
    equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
      const variations = new Float64Array(size * count);
      for (let draw = 0; draw < count; draw++) {
        const [before, after] = [baseline, reform].map((budget) =>
          tracerOf(households, budget, from, wagesIn(budget, draw), line),
        );
        for (let i = 0, j = draw; i < size; i++, j += count) {
          before(other, i);
          after(line, i);
          envelope.solve(line);
          variations[j] = variationAt(other, line, envelope, logTastes[j]);
        }
      }
      return variations;
    },
  };
}

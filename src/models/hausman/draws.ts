// Households with β and the error in hours drawn.
import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { evenStarts } from "../../kernel/frame.js";
import { type RandomStream, randomStream } from "../../numerics/random.js";
import { runsOf } from "../../survey/sample.js";
import type { Draws } from "../behavior.js";
import { bestChoice, compensation } from "./choice.js";
import type { HausmanHouseholds } from "./households.js";
import { isSameLine } from "./lines.js";
import { withError } from "./observed-hours.js";

/** `draw` gives one β and one error of household i. */
export function* hausmanDraws(
  { survey: { sample }, setsOf, on }: HausmanHouseholds,
  count: number,
  seed: number,
  draw: (i: number, random: RandomStream) => readonly [beta: number, error: number],
): Generator<Draws & { readonly from: number }> {
  for (const [from, to] of runsOf(sample.households, count)) {
    const [betas, errors] = [0, 1].map(() => new Float64Array((to - from) * count));
    for (let i = from, j = 0; i < to; i++) {
      const random = randomStream(seed, "hausman draws", sample.rows[i]);
      for (let n = 0; n < count; n++, j++) [betas[j], errors[j]] = draw(i, random);
    }
    const householdOf = (j: number): number => from + Math.floor(j / count);
    yield {
      from,
      choose(budget: Budget): Jobs {
        const problemOf = on(setsOf(budget).lines);
        const hours = betas.map((beta, j) => withError(bestChoice(problemOf(householdOf(j)), beta).hours, errors[j]));
        return { from, households: to - from, starts: evenStarts(to - from, count), hours: [hours] };
      },
      equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
        const [before, after] = [on(setsOf(baseline).lines), on(setsOf(reform).lines)];
        return betas.map((beta, j) => {
          const i = householdOf(j);
          if (isSameLine(before(i).lines, after(i).lines, i)) return 0;
          return compensation(before(i), beta, bestChoice(after(i), beta).level);
        });
      },
    };
  }
}

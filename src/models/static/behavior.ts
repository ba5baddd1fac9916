import type { Budget } from "../../budget/budget.js";
import { cachedIncomesAt } from "../../budget/cached-incomes.js";
import { evenStarts } from "../../kernel/frame.js";
import { runsOf, type Sample } from "../../survey/sample.js";
import type { Behavior, Choices, Draws } from "../behavior.js";

/** One job for each household, the observed one. Nobody chooses, so the jobs have no hours of their own. */
export function staticBehavior({ households }: Sample): Behavior {
  const run: Choices = {
    from: 0,
    households,
    starts: evenStarts(households, 1),
    hours: [],
    probabilities: new Float64Array(households).fill(1),
  };
  const choices = (): Choices[] => [run];

  /** With no response, it is the change in disposable income. */
  function equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
    const [before, after] = [baseline, reform].map((own) => cachedIncomesAt(own, run).consumption);
    const changes = new Float64Array(households);
    for (let i = 0; i < households; i++) changes[i] = after[i] - before[i];
    return changes;
  }

  return {
    choices,
    compensatedChoices: choices,
    equivalentVariation,
    welfare(baseline, reform, threshold) {
      const variation = equivalentVariation(baseline, reform);
      return {
        variation,
        winners: variation.map((gain) => Number(gain > threshold)),
        losers: variation.map((gain) => Number(gain < -threshold)),
      };
    },
    *draws(count): Generator<Draws> {
      for (const [from, to] of runsOf(households, count)) {
        yield {
          choose: () => ({ from, households: to - from, starts: evenStarts(to - from, count), hours: [] }),
          equivalentVariation(baseline, reform): Float64Array {
            const changes = equivalentVariation(baseline, reform).subarray(from, to);
            return new Float64Array(changes.length * count).map((_, j) => changes[Math.floor(j / count)]);
          },
        };
      }
    },
  };
}

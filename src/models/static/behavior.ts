import { type Budget, incomesAt, observedJobs } from "../../budget/budget.js";
import { evenStarts } from "../../kernel/frame.js";
import { runsOf, type Sample } from "../../survey/sample.js";
import type { Behavior, Choices, Draws } from "../behavior.js";

/** With no response, the equivalent variation is the change in disposable income. */
function incomeChanges(baseline: Budget, reform: Budget, from: number, to: number): Float64Array {
  const [before, after] = [baseline, reform].map((own) => incomesAt(own, observedJobs(own, from, to)).consumption);
  return after.map((income, i) => income - before[i]);
}

/** One job for each household, the observed one. Nobody chooses, so the jobs have no hours of their own. */
export function staticBehavior({ households }: Sample): Behavior {
  function* choices(budget: Budget): Generator<Choices> {
    for (const [from, to] of runsOf(households))
      yield { ...observedJobs(budget, from, to), probabilities: new Float64Array(to - from).fill(1) };
  }

  function equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
    const changes = new Float64Array(households);
    for (const [from, to] of runsOf(households)) changes.set(incomeChanges(baseline, reform, from, to), from);
    return changes;
  }

  return {
    choices,
    compensatedChoices: (_, budget) => choices(budget),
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
            const changes = incomeChanges(baseline, reform, from, to);
            return new Float64Array(changes.length * count).map((_, j) => changes[Math.floor(j / count)]);
          },
        };
      }
    },
  };
}

// Behavior under the joint likelihood. A wage that is not seen has the density f(w) P(h | w), normalized, so a
// household is a mixture of households with known wages.
import { type Budget, choosers } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { evenStarts } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { randomStream } from "../../numerics/random.js";
import type { Behavior, Choices, Draws, Welfare } from "../behavior.js";
import type { HausmanHouseholds } from "./households.js";
import { hoursLogLikelihood } from "./likelihood.js";
import { logWageTerm, type UnseenWageGrid } from "./wage-nodes.js";

/** By node: its probability given the household's hours, or by the wage equation alone if no wage explains those. */
export function wagePosteriors(
  { survey, setsOf, on, taste, sigma }: HausmanHouseholds,
  nodes: UnseenWageGrid,
  equation: Vector,
): Float64Array {
  const [{ hours }] = choosers(survey);
  const shares = new Float64Array(hours.length).fill(1);
  for (let i = 0; i + 1 < nodes.starts.length; i++) {
    const first = nodes.starts[i];
    const own = shares.subarray(first, nodes.starts[i + 1]);
    if (own.length === 1) continue;
    const problemOf = on(setsOf(survey).lines);
    const prior = own.map((_, n) => logWageTerm(nodes, equation, first + n));
    const joint = prior.map((term, n) => term + hoursLogLikelihood(problemOf(first + n), hours[first], taste, sigma));
    const logs = joint.some(Number.isFinite) ? joint : prior;
    const largest = Math.max(...logs);
    const odds = logs.map((log) => Math.exp(log - largest));
    const total = odds.reduce((a, b) => a + b);
    own.set(odds.map((value) => value / total));
  }
  return shares;
}

export interface WageMixture {
  readonly nodes: UnseenWageGrid;
  readonly shares: Float64Array;
  /** The households' rows in the survey. */
  readonly rows: Int32Array;
  atNodes(budget: Budget): Budget;
}

function* mixedChoices({ nodes: { owners, wages }, shares }: WageMixture, runs: Iterable<Choices>): Generator<Choices> {
  for (const run of runs) {
    const from = owners[run.from];
    const households = owners[run.from + run.households - 1] + 1 - from;
    const starts = new Int32Array(households + 1);
    const probabilities = run.probabilities.slice();
    const paid = new Float64Array(probabilities.length);
    for (let n = 0, node = run.from; n < run.households; n++, node++) {
      starts[owners[node] - from + 1] = run.starts[n + 1];
      for (let j = run.starts[n]; j < run.starts[n + 1]; j++) {
        probabilities[j] *= shares[node];
        paid[j] = wages[node];
      }
    }
    yield { from, households, starts, hours: run.hours, wages: [paid], probabilities };
  }
}

/** Each draw takes a node, and that node's draw of the same number. */
function mixedDraws(
  { nodes, shares, rows, atNodes }: WageMixture,
  runs: readonly Draws[],
  count: number,
  seed: number,
): Draws {
  const taken = new Int32Array(rows.length * count);
  for (let i = 0; i < rows.length; i++) {
    const random = randomStream(seed, "hausman wages", rows[i]);
    for (let j = i * count; j < (i + 1) * count; j++) {
      let node = nodes.starts[i];
      for (let left = random.uniform(); node + 1 < nodes.starts[i + 1] && left > shares[node]; node++)
        left -= shares[node];
      taken[j] = node;
    }
  }
  function collect(valuesOf: (run: Draws) => Float64Array): Float64Array {
    const all = new Float64Array(shares.length * count);
    let length = 0;
    for (const values of runs.map(valuesOf)) {
      all.set(values, length);
      length += values.length;
    }
    return Float64Array.from(taken, (node, j) => all[node * count + (j % count)]);
  }
  return {
    choose: (budget): Jobs => ({
      from: 0,
      households: rows.length,
      starts: evenStarts(rows.length, count),
      hours: [collect((run) => run.choose(atNodes(budget)).hours[0])],
      wages: [Float64Array.from(taken, (node) => nodes.wages[node])],
    }),
    equivalentVariation: (baseline, reform) =>
      collect((run) => run.equivalentVariation(atNodes(baseline), atNodes(reform))),
  };
}

/** `byNode` is the behavior of one household for each node. */
export function mixedBehavior(mixture: WageMixture, byNode: Behavior): Behavior {
  const { nodes, shares, rows, atNodes } = mixture;
  const { desiredChoices, measures, unexplained } = byNode;
  function mean(values: Float64Array): Float64Array {
    const means = new Float64Array(rows.length);
    for (let j = 0; j < values.length; j++) means[nodes.owners[j]] += shares[j] * values[j];
    return means;
  }
  return {
    choices: (budget) => mixedChoices(mixture, byNode.choices(atNodes(budget))),
    desiredChoices: desiredChoices && ((budget) => mixedChoices(mixture, desiredChoices(atNodes(budget)))),
    compensatedChoices: (baseline, budget) =>
      mixedChoices(mixture, byNode.compensatedChoices(atNodes(baseline), atNodes(budget))),
    welfare(baseline, reform, threshold): Welfare {
      const { variation, winners, losers } = byNode.welfare(atNodes(baseline), atNodes(reform), threshold);
      return { variation: mean(variation), winners: mean(winners), losers: mean(losers) };
    },
    equivalentVariation: (baseline, reform) => mean(byNode.equivalentVariation(atNodes(baseline), atNodes(reform))),
    measures:
      measures &&
      ((budget) =>
        Object.fromEntries(Object.entries(measures(atNodes(budget))).map(([key, values]) => [key, mean(values)]))),
    draws: (count, seed) => [mixedDraws(mixture, [...byNode.draws(count, seed)], count, seed)],
    unexplained: unexplained && mean(unexplained).map(Math.round),
  };
}

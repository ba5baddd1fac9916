import { apply, inputsOf, substitute } from "../../formula/graph.js";
import { faultAt } from "../../input/place.js";
import { vectorFunction } from "../../kernel/evaluate.js";
import { withInputs } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { randomStream } from "../../numerics/random.js";
import { householdValues, numberKeys } from "../../survey/design.js";
import { frameOf, rowsOf, runsOf, type Sample } from "../../survey/sample.js";
import { classShares, drawClass } from "../latent-classes/shares.js";
import { acrossClasses, CLASS } from "../latent-classes/spec.js";
import { type Logit, peopleOf } from "./likelihood.js";

/**
 * 1 in each group's row of highest utility, once an extreme-value error is added to each, and 0 in the others.
 * The groups of one person have the same class and random coefficients.
 */
export function drawChoices(model: Logit, sample: Sample, theta: Vector, seed: number): Float64Array {
  const { utility, classes, person } = model;
  const { shocks } = model.tastes;
  const parameters = new Map((classes ?? model).nodes.map((node, k) => [node, theta[k]]));
  const [formula] = substitute([acrossClasses(classes, utility.value)], parameters);
  const keys = person ? householdValues(sample.name, sample, person) : sample.weights.map((_, i) => i);
  const { codes: people } = numberKeys(keys);
  const shares = classes && classShares(classes, peopleOf(model, classes, sample), theta);
  const starts = sample.starts as Int32Array;
  const inputs = inputsOf(formula);
  const compute = vectorFunction([apply("spread", formula)]);
  const chosen = new Float64Array(sample.rows.length);
  const withoutAlternative: number[] = [];
  for (const [from, to] of runsOf(sample.households, sample.rows.length / sample.households)) {
    const tastes = shocks.map((shock, k) => {
      const normal = (i: number): number => randomStream(seed, "tastes", people[from + i], k).normal();
      return [shock, Float64Array.from({ length: to - from }, (_, i) => normal(i))] as const;
    });
    const drawnClasses = Float64Array.from(people.subarray(from, to), (n) =>
      shares ? drawClass(shares, n, randomStream(seed, "class", n)) : 0,
    );
    const [utilities] = compute(withInputs(frameOf(sample, inputs, from, to), [...tastes, [CLASS, drawnClasses]]));
    for (let i = from; i < to; i++) {
      const random = randomStream(seed, "synthesis", i);
      let [taken, best] = [-1, -Infinity];
      for (let j = starts[i]; j < starts[i + 1]; j++) {
        const own = utilities[j - starts[from]] + random.gumbel();
        if (own > best) [taken, best] = [j, own];
      }
      if (taken < 0) withoutAlternative.push(i);
      else chosen[taken] = 1;
    }
  }
  if (withoutAlternative.length === 0) return chosen;
  throw faultAt(
    utility.place,
    `This is undefined in every row of the groups that begin in ${rowsOf(sample, withoutAlternative)} of ${sample.name}. Drop them with data.where.`,
  );
}

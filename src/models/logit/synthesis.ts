import type { Node } from "../../formula/graph.js";
import { apply, inputsOf } from "../../formula/graph.js";
import { faultAt, type Placed } from "../../input/place.js";
import { vectorFunction } from "../../kernel/evaluate.js";
import { withInputs } from "../../kernel/frame.js";
import { randomStream } from "../../numerics/random.js";
import { frameOf, rowsOf, runsOf, type Sample } from "../../survey/sample.js";

/**
 * 1 in each group's row of highest utility, once an extreme-value error is added to each, and 0 in the others.
 * Groups with the same number in `people` have the same shocks.
 */
export function drawChoices(
  sample: Sample,
  utility: Placed<Node>,
  shocks: readonly Node[],
  people: ArrayLike<number>,
  seed: number,
): Float64Array {
  const starts = sample.starts as Int32Array;
  const inputs = inputsOf(utility.value);
  const compute = vectorFunction([apply("spread", utility.value)]);
  const chosen = new Float64Array(sample.rows.length);
  const stranded: number[] = [];
  for (const [from, to] of runsOf(sample.households, sample.rows.length / sample.households)) {
    const tastes = shocks.map((shock, k) => {
      const normal = (i: number): number => randomStream(seed, "tastes", people[from + i], k).normal();
      return [shock, Float64Array.from({ length: to - from }, (_, i) => normal(i))] as const;
    });
    const [utilities] = compute(withInputs(frameOf(sample, inputs, from, to), tastes));
    for (let i = from; i < to; i++) {
      const random = randomStream(seed, "synthesis", i);
      let [taken, best] = [-1, -Infinity];
      for (let j = starts[i]; j < starts[i + 1]; j++) {
        const own = utilities[j - starts[from]] + random.gumbel();
        if (own > best) [taken, best] = [j, own];
      }
      if (taken < 0) stranded.push(i);
      else chosen[taken] = 1;
    }
  }
  if (stranded.length === 0) return chosen;
  throw faultAt(
    utility.place,
    `This is undefined in every row of the groups that begin in ${rowsOf(sample, stranded)} of ${sample.name}. Drop them with data.where.`,
  );
}

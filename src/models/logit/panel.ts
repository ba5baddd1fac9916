// People who make several choices with the same tastes.
import type { Node } from "../../formula/graph.js";
import { faultAt, type Placed } from "../../input/place.js";
import { countObservations, groupRows, householdValues, numberKeys, scaledToSum } from "../../survey/design.js";
import { type Design, gather, positionsWhere, rowsOf, type Sample } from "../../survey/sample.js";

export interface Panel {
  /** The sample with each person's choices next to one another. */
  readonly sample: Sample;
  /** Person i makes the choices from starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array;
  /** The person who made each of the original sample's choices. */
  readonly units: Int32Array;
  /** By person. */
  readonly design: Design;
}

export function panelOf(sample: Sample, person: Placed<Node>): Panel {
  const positions = Int32Array.from({ length: sample.households }, (_, i) => i);
  const { codes: units } = numberKeys(householdValues(sample.name, sample, person));
  const { rows: order, starts } = groupRows(positions, units);
  const firsts = starts.subarray(0, -1).map((start) => order[start]);
  for (const [key, values] of [
    ["frequency", sample.frequencies],
    ["weight", sample.weights],
    ["cluster", sample.clusters],
    ["strata", sample.strata],
  ] as const) {
    const differs = (i: number): boolean =>
      order.subarray(starts[i], starts[i + 1]).some((choice) => values?.[choice] !== values?.[firsts[i]]);
    const uneven = positionsWhere(firsts.length, differs).map((i) => firsts[i]);
    if (uneven.length === 0) continue;
    throw faultAt(
      person.place,
      `data.${key} differs between the choices of the people who begin in ${rowsOf(sample, uneven)} of ${sample.name}. A person is one observation: give all of their rows one value.`,
    );
  }

  const before = sample.starts as Int32Array;
  const rows = new Int32Array(sample.rows.length);
  const after = new Int32Array(before.length);
  order.forEach((choice, i) => {
    rows.set(sample.rows.subarray(before[choice], before[choice + 1]), after[i]);
    after[i + 1] = after[i] + before[choice + 1] - before[choice];
  });
  const byPerson = (codes?: Int32Array): Int32Array | undefined => codes && firsts.map((choice) => codes[choice]);
  const weights = gather(sample.weights, firsts);
  const frequencies = sample.frequencies && gather(sample.frequencies, firsts);
  return {
    sample: {
      name: sample.name,
      households: sample.households,
      rows,
      starts: after,
      weights: gather(sample.weights, order),
    },
    starts,
    units,
    design: {
      weights: scaledToSum(weights, countObservations({ weights, frequencies })),
      frequencies,
      clusters: byPerson(sample.clusters),
      strata: byPerson(sample.strata),
      stratumSizes: sample.stratumSizes,
      singleCluster: sample.singleCluster,
    },
  };
}

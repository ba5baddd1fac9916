// People who make several choices with the same tastes.
import type { Node } from "../../formula/graph.js";
import { faultAt, type Placed } from "../../input/place.js";
import { countObservations, groupRows, householdValues, numberKeys, scaledToSum } from "../../survey/design.js";
import { type Design, gather, positionsWhere, rowsOf, type Sample } from "../../survey/sample.js";

export interface ChoicePanel {
  /** The sample with each person's choices next to one another. */
  readonly sample: Sample;
  /** Person i makes the choices from starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array;
  /** The person who made each of the original sample's choices. */
  readonly units: Int32Array;
  /** By person. */
  readonly design: Design;
}

/** Refuses values, one for each choice, that differ between the choices of one person. */
function requireSameForPerson(
  sample: Sample,
  units: Int32Array,
  firsts: Int32Array,
  { value: values, place }: Placed<ArrayLike<number> | undefined>,
  subject: string,
): void {
  if (!values) return;
  const differing = positionsWhere(units.length, (choice) => values[choice] !== values[firsts[units[choice]]]);
  const uneven = [...new Set(differing.map((choice) => firsts[units[choice]]))].sort((a, b) => a - b);
  if (uneven.length === 0) return;
  throw faultAt(
    place,
    `${subject} differs between the choices of the people who begin in ${rowsOf(sample, uneven)} of ${sample.name}. A person is one observation: give all of their rows one value.`,
  );
}

/** A formula's one value for each person. Without `person`, each choice is one. */
export function personValues(sample: Sample, person: Placed<Node> | undefined, formula: Placed<Node>): Float64Array {
  const values = householdValues(sample.name, sample, formula);
  if (!person) return values;
  const { units, firsts } = choicesByPerson(sample, person);
  requireSameForPerson(sample, units, firsts, { ...formula, value: values }, "This");
  return gather(values, firsts);
}

/** The person of each choice; the choices in the order of the people, and where each person's begin; each one's first. */
function choicesByPerson(
  sample: Sample,
  person: Placed<Node>,
): Record<"units" | "order" | "starts" | "firsts", Int32Array> {
  const positions = Int32Array.from({ length: sample.households }, (_, i) => i);
  const { codes: units } = numberKeys(householdValues(sample.name, sample, person));
  const { rows: order, starts } = groupRows(positions, units);
  return { units, order, starts, firsts: starts.subarray(0, -1).map((start) => order[start]) };
}

export function groupByPerson(sample: Sample, person: Placed<Node>): ChoicePanel {
  const { units, order, starts, firsts } = choicesByPerson(sample, person);
  for (const [key, value] of [
    ["frequency", sample.frequencies],
    ["weight", sample.weights],
    ["cluster", sample.clusters],
    ["strata", sample.strata],
  ] as const) {
    requireSameForPerson(sample, units, firsts, { value, place: person.place }, `data.${key}`);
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

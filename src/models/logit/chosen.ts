import type { Node } from "../../formula/graph.js";
import { refuse } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import type { Placed } from "../../input/place.js";
import { rowsOf, type Sample, valuesIn } from "../../survey/sample.js";

/** The sample with each group's chosen row moved to its front, where the kernel expects it. */
export function withChosenFirst(sample: Sample, chosen: Placed<Node>): Sample {
  const starts = sample.starts as Int32Array;
  const [marks] = valuesIn(sample.rows, [chosen.value]);
  const rows = sample.rows.slice();
  const [none, several]: number[][] = [[], []];
  for (let i = 0; i < sample.households; i++) {
    let found = 0;
    for (let j = starts[i]; j < starts[i + 1]; j++) {
      if (marks[j] !== 0 && found++ === 0) [rows[starts[i]], rows[j]] = [rows[j], rows[starts[i]]];
    }
    if (found !== 1) (found === 0 ? none : several).push(i);
  }
  const fault = (groups: readonly number[], what: string, remedy: string): string[] =>
    groups.length === 0
      ? []
      : [
          `${sample.name}: ${count(groups.length, "group has", "groups have")} ${what} (beginning in ${rowsOf(sample, groups)}). Exactly one row of a group must be chosen (${chosen.place.describe()}). ${remedy}`,
        ];
  refuse([
    ...fault(none, "no chosen row", "Check that data.where does not remove it, or drop the whole group."),
    ...fault(
      several,
      "more than one chosen row",
      'Check that "group" names one choice, not a person who makes several.',
    ),
  ]);
  return { ...sample, rows };
}

// Chooses a study's rows, and accounts for every one that is left out.
import { isConstant, type Node } from "../formula/graph.js";
import { InputError, refuse } from "../input/errors.js";
import { count, listRows } from "../input/phrases.js";
import type { Placed } from "../input/place.js";
import { type DesignFormulas, designOf, groupRows } from "./design.js";
import type { Survey } from "./load.js";
import { missingInputsOf, UNDEFINED, unmetPrecondition } from "./missing-inputs.js";
import { positionsWhere, rowsOf, type SampleCounts, type SelectedSample, valuesByRun, valuesIn } from "./sample.js";

/** Something that is wrong with a row, and that only the user can decide about. */
export interface Check {
  /** Positive in the rows that fail. */
  readonly fails: Node;
  /** What follows the number of households and their rows, such as "negative hours. Drop them with ...". */
  readonly fault: string;
}

export interface Selection extends DesignFormulas {
  readonly where?: Placed<Node>;
  /** True for the units of the segment that is wanted. */
  readonly segment?: Placed<Node>;
  /** Rows with the same value are one household's alternatives. They are kept or left out together. */
  readonly group?: Placed<Node>;
  /** A row is left out if one of these needs a cell that is missing. They may hold parameters and other inputs. */
  readonly needs: readonly Placed<Node>[];
  readonly checks: readonly Check[];
}

export const OTHER_SEGMENTS = "being outside the segment";

function codesIn(reasonCodes: Float64Array): Set<number> {
  const codes = new Set<number>();
  for (let i = 0; i < reasonCodes.length; i++) if (reasonCodes[i] !== 0) codes.add(reasonCodes[i]);
  return codes;
}

export function selectSample(survey: Survey, selection: Selection): { sample: SelectedSample; counts: SampleCounts } {
  const { where, segment, group, weight, frequency, cluster, strata, needs, checks } = selection;
  const read = survey.table.numRows;
  const leftOut = new Map<string, number>();
  let rows = new Int32Array(read);
  for (let i = 0; i < read; i++) rows[i] = i;
  let groups: Float64Array | undefined;

  /** Leaves out the rows at some positions and, once rows are grouped, the rest of their groups. */
  function leaveOut(positions: readonly number[], reason: string): void {
    if (positions.length === 0) return;
    const before = rows.length;
    const keys = groups;
    if (keys) {
      const dropped = new Set(positions.map((i) => keys[i]));
      rows = rows.filter((_, i) => !dropped.has(keys[i]));
      groups = keys.filter((key) => !dropped.has(key));
    } else {
      for (const i of positions) rows[i] = -1;
      rows = rows.filter((row) => row >= 0);
    }
    leftOut.set(reason, (leftOut.get(reason) ?? 0) + before - rows.length);
  }

  /** Leaves out the rows that miss a cell, and then refuses those in which a formula is still undefined. */
  function require(formulas: readonly (Placed<Node> | undefined)[]): void {
    const undefinedFormulas = formulas.flatMap((formula) => {
      if (!formula) return [];
      const { reasonCode, columns } = missingInputsOf(formula.value);
      const codes = isConstant(reasonCode, 0) ? new Set<number>() : codesIn(valuesIn(rows, [reasonCode])[0]);
      for (const code of [...codes].filter((found) => found !== UNDEFINED).sort((a, b) => a - b)) {
        const [reasonCodes] = valuesIn(rows, [reasonCode]);
        leaveOut(
          positionsWhere(rows.length, (i) => reasonCodes[i] === code),
          `missing ${columns[code - 1].name}`,
        );
      }
      return codes.has(UNDEFINED) ? [{ reasonCode, ...formula }] : [];
    });
    refuse(
      undefinedFormulas.flatMap(({ reasonCode, value, place }) => {
        const bad = failing(reasonCode);
        const unmet = unmetPrecondition(
          value,
          Int32Array.from(bad, (i) => rows[i]),
          survey.name,
        );
        if (unmet) return [unmet];
        const fault = `This is undefined in ${count(bad.length, "row")} of ${survey.name} (${rowsOf({ rows }, bad)}), as the log of 0 or a division by 0 is. Drop them with data.where, or guard the formula with if(...).`;
        return bad.length > 0 ? [`${place.describe()}  ${fault}`] : [];
      }),
    );
  }

  function failing(test: Node): number[] {
    const positions: number[] = [];
    for (const [from, [values]] of valuesByRun(rows, [test]))
      for (let i = 0; i < values.length; i++) if (values[i] > 0) positions.push(from + i);
    return positions;
  }

  /** Refuses the rows in which a weight or frequency is invalid, and leaves out those in which it is zero. */
  function requireWeights(
    formula: Placed<Node>,
    key: string,
    fault: string,
    isValid: (value: number) => boolean,
  ): void {
    require([formula]);
    const [values] = valuesIn(rows, [formula.value]);
    const invalid = positionsWhere(rows.length, (i) => !isValid(values[i])).map((i) => rows[i] + 1);
    if (invalid.length > 0) {
      const hint = key === "frequency" ? " Sampling weights go under data.weight." : "";
      throw new InputError(
        `${formula.place.describe()}  The ${key} is ${fault} in ${listRows(invalid)} of ${survey.name}. Drop them with data.where, or declare the code missing in the schema.${hint}`,
      );
    }
    leaveOut(
      positionsWhere(rows.length, (i) => values[i] === 0),
      `${key} of zero`,
    );
  }

  if (where) {
    require([where]);
    const [keeps] = valuesIn(rows, [where.value]);
    leaveOut(
      positionsWhere(rows.length, (i) => keeps[i] === 0),
      "data.where",
    );
  }
  if (segment) {
    const [belongs] = valuesIn(rows, [segment.value]);
    const before = rows.length;
    rows = rows.filter((_, i) => belongs[i] !== 0);
    if (rows.length < before) leftOut.set(OTHER_SEGMENTS, before - rows.length);
  }
  if (group) {
    require([group]);
    [groups] = valuesIn(rows, [group.value]);
  }
  if (weight) requireWeights(weight, "weight", "negative", (value) => value >= 0);
  if (frequency) {
    const isCount = (value: number): boolean => Number.isSafeInteger(value) && value >= 0;
    requireWeights(frequency, "frequency", "negative or not a whole number", isCount);
  }
  refuse(
    checks.flatMap(({ fails, fault }) => {
      const bad = failing(fails);
      if (bad.length === 0) return [];
      const subject = group
        ? count(bad.length, "row has", "rows have")
        : count(bad.length, "household has", "households have");
      return [`${survey.name} (${rowsOf({ rows }, bad)}): ${subject} ${fault}`];
    }),
  );
  require([cluster, strata, ...needs]);

  const counts = { read, used: rows.length, left_out: [...leftOut].map(([reason, n]) => ({ reason, rows: n })) };
  if (rows.length === 0) {
    const remedy = read === 0 ? "Name a file that holds data." : "Loosen data.where, or use columns that have values.";
    throw new InputError(
      `${(where ? `${where.place.describe()}  ` : "") + survey.name}: the sample is empty. ${describeCounts(counts)} ${remedy}`,
    );
  }
  const layout = groups ? groupRows(rows, groups) : { rows, households: rows.length };
  const design = designOf(survey.name, layout, read, { ...selection, observation: selection.observation ?? group });
  return { sample: { name: survey.name, ...layout, ...design }, counts };
}

/** `753 rows read, 414 used; left out: 339 for data.where.` */
export function describeCounts({ read, used, left_out }: SampleCounts): string {
  const reasons = left_out.map(({ reason, rows }) => `${rows.toLocaleString("en-US")} for ${reason}`).join(", ");
  return `${count(read, "row")} read, ${used.toLocaleString("en-US")} used${reasons && `; left out: ${reasons}`}.`;
}

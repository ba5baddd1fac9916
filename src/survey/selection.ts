// Chooses a study's rows, and accounts for every one that is left out.
import { isConstant, type Node } from "../formula/graph.js";
import { InputError, refuse } from "../input/errors.js";
import { count, listRows } from "../input/phrases.js";
import type { Placed } from "../input/place.js";
import { type DesignFormulas, designOf, groupRows, type StratumSizes, stratumSizesIn } from "./design.js";
import type { Survey } from "./load.js";
import { missingInputsOf, UNDEFINED, unmetPrecondition } from "./missing-inputs.js";
import {
  everyRow,
  positionsWhere,
  rowsOf,
  type SampleCounts,
  type SelectedSample,
  valuesByRun,
  valuesIn,
} from "./sample.js";

/** Something that is wrong with a row, and that only the user can decide about. */
export interface Check {
  /** Positive in the rows that fail. */
  readonly fails: Node;
  /** What follows the number of households and their rows, such as "negative hours. Drop them with ...". */
  readonly fault: string;
}

/** What `where` and `segment` select, found for all of a spec's segments at once. */
export interface AssignedRows {
  readonly rows: Int32Array;
  readonly leftOut: SampleCounts["left_out"];
  /** The whole survey's, where each row is an observation. */
  stratumSizes(): StratumSizes;
}

export interface Selection extends DesignFormulas {
  readonly where?: Placed<Node>;
  /** True for the units of the segment that is wanted. */
  readonly segment?: Placed<Node>;
  /** With these, `where` and `segment` are not evaluated again. */
  readonly assigned?: AssignedRows;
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

/** Whether each test is above zero in some row. In one pass the tests share their columns and terms. */
function holdAnywhere(rows: Int32Array, tests: readonly Node[]): boolean[] {
  const open = tests.filter((test) => !isConstant(test, 0));
  const holding = new Set<Node>();
  for (const [, results] of open.length > 0 ? valuesByRun(rows, open) : []) {
    for (const [k, values] of results.entries()) if (hasPositive(values)) holding.add(open[k]);
  }
  return tests.map((test) => holding.has(test));
}

function hasPositive(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (values[i] > 0) return true;
  return false;
}

function withoutPositions(rows: Int32Array, ascending: readonly number[]): Int32Array {
  const kept = new Int32Array(rows.length - ascending.length);
  for (let i = 0, skipped = 0; i < rows.length; i++) {
    if (skipped < ascending.length && ascending[skipped] === i) skipped++;
    else kept[i - skipped] = rows[i];
  }
  return kept;
}

export function selectSample(survey: Survey, selection: Selection): { sample: SelectedSample; counts: SampleCounts } {
  const { where, segment, assigned, group, weight, frequency, cluster, strata, needs, checks } = selection;
  const read = survey.table.numRows;
  const leftOut = new Map(assigned?.leftOut.map(({ reason, rows }) => [reason, rows]));
  let rows = assigned?.rows ?? everyRow(read);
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
    } else rows = withoutPositions(rows, positions);
    leftOut.set(reason, (leftOut.get(reason) ?? 0) + before - rows.length);
  }

  /** Leaves out the rows that miss a cell, and then refuses those in which a formula is still undefined. */
  function require(formulas: readonly (Placed<Node> | undefined)[]): void {
    const given = formulas.flatMap((formula) => (formula ? { formula, ...missingInputsOf(formula.value) } : []));
    const hasGaps = holdAnywhere(
      rows,
      given.map(({ reasonCode }) => reasonCode),
    );
    const undefinedFormulas = given.flatMap(({ formula, reasonCode, columns }, k) => {
      if (!hasGaps[k]) return [];
      const codes = codesIn(valuesIn(rows, [reasonCode])[0]);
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

  if (where && !assigned) {
    require([where]);
    const [keeps] = valuesIn(rows, [where.value]);
    leaveOut(
      positionsWhere(rows.length, (i) => keeps[i] === 0),
      "data.where",
    );
  }
  if (segment && !assigned) {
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
  const isFailed = holdAnywhere(
    rows,
    checks.map(({ fails }) => fails),
  );
  refuse(
    checks.flatMap(({ fails, fault }, k) => {
      if (!isFailed[k]) return [];
      const bad = failing(fails);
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
  const formulas = { ...selection, observation: selection.observation ?? group };
  const sizes = (): StratumSizes =>
    assigned && !formulas.observation ? assigned.stratumSizes() : stratumSizesIn(read, formulas);
  const design = designOf(survey.name, layout, formulas, rows.length < read ? sizes : undefined);
  return { sample: { name: survey.name, ...layout, ...design }, counts };
}

/** `753 rows read, 414 used; left out: 339 for data.where.` */
export function describeCounts({ read, used, left_out }: SampleCounts): string {
  const reasons = left_out.map(({ reason, rows }) => `${rows.toLocaleString("en-US")} for ${reason}`).join(", ");
  return `${count(read, "row")} read, ${used.toLocaleString("en-US")} used${reasons && `; left out: ${reasons}`}.`;
}

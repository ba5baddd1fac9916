// The columns of the files that go to a calculator and come back.
import { bindFormula } from "../../formula/bind.js";
import { HOUSEHOLD } from "../../formula/graph.js";
import { quoteName } from "../../formula/parse.js";
import type { Formula } from "../../formula/scope.js";
import { InputError } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import type { Place } from "../../input/place.js";
import type { Survey } from "../../survey/load.js";
import { positionsWhere, rowsOf, valuesIn } from "../../survey/sample.js";
import { columnScope } from "../../survey/survey-scope.js";

/** The names of the jobs' columns that are read back. */
export const EXPORTED = {
  job: "job",
  row: "row",
  hours: (worker: string): string => `${worker}_hours`,
  earnings: (worker: string): string => `${worker}_earnings`,
  nonlaborIncome: "nonlabor_income",
  grossIncome: "gross_income",
  onGrid: "on_grid",
  persons: "persons_in_household",
  members: "persons_in_unit",
} as const;

export const EXPORT_AGAIN =
  'Run "laborlab alternatives" and the calculator again, and keep all the exported rows and columns.';

/** A file's columns of numbers, none of which may have a missing value. */
export interface CompleteColumns {
  readonly name: string;
  formula(value: Formula, place: Place): Float64Array;
  optional(name: string): Float64Array | undefined;
  required(names: readonly string[]): Float64Array[];
}

/** `noun` is what a row of the file is. */
export function completeColumns(file: Survey, noun: "job" | "person", place: Place): CompleteColumns {
  const scope = columnScope(file, HOUSEHOLD);
  const rows = new Int32Array(file.table.numRows).map((_, j) => j);
  const known = new Map<string, Float64Array>();

  function formula(value: Formula, at: Place): Float64Array {
    const [values] = valuesIn(rows, [bindFormula(value, at, scope)]);
    const blank = positionsWhere(rows.length, (j) => !Number.isFinite(values[j]));
    if (blank.length === 0) return values;
    throw new InputError(
      `${file.name} (${rowsOf({ rows }, blank)}): ${count(blank.length, `${noun} has`, `${noun}s have`)} a missing income. Have the calculator give every ${noun} one.`,
    );
  }
  function optional(name: string): Float64Array | undefined {
    if (!known.has(name) && scope.find(name, place)) known.set(name, formula(quoteName(name), place));
    return known.get(name);
  }
  return {
    name: file.name,
    formula,
    optional,
    required(names): Float64Array[] {
      const absent = names.filter((name) => !optional(name));
      if (absent.length > 0) throw new InputError(`${file.name} has no column ${absent.join(", ")}. ${EXPORT_AGAIN}`);
      return names.map((name) => optional(name) as Float64Array);
    },
  };
}

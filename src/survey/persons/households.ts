// Which household each person belongs to.

import { type ColumnBlock, stackColumns } from "../../formats/stack-columns.js";
import type { Column } from "../../formats/table.js";
import { mapAll } from "../../input/errors.js";
import { count, listRows, listSome, suggest } from "../../input/phrases.js";
import { faultAt, type Place, type Placed } from "../../input/place.js";
import type { NamedColumns } from "../column-rules.js";
import { positionsWhere } from "../sample.js";
import { matchName, type PersonsSchema } from "../schema.js";

export const NOBODY = -1;

export interface HouseholdIndex {
  readonly count: number;
  /** A household's id, as text. */
  readonly idOf: (household: number) => string;
  /** Each household's row in the household file, or without one its first person's row. */
  readonly rows: Int32Array;
  /** Each person's index among the households, or NOBODY. */
  readonly ofPerson: Int32Array;
}

export const householdIds = (schema: PersonsSchema): string[] => [schema.household_id].flat();
export const personIds = (schema: PersonsSchema): string[] =>
  [schema.household_id_in_persons ?? schema.household_id].flat();

export function requireColumn(sheet: NamedColumns, name: string, place: Place): Column {
  const match = matchName(name, sheet.names);
  const column = sheet.columns.find((column) => column.name === match);
  if (!column) throw faultAt(place, `${sheet.name} has no column "${name}". ${suggest(name, sheet.names)}`);
  return column;
}

/** The columns of the person file that belong to the household, and the names that therefore get no role's prefix. */
export function householdColumnsIn(
  persons: NamedColumns,
  { value, place }: Placed<PersonsSchema>,
  hasHouseholdFile: boolean,
): { readonly shared: Column[]; readonly common: (string | undefined)[] } {
  const names = [...(hasHouseholdFile ? [] : personIds(value)), ...(value.household_columns ?? [])];
  const shared = [...new Set(mapAll(names, (name) => requireColumn(persons, name, place.at("household_columns"))))];
  return {
    shared,
    common: [...shared.map(({ name }) => name), ...personIds(value).map((id) => matchName(id, persons.names))],
  };
}

/** A cell as text, or undefined if it is missing. */
export function textAt(column: Column, row: number): string | undefined {
  if (column.kind === "text") return column.texts[column.codes[row]];
  return Number.isNaN(column.values[row]) ? undefined : String(column.values[row]);
}

/** An id column that is compared with `other`. Where that holds numbers, 007 here is its 7. */
function comparableWith(column: Column, other: Column): Column {
  if (column.kind === "number" || other.kind === "text") return column;
  const texts = column.texts.map((text) => text.trim().replace(/^0+(?=\d+$)/, ""));
  return new Set(texts).size === texts.length ? { ...column, texts } : column;
}

function idAt(keys: readonly Column[], row: number): string {
  const parts = keys.map((column) => textAt(column, row) as string);
  return parts.length === 1 ? parts[0] : JSON.stringify(parts);
}

export function householdsWithNobody({ count, ofPerson }: HouseholdIndex): number[] {
  const hasPersons = new Uint8Array(count);
  for (let row = 0; row < ofPerson.length; row++) if (ofPerson[row] !== NOBODY) hasPersons[ofPerson[row]] = 1;
  return positionsWhere(count, (household) => !hasPersons[household]);
}

export function leftOut(items: readonly unknown[], noun: string, reason: string): string[] {
  return items.length === 0 ? [] : [`Left out ${count(items.length, noun)} ${reason}.`];
}

function notesOfRowsWithoutId(rows: readonly number[], sheet: NamedColumns, noun: string): string[] {
  return leftOut(rows, noun, `with no household id (${sheet.name}, ${listRows(rows.map((row) => row + 1))})`);
}

/** Numbers each row's value from 0, below `bound`. A missing value gets -1. */
function codesOf(column: Column): { codes: Int32Array; bound: number } {
  if (column.kind === "text") {
    const { codes } = column;
    let last = -1;
    for (let row = 0; row < codes.length; row++) if (codes[row] > last) last = codes[row];
    return { codes, bound: last + 1 };
  }
  const { values } = column;
  const known = new Map<number, number>();
  const codes = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (Number.isNaN(value)) codes[row] = -1;
    else if (row > 0 && value === values[row - 1]) codes[row] = codes[row - 1];
    else codes[row] = known.get(value) ?? known.set(value, known.size).size - 1;
  }
  return { codes, bound: known.size };
}

/** The same for the values of several columns together. No text is made for each row. */
function jointCodes(keys: readonly Column[]): { codes: Int32Array; bound: number } {
  return keys.map(codesOf).reduce((first, next) => {
    const values = new Float64Array(first.codes.length);
    for (let row = 0; row < values.length; row++) {
      const [a, b] = [first.codes[row], next.codes[row]];
      values[row] = a < 0 || b < 0 ? Number.NaN : a * next.bound + b;
    }
    return codesOf({ kind: "number", name: "household", values });
  });
}

/** The households of a person file alone, in the order in which they first appear. */
function householdsOfPersons(persons: NamedColumns, keys: readonly Column[], notes: string[]): HouseholdIndex {
  const { codes, bound } = jointCodes(keys);
  const indexOf = new Int32Array(bound).fill(NOBODY);
  const rows = new Int32Array(bound);
  const ofPerson = new Int32Array(persons.rows).fill(NOBODY);
  let found = 0;
  for (let row = 0; row < codes.length; row++) {
    if (codes[row] < 0) continue;
    if (indexOf[codes[row]] === NOBODY) {
      rows[found] = row;
      indexOf[codes[row]] = found++;
    }
    ofPerson[row] = indexOf[codes[row]];
  }
  notes.push(
    ...notesOfRowsWithoutId(
      positionsWhere(codes.length, (row) => codes[row] < 0),
      persons,
      "person",
    ),
  );
  return { count: found, idOf: (household) => idAt(keys, rows[household]), rows: rows.subarray(0, found), ofPerson };
}

export function findHouseholds(
  file: NamedColumns | undefined,
  persons: NamedColumns,
  { value, place }: Placed<PersonsSchema>,
  notes: string[],
): HouseholdIndex {
  const personPlace = place.at(value.household_id_in_persons ? "household_id_in_persons" : "household_id");
  const personKeys = mapAll(personIds(value), (name) => requireColumn(persons, name, personPlace));
  if (!file) return householdsOfPersons(persons, personKeys, notes);
  const keys = mapAll(householdIds(value), (name) => requireColumn(file, name, place.at("household_id")));
  const blockOf = (own: readonly Column[], others: readonly Column[], rows: number): ColumnBlock => ({
    rows,
    columns: own.map((column, k) => ({ ...comparableWith(column, others[k]), name: String(k) })),
  });
  const both = stackColumns([blockOf(keys, personKeys, file.rows), blockOf(personKeys, keys, persons.rows)]).columns;
  const { codes, bound } = jointCodes(both);
  const [ofRow, ofPersonRow] = [codes.subarray(0, file.rows), codes.subarray(file.rows)];

  const times = new Int32Array(bound);
  const secondRows = positionsWhere(file.rows, (row) => ofRow[row] >= 0 && ++times[ofRow[row]] === 2);
  const rows = Int32Array.from(positionsWhere(file.rows, (row) => ofRow[row] >= 0 && times[ofRow[row]] === 1));
  const indexOf = new Int32Array(bound).fill(NOBODY);
  for (let household = 0; household < rows.length; household++) indexOf[ofRow[rows[household]]] = household;
  const ofPerson = ofPersonRow.map((code) => (code < 0 ? NOBODY : indexOf[code]));

  const withoutId = (all: Int32Array): number[] => positionsWhere(all.length, (row) => all[row] < 0);
  const isStray = (row: number): boolean => ofPersonRow[row] >= 0 && times[ofPersonRow[row]] === 0;
  const unmatched = positionsWhere(persons.rows, isStray).map((row) => row + 1);
  const twice = secondRows.map((row) => idAt(both, row));
  notes.push(
    ...notesOfRowsWithoutId(withoutId(ofPersonRow), persons, "person"),
    ...notesOfRowsWithoutId(withoutId(ofRow), file, "household"),
    ...leftOut(
      twice,
      "household",
      `whose id is duplicated in ${file.name}, with their persons (id ${listSome(twice)})`,
    ),
    ...leftOut(unmatched, "person", `whose household is not in ${file.name} (${persons.name}, ${listRows(unmatched)})`),
  );
  return { count: rows.length, idOf: (household) => idAt(both, rows[household]), rows, ofPerson };
}

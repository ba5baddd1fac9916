// Which household each person belongs to.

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

/** A cell as text, or undefined if it is missing. */
export function textAt(column: Column, row: number): string | undefined {
  if (column.kind === "text") return column.texts[column.codes[row]];
  return Number.isNaN(column.values[row]) ? undefined : String(column.values[row]);
}

/** Each row's household id. Where the other file holds an id as a number, 007 here is its 7. */
function idsOf(columns: readonly Column[], others: readonly Column[], rows: number): (string | undefined)[] {
  const unpadded = columns.map((column, k) => {
    if (column.kind === "number" || others[k].kind === "text") return column;
    const texts = column.texts.map((text) => text.trim().replace(/^0+(?=\d+$)/, ""));
    return new Set(texts).size === texts.length ? { ...column, texts } : column;
  });
  return Array.from({ length: rows }, (_, row) => {
    const parts = unpadded.map((column) => textAt(column, row));
    if (parts.includes(undefined)) return undefined;
    return parts.length === 1 ? parts[0] : JSON.stringify(parts);
  });
}

export function leftOut(items: readonly unknown[], noun: string, reason: string): string[] {
  return items.length === 0 ? [] : [`Left out ${count(items.length, noun)} ${reason}.`];
}

function notesOfRowsWithoutId(rows: readonly number[], sheet: NamedColumns, noun: string): string[] {
  return leftOut(rows, noun, `with no household id (${sheet.name}, ${listRows(rows.map((row) => row + 1))})`);
}

/** Numbers each row's value from 0, below `bound`. A missing value gets -1. */
function codesOf(column: Column): { codes: Int32Array; bound: number } {
  if (column.kind === "text") return { codes: column.codes, bound: column.texts.length };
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

/** The households of a person file alone, in the order in which they first appear. No text is made for each person. */
function householdsOfPersons(persons: NamedColumns, keys: readonly Column[], notes: string[]): HouseholdIndex {
  const { codes, bound } = keys.map(codesOf).reduce((first, next) => {
    const values = new Float64Array(persons.rows);
    for (let row = 0; row < values.length; row++) {
      const [a, b] = [first.codes[row], next.codes[row]];
      values[row] = a < 0 || b < 0 ? Number.NaN : a * next.bound + b;
    }
    return codesOf({ kind: "number", name: "household", values });
  });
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
  const idOf = (household: number): string => {
    const parts = keys.map((column) => textAt(column, rows[household]) as string);
    return parts.length === 1 ? parts[0] : JSON.stringify(parts);
  };
  return { count: found, idOf, rows: rows.subarray(0, found), ofPerson };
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
  const idOfPerson = idsOf(personKeys, keys, persons.rows);
  const idOfRow = idsOf(keys, personKeys, file.rows);

  const firstRows = new Map<string, number>();
  const repeated = new Set<string>();
  idOfRow.forEach((id, row) => {
    if (id === undefined) return;
    if (firstRows.has(id)) repeated.add(id);
    else firstRows.set(id, row);
  });
  for (const id of repeated) firstRows.delete(id);
  const ids = [...firstRows.keys()];
  const indexOf = new Map(ids.map((id, index) => [id, index]));
  const ofPerson = Int32Array.from(idOfPerson, (id) => (id === undefined ? NOBODY : (indexOf.get(id) ?? NOBODY)));

  const withoutId = (all: readonly (string | undefined)[]): number[] =>
    positionsWhere(all.length, (row) => all[row] === undefined);
  const unmatched = idOfPerson.flatMap((id, row) =>
    id === undefined || indexOf.has(id) || repeated.has(id) ? [] : row + 1,
  );
  const twice = [...repeated];
  notes.push(
    ...notesOfRowsWithoutId(withoutId(idOfPerson), persons, "person"),
    ...notesOfRowsWithoutId(withoutId(idOfRow), file, "household"),
    ...leftOut(
      twice,
      "household",
      `whose id is duplicated in ${file.name}, with their persons (id ${listSome(twice)})`,
    ),
    ...leftOut(unmatched, "person", `whose household is not in ${file.name} (${persons.name}, ${listRows(unmatched)})`),
  );
  return {
    count: ids.length,
    idOf: (household) => ids[household],
    rows: Int32Array.from(firstRows.values()),
    ofPerson,
  };
}

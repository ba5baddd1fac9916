// Which household each person belongs to.

import type { Column } from "../../formats/table.js";
import { mapAll } from "../../input/errors.js";
import { count, listRows, listSome, suggest } from "../../input/phrases.js";
import { faultAt, type Place, type Placed } from "../../input/place.js";
import type { Sheet } from "../column-rules.js";
import { matchName, type PersonsSchema } from "../schema.js";

export const NOBODY = -1;

export interface Households {
  /** Each household's id, as text. */
  readonly ids: readonly string[];
  /** Each household's row in the household file, or without one its first person's row. */
  readonly rows: readonly number[];
  /** Each person's index among the households, or NOBODY. */
  readonly ofPerson: Int32Array;
}

export const householdIds = (schema: PersonsSchema): string[] => [schema.household_id].flat();
export const personIds = (schema: PersonsSchema): string[] =>
  [schema.household_id_in_persons ?? schema.household_id].flat();

export function columnIn(sheet: Sheet, name: string, place: Place): Column {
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

function rowsWithoutId(ids: readonly (string | undefined)[], sheet: Sheet, noun: string): string[] {
  const rows = ids.flatMap((id, row) => (id === undefined ? row + 1 : []));
  return leftOut(rows, noun, `with no household id (${sheet.name}, ${listRows(rows)})`);
}

export function findHouseholds(
  file: Sheet | undefined,
  persons: Sheet,
  { value, place }: Placed<PersonsSchema>,
  notes: string[],
): Households {
  const personPlace = place.at(value.household_id_in_persons ? "household_id_in_persons" : "household_id");
  const personKeys = mapAll(personIds(value), (name) => columnIn(persons, name, personPlace));
  const keys = file
    ? mapAll(householdIds(value), (name) => columnIn(file, name, place.at("household_id")))
    : personKeys;
  const idOfPerson = idsOf(personKeys, keys, persons.rows);
  const idOfRow = file ? idsOf(keys, personKeys, file.rows) : idOfPerson;

  const firstRows = new Map<string, number>();
  const repeated = new Set<string>();
  idOfRow.forEach((id, row) => {
    if (id === undefined) return;
    if (!firstRows.has(id)) firstRows.set(id, row);
    else if (file) repeated.add(id);
  });
  for (const id of repeated) firstRows.delete(id);
  const indexOf = new Map([...firstRows.keys()].map((id, index) => [id, index]));
  const ofPerson = Int32Array.from(idOfPerson, (id) => (id === undefined ? NOBODY : (indexOf.get(id) ?? NOBODY)));

  notes.push(...rowsWithoutId(idOfPerson, persons, "person"));
  if (file) {
    const strays = idOfPerson.flatMap((id, row) =>
      id === undefined || indexOf.has(id) || repeated.has(id) ? [] : row + 1,
    );
    const twice = [...repeated];
    notes.push(
      ...rowsWithoutId(idOfRow, file, "household"),
      ...leftOut(
        twice,
        "household",
        `whose id is duplicated in ${file.name}, with their persons (id ${listSome(twice)})`,
      ),
      ...leftOut(strays, "person", `whose household is not in ${file.name} (${persons.name}, ${listRows(strays)})`),
    );
  }
  return { ids: [...firstRows.keys()], rows: [...firstRows.values()], ofPerson };
}

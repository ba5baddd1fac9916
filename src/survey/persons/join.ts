// Joins persons to their households and pairs spouses. Whoever is left out is counted in a note.

import { type Column, pickRows } from "../../formats/table.js";
import { InputError, mapAll, refuse } from "../../input/errors.js";
import { count, listSome } from "../../input/phrases.js";
import { faultAt, type Place, type Placed } from "../../input/place.js";
import type { Sheet } from "../column-rules.js";
import { matchName, type PersonsSchema } from "../schema.js";
import {
  columnIn,
  findHouseholds,
  type Households,
  householdIds,
  leftOut,
  NOBODY,
  personIds,
  textAt,
} from "./households.js";
import { castRoles, type Picks, SEVERAL } from "./roles.js";

export interface Joined {
  readonly sheet: Sheet;
  readonly notes: readonly string[];
}

/** Which columns to read from the household file and the person file, so as to offer the wanted ones. */
export function columnsForJoin(
  schema: PersonsSchema,
  wanted: (name: string) => boolean,
): Readonly<Record<"households" | "persons", (name: string) => boolean>> {
  const roles = Object.entries(schema.roles ?? {});
  const among = (names: readonly string[], name: string): boolean =>
    names.some((other) => other.toLowerCase() === name.toLowerCase());
  const keys = [
    ...personIds(schema),
    ...roles.flatMap(([, marks]) => Object.keys(marks)),
    ...(schema.household_columns ?? []),
  ];
  return {
    households: (name) => wanted(name) || among(householdIds(schema), name),
    persons: (name) =>
      among(keys, name) || (roles.length === 0 ? wanted(name) : roles.some(([role]) => wanted(`${role}_${name}`))),
  };
}

/** The row that has each household's value of a column which its members share. Some surveys fill it for one only. */
function sharedRows(column: Column, casts: readonly Picks[], ids: readonly string[], place: Place): Picks {
  const disputed: string[] = [];
  const picks = Int32Array.from(ids, (id, household) => {
    const rows = casts.map((cast) => cast[household]).filter((row) => row >= 0 && textAt(column, row) !== undefined);
    if (rows.some((row) => textAt(column, row) !== textAt(column, rows[0]))) disputed.push(id);
    return rows[0] ?? NOBODY;
  });
  if (disputed.length === 0) return picks;
  throw faultAt(
    place,
    `"${column.name}" differs between the members of ${count(disputed.length, "household")} (id ${listSome(disputed)}). Remove it from household_columns, and use one role's column.`,
  );
}

type Columns = Pick<Sheet, "rows" | "names" | "columns">;

/** One row a household, with each role's columns side by side. */
function byHousehold(
  file: Sheet | undefined,
  persons: Sheet,
  households: Households,
  schema: Placed<PersonsSchema>,
  notes: string[],
): Columns {
  const { value, place } = schema;
  const roles = Object.keys(value.roles ?? {});
  const everyCast = castRoles(persons, households, schema, notes);
  let kept = households.ids.map((_, household) => household);
  const drop = (isOut: (household: number) => boolean, reason: string): void => {
    const out = kept.filter(isOut).map((household) => households.ids[household]);
    notes.push(...leftOut(out, "household", `${reason} (id ${listSome(out)})`));
    kept = kept.filter((household) => !isOut(household));
  };
  for (const [r, role] of roles.entries()) drop((h) => everyCast[r][h] === SEVERAL, `with more than one ${role}`);
  drop((h) => everyCast.every((cast) => cast[h] === NOBODY), `with no ${roles.join(" and no ")}`);
  for (const [r, role] of roles.entries()) {
    if (!value.optional_roles?.includes(role)) drop((h) => everyCast[r][h] === NOBODY, `with no ${role}`);
  }

  const casts = everyCast.map((cast) => Int32Array.from(kept, (household) => cast[household]));
  const ids = kept.map((household) => households.ids[household]);
  const sharedPlace = place.at("household_columns");
  const sharedNames = [...(file ? [] : personIds(value)), ...(value.household_columns ?? [])];
  const shared = [...new Set(mapAll(sharedNames, (name) => columnIn(persons, name, sharedPlace)))];
  const common = new Set([
    ...shared.map(({ name }) => name),
    ...personIds(value).map((id) => matchName(id, persons.names)),
  ]);
  const fileRows = Int32Array.from(kept, (household) => households.rows[household]);
  return {
    rows: kept.length,
    names: [
      ...(file?.names ?? []),
      ...shared.map(({ name }) => name),
      ...roles.flatMap((role) => persons.names.filter((name) => !common.has(name)).map((name) => `${role}_${name}`)),
    ],
    columns: [
      ...(file?.columns ?? []).map((column) => pickRows(column, fileRows)),
      ...mapAll(shared, (column) => pickRows(column, sharedRows(column, casts, ids, sharedPlace))),
      ...roles.flatMap((role, r) =>
        persons.columns
          .filter(({ name }) => !common.has(name))
          .map((column) => ({ ...pickRows(column, casts[r]), name: `${role}_${column.name}` })),
      ),
    ],
  };
}

/** One row a person, with the household's columns. A name that both files have means the person's. */
function byPerson(
  file: Sheet,
  persons: Sheet,
  households: Households,
  schema: PersonsSchema,
  notes: string[],
): Columns {
  const { ofPerson } = households;
  const personRows = ofPerson.map((_, row) => row).filter((row) => ofPerson[row] !== NOBODY);
  const fileRows = personRows.map((row) => households.rows[ofPerson[row]]);
  const inhabited = new Set(ofPerson);
  const empty = households.ids.filter((_, household) => !inhabited.has(household));
  notes.push(...leftOut(empty, "household", `with nobody in ${persons.name} (id ${listSome(empty)})`));
  const taken = new Set(persons.names.map((name) => name.toLowerCase()));
  const isFree = (name: string): boolean => !taken.has(name.toLowerCase());
  const hidden = file.names.filter((name) => !isFree(name) && !matchName(name, householdIds(schema)));
  if (hidden.length > 0) notes.push(`Both files have ${listSome(hidden)}; the values are those of ${persons.name}.`);
  return {
    rows: personRows.length,
    names: [...file.names.filter(isFree), ...persons.names],
    columns: [
      ...file.columns.filter(({ name }) => isFree(name)).map((column) => pickRows(column, fileRows)),
      ...persons.columns.map((column) => pickRows(column, personRows)),
    ],
  };
}

/** Joins a person file to a household `file`, or without one pairs the persons among themselves. */
export function joinPersons(file: Sheet | undefined, persons: Sheet, schema: Placed<PersonsSchema>): Joined {
  const notes: string[] = [];
  const households = findHouseholds(file, persons, schema, notes);
  const isByPerson = file !== undefined && Object.keys(schema.value.roles ?? {}).length === 0;
  const joined = isByPerson
    ? byPerson(file, persons, households, schema.value, notes)
    : byHousehold(file, persons, households, schema, notes);
  const where = schema.place.describe();
  if (joined.rows === 0) {
    throw new InputError([`${where}  No household is left. Check household_id and the roles.`, ...notes]);
  }
  const fromPersons = new Set(isByPerson ? [] : joined.names.slice(file?.names.length));
  refuse(
    (file?.names ?? [])
      .filter((name) => fromPersons.has(name))
      .map(
        (name) =>
          `${where}  Both files would give a column "${name}". Rename the role, or drop it from household_columns.`,
      ),
  );
  const source = `${count(persons.rows, "person")}${file ? ` and ${count(file.rows, "household")}` : ""}`;
  return {
    sheet: { ...joined, name: file ? `${file.name} joined with ${persons.name}` : `${persons.name}, paired` },
    notes: [
      `Made ${count(joined.rows, "row")}, one a ${isByPerson ? "person" : "household"}, from ${source}. Row numbers from here on count these.`,
      ...notes,
    ],
  };
}

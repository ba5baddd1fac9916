// Joins persons to their households and pairs spouses. Whoever is left out is counted in a note.
import { InputError, mapAll, refuse } from "../input/errors.js";
import { count, listRows, listSome, suggest } from "../input/phrases.js";
import { faultAt, type Place, type Placed } from "../input/place.js";
import type { Sheet } from "./column-rules.js";
import { matchName, type PersonsSchema } from "./schema.js";
import { type Column, pickRows } from "./table.js";

/** For each row of the result, the row of a source; -1 where there is none. */
type Picks = Int32Array;
const NOBODY = -1;
const SEVERAL = -2;

interface Households {
  /** Each household's id, as text. */
  readonly ids: readonly string[];
  /** Each household's row in the household file, or without one its first person's row. */
  readonly rows: readonly number[];
  /** Each person's index among the households, or NOBODY. */
  readonly ofPerson: Int32Array;
}

export interface Joined {
  readonly sheet: Sheet;
  readonly notes: readonly string[];
}

const householdIds = (schema: PersonsSchema): string[] => [schema.household_id].flat();
const personIds = (schema: PersonsSchema): string[] => [schema.household_id_in_persons ?? schema.household_id].flat();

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

function columnIn(sheet: Sheet, name: string, place: Place): Column {
  const match = matchName(name, sheet.names);
  const column = sheet.columns.find((column) => column.name === match);
  if (!column) throw faultAt(place, `${sheet.name} has no column "${name}". ${suggest(name, sheet.names)}`);
  return column;
}

/** A cell as text, or undefined if it is missing. */
function textAt(column: Column, row: number): string | undefined {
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

function leftOut(items: readonly unknown[], noun: string, reason: string): string[] {
  return items.length === 0 ? [] : [`Left out ${count(items.length, noun)} ${reason}.`];
}

function rowsWithoutId(ids: readonly (string | undefined)[], sheet: Sheet, noun: string): string[] {
  const rows = ids.flatMap((id, row) => (id === undefined ? row + 1 : []));
  return leftOut(rows, noun, `with no household id (${sheet.name}, ${listRows(rows)})`);
}

function findHouseholds(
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

/** Whether a row holds one of the values: a code, a text or a value label, in any letter case. */
function matcher(column: Column, given: readonly (string | number)[]): (row: number) => boolean {
  const words = new Set(given.map((value) => String(value).toLowerCase()));
  if (column.kind === "text") {
    const matches = column.texts.map((text) => words.has(text.trim().toLowerCase()));
    return (row) => matches[column.codes[row]] === true;
  }
  const labelled = (column.valueLabels ?? []).filter(([label]) => words.has(label.toLowerCase()));
  const codes = new Set([...given.map(Number), ...labelled.map(([, code]) => code)]);
  codes.delete(Number.NaN);
  return (row) => codes.has(column.values[row]);
}

/** For each role, each household's person in it: a row, NOBODY or SEVERAL. */
function castRoles(
  persons: Sheet,
  households: Households,
  { value, place }: Placed<PersonsSchema>,
  notes: string[],
): Picks[] {
  const roles = Object.entries(value.roles ?? {});
  const roleOf = new Int32Array(persons.rows).fill(NOBODY);
  const casts = mapAll(roles, ([role, marks], index) => {
    const tests = Object.entries(marks).map(([name, given]) =>
      matcher(columnIn(persons, name, place.at("roles", role, name)), [given].flat()),
    );
    const cast = new Int32Array(households.ids.length).fill(NOBODY);
    let isFilled = false;
    for (let row = 0; row < persons.rows; row++) {
      if (!tests.every((test) => test(row))) continue;
      if (roleOf[row] !== NOBODY) {
        throw faultAt(
          place.at("roles", role),
          `The person in row ${row + 1} of ${persons.name} is both ${roles[roleOf[row]][0]} and ${role}. Add a column that tells the roles apart.`,
        );
      }
      roleOf[row] = index;
      isFilled = true;
      const household = households.ofPerson[row];
      if (household !== NOBODY) cast[household] = cast[household] === NOBODY ? row : SEVERAL;
    }
    if (isFilled) return cast;
    throw faultAt(
      place.at("roles", role),
      `Nobody in ${persons.name} has the values of "${role}". Run laborlab describe on the file to see its codes.`,
    );
  });
  const others = roleOf.filter((role, row) => role === NOBODY && households.ofPerson[row] !== NOBODY).length;
  if (others > 0) notes.push(`Left out ${count(others, "person")} in none of the roles.`);
  return casts;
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

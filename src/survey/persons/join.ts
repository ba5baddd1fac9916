// Joins persons to their households and pairs spouses or forms tax units. Whoever is left out is counted in a note.

import { type Column, pickRows } from "../../formats/table.js";
import { EACH } from "../../formula/groups.js";
import { quoteName } from "../../formula/parse.js";
import { InputError, mapAll, refuse } from "../../input/errors.js";
import { count, listSome } from "../../input/phrases.js";
import { faultAt, type Place, type Placed } from "../../input/place.js";
import type { NamedColumns } from "../column-rules.js";
import type { AbsentCategoryTest } from "../columns.js";
import { personIdColumns, roleNames } from "../identifiers.js";
import { matchName, type PersonsSchema } from "../schema.js";
import {
  findHouseholds,
  type HouseholdIndex,
  householdColumnsIn,
  householdIds,
  householdsWithNobody,
  leftOut,
  NOBODY,
  personIds,
  textAt,
} from "./households.js";
import { type JoinedColumns, requireMemoryToJoin, roleColumns } from "./joined-columns.js";
import type { PersonFile } from "./person-file.js";
import { namesNeededBy, type Persons, withPersonVariables } from "./person-variables.js";
import { assignRoles, SEVERAL, type SourceRows } from "./roles.js";
import { byTaxUnit } from "./unit-table.js";

export interface JoinedPersons extends JoinedColumns {
  readonly name: string;
  readonly notes: readonly string[];
  readonly personFile: PersonFile;
}

type Wanted = (name: string) => boolean;

/** The persons' columns and variables that decide how they are joined. */
function joiningNames(schema: PersonsSchema): string[] {
  const marks = Object.values(schema.roles ?? {}).flatMap((role) => Object.keys(role));
  const pointers = schema.units ? personIdColumns(schema.units) : [];
  return [...personIds(schema), ...marks, ...pointers, ...(schema.household_columns ?? [])];
}

/** Which columns to read from the household file and the person file, so as to offer the wanted ones, and `others`. */
export function columnsForJoin(
  schema: PersonsSchema,
  wanted: Wanted,
  others: Wanted = () => false,
): Readonly<Record<"households" | "persons", Wanted>> {
  const { units, variables = {} } = schema;
  const prefixes = [...roleNames(schema).map((role) => `${role}_`), ...(units ? [EACH] : [])];
  const isWanted = (name: string): boolean =>
    prefixes.length === 0 ? wanted(name) : prefixes.some((prefix) => wanted(prefix + name));
  const names = [...joiningNames(schema), ...Object.keys(variables).filter(isWanted)];
  const needed = namesNeededBy([...names.map(quoteName), units?.dependent ?? 0, units?.head_order ?? 0], variables);
  return {
    households: (name) =>
      wanted(name) || others(name) || householdIds(schema).some((id) => id.toLowerCase() === name.toLowerCase()),
    persons: (name) => needed.has(name.toLowerCase()) || isWanted(name) || others(name),
  };
}

/** The row that has each household's value of a column which its members share. Some surveys fill it for one only. */
function sharedRows(column: Column, roleRows: readonly SourceRows[], ids: readonly string[], place: Place): SourceRows {
  const inconsistent: string[] = [];
  const sourceRows = Int32Array.from(ids, (id, household) => {
    const rows = roleRows
      .map((holder) => holder[household])
      .filter((row) => row >= 0 && textAt(column, row) !== undefined);
    if (rows.some((row) => textAt(column, row) !== textAt(column, rows[0]))) inconsistent.push(id);
    return rows[0] ?? NOBODY;
  });
  if (inconsistent.length === 0) return sourceRows;
  throw faultAt(
    place,
    `"${column.name}" differs between the members of ${count(inconsistent.length, "household")} (id ${listSome(inconsistent)}). Remove it from household_columns, and use one role's column.`,
  );
}

/** One row a household, with each role's columns side by side. */
function byHousehold(
  file: NamedColumns | undefined,
  persons: Persons,
  households: HouseholdIndex,
  schema: Placed<PersonsSchema>,
  wanted: Wanted,
  notes: string[],
): JoinedColumns {
  const { value, place } = schema;
  const roles = Object.keys(value.roles ?? {});
  const roleHolders = assignRoles(persons, households, schema, notes);
  let kept = Array.from(households.rows.keys());
  const drop = (isOut: (household: number) => boolean, reason: string): void => {
    const out = kept.filter(isOut).map((household) => households.idOf(household));
    notes.push(...leftOut(out, "household", `${reason} (id ${listSome(out)})`));
    kept = kept.filter((household) => !isOut(household));
  };
  for (const [r, role] of roles.entries()) drop((h) => roleHolders[r][h] === SEVERAL, `with more than one ${role}`);
  drop((h) => roleHolders.every((holder) => holder[h] === NOBODY), `with no ${roles.join(" and no ")}`);
  for (const [r, role] of roles.entries()) {
    if (!value.optional_roles?.includes(role)) drop((h) => roleHolders[r][h] === NOBODY, `with no ${role}`);
  }

  const roleRows = roleHolders.map((holder) => Int32Array.from(kept, (household) => holder[household]));
  const ids = kept.map((household) => households.idOf(household));
  const { shared, common } = householdColumnsIn(persons, { value, place }, file !== undefined);
  const ofRoles = roleColumns(
    persons,
    roles.map((role, r) => [role, roleRows[r]]),
    common,
    wanted,
  );
  const fileRows = Int32Array.from(kept, (household) => households.rows[household]);
  return {
    rows: kept.length,
    roles: ofRoles.roles,
    names: [...(file?.names ?? []), ...shared.map(({ name }) => name), ...ofRoles.names],
    columns: [
      ...(file?.columns ?? []).map((column) => pickRows(column, fileRows)),
      ...mapAll(shared, (column) => pickRows(column, sharedRows(column, roleRows, ids, place.at("household_columns")))),
      ...ofRoles.columns,
    ],
    personCodes: ofRoles.personCodes,
  };
}

/** One row a person, with the household's columns. A name that both files have means the person's. */
function byPerson(
  file: NamedColumns,
  persons: Persons,
  households: HouseholdIndex,
  schema: PersonsSchema,
  wanted: Wanted,
  notes: string[],
): JoinedColumns {
  const { ofPerson } = households;
  const personRows = ofPerson.map((_, row) => row).filter((row) => ofPerson[row] !== NOBODY);
  const fileRows = personRows.map((row) => households.rows[ofPerson[row]]);
  const empty = householdsWithNobody(households).map(households.idOf);
  notes.push(...leftOut(empty, "household", `with nobody in ${persons.name} (id ${listSome(empty)})`));
  const taken = new Set(persons.names.map((name) => name.toLowerCase()));
  const isFree = (name: string): boolean => !taken.has(name.toLowerCase());
  const hidden = file.names.filter((name) => !isFree(name) && !matchName(name, householdIds(schema)));
  if (hidden.length > 0) notes.push(`Both files have ${listSome(hidden)}; the values are those of ${persons.name}.`);
  const own = roleColumns(persons, [["", personRows]], [], wanted);
  return {
    rows: personRows.length,
    roles: own.roles,
    names: [...file.names.filter(isFree), ...persons.names],
    columns: [
      ...file.columns.filter(({ name }) => isFree(name)).map((column) => pickRows(column, fileRows)),
      ...own.columns,
    ],
    personCodes: own.personCodes,
  };
}

/** For each person: the rows of their household, relatives and unit. */
const INDEX_BYTES = 64;

/** Joins a person file to a household `file`, or without one pairs the persons among themselves. */
export function joinPersons(
  file: NamedColumns | undefined,
  personFile: NamedColumns,
  schema: Placed<PersonsSchema>,
  wanted: Wanted,
  { mayLack, isScreened }: { readonly mayLack?: AbsentCategoryTest; readonly isScreened?: boolean } = {},
): JoinedPersons {
  const { units, roles = {}, variables = {} } = schema.value;
  requireMemoryToJoin(personFile, INDEX_BYTES * personFile.rows);
  const all = withPersonVariables(personFile, schema, mayLack);
  // A variable that marks a role or serves as an id is needed for everyone.
  const keys = [...new Set(joiningNames(schema.value))].filter((name) => Object.hasOwn(variables, name));
  const persons = {
    ...all,
    columns: [...all.pick(keys), ...all.columns],
    ...(isScreened && { codesUsedBy: () => [] }),
  };
  const notes: string[] = [];
  const households = findHouseholds(file, persons, schema, notes);
  const isByPerson = file !== undefined && !units && Object.keys(roles).length === 0;
  const joined = isByPerson
    ? byPerson(file, persons, households, schema.value, wanted, notes)
    : (units ? byTaxUnit : byHousehold)(file, persons, households, schema, wanted, notes);
  const where = schema.place.describe();
  if (joined.rows === 0) {
    throw new InputError([`${where}  No household is left. Check household_id, and the roles or units.`, ...notes]);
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
  const source = file ? ` and ${count(file.rows, "household")}` : "";
  const kind = units ? "tax unit" : isByPerson ? "person" : "household";
  const dependents = joined.members
    ? `, of whom ${count(joined.members.dependents.length, "is a dependent", "are dependents")}`
    : "";
  const made = `Made ${count(joined.rows, "row")}, one a ${kind}, from ${count(persons.rows, "person")}${dependents}${source}.`;
  const origin = file ? `${file.name} joined with ${persons.name}` : persons.name;
  return {
    ...joined,
    personFile: {
      persons,
      columnNames: personFile.names,
      households,
      householdFile: file,
      roles: joined.roles,
      unitOf: joined.members?.unitOf,
    },
    name: units ? `${origin}, in tax units` : file ? origin : `${origin}, paired`,
    notes: [`${made} Row numbers from here on count these.`, ...notes],
  };
}

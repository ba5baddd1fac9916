// The persons behind a survey's rows, for writing them out again.
import { pickRows } from "../../formats/table.js";
import type { Scope } from "../../formula/bind.js";
import { HOUSEHOLD } from "../../formula/graph.js";
import type { NamedColumns } from "../column-rules.js";
import { columnSourceOf, scopeOfColumns } from "../columns.js";
import { type HouseholdIndex, NOBODY } from "./households.js";
import type { RoleRows } from "./joined-columns.js";
import type { Persons } from "./person-variables.js";
import { groupByHousehold } from "./pointers.js";

export interface PersonFile {
  readonly persons: Persons;
  /** The person file's own columns, without variables. */
  readonly columnNames: readonly string[];
  readonly households: HouseholdIndex;
  readonly householdFile?: NamedColumns;
  readonly roles: RoleRows;
  /** Where the survey's rows are tax units: each person's unit. */
  readonly unitOf?: Int32Array;
}

/** A person's columns and variables, and then those of the household file. Each has a value for every person. */
export function scopeOfPersons({ persons, households, householdFile }: PersonFile): Scope {
  if (!householdFile) return persons.scope;
  const source = columnSourceOf(householdFile);
  const fileRows = households.ofPerson.map((household) => households.rows[household] ?? NOBODY);
  const shared = scopeOfColumns({ ...source, column: (name) => pickRows(source.column(name), fileRows) }, HOUSEHOLD);
  return {
    ...persons.scope,
    find: (name, usedAt) => persons.scope.find(name, usedAt) ?? shared.find(name, usedAt),
    names: () => [...persons.scope.names(), ...shared.names()],
  };
}

export interface HouseholdOfRow {
  readonly household: number;
  /** Rows of the person file: those with a role, the row's other members, and then the rest of the household. */
  readonly persons: readonly number[];
  /** How many of them belong to the survey's row: a tax unit, one person, or with roles the whole household. */
  readonly members: number;
}

/** Gives the household in which a row of the survey lives. */
export function householdFinder({ households, roles, unitOf }: PersonFile): (row: number) => HouseholdOfRow {
  const { starts, rows } = groupByHousehold(households);
  const isRowAPerson = roles[0][0] === "";
  return (row) => {
    const roleHolders = roles.map(([, holder]) => holder[row]).filter((person) => person !== NOBODY);
    const household = households.ofPerson[roleHolders[0]];
    const rest = [...rows.subarray(starts[household], starts[household + 1])].filter(
      (own) => !roleHolders.includes(own),
    );
    const isMember = (person: number): boolean => (unitOf ? unitOf[person] === row : !isRowAPerson);
    const members = [...roleHolders, ...rest.filter(isMember)];
    return { household, persons: [...members, ...rest.filter((person) => !isMember(person))], members: members.length };
  };
}

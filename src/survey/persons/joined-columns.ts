// What each way of joining persons gives, and the columns of persons who stand side by side in a row.
import type { Column } from "../../formats/table.js";
import { mapAll } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import { sum } from "../../numerics/statistics.js";
import { requireMemory } from "../../parallel/required-memory.js";
import type { CodeUse } from "../code-screening.js";
import type { Members } from "./members.js";
import type { Persons } from "./person-variables.js";

/** A person's variable, such as hours * weeks, no longer shows the codes in its inputs, so these are screened first. */
export interface PersonCodes {
  /** Their rows are those of the joined survey. */
  readonly uses: readonly CodeUse[];
  /** The joined survey's columns that need no screening of their own. */
  readonly screened: readonly string[];
}

/** Each role, with its person's row of the person file in each row of the survey. If a row is a person, the role is "". */
export type RoleRows = readonly (readonly [role: string, rows: Int32Array])[];

export interface JoinedColumns {
  readonly rows: number;
  readonly names: readonly string[];
  readonly columns: readonly Column[];
  readonly roles: RoleRows;
  readonly members?: Members;
  readonly personCodes: PersonCodes;
}

export function requireMemoryToJoin({ name, rows }: Pick<Persons, "name" | "rows">, bytes: number): void {
  const remedy = "Save an extract with fewer households, use fewer of the persons' columns";
  requireMemory({ work: `${name}: Joining ${count(rows, "person")}`, bytes, units: rows, unit: "person", remedy });
}

/**
 * For each role, with its person's row in each row of the result, the wanted columns and variables as ROLE_NAME.
 * The role "" has no prefix. The `common` columns are the household's, and are left out.
 */
export function roleColumns(
  persons: Persons,
  roles: RoleRows,
  common: readonly (string | undefined)[],
  wanted: (name: string) => boolean,
): Omit<JoinedColumns, "rows"> {
  const own = persons.names.filter((name) => !common.includes(name));
  const cells = roles.map(
    ([role, rows]) => rows.length * own.filter((name) => wanted(role ? `${role}_${name}` : name)).length,
  );
  requireMemoryToJoin(persons, 8 * sum(cells));
  const parts = mapAll(roles, ([role, rows]) => {
    const prefixed = (name: string): string => (role === "" ? name : `${role}_${name}`);
    const used = own.filter((name) => wanted(prefixed(name)));
    const columns = persons.pick(used, rows).map((column) => ({ ...column, name: prefixed(column.name) }));
    const computed = used.filter(persons.isComputed);
    const uses = persons.codesUsedBy(computed, rows).map((use) => {
      const affected = new Set(use.rows);
      return { ...use, rows: rows.map((row, i) => (affected.has(row) ? i : -1)).filter((i) => i >= 0) };
    });
    return { names: own.map(prefixed), columns, uses, screened: computed.map(prefixed) };
  });
  return {
    roles,
    names: parts.flatMap((part) => part.names),
    columns: parts.flatMap((part) => part.columns),
    personCodes: { uses: parts.flatMap((part) => part.uses), screened: parts.flatMap((part) => part.screened) },
  };
}

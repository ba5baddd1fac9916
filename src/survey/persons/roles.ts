// Who in each household has each role, such as wife or husband.

import type { Column } from "../../formats/table.js";
import { mapAll } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import { faultAt, type Placed } from "../../input/place.js";
import type { NamedColumns } from "../column-rules.js";
import type { PersonsSchema } from "../schema.js";
import { type HouseholdIndex, NOBODY, requireColumn } from "./households.js";

/** For each row of the result, the row of a source; -1 where there is none. */
export type SourceRows = Int32Array;
export const SEVERAL = -2;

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
export function assignRoles(
  persons: NamedColumns,
  households: HouseholdIndex,
  { value, place }: Placed<PersonsSchema>,
  notes: string[],
): SourceRows[] {
  const roles = Object.entries(value.roles ?? {});
  const roleOf = new Int32Array(persons.rows).fill(NOBODY);
  const roleRows = mapAll(roles, ([role, marks], index) => {
    const tests = Object.entries(marks).map(([name, given]) =>
      matcher(requireColumn(persons, name, place.at("roles", role, name)), [given].flat()),
    );
    const holder = new Int32Array(households.count).fill(NOBODY);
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
      if (household !== NOBODY) holder[household] = holder[household] === NOBODY ? row : SEVERAL;
    }
    if (isFilled) return holder;
    throw faultAt(
      place.at("roles", role),
      `Nobody in ${persons.name} has the values of "${role}". Run laborlab describe on the file to see its codes.`,
    );
  });
  const others = roleOf.filter((role, row) => role === NOBODY && households.ofPerson[row] !== NOBODY).length;
  if (others > 0) notes.push(`Left out ${count(others, "person")} in none of the roles.`);
  return roleRows;
}

// One row for each tax unit, with the head's and the partner's columns side by side.
import { type Column, pickRows } from "../../formats/table.js";
import { EACH } from "../../formula/groups.js";
import { mapAll } from "../../input/errors.js";
import { count, listSome } from "../../input/phrases.js";
import { faultAt, type Place, type Placed } from "../../input/place.js";
import { reportProgress } from "../../input/progress.js";
import type { NamedColumns } from "../column-rules.js";
import type { PersonsSchema, UnitsSchema } from "../schema.js";
import { type HouseholdIndex, householdColumnsIn, householdsWithNobody, leftOut, NOBODY } from "./households.js";
import { type JoinedColumns, roleColumns } from "./joined-columns.js";
import type { Persons } from "./person-variables.js";
import { formUnits } from "./units.js";

const FORMING = "Forming tax units";

/** For each household, the row that has its value of a column which its persons share. Some surveys fill it for one. */
function sharedRows(column: Column, households: HouseholdIndex, place: Place): Int32Array {
  const { ofPerson } = households;
  const cells = column.kind === "text" ? column.codes : column.values;
  const rows = new Int32Array(households.count).fill(NOBODY);
  const inconsistent = new Set<number>();
  for (let row = 0; row < cells.length; row++) {
    const household = ofPerson[row];
    if (household === NOBODY || (column.kind === "text" ? cells[row] < 0 : Number.isNaN(cells[row]))) continue;
    if (rows[household] === NOBODY) rows[household] = row;
    else if (cells[rows[household]] !== cells[row]) inconsistent.add(household);
  }
  if (inconsistent.size === 0) return rows;
  throw faultAt(
    place,
    `"${column.name}" differs between the members of ${count(inconsistent.size, "household")} (id ${listSome([...inconsistent].map(households.idOf))}). Remove it from household_columns, and use head_${column.name}.`,
  );
}

export function byTaxUnit(
  file: NamedColumns | undefined,
  persons: Persons,
  households: HouseholdIndex,
  { value, place }: Placed<PersonsSchema>,
  wanted: (name: string) => boolean,
  notes: string[],
): JoinedColumns {
  const schema = { value: value.units as UnitsSchema, place: place.at("units") };
  reportProgress({ task: FORMING, done: 0, total: 3 });
  const { heads, partners, unitOf, everyone, dependents } = formUnits(persons, households, schema, notes);
  if (file) {
    const empty = householdsWithNobody(households);
    notes.push(
      ...leftOut(empty, "household", `with nobody in ${persons.name} (id ${listSome(empty.map(households.idOf))})`),
    );
  }

  reportProgress({ task: FORMING, done: 1, total: 3 });
  const { shared, common } = householdColumnsIn(persons, { value, place }, file !== undefined);
  const ofRoles = roleColumns(
    persons,
    [
      ["head", heads],
      ["partner", partners],
    ],
    common,
    wanted,
  );
  const atRows = (column: Column, rows: Int32Array): Column =>
    pickRows(
      column,
      heads.map((head) => rows[households.ofPerson[head]]),
    );
  reportProgress({ task: FORMING, done: 2, total: 3 });
  const summed = persons.names.filter((name) => wanted(EACH + name));
  return {
    rows: heads.length,
    roles: ofRoles.roles,
    names: [...(file?.names ?? []), ...shared.map(({ name }) => name), ...ofRoles.names],
    columns: [
      ...(file?.columns ?? []).filter(({ name }) => wanted(name)).map((column) => atRows(column, households.rows)),
      ...mapAll(
        shared.filter(({ name }) => wanted(name)),
        (column) => atRows(column, sharedRows(column, households, place.at("household_columns"))),
      ),
      ...ofRoles.columns,
    ],
    members: {
      name: persons.name,
      names: persons.names,
      columns: persons.pick(summed),
      units: heads.length,
      unitOf,
      heads,
      everyone,
      dependents,
      sums: new Map(),
    },
    personCodes: {
      ...ofRoles.personCodes,
      uses: [
        ...ofRoles.personCodes.uses,
        ...persons.codesUsedBy(summed, everyone).map((use) => ({ ...use, rows: use.rows.map((row) => unitOf[row]) })),
      ],
    },
  };
}

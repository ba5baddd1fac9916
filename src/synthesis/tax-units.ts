// A synthetic survey of tax units is a file of persons, so that counts and sums over members can be taken from it.

import { type ColumnBlock, numberColumn, stackColumns } from "../formats/stack-columns.js";
import { type Column, pickRows } from "../formats/table.js";
import { InputError } from "../input/errors.js";
import { listSome } from "../input/phrases.js";
import { groupRows } from "../survey/design.js";
import type { Members } from "../survey/persons/members.js";
import { gather } from "../survey/sample.js";

const ROLE_COLUMN = /^(head|partner)_(.+)$/;

/** The members of some units, which may repeat. Each unit's persons stand together: head, partner, dependents. */
export function membersOfUnits(members: Members, units: Int32Array): Members {
  const { everyone, unitOf, heads } = members;
  const dependents = new Set(members.dependents);
  const byUnit = groupRows(
    everyone,
    everyone.map((row) => unitOf[row]),
  );
  const groupOf = new Int32Array(members.units);
  for (let g = 0; g < byUnit.households; g++) groupOf[unitOf[byUnit.rows[byUnit.starts[g]]]] = g;
  const rank = (row: number): number => (heads[unitOf[row]] === row ? 0 : dependents.has(row) ? 2 : 1);
  const [origins, newUnits, newHeads]: number[][] = [[], [], []];
  for (const [n, unit] of units.entries()) {
    newHeads.push(origins.length);
    const own = byUnit.rows.slice(byUnit.starts[groupOf[unit]], byUnit.starts[groupOf[unit] + 1]);
    for (const row of own.sort((a, b) => rank(a) - rank(b) || a - b)) {
      origins.push(row);
      newUnits.push(n);
    }
  }
  const rows = Int32Array.from(origins);
  const persons = rows.map((_, person) => person);
  return {
    ...members,
    columns: members.columns.map((column) => pickRows(column, rows)),
    units: units.length,
    unitOf: Int32Array.from(newUnits),
    heads: Int32Array.from(newHeads),
    everyone: persons,
    dependents: persons.filter((person) => dependents.has(rows[person])),
    sums: new Map(),
  };
}

/** The person's column that a unit's head_X or partner_X comes from. */
function personColumnOf(name: string, members: Members): string | undefined {
  const own = name.match(ROLE_COLUMN)?.[2];
  return own !== undefined && members.names.includes(own) ? own : undefined;
}

/** A sum over members would not follow a column that is drawn. */
export function requireUnsummed(written: readonly string[], members: Members): void {
  const summed = written.filter((name) => members.columns.some((own) => own.name === personColumnOf(name, members)));
  if (summed.length === 0) return;
  throw new InputError(
    `Cannot draw ${listSome(summed)}, since a count or a sum over members uses each.${personColumnOf(summed[0], members)}. Give the sum a variable of its own, under persons.variables in the schema.`,
  );
}

/** One row for each of the members that `membersOfUnits` gave. `numbers` are the units' ids. */
export function asPersons(columns: readonly Column[], members: Members, numbers: Float64Array): ColumnBlock {
  const { unitOf, heads, everyone, units } = members;
  const dependents = new Set(members.dependents);
  const isPartner = (person: number): boolean =>
    person < everyone.length && person === heads[unitOf[person]] + 1 && !dependents.has(person);
  const isHead = (person: number): boolean => person === heads[unitOf[person]];
  const names = columns.flatMap(({ name }) => personColumnOf(name, members) ?? []);
  const personal = [...new Set([...names, ...members.columns.map(({ name }) => name)])].map((name) => {
    const [head, partner] = ["head", "partner"].map((role) => columns.find((own) => own.name === `${role}_${name}`));
    const sources = [head, partner, members.columns.find((own) => own.name === name)];
    const blocks = sources.map((own, n) => ({
      columns: own ? [{ ...own, name }] : [],
      rows: n < 2 ? units : everyone.length,
    }));
    const rowOf = (person: number): number => {
      if (head && isHead(person)) return unitOf[person];
      return partner && isPartner(person) ? units + unitOf[person] : 2 * units + person;
    };
    return pickRows(stackColumns(blocks).columns[0], everyone.map(rowOf));
  });
  const ids = [
    numberColumn("tax_unit", gather(numbers, unitOf)),
    numberColumn(
      "member_id",
      everyone.map((person) => person - heads[unitOf[person]] + 1),
    ),
    numberColumn(
      "member_partner",
      everyone.map((person) => (isPartner(person) ? 1 : isPartner(person + 1) ? 2 : 0)),
    ),
    numberColumn(
      "member_parent",
      everyone.map((person) => Number(dependents.has(person))),
    ),
  ];
  const shared = columns.filter(({ name }) => !personColumnOf(name, members)).map((own) => pickRows(own, unitOf));
  return { columns: [...ids, ...shared, ...personal], rows: everyone.length };
}

/** What a schema must have under `persons` to form the same units again from `asPersons`, as one line of YAML. */
export function personsKeyFor(unitColumns: readonly Column[], members: Members): string {
  const shared = new Set(unitColumns.map(({ name }) => name).filter((name) => !personColumnOf(name, members)));
  const household = shared.size > 0 ? `household_columns: ${JSON.stringify([...shared])}, ` : "";
  return `persons: { household_id: tax_unit, ${household}units: { person_id: member_id, partner: member_partner, parents: member_parent, dependent: 1 } }`;
}

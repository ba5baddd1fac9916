// Forms tax units: a person alone or with a partner, and their dependents.
import { bindFormula } from "../../formula/bind.js";
import { refuse } from "../../input/errors.js";
import { count, listRows, listSome } from "../../input/phrases.js";
import type { Placed } from "../../input/place.js";
import { valuesByRun } from "../sample.js";
import type { UnitsSchema } from "../schema.js";
import { type HouseholdIndex, leftOut, NOBODY, requireColumn, textAt } from "./households.js";
import type { Persons } from "./person-variables.js";
import { type FaultListener, followPointers, groupByHousehold } from "./pointers.js";

/** Units are in the order of their households, and within one in that of their heads' rows. */
export interface TaxUnits {
  /** By unit: rows of the person file. A unit without a partner has NOBODY. */
  readonly heads: Int32Array;
  readonly partners: Int32Array;
  /** By row of the person file: the person's unit, or NOBODY for one who is left out. */
  readonly unitOf: Int32Array;
  /** Rows of the person file, in ascending order. */
  readonly everyone: Int32Array;
  readonly dependents: Int32Array;
}

/** The rows, of so many, that pass a test. */
function rowsWhere(length: number, test: (row: number) => boolean): Int32Array {
  const rows = new Int32Array(length);
  let found = 0;
  for (let row = 0; row < length; row++) if (test(row)) rows[found++] = row;
  return rows.slice(0, found);
}

/** The households with a fault, each with its first. They are refused, or else noted as left out. */
function faultRecord(
  persons: Persons,
  households: HouseholdIndex,
  { value, place }: Placed<UnitsSchema>,
): { readonly isBroken: Uint8Array; readonly report: FaultListener; conclude(): string[] } {
  const isBroken = new Uint8Array(households.count);
  const rowsByFault = new Map<string, number[]>();
  return {
    isBroken,
    report(household, row, fault): void {
      if (isBroken[household]) return;
      isBroken[household] = 1;
      if (!rowsByFault.has(fault)) rowsByFault.set(fault, []);
      rowsByFault.get(fault)?.push(row);
    },
    conclude(): string[] {
      const found = [...rowsByFault].map(([fault, rows]) => {
        const ids = listSome(rows.map((row) => households.idOf(households.ofPerson[row])));
        return {
          rows,
          reason: `in which ${fault} (id ${ids}; ${persons.name}, ${listRows(rows.map((row) => row + 1))})`,
        };
      });
      if (value.broken_pointers === "leave_out")
        return found.flatMap(({ rows, reason }) => leftOut(rows, "household", reason));
      refuse(
        found.map(
          ({ rows, reason }) =>
            `${place.describe()}  There ${rows.length === 1 ? "is" : "are"} ${count(rows.length, "household")} ${reason}. Correct the file, list a code for "nobody" under the column's "missing", or leave such households out with "broken_pointers: leave_out".`,
        ),
      );
      return [];
    },
  };
}

export function formUnits(
  persons: Persons,
  households: HouseholdIndex,
  schema: Placed<UnitsSchema>,
  notes: string[],
): TaxUnits {
  const { value, place } = schema;
  const { ofPerson } = households;
  const grouped = groupByHousehold(households);
  const { isBroken, report, conclude } = faultRecord(persons, households, schema);
  const { partner, parent } = followPointers(persons, grouped, schema, report);

  /** Gives `store` a formula's value for each of the rows. It must be known, since it decides who belongs where. */
  function evaluate(
    key: "dependent" | "head_order",
    rows: Int32Array,
    store: (row: number, value: number) => void,
  ): void {
    const formula = bindFormula(value[key] ?? 0, place.at(key), persons.scope);
    for (const [from, [values]] of valuesByRun(rows, [formula])) {
      for (let i = 0; i < values.length; i++) {
        const row = rows[from + i];
        if (Number.isNaN(values[i])) report(ofPerson[row], row, `"${key}" is missing for a person who needs it`);
        else store(row, values[i]);
      }
    }
  }
  const isDependent = new Uint8Array(persons.rows);
  const children = rowsWhere(persons.rows, (row) => parent[row] !== NOBODY && partner[row] === NOBODY);
  evaluate("dependent", children, (row, holds) => {
    isDependent[row] = Number(holds !== 0);
  });
  const order = new Float64Array(persons.rows);
  evaluate(
    "head_order",
    rowsWhere(persons.rows, (row) => partner[row] !== NOBODY),
    (row, rank) => {
      order[row] = rank;
    },
  );
  notes.push(...conclude());

  const ids = requireColumn(persons, value.person_id, place.at("person_id"));
  const collator = new Intl.Collator("en", { numeric: true });
  function precedes(a: number, b: number): boolean {
    if (order[a] !== order[b]) return order[a] < order[b];
    if (ids.kind === "number") return ids.values[a] < ids.values[b];
    return (collator.compare(textAt(ids, a) as string, textAt(ids, b) as string) || a - b) < 0;
  }

  const unitOf = new Int32Array(persons.rows).fill(NOBODY);
  const heads = new Int32Array(grouped.rows.length);
  let units = 0;
  for (let k = 0; k < grouped.rows.length; k++) {
    const row = grouped.rows[k];
    const other = partner[row];
    if (isBroken[ofPerson[row]] || isDependent[row] || (other !== NOBODY && precedes(other, row))) continue;
    if (other !== NOBODY) unitOf[other] = units;
    unitOf[row] = units;
    heads[units++] = row;
  }
  const dependents = rowsWhere(persons.rows, (row) => isDependent[row] === 1 && !isBroken[ofPerson[row]]);
  for (const row of dependents) {
    // The child of a dependent joins the grandparent's unit, with its parent.
    let adult = parent[row];
    while (isDependent[adult]) adult = parent[adult];
    unitOf[row] = unitOf[adult];
  }
  return {
    heads: heads.slice(0, units),
    partners: heads.subarray(0, units).map((head) => partner[head]),
    unitOf,
    everyone: rowsWhere(persons.rows, (row) => unitOf[row] !== NOBODY),
    dependents,
  };
}

// Forms tax units: a person alone or with a partner, and their dependents.
import { bindFormula } from "../../formula/bind.js";
import { refuse } from "../../input/errors.js";
import { count, listRows, listSome } from "../../input/phrases.js";
import type { Placed } from "../../input/place.js";
import { valuesByRun } from "../sample.js";
import type { UnitsSchema } from "../schema.js";
import { type HouseholdIndex, leftOut, NOBODY, requireColumn, textAt } from "./households.js";
import type { Persons } from "./person-variables.js";
import {
  type FaultListener,
  followPointers,
  groupByHousehold,
  type PersonsByHousehold,
  type Relatives,
} from "./pointers.js";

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

/** The rows that are marked with 1. */
function markedRows(marks: Uint8Array): Int32Array {
  let marked = 0;
  for (let row = 0; row < marks.length; row++) marked += marks[row];
  const rows = new Int32Array(marked);
  for (let row = 0, found = 0; found < marked; row++) {
    rows[found] = row;
    found += marks[row];
  }
  return rows;
}

/** Those who may be dependents, and those who have a partner. */
function childrenAndPartners({ partner, parent }: Relatives): readonly [Int32Array, Int32Array] {
  const [isChild, hasPartner] = [new Uint8Array(partner.length), new Uint8Array(partner.length)];
  for (let row = 0; row < partner.length; row++) {
    hasPartner[row] = +(partner[row] !== NOBODY);
    isChild[row] = +(parent[row] !== NOBODY) & (1 - hasPartner[row]);
  }
  return [markedRows(isChild), markedRows(hasPartner)];
}

/** Numbers the units in one pass over the households. `leads` marks the heads who have a partner. */
function assignUnits(
  { starts, rows }: PersonsByHousehold,
  { partner, parent }: Relatives,
  isBroken: Uint8Array,
  isDependent: Uint8Array,
  leads: Uint8Array,
): TaxUnits {
  const unitOf = new Int32Array(partner.length).fill(NOBODY);
  const [heads, partners] = [new Int32Array(rows.length), new Int32Array(rows.length)];
  const [isIncluded, isIncludedDependent] = [new Uint8Array(partner.length), new Uint8Array(partner.length)];
  let units = 0;
  for (let h = 0; h < isBroken.length; h++) {
    if (isBroken[h]) continue;
    for (let k = starts[h]; k < starts[h + 1]; k++) {
      const row = rows[k];
      const other = partner[row];
      isIncluded[row] = 1;
      if (isDependent[row] || (other !== NOBODY && !leads[row])) continue;
      if (other !== NOBODY) unitOf[other] = units;
      unitOf[row] = units;
      partners[units] = other;
      heads[units++] = row;
    }
    for (let k = starts[h]; k < starts[h + 1]; k++) {
      const row = rows[k];
      if (!isDependent[row]) continue;
      // The child of a dependent joins the grandparent's unit, with its parent.
      let adult = parent[row];
      while (isDependent[adult]) adult = parent[adult];
      unitOf[row] = unitOf[adult];
      isIncludedDependent[row] = 1;
    }
  }
  return {
    heads: heads.subarray(0, units),
    partners: partners.subarray(0, units),
    unitOf,
    everyone: markedRows(isIncluded),
    dependents: markedRows(isIncludedDependent),
  };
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
  const relatives = followPointers(persons, grouped, schema, report);
  const [children, partnered] = childrenAndPartners(relatives);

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
  evaluate("dependent", children, (row, holds) => {
    isDependent[row] = Number(holds !== 0);
  });
  const order = new Float64Array(persons.rows);
  evaluate("head_order", partnered, (row, rank) => {
    order[row] = rank;
  });
  notes.push(...conclude());

  const ids = requireColumn(persons, value.person_id, place.at("person_id"));
  let collator: Intl.Collator | undefined;
  function precedes(a: number, b: number): boolean {
    if (order[a] !== order[b]) return order[a] < order[b];
    if (ids.kind === "number") return ids.values[a] < ids.values[b];
    collator ??= new Intl.Collator("en", { numeric: true });
    return (collator.compare(textAt(ids, a) as string, textAt(ids, b) as string) || a - b) < 0;
  }

  const leads = new Uint8Array(persons.rows);
  for (let i = 0; i < partnered.length; i++) {
    const row = partnered[i];
    if (!isBroken[ofPerson[row]]) leads[row] = +precedes(row, relatives.partner[row]);
  }
  return assignUnits(grouped, relatives, isBroken, isDependent, leads);
}

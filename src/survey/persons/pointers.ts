// Follows each person's pointers to a partner and to parents, and finds the households in which they are broken.
import type { Column } from "../../formats/table.js";
import { mapAll } from "../../input/errors.js";
import type { Placed } from "../../input/place.js";
import type { NamedColumns } from "../column-rules.js";
import { personIdColumns } from "../identifiers.js";
import type { UnitsSchema } from "../schema.js";
import { type HouseholdIndex, NOBODY, requireColumn, textAt } from "./households.js";

/** The persons of household h are rows[starts[h]] up to rows[starts[h + 1]], in the file's order. */
export interface PersonsByHousehold {
  readonly starts: Int32Array;
  readonly rows: Int32Array;
}

/** Both are by row of the person file, and hold a row or NOBODY. */
export interface Relatives {
  readonly partner: Int32Array;
  /** The first listed parent who is in the household. */
  readonly parent: Int32Array;
}

/** Told of what is wrong in a household, as a phrase that follows "in which". */
export type FaultListener = (household: number, row: number, fault: string) => void;

/** Up to this size, searching a household is quicker than indexing it. */
const SMALL_HOUSEHOLD = 24;

export function groupByHousehold({ count, ofPerson }: HouseholdIndex): PersonsByHousehold {
  const starts = new Int32Array(count + 1);
  for (let row = 0; row < ofPerson.length; row++) if (ofPerson[row] !== NOBODY) starts[ofPerson[row] + 1]++;
  for (let h = 0; h < count; h++) starts[h + 1] += starts[h];
  const next = starts.slice();
  const rows = new Int32Array(starts[count]);
  for (let row = 0; row < ofPerson.length; row++) if (ofPerson[row] !== NOBODY) rows[next[ofPerson[row]]++] = row;
  return { starts, rows };
}

/** Ids as numbers that can be compared across the columns, whether each holds numbers or text. "0" is 0. */
export function comparableIds(columns: readonly Column[]): Float64Array[] {
  if (columns.every((column) => column.kind === "number")) return columns.map((column) => column.values);
  const known = new Map([["0", 0]]);
  const keyOf = (text: string | undefined): number => {
    if (text === undefined) return Number.NaN;
    const bare = text.trim().replace(/^0+(?=\d+$)/, "");
    return known.get(bare) ?? known.set(bare, known.size).size - 1;
  };
  return columns.map((column) => {
    if (column.kind === "number") return column.values.map((_, row) => keyOf(textAt(column, row)));
    const keys = column.texts.map(keyOf);
    return Float64Array.from(column.codes, (code) => keys[code] ?? Number.NaN);
  });
}

export function followPointers(
  persons: NamedColumns,
  { starts, rows }: PersonsByHousehold,
  { value, place }: Placed<UnitsSchema>,
  report: FaultListener,
): Relatives {
  const columns = mapAll(personIdColumns(value), (name) =>
    requireColumn(
      persons,
      name,
      place.at(name === value.person_id ? "person_id" : name === value.partner ? "partner" : "parents"),
    ),
  );
  const [ids, ...pointers] = comparableIds(columns);
  const targets = pointers.map(() => new Int32Array(persons.rows).fill(NOBODY));
  const partner = value.partner === undefined ? new Int32Array(persons.rows).fill(NOBODY) : targets[0];
  const parents = value.partner === undefined ? targets : targets.slice(1);
  const hasAncestry = new Uint8Array(persons.rows);
  const index = new Map<number, number>();

  /** The first person of household h with this id. */
  function rowWithId(h: number, id: number): number {
    if (starts[h + 1] - starts[h] > SMALL_HOUSEHOLD) return index.get(id) ?? NOBODY;
    for (let k = starts[h]; k < starts[h + 1]; k++) if (ids[rows[k]] === id) return rows[k];
    return NOBODY;
  }

  function resolve(h: number, row: number): string | undefined {
    if (Number.isNaN(ids[row])) return `a person has no ${columns[0].name}`;
    if (rowWithId(h, ids[row]) !== row) return `two persons have the same ${columns[0].name}`;
    for (let p = 0; p < pointers.length; p++) {
      if (!pointers[p][row]) continue;
      targets[p][row] = rowWithId(h, pointers[p][row]);
      if (targets[p][row] === NOBODY) return `${columns[p + 1].name} points to nobody in the household`;
      if (targets[p][row] === row) return `${columns[p + 1].name} points to the same person`;
    }
    return undefined;
  }

  function partnerFault(row: number): string | undefined {
    const other = partner[row];
    if (other === NOBODY) return undefined;
    if (value.one_sided_partners && partner[other] === NOBODY) partner[other] = row;
    if (partner[other] !== row) return `a person's ${columns[1].name} does not point back`;
    for (const parent of parents)
      if (parent[row] === other || parent[other] === row) return "a person's partner is also their parent";
    return undefined;
  }

  /** Marks those whose parents are all marked, until none is left. Whoever is left then descends from a cycle. */
  function rowInCycle(h: number): number {
    for (;;) {
      let left = NOBODY;
      let hasMarked = false;
      for (let k = starts[h]; k < starts[h + 1]; k++) {
        const row = rows[k];
        if (hasAncestry[row]) continue;
        let isKnown = true;
        for (const parent of parents) if (parent[row] !== NOBODY && !hasAncestry[parent[row]]) isKnown = false;
        if (isKnown) {
          hasAncestry[row] = 1;
          hasMarked = true;
        } else if (left === NOBODY) left = row;
      }
      if (left === NOBODY || !hasMarked) return left;
    }
  }

  function check(h: number): void {
    const [from, to] = [starts[h], starts[h + 1]];
    if (to - from > SMALL_HOUSEHOLD) {
      index.clear();
      for (let k = to - 1; k >= from; k--) index.set(ids[rows[k]], rows[k]);
    }
    for (let pass = 0; pass < 2; pass++) {
      for (let k = from; k < to; k++) {
        const fault = pass === 0 ? resolve(h, rows[k]) : partnerFault(rows[k]);
        if (fault === undefined) continue;
        report(h, rows[k], fault);
        return;
      }
    }
    const row = rowInCycle(h);
    if (row !== NOBODY) report(h, row, "the pointers to parents run in a cycle");
  }

  for (let h = 0; h + 1 < starts.length; h++) check(h);
  const [parent = new Int32Array(persons.rows).fill(NOBODY), ...others] = parents;
  for (const other of others)
    for (let row = 0; row < parent.length; row++) if (parent[row] === NOBODY) parent[row] = other[row];
  return { partner, parent };
}

// The rows of the real survey on which a synthetic one is built.

import { type Column, columnOf, pickRows } from "../formats/table.js";
import { InputError } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";
import { count } from "../input/phrases.js";
import { randomStream } from "../numerics/random.js";
import type { Study } from "../specs/study.js";
import { groupRows, householdValues } from "../survey/design.js";
import { columnsIn } from "./cells.js";
import { formulaAt, type KeyedFormula, usedColumns } from "./formulas.js";

export interface Copy {
  readonly columns: readonly Column[];
  readonly rows: number;
  readonly renumbered: readonly string[];
}

/** For each synthetic row: the survey's row, and the number from 1 of its new household and its new person. */
type Origins = Record<"rows" | "households" | "persons", number[]>;

/** Draws households with replacement; where a person makes several choices, all of them together. */
function drawRows({ sample }: Study, person: KeyedFormula | undefined, size: number, seed: number): Origins {
  const each = new Int32Array(sample.households).map((_, i) => i);
  const units = groupRows(each, person ? householdValues(sample.name, sample, person) : each);
  const startOf = (i: number): number => sample.starts?.[i] ?? i;
  const random = randomStream(seed, "synthetic households");
  const origins: Origins = { rows: [], households: [], persons: [] };
  for (let [households, persons] = [0, 1]; households < size; persons++) {
    const unit = Math.floor(random.uniform() * units.households);
    for (let u = units.starts[unit]; u < units.starts[unit + 1] && households < size; u++) {
      households++;
      for (let j = startOf(units.rows[u]); j < startOf(units.rows[u] + 1); j++) {
        origins.rows.push(sample.rows[j]);
        origins.households.push(households);
        origins.persons.push(persons);
      }
    }
  }
  return origins;
}

function copied(study: Study, name: string, rows: Int32Array): Column {
  return pickRows(columnOf(study.survey.table, name), rows);
}

/** The columns that the spec uses: in the sample's own rows, or in those of `households` drawn from it. */
export function copyOf(study: Study, households: number | undefined, seed: number): Copy {
  const { sample } = study;
  const names = usedColumns(study);
  if (households === undefined)
    return { columns: names.map((name) => copied(study, name, sample.rows)), rows: sample.rows.length, renumbered: [] };

  const most = Math.floor(
    (LIMITS.syntheticCells / Math.max(names.length, 5)) * (sample.households / sample.rows.length),
  );
  if (!Number.isInteger(households) || households < 1 || households > most) {
    throw new InputError(
      `Cannot draw ${count(households, "household")}. Ask for a whole number from 1 to ${most.toLocaleString("en-US")}.`,
    );
  }
  const [id, group, person] = [["data", "id"], ["group"], ["person"]].map((path) => formulaAt(study, path));
  const origins = drawRows(study, person, households, seed);
  const numbers = new Map<string, readonly number[]>();
  for (const key of [person, group, id]) {
    const [column] = key ? columnsIn(key.value).filter(({ name }) => !numbers.has(name)) : [];
    if (column) numbers.set(column.name, key === person ? origins.persons : origins.households);
  }
  const rows = Int32Array.from(origins.rows);
  const columns = names.map((name): Column => {
    const own = numbers.get(name);
    return own ? { kind: "number", name, values: Float64Array.from(own) } : copied(study, name, rows);
  });
  return { columns, rows: rows.length, renumbered: [...numbers.keys()] };
}

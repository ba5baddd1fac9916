// The rows of the real survey on which a synthetic one is built.

import { type Column, columnOf, pickRows } from "../formats/table.js";
import { InputError } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";
import { count } from "../input/phrases.js";
import { requireWholeNumber } from "../input/whole-number.js";
import { randomStream } from "../numerics/random.js";
import type { Study } from "../specs/study.js";
import { groupRows, householdValues } from "../survey/design.js";
import { columnsIn } from "./cells.js";
import { formulaAt, type KeyedFormula, usedColumns } from "./formulas.js";

export interface Copy {
  readonly columns: readonly Column[];
  /** For each row, the survey's that it is a copy of. */
  readonly origins: Int32Array;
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
export function copyOf(study: Study, households: number | undefined, seed: number, firstId = 1): Copy {
  const { sample } = study;
  const names = usedColumns(study);
  if (households === undefined)
    return { columns: names.map((name) => copied(study, name, sample.rows)), origins: sample.rows, renumbered: [] };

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
    return own
      ? { kind: "number", name, values: Float64Array.from(own, (n) => n + firstId - 1) }
      : copied(study, name, rows);
  });
  return { columns, origins: rows, renumbered: [...numbers.keys()] };
}

/** How many of `households`, drawn with equal chances from all the segments' samples, fall in each. */
export function segmentSizes(studies: readonly Study[], households: number, seed: number): number[] {
  if (studies.length === 1) return [households];
  requireWholeNumber(
    "households",
    households,
    1,
    Math.floor(LIMITS.syntheticCells / Math.max(5, ...studies.map((study) => usedColumns(study).length))),
  );
  let total = 0;
  const ends = studies.map(({ sample }) => {
    total += sample.households;
    return total;
  });
  const random = randomStream(seed, "synthetic segments");
  const sizes = studies.map(() => 0);
  for (let n = 0; n < households; n++) {
    const drawn = random.uniform() * total;
    sizes[ends.findIndex((end) => drawn < end)]++;
  }
  return sizes;
}

/** Segments' draws must be independent of each other. */
export function seedOfSegment(seed: number, segment: number): number {
  return segment === 0 ? seed : Math.floor(2 ** 31 * randomStream(seed, "seed of a segment", segment).uniform());
}

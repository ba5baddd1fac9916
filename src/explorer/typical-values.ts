// Round values that are typical of a segment's households. None is one household's own.
import type { Budget } from "../budget/budget.js";
import type { Column } from "../formats/table.js";
import { memoize } from "../numerics/memoize.js";
import { weightedQuantile } from "../numerics/statistics.js";
import type { Study } from "../specs/study.js";
import type { Members } from "../survey/persons/members.js";
import { gather, positionsWhere } from "../survey/sample.js";
import type { HouseholdField } from "./protocol.js";

/** A median or a category of fewer households than this could give one of them away. */
const FEWEST = 10;
const MOST_CHOICES = 100;

/** Some rows of a file, with their weights. */
interface WeightedRows {
  readonly rows: Int32Array;
  readonly weights: Float64Array;
}

/** The weighted median of the values that pass the test, to two digits unless it is a small whole number, such as a year. */
function roundMedian(values: Float64Array, weights: Float64Array, test = Number.isFinite): number | undefined {
  const known = Int32Array.from(positionsWhere(values.length, (i) => test(values[i])));
  if (known.length < FEWEST) return undefined;
  const median = weightedQuantile(gather(values, known), gather(weights, known), 0.5);
  const isCommon = values.filter((value) => value === median).length >= FEWEST;
  return isCommon && Number.isInteger(median) ? median : Number(median.toPrecision(2));
}

export type TypicalValue = Pick<HouseholdField, "value" | "choices">;

function typicalIn(column: Column, { rows, weights }: WeightedRows): TypicalValue {
  if (column.kind === "number") {
    const values = gather(column.values, rows);
    const isMostlyMissing = rows.length >= FEWEST && values.filter(Number.isNaN).length > rows.length / 2;
    return { value: isMostlyMissing ? null : (roundMedian(values, weights) ?? 0) };
  }
  const counts = new Map<number, number>();
  for (const row of rows) counts.set(column.codes[row], (counts.get(column.codes[row]) ?? 0) + 1);
  const common = [...counts].filter(([code, n]) => code >= 0 && n >= FEWEST).sort(([, a], [, b]) => b - a);
  const choices = common.slice(0, MOST_CHOICES).map(([code]) => [column.texts[code], code] as const);
  return { value: choices[0]?.[1] ?? null, choices };
}

export interface TypicalPersons {
  readonly count: number;
  of(column: Column): TypicalValue;
}

function typicalPersons({ unitOf }: Members, persons: Int32Array, units: WeightedRows): TypicalPersons {
  const positions = new Map(Array.from(units.rows, (row, i) => [row, i]));
  const rows = persons.filter((person) => positions.has(unitOf[person]));
  const owners = rows.map((person) => positions.get(unitOf[person]) as number);
  const counts = new Float64Array(units.rows.length);
  for (const owner of owners) counts[owner]++;
  const weights = gather(units.weights, owners);
  return {
    count: roundMedian(counts, units.weights) ?? 0,
    of: memoize((column) => typicalIn(column, { rows, weights })),
  };
}

export interface TypicalHousehold {
  readonly workers: readonly {
    readonly name: string;
    readonly wage: number;
    readonly hours: number;
    readonly hoursInWork: number;
  }[];
  readonly nonlaborIncome: number;
  of(column: Column): TypicalValue;
  /** Where households are tax units. */
  readonly persons?: Readonly<Record<"adult" | "dependent", TypicalPersons>>;
}

/** `budget` has some of the study's households, under the tax in force. */
export function typicalHousehold({ survey: { members } }: Study, budget: Budget): TypicalHousehold {
  const { sample } = budget;
  const median = (values: Float64Array): number | undefined => roundMedian(values, sample.weights);
  const positive = (values: Float64Array): number | undefined =>
    roundMedian(values, sample.weights, (value) => Number.isFinite(value) && (value as number) > 0);
  const dependents = new Set(members?.dependents);
  return {
    workers: budget.workers.map(({ name, wages, hours }) => ({
      name,
      wage: positive(wages) ?? 10,
      hours: median(hours) ?? 0,
      hoursInWork: positive(hours) ?? 2000,
    })),
    nonlaborIncome: median(budget.nonlaborIncome) ?? 0,
    of: memoize((column) => typicalIn(column, sample)),
    persons: members && {
      adult: typicalPersons(
        members,
        members.everyone.filter((person) => !dependents.has(person)),
        sample,
      ),
      dependent: typicalPersons(members, members.dependents, sample),
    },
  };
}

import type { Table } from "apache-arrow";
import { columnOf, type NumberColumn, type TextColumn } from "../formats/table.js";
import { obstacleToNumbers, whyNotNumeric } from "../formats/text-fault.js";
import { InputError } from "../input/errors.js";
import { count, listRows, listSome, suggest } from "../input/phrases.js";
import { sortedQuantile, sum, weightedMean } from "../numerics/statistics.js";
import { type FrequencyTable, tallyNumbers, tallyTexts } from "./frequency-table.js";
import { loadSurvey, type Survey } from "./load.js";
import { isDeclaredReal, likelyMissingCodes } from "./missing-codes.js";
import { loadSchema, matchName, ruleFinder, type SurveySchema, withZipMembers } from "./schema.js";

export interface DescribeOptions {
  /** A schema file's path, or its contents. */
  readonly schema?: string | SurveySchema;
  /** The column of sampling weights. */
  readonly weight?: string;
  /** The file of a zip archive to read, or several to stack, in place of the schema's `zip_members`. */
  readonly zipMembers?: readonly string[];
}

export interface NumberSummary {
  readonly mean: number;
  /** Null for a single value. */
  readonly std_dev: number | null;
  readonly min: number;
  readonly p25: number;
  readonly median: number;
  readonly p75: number;
  readonly max: number;
}

export interface ValueCount {
  readonly value: number | string;
  readonly label: string | null;
  readonly rows: number;
  /** Of the weight of the rows that have a value. */
  readonly share: number;
}

export interface ColumnDescription {
  readonly name: string;
  readonly type: "number" | "text";
  readonly label: string | null;
  readonly unit: string | null;
  readonly missing: number;
  readonly distinct: number;
  /** Null for text, and for a column without a value that has weight. */
  readonly summary: NumberSummary | null;
  /** The most frequent values of a column of text, of labelled codes, or of few different numbers. */
  readonly values: readonly ValueCount[];
  readonly likely_missing_codes: readonly number[];
}

export interface SurveyDescription {
  readonly title: string | null;
  readonly format: string;
  readonly rows: number;
  readonly weight: string | null;
  readonly columns: readonly ColumnDescription[];
  /** The schema's formulas. */
  readonly variables: Readonly<Record<string, string | number>>;
  readonly notes: readonly string[];
}

const MOST_VALUES = 12;

/**
 * mean = Σ w x / Σ w, and variance = n/(n-1) Σ w (x - mean)² / Σ w over the n rows with weight, as Stata's
 * summarize has them with aweights. A quantile is the least value with at least that share of the weight at or below.
 */
function summarize({ values, weights }: FrequencyTable<number>, n: number): NumberSummary | null {
  const total = sum(weights);
  if (total === 0) return null;
  const mean = weightedMean(values, weights);
  let squares = 0;
  for (let k = 0; k < values.length; k++) squares += weights[k] * (values[k] - mean) ** 2;
  const quantile = (share: number): number => sortedQuantile(values, weights, share);
  return {
    mean,
    std_dev: n > 1 ? Math.sqrt(((n / (n - 1)) * squares) / total) : null,
    min: values[weights.findIndex((weight) => weight > 0)],
    p25: quantile(0.25),
    median: quantile(0.5),
    p75: quantile(0.75),
    max: values[weights.findLastIndex((weight) => weight > 0)],
  };
}

/** The most frequent values, in the frequency table's order. */
function commonValues(
  { values, rows, weights }: FrequencyTable<number | string>,
  labels?: ReadonlyMap<unknown, string>,
): ValueCount[] {
  const total = sum(weights);
  const frequent = values.map((_, k) => k).sort((a, b) => rows[b] - rows[a]);
  return frequent
    .slice(0, MOST_VALUES)
    .sort((a, b) => a - b)
    .map((k) => ({
      value: values[k],
      label: labels?.get(values[k]) ?? null,
      rows: rows[k],
      share: total > 0 ? weights[k] / total : 0,
    }));
}

type ColumnStatistics = Omit<ColumnDescription, "name" | "type" | "label" | "unit">;

function describeNumbers(column: NumberColumn, weights: Float64Array): ColumnStatistics {
  const counted = tallyNumbers(column.values, weights);
  const labels = new Map(column.valueLabels?.toReversed().map(([label, code]) => [code, label]));
  const isCoded =
    counted.values.length <= MOST_VALUES || (labels.size > 0 && counted.values.every((x) => labels.has(x)));
  let weighted = 0;
  for (let row = 0; row < weights.length; row++)
    if (weights[row] > 0 && Number.isFinite(column.values[row])) weighted++;
  return {
    missing: weights.length - sum(counted.rows),
    distinct: counted.values.length,
    summary: summarize(counted, weighted),
    values: isCoded ? commonValues(counted, labels) : [],
    likely_missing_codes: likelyMissingCodes(counted.values, column.valueLabels),
  };
}

function describeTexts(column: TextColumn, weights: Float64Array): ColumnStatistics {
  const counted = tallyTexts(column, weights);
  return {
    missing: weights.length - sum(counted.rows),
    distinct: column.texts.length,
    summary: null,
    values: commonValues(counted),
    likely_missing_codes: [],
  };
}

/** Each row's weight; 0 where it is missing. */
function weightsIn(survey: Survey, name: string, notes: string[]): Float64Array {
  const column = columnOf(survey.table, name);
  if (column.kind === "text") throw new InputError(whyNotNumeric(column, survey.name));
  const faulty: number[] = [];
  column.values.forEach((weight, row) => {
    if (weight < 0 || weight === Infinity) faulty.push(row + 1);
  });
  if (faulty.length > 0) {
    throw new InputError(
      `${survey.name}: the weight "${name}" is negative or infinite in ${listRows(faulty)}. Correct it, or list its missing codes in the schema.`,
    );
  }
  const weights = column.values.map((weight) => weight || 0);
  const withoutWeight = weights.filter((weight) => weight === 0).length;
  if (withoutWeight === weights.length) {
    throw new InputError(`${survey.name}: no row has a positive "${name}". Name another column as the weight.`);
  }
  if (withoutWeight > 0)
    notes.push(`The summaries and shares leave out ${count(withoutWeight, "row")} whose weight is 0 or missing.`);
  return weights;
}

/** Describes a survey that was loaded through `schema`. */
export function describeLoaded(survey: Survey, schema: SurveySchema = {}, weightName?: string): SurveyDescription {
  const notes = [...survey.notes];
  const weight = weightName === undefined ? null : matchName(weightName, survey.names);
  if (weight === undefined) {
    const typed = String(weightName);
    throw new InputError(`${survey.name} has no column "${typed}" to weight by. ${suggest(typed, survey.names)}`);
  }
  const weights = weight === null ? new Float64Array(survey.table.numRows).fill(1) : weightsIn(survey, weight, notes);
  const ruleFor = ruleFinder(schema, survey.names);

  const columns = survey.table.schema.fields.map(({ name }): ColumnDescription => {
    const column = columnOf(survey.table, name);
    const rule = ruleFor(name);
    const statistics = column.kind === "number" ? describeNumbers(column, weights) : describeTexts(column, weights);
    const obstacle = column.kind === "text" && rule?.type === undefined ? obstacleToNumbers(column) : undefined;
    if (obstacle) notes.push(`Column "${name}" ${obstacle}`);
    const codes = statistics.likely_missing_codes.filter((code) => !isDeclaredReal(code, rule));
    if (codes.length > 0) {
      notes.push(
        `In column "${name}", ${listSome(codes)} may stand for a missing value. If so, give it "missing: [${codes.join(", ")}]" under columns in the schema; if not, "real" in place of "missing".`,
      );
    }
    const label = column.label ?? null;
    return { name, type: column.kind, label, unit: rule?.unit ?? null, ...statistics, likely_missing_codes: codes };
  });
  const { title = null, variables = {} } = schema;
  return { title, format: survey.format, rows: survey.table.numRows, weight, columns, variables, notes };
}

/** What a survey holds: its columns, their missing values and weighted summaries, and notes on likely mistakes. */
export async function describeSurvey(
  source: string | Table,
  options: DescribeOptions = {},
): Promise<SurveyDescription> {
  const schema = withZipMembers(
    options.schema === undefined ? undefined : loadSchema(options.schema),
    options.zipMembers,
  );
  return describeLoaded(await loadSurvey({ source, schema }), schema?.value, options.weight);
}

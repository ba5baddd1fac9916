// Applies what a schema says about each column: its type, missing codes, labels and valid range.

import { hasAmbiguousSeparator } from "../formats/number-text.js";
import type { Column, NumberColumn, TextColumn } from "../formats/table.js";
import { asNumbers, mapTexts, missingTest, withYesNoAsNumbers } from "../formats/text-column.js";
import { whyNotNumeric } from "../formats/text-fault.js";
import type { Labels } from "../formula/bind.js";
import { mapAll, refuse } from "../input/errors.js";
import { count, listRows, listSome, nearestName } from "../input/phrases.js";
import { faultAt, type Place, type Placed } from "../input/place.js";
import type { ColumnRules } from "./identifiers.js";
import { type ColumnSchema, declaredDecimal, declaresNumbers, keyFinder, type SurveySchema } from "./schema.js";
import { withOneSpelling } from "./spellings.js";

/** Columns of one length, with the name that messages call them by. */
export interface NamedColumns {
  readonly name: string;
  readonly rows: number;
  /** Every column on offer, read or not. */
  readonly names: readonly string[];
  readonly columns: readonly Column[];
}

function asText({ name, label, values }: NumberColumn): TextColumn {
  const known = new Map<number, number>();
  const codes = Int32Array.from(values, (x) =>
    Number.isNaN(x) ? -1 : (known.get(x) ?? known.set(x, known.size).size - 1),
  );
  return { kind: "text", name, label, codes, texts: [...known.keys()].map(String) };
}

/** The column without its missing words, and as numbers if that is what is left. */
function fromText(column: TextColumn, rule: ColumnSchema, schema: SurveySchema): Column {
  const isMissing = missingTest([...(schema.missing_words ?? []), ...(rule.missing ?? [])]);
  const hasMissing = column.texts.some((text) => isMissing(text.trim()));
  const cleaned = hasMissing ? mapTexts(column, (text) => (isMissing(text.trim()) ? undefined : text)) : column;
  if (rule.type === "text") return cleaned;
  const isDeclared = declaresNumbers(rule);
  const decimal = declaredDecimal(schema);
  const isResolvedByDecimalMark = decimal !== undefined && cleaned.texts.some(hasAmbiguousSeparator);
  if (!isDeclared && !isResolvedByDecimalMark && cleaned === column) return withYesNoAsNumbers(column);
  const isUsualMissing = missingTest(schema.missing_words);
  const trimmed = mapTexts(cleaned, (text) => (isUsualMissing(text.trim()) ? undefined : text.trim()));
  const typed = withYesNoAsNumbers(asNumbers(trimmed, { decimal, isDeclared, isId: rule.type === "id" }));
  return typed.kind === "number" || isDeclared ? typed : cleaned;
}

function withoutMissingCodes(column: NumberColumn, missing: readonly (string | number)[]): NumberColumn {
  const labelled = (word: string): number[] =>
    (column.valueLabels ?? []).filter(([label]) => label.toLowerCase() === word.toLowerCase()).map(([, code]) => code);
  const given = missing.flatMap((code) => (code === "" ? [] : [Number(code), ...labelled(String(code))]));
  // Stata's and Parquet's single precision holds 99.99 as 99.98999786.
  const codes = new Set([...given, ...given.filter((code) => !Number.isInteger(code)).map(Math.fround)]);
  return { ...column, values: column.values.map((x) => (codes.has(x) ? Number.NaN : x)) };
}

function rowsWhere(values: Float64Array, test: (value: number) => boolean): number[] {
  const rows: number[] = [];
  for (let row = 0; row < values.length; row++) if (test(values[row])) rows.push(row + 1);
  return rows;
}

function withImpliedDecimals(column: NumberColumn, places: number, sheetName: string, place: Place): NumberColumn {
  const marked = rowsWhere(column.values, (x) => x % 1 !== 0 && !Number.isNaN(x));
  if (marked.length === 0) return { ...column, values: column.values.map((x) => x / 10 ** places) };
  throw faultAt(
    place,
    `${sheetName}: column "${column.name}" already has decimals (${listRows(marked)}). Remove implied_decimals.`,
  );
}

function checkRange(
  { name, values }: NumberColumn,
  range: ColumnSchema["range"],
  sheetName: string,
  place: Place,
): void {
  const [low, high] = [range?.[0] ?? -Infinity, range?.[1] ?? Infinity];
  const isRoundedEnd = (x: number): boolean =>
    !Number.isInteger(x) && (x === Math.fround(low) || x === Math.fround(high));
  const rows = rowsWhere(values, (x) => (x < low || x > high) && !isRoundedEnd(x));
  if (rows.length === 0) return;
  const bounds = high === Infinity ? `below ${low}` : low === -Infinity ? `above ${high}` : `outside ${low} to ${high}`;
  const found = listSome([...new Set(rows.map((row) => values[row - 1]))], 5);
  throw faultAt(
    place,
    `${sheetName}: column "${name}" is ${bounds} in ${count(rows.length, "row")}: ${found} (${listRows(rows)}). If these are codes for a missing value, list them under missing; otherwise correct them, or widen the range.`,
  );
}

/** The schema's label of a code takes the place of the file's. */
function mergedLabels(own: Labels = [], given: Readonly<Record<string, string>>): Labels {
  const labels = Object.entries(given).map(([code, label]) => [label, Number(code)] as const);
  const codes = new Set(labels.map(([, code]) => code));
  const words = new Set(labels.map(([label]) => label));
  return [...labels, ...own.filter(([label, code]) => !codes.has(code) && !words.has(label))].sort(
    (a, b) => a[1] - b[1],
  );
}

function withRule(read: Column, rule: ColumnSchema, schema: SurveySchema, sheetName: string, place: Place): Column {
  const labelled = { ...read, label: rule.label ?? read.label };
  const given = labelled.kind === "number" && rule.type === "text" ? asText(labelled) : labelled;
  let column = given.kind === "text" ? fromText(given, rule, schema) : given;
  if (column.kind === "text") {
    if (declaresNumbers(rule)) throw faultAt(place, whyNotNumeric(column, sheetName));
    return column;
  }
  const missing = [...(schema.missing_words ?? []), ...(rule.missing ?? [])];
  if (missing.length > 0) column = withoutMissingCodes(column, missing);
  if (rule.implied_decimals) {
    column = withImpliedDecimals(column, rule.implied_decimals, sheetName, place.at("implied_decimals"));
  }
  if (rule.range) checkRange(column, rule.range, sheetName, place.at("range"));
  return rule.value_labels ? { ...column, valueLabels: mergedLabels(column.valueLabels, rule.value_labels) } : column;
}

/** The columns with their rules applied, if they pass `applies`: yes/no becomes 1/0, and each category gets one spelling. */
export function withColumnRules(
  sheet: NamedColumns,
  { value: schema, place }: Placed<SurveySchema>,
  rules: ColumnRules,
  applies: (name: string) => boolean = () => true,
): NamedColumns & { readonly notes: readonly string[] } {
  const notes: string[] = [];
  const ruleFor = rules(sheet.names);
  const keyFor = keyFinder(schema, sheet.names);
  const columns = mapAll(sheet.columns, (column) => {
    if (!applies(column.name)) return column;
    const rule = ruleFor(column.name) ?? {};
    const typed = withRule(column, rule, schema, sheet.name, place.at("columns", keyFor(column.name) ?? column.name));
    return typed.kind === "text" && rule.type === undefined ? withOneSpelling(typed, notes) : typed;
  });
  return { ...sheet, columns, notes };
}

/**
 * A schema may describe more than an extract holds, which gets a note. But a misspelled name would silently
 * lose its missing codes, so one that is near an undescribed column is refused.
 */
export function checkDescribedColumns(names: readonly string[], { value, place }: Placed<SurveySchema>): string[] {
  const keyFor = keyFinder(value, names);
  const used = new Set(names.map(keyFor));
  const undescribed = names.filter((name) => keyFor(name) === undefined);
  const absent = Object.keys(value.columns ?? {}).filter((key) => !used.has(key));
  refuse(
    absent.flatMap((key) => {
      const meant = nearestName(key, undescribed);
      if (meant === undefined) return [];
      return `${place.at("columns", key).describe()}  The survey has no column "${key}". Did you mean "${meant}"? If not, remove this entry, or describe "${meant}" too.`;
    }),
  );
  if (absent.length === 0) return [];
  return [`The schema describes ${count(absent.length, "column")} that the survey lacks: ${listSome(absent)}.`];
}

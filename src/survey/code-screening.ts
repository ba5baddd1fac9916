// Finds survey codes, such as 997 or -9, that a study's formulas would take as amounts.
import { derivative } from "../formula/derivative.js";
import { dependsOn, fold, inOrder, inputsOf, type Node } from "../formula/graph.js";
import { count, listRows, listSome } from "../input/phrases.js";
import { type ColumnInput, isColumn } from "./columns.js";
import { sourceNames } from "./identifiers.js";
import { evidentMissingCodes, isDeclaredReal, mayHoldCodes } from "./missing-codes.js";
import { valuesIn } from "./sample.js";
import { matchName, type SurveySchema } from "./schema.js";

const SMALL_NUMBERS = 1024;

/** The largest parts of the formulas that depend on the survey alone. */
function dataParts(formulas: readonly Node[]): Node[] {
  const parts = new Set<Node>();
  const areData = fold<boolean>(formulas, (node, args) => {
    const isData = node.op === "input" ? isColumn(node) : args.every(Boolean);
    if (!isData) for (const part of node.args.filter((_, k) => args[k])) parts.add(part);
    return isData;
  });
  return [...parts, ...formulas.filter((_, k) => areData[k])];
}

function extremes(values: Float64Array, rows: Int32Array): Float64Array {
  const found = Float64Array.of(Infinity, -Infinity);
  for (let i = 0; i < rows.length; i++) {
    const value = values[rows[i]];
    if (value < found[0]) found[0] = value;
    if (value > found[1]) found[1] = value;
  }
  return found;
}

/** The distinct values in these rows, in ascending order, and how many rows have each. Empty if none can be a code. */
function candidatesIn({ values, labels }: ColumnInput, rows: Int32Array): { distinct: number[]; counts: number[] } {
  const [least, most] = extremes(values, rows);
  if (!mayHoldCodes(least, most, labels)) return { distinct: [], counts: [] };
  // Small whole numbers, which most such columns hold, are counted in an array.
  const small = new Int32Array(SMALL_NUMBERS);
  const counts = new Map<number, number>();
  for (let i = 0; i < rows.length; i++) {
    const value = values[rows[i]];
    if (value >= 0 && value < SMALL_NUMBERS && Number.isInteger(value)) small[value]++;
    else if (!Number.isNaN(value)) counts.set(value, (counts.get(value) ?? 0) + 1);
  }
  for (let value = 0; value < SMALL_NUMBERS; value++) if (small[value] > 0) counts.set(value, small[value]);
  const distinct = [...counts.keys()].sort((a, b) => a - b);
  return { distinct, counts: distinct.map((value) => counts.get(value) as number) };
}

/**
 * The rows, of those that hold a code, in which it counts as an amount: a formula moves with it, or ranks it against a
 * threshold. A formula that sets the code aside, as `if(x == 99, 0, x)` and `if(x < 97, x, 0)` do, is left alone.
 */
function rowsUsingCode(
  parts: readonly Node[],
  column: ColumnInput,
  rows: Int32Array,
  ordinary: readonly number[],
): Int32Array {
  const code = column.values[rows[0]];
  const isBeyond = (limit: number): boolean =>
    code > ordinary[0]
      ? limit >= ordinary[ordinary.length - 1] && limit <= code
      : limit <= ordinary[0] && limit >= code;
  const tests = inOrder(parts).flatMap(({ op, args }) => {
    const other = args.includes(column) ? args.find((arg) => arg.op === "constant") : undefined;
    const isRanking = op === "less" || op === "lessOrEqual";
    if (other?.op !== "constant" || !(isRanking || op === "equal")) return [];
    return [{ isRanking, setsAside: isRanking ? isBeyond(other.value) : other.value === code }];
  });
  if (tests.some((test) => test.isRanking) && !tests.some((test) => test.setsAside)) return rows;
  const slopes = valuesIn(
    rows,
    parts.map((part) => derivative(part, column)),
  );
  return rows.filter((_, i) => slopes.some((slope) => Math.abs(slope[i]) > 0));
}

/** A code that formulas take as an amount. It is plain data. */
export interface CodeUse {
  readonly column: string;
  readonly code: number;
  readonly rows: Int32Array;
  /** The least and the greatest of the column's other values. */
  readonly range: readonly [number, number];
}

function usesIn(column: ColumnInput, parts: readonly Node[], rows: Int32Array): CodeUse[] {
  const { distinct, counts } = candidatesIn(column, rows);
  const evident = evidentMissingCodes(distinct, counts, column.labels);
  const ordinary = distinct.filter((value) => !evident.includes(value));
  if (evident.length === 0 || ordinary.length === 0) return [];
  const using = parts.filter((part) => dependsOn(part, column));
  return evident
    .map((code): CodeUse => {
      const holding = rows.filter((row) => column.values[row] === code);
      const range = [ordinary[0], ordinary[ordinary.length - 1]] as const;
      return { column: column.name, code, rows: rowsUsingCode(using, column, holding, ordinary), range };
    })
    .filter((use) => use.rows.length > 0);
}

/** The codes that the formulas take as amounts in these rows, apart from those of the `skipped` columns. */
export function findCodes(formulas: readonly Node[], rows: Int32Array, skipped: readonly string[] = []): CodeUse[] {
  const parts = dataParts(formulas);
  return inputsOf(...parts)
    .filter(isColumn)
    .filter((column) => !column.isComputed && !skipped.includes(column.name))
    .flatMap((column) => usesIn(column, parts, rows));
}

/** One warning for each column with codes that the schema does not declare real. */
export function codeWarnings(uses: readonly CodeUse[], schema: SurveySchema, surveyName: string): string[] {
  return [...new Set(uses.map((use) => use.column))].flatMap((column) => {
    const names = sourceNames(column, schema);
    const keys = names.flatMap((name) => matchName(name, Object.keys(schema.columns ?? {})) ?? []);
    const own = uses.filter(
      (use) => use.column === column && !keys.some((key) => isDeclaredReal(use.code, schema.columns?.[key])),
    );
    if (own.length === 0) return [];
    const rowsOf = (some: readonly CodeUse[]): number[] =>
      [...new Set(some.flatMap((use) => Array.from(use.rows, (row) => row + 1)))].sort((a, b) => a - b);
    const codes = [...new Set(own.map((use) => use.code))];
    const codeCounts = listSome(
      codes.map((code) => `${code} in ${count(rowsOf(own.filter((use) => use.code === code)).length, "row")}`),
    );
    const ends = own.flatMap((use) => use.range);
    const range = [Math.min(...ends), Math.max(...ends)].map((value) => Number(value.toPrecision(7))).join(" to ");
    const [key, list] = [`columns.${keys[0] ?? names[names.length - 1]}`, `[${codes.join(", ")}]`];
    return `${surveyName}: column "${column}" has ${codeCounts} (${listRows(rowsOf(own))}), while its other values run from ${range}. This looks like a survey code, but is used as an amount. In the schema, write ${key}.missing: ${list} if it means a missing value, or ${key}.real: ${list} if the value is real.`;
  });
}

// Finds survey codes, such as 997 or -9, that a study's formulas would take as amounts.
import { derivative } from "../formula/derivative.js";
import { dependsOn, fold, inOrder, inputsOf, type Node } from "../formula/graph.js";
import { count, listRows, listSome } from "../input/phrases.js";
import { type ColumnInput, isColumn } from "./columns.js";
import { sourceNames } from "./identifiers.js";
import { evidentMissingCodes, isDeclaredReal, mayHoldCodes } from "./missing-codes.js";
import { valuesIn } from "./sample.js";
import { matchName, type SurveySchema } from "./schema.js";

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

/** The distinct values in these rows, in ascending order, and how many rows have each. Empty if none can be a code. */
function candidatesIn({ values, labels }: ColumnInput, rows: Int32Array): { distinct: number[]; counts: number[] } {
  let least = Infinity;
  let most = -Infinity;
  for (let i = 0; i < rows.length; i++) {
    const value = values[rows[i]];
    if (value < least) least = value;
    if (value > most) most = value;
  }
  const counts = new Map<number, number>();
  if (mayHoldCodes(least, most, labels)) {
    for (let i = 0; i < rows.length; i++) counts.set(values[rows[i]], (counts.get(values[rows[i]]) ?? 0) + 1);
    counts.delete(Number.NaN);
  }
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

function warningsOfColumn(
  column: ColumnInput,
  parts: readonly Node[],
  rows: Int32Array,
  schema: SurveySchema,
  surveyName: string,
): string[] {
  const { distinct, counts } = candidatesIn(column, rows);
  const evident = evidentMissingCodes(distinct, counts, column.labels);
  const ordinary = distinct.filter((value) => !evident.includes(value));
  const names = sourceNames(column.name, schema);
  const keys = names.flatMap((name) => matchName(name, Object.keys(schema.columns ?? {})) ?? []);
  const using = evident.length === 0 || ordinary.length === 0 ? [] : parts.filter((part) => dependsOn(part, column));
  if (using.length === 0) return [];
  const found = evident
    .filter((code) => !keys.some((key) => isDeclaredReal(code, schema.columns?.[key])))
    .map((code) => ({
      code,
      at: rowsUsingCode(
        using,
        column,
        rows.filter((row) => column.values[row] === code),
        ordinary,
      ),
    }))
    .filter(({ at }) => at.length > 0);
  if (found.length === 0) return [];

  const codes = `[${found.map(({ code }) => code).join(", ")}]`;
  const heaps = listSome(found.map(({ code, at }) => `${code} in ${count(at.length, "row")}`));
  const where = listRows(found.flatMap(({ at }) => Array.from(at, (row) => row + 1)).sort((a, b) => a - b));
  const range = [ordinary[0], ordinary[ordinary.length - 1]].map((value) => Number(value.toPrecision(7))).join(" to ");
  const key = `columns.${keys[0] ?? names[names.length - 1]}`;
  return [
    `${surveyName}: column "${column.name}" has ${heaps} (${where}), while its other values run from ${range}. This looks like a survey code, but is used as an amount. In the schema, write ${key}.missing: ${codes} to leave these rows out, or ${key}.real: ${codes} if the value is real.`,
  ];
}

/** One warning for each column in which the formulas, in these rows, take an undeclared code as an amount. */
export function codeWarnings(
  formulas: readonly Node[],
  rows: Int32Array,
  schema: SurveySchema,
  surveyName: string,
): string[] {
  const parts = dataParts(formulas);
  return inputsOf(...parts)
    .filter(isColumn)
    .flatMap((column) => warningsOfColumn(column, parts, rows, schema, surveyName));
}

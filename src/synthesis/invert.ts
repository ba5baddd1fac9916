// Sets columns so that a formula takes given values. Nothing here checks that it then does.
import { dependsOn, type Node } from "../formula/graph.js";
import { randomStream } from "../numerics/random.js";
import type { ColumnInput } from "../survey/columns.js";
import { positionsWhere } from "../survey/sample.js";
import type { Cells } from "./cells.js";

/** The operand that gives `result`, from the other operand. */
type Inverse = (result: number, other: number, isFirst: boolean) => number;

const same: Inverse = (result) => result;
const quotient: Inverse = (result, other) => result / other;
const INVERSES: Readonly<Partial<Record<Node["op"], Inverse>>> = {
  add: (result, other) => result - other,
  subtract: (result, other, isFirst) => (isFirst ? result + other : other - result),
  multiply: quotient,
  scale: quotient,
  divide: (result, other, isFirst) => (isFirst ? result * other : other / result),
  power: (result, other, isFirst) => (isFirst ? result ** (1 / other) : Math.log(result) / Math.log(other)),
  log: (result) => Math.exp(result),
  exp: (result) => Math.log(result),
  sqrt: (result) => result * result,
  abs: same,
  min: same,
  max: same,
  select: same,
};

/** The operations from a formula down to its one use of a column, and last the column, if each can be undone. */
export function pathTo(column: ColumnInput, formula: Node): Node[] | undefined {
  const path = [formula];
  for (let node = formula; node !== column; path.push(node)) {
    const below = node.args.slice(node.op === "select" ? 1 : 0).filter((arg) => dependsOn(arg, column));
    if (below.length !== 1 || !INVERSES[node.op]) return undefined;
    [node] = below;
  }
  return path;
}

/** Solves for the column at the end of the path. Rows that are right already, or whose target is NaN, stay as they are. */
export function solveAlong(cells: Cells, path: readonly Node[], targets: Float64Array): void {
  const [formula, column] = [path[0], path[path.length - 1] as ColumnInput];
  const solved = path.slice(0, -1).reduce((results, { op, args }, depth) => {
    const isFirst = args[0] === path[depth + 1];
    const others = cells.now(args[isFirst ? args.length - 1 : 0]);
    return results.map((result, i) => (INVERSES[op] as Inverse)(result, others[i], isFirst));
  }, targets);
  const present = cells.now(formula);
  const values = solved.map((value, i) =>
    Number.isFinite(value) && present[i] !== targets[i] ? value : column.values[i],
  );
  cells.write(column, values);
  if (formula === column) return;
  // exp(log(40)) is not quite 40, and an outcome at a limit must be exactly there.
  cells.write(
    column,
    values.map((value) => Math.round(value * 1e6) / 1e6),
  );
  const rounded = cells.now(formula);
  cells.write(
    column,
    values.map((value, i) => (rounded[i] === targets[i] ? column.values[i] : value)),
  );
}

/**
 * For a condition, such as hours > 0: where its truth must change, the columns take their cells from a random row in
 * which it has that truth. If there is no such row, they take the truth itself, 1 or 0.
 */
export function borrowCells(
  cells: Cells,
  condition: Node,
  columns: readonly ColumnInput[],
  targets: Float64Array,
  seed: number,
): void {
  const truths = cells.now(condition);
  const donors = [0, 1].map((truth) => positionsWhere(cells.length, (i) => truths[i] === truth));
  const random = randomStream(seed, "lenders");
  const sources = targets.map((target, i) =>
    truths[i] === target ? i : (donors[target][Math.floor(random.uniform() * donors[target].length)] ?? -1),
  );
  for (const column of columns) {
    cells.write(
      column,
      sources.map((source, i) => (source < 0 ? targets[i] : column.values[source])),
    );
  }
}

// Writes drawn outcomes into the columns behind their formulas, and keeps the value of every other formula.
import { fold, type Node } from "../formula/graph.js";
import { mapAll } from "../input/errors.js";
import { count } from "../input/phrases.js";
import { faultAt } from "../input/place.js";
import type { ColumnInput } from "../survey/columns.js";
import { positionsWhere } from "../survey/sample.js";
import { type Cells, columnsIn, misses } from "./cells.js";
import type { KeyedFormula } from "./formulas.js";
import { borrowCells, pathTo, solveAlong } from "./invert.js";

export interface Drawn extends KeyedFormula {
  /** NaN where the outcome is not seen, as a non-worker's wage is not. */
  readonly values: Float64Array;
}

export interface Rewriting {
  readonly cells: Cells;
  readonly drawn: readonly Drawn[];
  readonly givens: readonly KeyedFormula[];
  /** A column's valid range in the schema. */
  readonly rangeOf: (column: ColumnInput) => readonly [low: number, high: number];
  readonly seed: number;
}

const namesOf = (columns: readonly ColumnInput[]): string => columns.map(({ name }) => name).join(" and ");

function writeOutcome({ cells, drawn, givens, seed }: Rewriting, outcome: Drawn): string[] {
  const { key, value: formula, values } = outcome;
  const taken = cells.written();
  const isGiven = (column: ColumnInput): boolean => givens.some((given) => given.value === column);
  const columns = columnsIn(formula).filter((column) => !isGiven(column) && !column.isComputed);
  const [path] = [...columns.filter((column) => !taken.includes(column)), ...columns].flatMap((column) => {
    const found = pathTo(column, formula);
    return found ? [found] : [];
  });
  if (!path) {
    if (!values.every((value) => value === 0 || value === 1)) return [];
    borrowCells(cells, formula, columns, values, seed);
    return [`Drawn: ${key}. Where it changed, ${namesOf(columns)} is taken from a row with that outcome.`];
  }
  solveAlong(cells, path, values);
  const column = path[path.length - 1] as ColumnInput;
  const isShared = drawn.some((other) => other !== outcome && columnsIn(other.value).includes(column));
  if (!isShared)
    cells.write(
      column,
      column.values.map((cell, i) => (Number.isNaN(values[i]) ? Number.NaN : cell)),
    );
  return [`Drawn: ${key}, in column ${column.name}.`];
}

/** A cell that was not needed before, such as a non-worker's wage in hours * wage, may be missing and needed now. */
function fillNeededCells(cells: Cells, { value: formula }: KeyedFormula): string[] {
  const [before, now] = [cells.before(formula), cells.now(formula)];
  const lost = positionsWhere(cells.length, (i) => Number.isFinite(before[i]) && Number.isNaN(now[i]));
  return columnsIn(formula).flatMap((column) => {
    const blanks = lost.filter((i) => Number.isNaN(column.values[i]));
    if (blanks.length === 0) return [];
    const values = column.values.slice();
    for (const i of blanks) values[i] = 0;
    cells.write(column, values);
    return `Column ${column.name} is 0 instead of missing in ${count(blanks.length, "row")}, where another formula needs it.`;
  });
}

/**
 * Paths to the columns that can offset what was drawn, as fincome does in log(fincome - hours * wage). Each begins at
 * the smallest sum that holds a drawn column and a free one. Failing that, any one free column is solved for.
 */
function offsetsFor(formula: Node, drawn: readonly Node[], isFree: (column: ColumnInput) => boolean): Node[][] {
  const pathsIn = (node: Node): Node[][] =>
    columnsIn(node)
      .filter(isFree)
      .map((column) => pathTo(column, node))
      .filter((path) => path !== undefined);
  const isSum = (path: readonly Node[]): boolean =>
    path[0].op.match(/^(add|subtract)$/) !== null &&
    path.every(({ op, args }) => /^(add|subtract|input)$/.test(op) || args.some((arg) => arg.op === "constant"));
  const [sums] = fold<Node[][] | undefined>([formula], (node, args) => {
    if (drawn.includes(node)) return undefined;
    if (args.every((paths) => paths !== undefined)) return args.flat();
    const path = pathsIn(node).find(isSum);
    return path && [path];
  });
  return sums ?? pathsIn(formula).slice(0, 1);
}

function keepGivens({ cells, givens, rangeOf }: Rewriting): string[] {
  const drawn = cells.written();
  const isTouched = ({ value }: KeyedFormula): boolean => columnsIn(value).some((column) => drawn.includes(column));
  const touched = givens.filter(isTouched);
  const pinned = [...drawn, ...columnsIn(...givens.filter((given) => !isTouched(given)).map(({ value }) => value))];
  const holds = ({ value }: KeyedFormula): boolean => misses(cells.now(value), cells.before(value)).length === 0;
  const notes = touched.flatMap((given) => fillNeededCells(cells, given));
  const shifted = new Set<ColumnInput>();
  for (const given of touched) {
    if (holds(given)) continue;
    for (const path of offsetsFor(given.value, drawn, (column) => !pinned.includes(column) && !column.isComputed)) {
      const column = path[path.length - 1] as ColumnInput;
      solveAlong(cells, path, cells.before(path[0]));
      shifted.add(column);
      notes.push(
        `Column ${column.name} is shifted, so that the formula at ${given.place.describe()} keeps its values.`,
      );
    }
  }
  // Under max(0, fincome - ...), an income that has become negative may as well be 0.
  for (const column of shifted) {
    const [[low, high], exact] = [rangeOf(column), column.values.slice()];
    cells.write(
      column,
      exact.map((cell) => Math.min(high, Math.max(low, cell))),
    );
    if (!touched.every(holds)) cells.write(column, exact);
  }
  return notes;
}

function verify({ cells, drawn, givens }: Rewriting): void {
  mapAll(drawn, ({ value, values, place }) => {
    const wrong = misses(cells.now(value), values).length;
    if (wrong === 0) return;
    throw faultAt(
      place,
      `Cannot write what was drawn into this formula's columns in ${count(wrong, "row")}. Let it be one column that no other key uses alone, or a simple function of one, such as log(wage) or hours > 0.`,
    );
  });
  mapAll(givens, ({ key, value, place }) => {
    const wrong = misses(cells.now(value), cells.before(value)).length;
    if (wrong === 0) return;
    const changed = namesOf(columnsIn(value).filter((column) => cells.written().includes(column)));
    throw faultAt(
      place,
      key === "data.where"
        ? `This would leave out ${count(wrong, "synthetic row")} for the ${changed} that was drawn, and an estimate on the rest would be biased. Take ${changed} out of this condition; if need be, drop those rows from the survey file itself.`
        : `This uses ${changed}, which must change with what is drawn, and no other column can make up for it in ${count(wrong, "row")}. Give this value a column of its own in the survey; utility and tax rules can use a worker's NAME.hours and NAME.earnings.`,
    );
  });
}

/** Says what it did, or refuses if a formula does not then have the values that it should. */
export function rewrite(rewriting: Rewriting): string[] {
  // Conditions come first, and hours before earnings / hours: a later formula is solved for a column of its own.
  const rank = ({ value }: Drawn): number => columnsIn(value).filter((column) => pathTo(column, value)).length;
  const inTurn = rewriting.drawn.toSorted((a, b) => rank(a) - rank(b));
  const notes = [...inTurn.flatMap((outcome) => writeOutcome(rewriting, outcome)), ...keepGivens(rewriting)];
  verify(rewriting);
  return notes;
}

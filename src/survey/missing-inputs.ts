// Finds, row by row, why a formula cannot be computed: a missing cell, or an undefined operation such as log(0).
import { equal, less, max, select, subtract } from "../formula/algebra.js";
import { apply, constant, fold, inputsOf, type Node } from "../formula/graph.js";
import { preconditionsOf } from "../formula/preconditions.js";
import { listRows } from "../input/phrases.js";
import { type ColumnInput, isColumn } from "./columns.js";
import { valuesIn } from "./sample.js";

/** The reason code of a row that has all its cells, and still no value. Missing cells have higher codes. */
export const UNDEFINED = 0.5;

interface NodeReason {
  /** Whether the node depends on columns and constants alone, so that its value is known before any choice is. */
  readonly isData: boolean;
  readonly reasonCode: Node;
}

const DEFINED = constant(0);

function areAllFinite(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i])) return false;
  return true;
}

/** Found once for a column, however many formulas and segments use it. */
const completeColumns = new WeakMap<Float64Array, boolean>();

function isComplete(values: Float64Array): boolean {
  const isFound = completeColumns.get(values) ?? areAllFinite(values);
  completeColumns.set(values, isFound);
  return isFound;
}

function highestCode(reasonCodes: readonly Node[]): Node {
  const [first = DEFINED, ...rest] = new Set(reasonCodes.filter((reasonCode) => reasonCode !== DEFINED));
  return rest.reduce((a, b) => max(a, b), first);
}

/** The operands' reason code, leaving out a branch that `if` does not take and a factor that is multiplied by zero. */
function inheritedCode(node: Node, args: readonly NodeReason[]): Node {
  const [a, b, c] = args;
  const all = highestCode(args.map((arg) => arg.reasonCode));
  if (all === DEFINED) return DEFINED;
  if (node.op === "select" && a.isData)
    return select(less(0, a.reasonCode), a.reasonCode, select(node.args[0], b.reasonCode, c.reasonCode));
  const factor = node.op === "scale" ? args.findIndex((arg) => arg.isData) : -1;
  if (factor < 0) return all;
  return select(less(0, args[factor].reasonCode), all, select(equal(node.args[factor], 0), 0, all));
}

/** A formula that is 0 where the value is defined, UNDEFINED, or k where `columns[k - 1]` is missing and needed. */
export function missingInputsOf(root: Node): { reasonCode: Node; columns: ColumnInput[] } {
  const columns = inputsOf(root).filter(isColumn);
  const [{ reasonCode }] = fold<NodeReason>([root], (node, args) => {
    if (node.op === "constant")
      return { isData: true, reasonCode: Number.isNaN(node.value) ? constant(UNDEFINED) : DEFINED };
    if (node.op === "input" && !isColumn(node)) return { isData: false, reasonCode: DEFINED };
    if (isColumn(node) && isComplete(node.values)) return { isData: true, reasonCode: DEFINED };
    const isData = args.every((arg) => arg.isData);
    if (!isData) return { isData, reasonCode: inheritedCode(node, args) };
    const cause = isColumn(node)
      ? select(apply("missing", node), columns.indexOf(node) + 1, 0)
      : inheritedCode(node, args);
    return { isData, reasonCode: select(apply("missing", subtract(node, node)), max(cause, UNDEFINED), 0) };
  });
  return { reasonCode, columns };
}

/** The message of a precondition that explains why a formula is undefined in these rows, if one does. */
export function unmetPrecondition(formula: Node, rows: Int32Array, surveyName: string): string | undefined {
  for (const { fails, message } of preconditionsOf(formula)) {
    if (!inputsOf(fails).every(isColumn)) continue;
    const [failing] = valuesIn(rows, [fails]);
    const bad = Array.from(
      rows.filter((_, i) => failing[i] > 0),
      (row) => row + 1,
    );
    if (bad.length > 0) return message(`${listRows(bad)} of ${surveyName}`);
  }
  return undefined;
}

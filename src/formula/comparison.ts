// Comparisons that allow for how their operands were stored and computed. The operations themselves allow for
// rounding in the last bits of a double: see tolerance.ts.
import { apply, fold, isConstant, type Node, type Operand, toNode, withArgs } from "./graph.js";

type Comparison = "less" | "lessOrEqual" | "equal";

/** One unit in the last place of a 4-byte float: half from storing a number, half from reading it as a decimal. */
const SINGLE_TOLERANCE = 2 ** -23;

/** `varying` is a formula of more than the survey's columns and constants. */
type Precision = "single" | "double" | "varying";

const EXACT_RESULTS: readonly Node["op"][] = ["less", "lessOrEqual", "equal", "missing", "floor"];
const precisions = new WeakMap<Node, Precision>();

function precisionFrom(node: Node, args: readonly Precision[]): Precision {
  if (node.op === "input") return !node.isSinglePrecision ? "varying" : node.isSinglePrecision() ? "single" : "double";
  if (args.includes("varying")) return "varying";
  const amounts = EXACT_RESULTS.includes(node.op) ? [] : node.op === "select" ? args.slice(1) : args;
  return amounts.includes("single") ? "single" : "double";
}

function precisionOf(root: Node): Precision {
  const visit = (node: Node, args: Precision[]): Precision => {
    const precision = precisions.get(node) ?? precisionFrom(node, args);
    precisions.set(node, precision);
    return precision;
  };
  return fold([root], visit, (node) => precisions.has(node))[0];
}

/** a < b, a ≤ b or a = b. Data that were stored as 4-byte floats equal any number that a float cannot tell from them. */
export function compare(comparison: Comparison, first: Operand, second: Operand): Node {
  const [a, b] = [toNode(first), toNode(second)];
  const plain = apply(comparison, a, b);
  if ([a, b].some((node) => node.op === "constant" && (node.value === 0 || !Number.isFinite(node.value)))) return plain;
  const both = [precisionOf(a), precisionOf(b)];
  if (both.includes("varying") || !both.includes("single")) return plain;
  const tolerance = apply("multiply", SINGLE_TOLERANCE, apply("min", apply("abs", a), apply("abs", b)));
  const isSame = apply("lessOrEqual", apply("abs", apply("subtract", a, b)), tolerance);
  return apply("select", isSame, Number(comparison !== "less"), plain);
}

/**
 * The formula with each difference of equal numbers made exactly 0. A relative tolerance cannot tell that the
 * 2e-12 which is left of 1500 * 8.8 - 13200 is no excess, so tests against 0 and rounding need this.
 */
export function withExactZeros(root: Node): Node {
  const isFinished = (node: Node): boolean => EXACT_RESULTS.includes(node.op);
  const visit = (node: Node, args: Node[]): Node => {
    if (isFinished(node)) return node;
    const rebuilt = withArgs(node, args);
    if (node.parametric) return rebuilt;
    const [a, b] = args;
    if (node.op === "subtract" && !isConstant(a, 0)) return apply("select", compare("equal", a, b), 0, rebuilt);
    const subtracts = node.op === "add" && args.some((arg) => arg.op === "constant" && arg.value < 0);
    return subtracts ? apply("select", compare("equal", a, apply("multiply", -1, b)), 0, rebuilt) : rebuilt;
  };
  return root.parametric ? root : fold([root], visit, isFinished)[0];
}

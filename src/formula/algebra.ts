// Builds graphs, for the formula language and for models that write their likelihood as a formula.
import { compare, withExactZeros } from "./comparison.js";
import { apply, constant, type Node, type Operand, toNode } from "./graph.js";

export const subtract = (a: Operand, b: Operand): Node => apply("subtract", a, b);
export const divide = (a: Operand, b: Operand): Node => apply("divide", a, b);
export const negate = (a: Operand): Node => apply("multiply", -1, a);
export const min = (a: Operand, b: Operand): Node => apply("min", a, b);
export const max = (a: Operand, b: Operand): Node => apply("max", a, b);
export const less = (a: Operand, b: Operand): Node => compare("less", a, b);
export const lessOrEqual = (a: Operand, b: Operand): Node => compare("lessOrEqual", a, b);
export const equal = (a: Operand, b: Operand): Node => compare("equal", a, b);
export const exp = (a: Operand): Node => apply("exp", a);
export const log = (a: Operand): Node => apply("log", a);
export const sqrt = (a: Operand): Node => apply("sqrt", a);
/** log Φ(z), of the standard normal distribution. */
export const logPhi = (z: Operand): Node => apply("logNormalCdf", z);
export const select = (test: Operand, a: Operand, b: Operand): Node => apply("select", test, a, b);
export const not = (a: Operand): Node => equal(a, 0);
export const and = (a: Operand, b: Operand): Node => apply("scale", not(not(a)), not(not(b)));
export const or = (a: Operand, b: Operand): Node => not(apply("scale", not(a), not(b)));
export const boxcox = (x: Operand, exponent: Operand): Node => apply("boxcoxOfLog", log(x), exponent);

export const floor = (x: Node): Node => apply("floor", withExactZeros(x));
export const ceil = (x: Node): Node => subtract(0, floor(negate(x)));

/** To the nearest whole number, and halves away from zero. */
export function round(x: Node): Node {
  return select(less(x, 0), subtract(0, apply("floor", subtract(0.5, x))), apply("floor", add(x, 0.5)));
}

export function add(...terms: readonly Operand[]): Node {
  return terms.reduce<Node>((total, term) => apply("add", total, term), constant(0));
}

/** Regroups a product so that a coefficient stands outside, data are multiplied once, and exponentials merge. */
function times(left: Node, right: Node): Node {
  // Between data, zero times a missing value is zero. With a parameter it stays missing, or a start of 0 would hide it.
  if (!left.parametric && !right.parametric) return apply("scale", left, right);
  if (left.op === "exp" && right.op === "exp") return exp(add(left.args[0], right.args[0]));
  const [coefficient, rest] = left.args;
  if (left.op === "multiply" && coefficient.parametric && coefficient.level < rest.level) {
    if (right.level === rest.level) return apply("multiply", coefficient, times(rest, right));
    if (right.level < rest.level) return apply("multiply", times(coefficient, right), rest);
  }
  return apply("multiply", left, right);
}

export function multiply(...factors: readonly Operand[]): Node {
  return factors.map(toNode).reduce(times, constant(1));
}

export function power(base: Operand, exponent: Operand): Node {
  const by = toNode(exponent);
  if (by.parametric) return exp(apply("multiply", by, log(base)));
  if (by.op === "constant" && by.value === 1) return toNode(base);
  if (by.op === "constant" && by.value === 2) return apply("multiply", base, base);
  if (by.op === "constant" && by.value === 0.5) return sqrt(base);
  return apply("power", base, by);
}

/** One bracket of a schedule: the marginal rate that holds from a threshold on. */
export type TaxBracket = readonly [from: Node, rate: Node];

/** Σ rate · (the part of x that lies in the bracket); 0 below the first threshold. */
export function schedule(brackets: readonly TaxBracket[], x: Node): Node {
  return add(
    ...brackets.map(([from, rate], i) => {
      const capped = i + 1 < brackets.length ? min(x, brackets[i + 1][0]) : x;
      return multiply(rate, max(subtract(capped, from), 0));
    }),
  );
}

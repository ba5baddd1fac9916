import { type Operation, operate } from "./operations.js";

/** What a value varies with: nothing but parameters, the household, or each of its alternatives. */
export const SCALAR = 0;
export const HOUSEHOLD = 1;
export const ALTERNATIVE = 2;
export type Level = typeof SCALAR | typeof HOUSEHOLD | typeof ALTERNATIVE;

interface Traits {
  readonly args: readonly Node[];
  readonly level: Level;
  /** Whether the value depends on a parameter. If not, it is computed once. */
  readonly parametric: boolean;
}

export interface Constant extends Traits {
  readonly op: "constant";
  readonly value: number;
}

/** A value supplied from outside: a column, a parameter, the hours of an alternative. Inputs differ by identity. */
export interface Input extends Traits {
  readonly op: "input";
  readonly name: string;
  /** Only a survey's column has this: whether its values were rounded to 4-byte floats. */
  readonly isSinglePrecision?: () => boolean;
}

export interface Computation extends Traits {
  /** `total` sums over a household's alternatives; `spread` repeats a value for each of them. */
  readonly op: Operation | "total" | "spread";
}

/** A formula with its names resolved. Nodes are immutable, and formulas share them freely. */
export type Node = Constant | Input | Computation;
export type Operand = Node | number;

export function constant(value: number): Constant {
  return { op: "constant", value, args: [], level: SCALAR, parametric: false };
}

export function input(name: string, level: Level, parametric = false): Input {
  return { op: "input", name, args: [], level, parametric };
}

export function parameter(name: string): Input {
  return input(name, SCALAR, true);
}

export function toNode(operand: Operand): Node {
  return typeof operand === "number" ? constant(operand) : operand;
}

export function isConstant(node: Node, value: number): boolean {
  return node.op === "constant" && node.value === value;
}

/** The node for an operation. Constants are folded, and neutral operands dropped. */
export function apply(op: Computation["op"], ...operands: readonly Operand[]): Node {
  const args = operands.map(toNode);
  const parametric = args.some((arg) => arg.parametric);
  const [a, b, c] = args;
  if (op === "total") return { op, args, level: HOUSEHOLD, parametric };
  if (op === "spread") return a.level === ALTERNATIVE ? a : { op, args, level: ALTERNATIVE, parametric };
  if (args.every((arg) => arg.op === "constant"))
    return constant(
      operate(
        op,
        args.map((arg) => arg.value),
      ),
    );

  const neutral = op === "add" || op === "subtract" ? 0 : 1;
  if (["add", "subtract", "multiply", "scale", "divide"].includes(op) && isConstant(b, neutral)) return a;
  if (["add", "multiply", "scale"].includes(op) && isConstant(a, neutral)) return b;
  if (op === "scale" && (isConstant(a, 0) || isConstant(b, 0))) return constant(0);
  if (op === "select" && a.op === "constant") return Number.isNaN(a.value) ? a : a.value !== 0 ? b : c;
  return { op, args, level: Math.max(...args.map((arg) => arg.level)) as Level, parametric };
}

/** Every node under the roots, once, operands before their users. It does not descend below a node that `isLeaf`. */
export function inOrder<Item extends { readonly args: readonly Item[] } = Node>(
  roots: readonly Item[],
  isLeaf?: (node: Item) => boolean,
): Item[] {
  const order: Item[] = [];
  const done = new Set<Item>();
  const pending = roots.toReversed();
  while (pending.length > 0) {
    const node = pending[pending.length - 1];
    const next = done.has(node) || isLeaf?.(node) ? undefined : node.args.find((arg) => !done.has(arg));
    if (next) {
      pending.push(next);
      continue;
    }
    pending.pop();
    if (!done.has(node)) order.push(node);
    done.add(node);
  }
  return order;
}

/** Computes a result for each node from its operands' results, and gives the roots'. */
export function fold<Result>(
  roots: readonly Node[],
  visit: (node: Node, args: Result[]) => Result,
  isLeaf?: (node: Node) => boolean,
): Result[] {
  const results = new Map<Node, Result>();
  const resultsOf = (nodes: readonly Node[]): Result[] => nodes.map((node) => results.get(node) as Result);
  for (const node of inOrder(roots, isLeaf)) results.set(node, visit(node, isLeaf?.(node) ? [] : resultsOf(node.args)));
  return resultsOf(roots);
}

export function inputsOf(...roots: readonly Node[]): Input[] {
  return inOrder(roots).filter((node) => node.op === "input");
}

export function dependsOn(node: Node, on: Node): boolean {
  return inOrder<Node>([node]).includes(on);
}

/** The same operation on other operands. */
export function withArgs(node: Node, args: readonly Node[]): Node {
  if (node.op === "constant" || node.op === "input" || args.every((arg, i) => arg === node.args[i])) return node;
  return apply(node.op, ...args);
}

/** The formulas with some nodes replaced by others. */
export function substitute(roots: readonly Node[], replacements: ReadonlyMap<Node, Operand>): Node[] {
  return fold<Node>(
    roots,
    (node, args) => toNode(replacements.get(node) ?? withArgs(node, args)),
    (node) => replacements.has(node),
  );
}

/** The formulas with equal subformulas made one node, so that each is computed once. */
export function merged(roots: readonly Node[]): Node[] {
  const ids = new Map<Node, number>();
  const byStructure = new Map<string, Node>();
  return fold<Node>(roots, (original, args) => {
    const node = withArgs(original, args);
    if (ids.has(node)) return node;
    const operands =
      node.op === "constant" ? node.value : node.op === "input" ? ids.size : node.args.map((arg) => ids.get(arg));
    const key = `${node.op} ${operands}`;
    const known = byStructure.get(key);
    if (known) return known;
    ids.set(node, ids.size);
    byStructure.set(key, node);
    return node;
  });
}

/** One value of a formula. Whole columns go through the kernel instead. */
export function evaluateAt(root: Node, valueOfInput: (input: Input) => number): number {
  return fold<number>([root], (node, args) => {
    if (node.op === "constant") return node.value;
    if (node.op === "input") return valueOfInput(node);
    return node.op === "total" || node.op === "spread" ? args[0] : operate(node.op, args);
  })[0];
}

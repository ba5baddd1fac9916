import { add, divide, exp, less, lessOrEqual, log, negate, not, power, subtract } from "./algebra.js";
import { ALTERNATIVE, apply, type Computation, constant, inOrder, type Node, type Operand, toNode } from "./graph.js";

/** Chain-rule products: where the factor above is zero, as in the branch that `if` does not take, nothing below counts. */
const chain = (a: Operand, b: Operand): Node => apply("scale", a, b);

/** ∂node/∂(its i-th operand) */
function partial(node: Computation, i: number): Operand {
  const [a, b] = node.args;
  switch (node.op) {
    case "add":
    case "total":
    case "spread":
      return 1;
    case "subtract":
      return i === 0 ? 1 : -1;
    case "multiply":
    case "scale":
      return i === 0 ? b : a;
    case "divide":
      return i === 0 ? divide(1, b) : negate(divide(node, b));
    case "power":
      return i === 0 ? chain(b, power(a, subtract(b, 1))) : chain(node, log(a));
    case "min":
      return i === 0 ? lessOrEqual(a, b) : less(b, a);
    case "max":
      return i === 0 ? lessOrEqual(b, a) : less(a, b);
    case "abs":
      return subtract(less(0, a), less(a, 0));
    case "sqrt":
      return divide(0.5, node);
    case "exp":
      return node;
    case "log":
      return divide(1, a);
    case "logNormalCdf":
      return apply("inverseMills", a);
    case "inverseMills":
      return negate(chain(node, add(a, node)));
    case "boxcoxOfLog":
      return i === 0 ? exp(chain(b, a)) : apply("boxcoxSlope", a, b, node);
    case "select":
      return i === 0 ? 0 : i === 1 ? not(not(a)) : not(a);
    case "less":
    case "lessOrEqual":
    case "equal":
    case "floor":
    case "missing":
      return 0;
    case "boxcoxSlope":
      throw new Error("Box-Cox has no second derivative in its power.");
  }
}

/** The nodes under `root` that depend on any of `sources`, operands first. */
function reachedFrom(root: Node, sources: readonly Node[]): Node[] {
  const reached = new Set(sources);
  return inOrder([root], (node) => sources.includes(node)).filter((node) => {
    if (node.args.some((arg) => reached.has(arg))) reached.add(node);
    return reached.has(node);
  });
}

/** The exact derivative of a formula with respect to one of its nodes, alternative by alternative. */
export function derivative(root: Node, by: Node): Node {
  const slopes = new Map<Node, Node>([[by, constant(1)]]);
  for (const node of reachedFrom(root, [by])) {
    if (node === by || node.op === "constant" || node.op === "input") continue;
    const terms = node.args.flatMap((arg, i) => {
      const slope = slopes.get(arg);
      return slope ? [chain(partial(node, i), slope)] : [];
    });
    slopes.set(node, node.op === "total" ? apply("total", apply("spread", add(...terms))) : add(...terms));
  }
  return slopes.get(root) ?? constant(0);
}

/** An adjoint, factored so that what is the same for all of a household's alternatives stays out of the sum over them. */
interface Adjoint {
  readonly outer: Node;
  /** Absent for a node that does not vary by alternative. */
  readonly inner?: Node;
}

function joined(parts: readonly Adjoint[]): Adjoint {
  const inner = parts[0].inner;
  if (parts.every((part) => part.inner === inner)) return { outer: add(...parts.map((part) => part.outer)), inner };
  return { outer: constant(1), inner: add(...parts.map((part) => chain(part.outer, part.inner ?? 1))) };
}

/**
 * Reverse mode: for each household, Σ over its alternatives of seed · ∂root/∂parameter, for all parameters in one pass.
 * The results are formulas too, so the kernel runs them like any other.
 */
export function scoresOf(root: Node, seed: Node, parameters: readonly Node[]): Node[] {
  const nodes = reachedFrom(root, parameters);
  const parts = new Map<Node, Adjoint[]>(nodes.map((node) => [node, []]));
  const send = (to: Node, { outer, inner }: Adjoint): void => {
    if (to.level === ALTERNATIVE) parts.get(to)?.push({ outer, inner: inner ?? apply("spread", 1) });
    else parts.get(to)?.push({ outer: inner ? chain(outer, apply("total", inner)) : outer });
  };
  send(root, seed.level === ALTERNATIVE ? { outer: constant(1), inner: seed } : { outer: seed });

  for (const node of nodes.toReversed()) {
    const received = parts.get(node) ?? [];
    if (node.op === "constant" || node.op === "input" || received.length === 0) continue;
    const { outer, inner } = joined(received);
    node.args.forEach((arg, i) => {
      if (!parts.has(arg)) return;
      const factor = toNode(partial(node, i));
      const varies = factor.level === ALTERNATIVE;
      send(arg, varies ? { outer, inner: chain(inner ?? 1, factor) } : { outer: chain(outer, factor), inner });
    });
  }
  return parameters.map((node) => add(...(parts.get(node) ?? []).map((part) => part.outer)));
}

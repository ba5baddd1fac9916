// Turns a graph into the kernel's operations, fusing sums of products and tax brackets so that each vector is read once.
import { ALTERNATIVE, fold, HOUSEHOLD, inOrder, type Level, type Node, SCALAR } from "../formula/graph.js";
import { Opcode } from "./contract.js";

export interface Step {
  readonly level: Level;
  readonly args: readonly Step[];
  /** Absent for a constant, and for a value that the caller supplies. */
  readonly opcode?: Opcode;
  readonly value?: number;
  readonly supplied?: Node;
}

const constantStep = (value: number): Step => ({ level: SCALAR, args: [], value });

/** The one number that changes nothing when added, not even the sign of a zero. */
const NOTHING = constantStep(-0);
const PLUS = constantStep(1);
const MINUS = constantStep(-1);
const ZERO = constantStep(0);
const NO_CAP = constantStep(Infinity);
const MOST_COMBINED_OPERANDS = 7;

/** One step for each root, of at least household level. The graph is not followed below a node that `isSupplied`. */
export function stepsOf(roots: readonly Node[], isSupplied: (node: Node) => boolean): Step[] {
  const uses = new Map<Node, number>();
  const operands = inOrder(roots, isSupplied).flatMap((node) => (isSupplied(node) ? [] : node.args));
  for (const node of [...roots, ...operands]) uses.set(node, (uses.get(node) ?? 0) + 1);

  const spreads = new Map<Step, Step>();
  function spread(step: Step): Step {
    if (step.level === ALTERNATIVE) return step;
    if (!spreads.has(step)) spreads.set(step, { level: ALTERNATIVE, opcode: Opcode.spread, args: [step] });
    return spreads.get(step) as Step;
  }
  const raise = (step: Step, level: Level): Step =>
    step.level === HOUSEHOLD && level === ALTERNATIVE ? spread(step) : step;

  function product(node: Node, [a, b]: readonly Step[]): Step | undefined {
    const [coefficient, vector] = a.level < b.level ? [a, b] : [b, a];
    const isOrdinary = node.op === "multiply" || (Number.isFinite(coefficient.value) && coefficient.value !== 0);
    if (!isOrdinary || coefficient.level === vector.level) return undefined;
    return { level: node.level, opcode: Opcode.combine, args: [NOTHING, coefficient, vector] };
  }

  function sum(node: Node, [a, b]: readonly Step[]): Step | undefined {
    const { level, op } = node;
    const isOpen = (step: Step, i: number): boolean =>
      step.opcode === Opcode.combine && step.level === level && uses.get(node.args[i]) === 1;
    const isTerm = op === "add" && isOpen(b, 1) && b.args.length === 3 && b.args[0] === NOTHING;
    const term = isTerm ? b.args.slice(1) : [op === "add" ? PLUS : MINUS, b];
    if (b.level === level && isOpen(a, 0) && a.args.length < MOST_COMBINED_OPERANDS) {
      return { level, opcode: Opcode.combine, args: [...a.args, ...term] };
    }
    return isTerm ? { level, opcode: Opcode.combine, args: [raise(a, level), ...term] } : undefined;
  }

  /** max(x, 0), with the subtraction and the cap that x may consist of. */
  function excess(node: Node, args: readonly Step[]): Step | undefined {
    const zero = args.findIndex(({ value }) => Object.is(value, 0));
    if (zero < 0 || node.level === SCALAR) return undefined;
    let [inner, x] = [node.args[1 - zero], args[1 - zero]];
    /** If x is this operation on a vector and a scalar, x becomes the vector. Gives the scalar. */
    function peel(opcode: Opcode): Step | undefined {
      if (x.opcode !== opcode || uses.get(inner) !== 1 || x.args[1].level !== SCALAR) return undefined;
      const scalar = x.args[1];
      [inner, x] = [inner.args[0], x.args[0]];
      return scalar;
    }
    const threshold = peel(Opcode.subtract) ?? ZERO;
    const cap = peel(Opcode.min) ?? NO_CAP;
    return { level: node.level, opcode: Opcode.excess, args: [x, cap, threshold] };
  }

  const tails = new Map<Step, Step[]>();
  function tailOf(z: Step): Step[] {
    const parts =
      tails.get(z) ?? [Opcode.scaledTail, Opcode.gaussian].map((opcode) => ({ level: z.level, opcode, args: [z] }));
    tails.set(z, parts);
    return parts;
  }

  function lower(node: Node, args: readonly Step[]): Step {
    const { level } = node;
    if (node.op === "constant") return constantStep(node.value);
    if (node.op === "input" || isSupplied(node)) return { level, args: [], supplied: node };
    if (node.op === "spread") return spread(args[0]);
    if (node.op === "total") {
      const isProduct = args[0].opcode === Opcode.scale && args[0].level === ALTERNATIVE;
      return isProduct && uses.get(node.args[0]) === 1
        ? { level, opcode: Opcode.dot, args: args[0].args.map(spread) }
        : { level, opcode: Opcode.total, args: [spread(args[0])] };
    }
    if (node.op === "logNormalCdf" || node.op === "inverseMills")
      return { level, opcode: Opcode[node.op], args: [args[0], ...tailOf(args[0])] };
    const isSum = node.op === "add" || node.op === "subtract";
    const fused = isSum
      ? sum(node, args)
      : node.op === "multiply" || node.op === "scale"
        ? product(node, args)
        : node.op === "max"
          ? excess(node, args)
          : undefined;
    return fused ?? { level, opcode: Opcode[node.op], args: args.map((arg) => raise(arg, level)) };
  }

  return fold<Step>(roots, lower, isSupplied).map((step) =>
    step.level === SCALAR ? { level: HOUSEHOLD, opcode: Opcode.copy, args: [step] } : step,
  );
}

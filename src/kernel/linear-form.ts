import { ALTERNATIVE, apply, constant, fold, type Node, withArgs } from "../formula/graph.js";

/** base + Σ coefficient · vector, where only the vectors vary by alternative. */
export interface LinearForm {
  readonly base?: Node;
  readonly terms: ReadonlyMap<Node, Node>;
}

const ZERO = constant(0);

function written({ base, terms }: LinearForm): Node {
  return [...terms].reduce(
    (sum, [vector, coefficient]) => apply("add", sum, apply("multiply", coefficient, vector)),
    base ?? ZERO,
  );
}

function joined(op: "add" | "subtract", a: LinearForm, b: LinearForm): LinearForm {
  const terms = new Map(a.terms);
  for (const [vector, coefficient] of b.terms) terms.set(vector, apply(op, terms.get(vector) ?? ZERO, coefficient));
  return { base: b.base ? apply(op, a.base ?? ZERO, b.base) : a.base, terms };
}

function scaled({ base, terms }: LinearForm, change: (coefficient: Node) => Node): LinearForm {
  return {
    base: base && change(base),
    terms: new Map([...terms].map(([vector, coefficient]) => [vector, change(coefficient)])),
  };
}

/** Multiplies out the formula's sums and products. */
export function linearFormOf(formula: Node): LinearForm {
  return fold<LinearForm>([formula], (node, args) => {
    const { op } = node;
    if (node.level !== ALTERNATIVE) return { base: node, terms: new Map() };
    if (op === "add" || op === "subtract") return joined(op, args[0], args[1]);
    const factor = node.args.findIndex((arg) => arg.level !== ALTERNATIVE);
    if (((op === "multiply" || op === "scale") && factor >= 0) || (op === "divide" && factor === 1)) {
      return scaled(args[1 - factor], (coefficient) => apply(op, coefficient, node.args[factor]));
    }
    return { terms: new Map([[withArgs(node, args.map(written)), constant(1)]]) };
  })[0];
}

/** The same formula with the least left to do for each alternative: (μ + σz)x + βy becomes (μx + βy) + (σx)z. */
export function multipliedOut(formula: Node): Node {
  return written(linearFormOf(formula));
}

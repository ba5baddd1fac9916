import { EigenvalueDecomposition, Matrix } from "ml-matrix";

/** Σ weights[i] f(nodes[i]) stands for an integral of f. Nodes ascend. */
export interface QuadratureRule {
  readonly nodes: Float64Array;
  readonly weights: Float64Array;
}

const rules = new Map<string, QuadratureRule>();

/** Golub and Welsch: the nodes are the eigenvalues of the orthogonal polynomials' recurrence. */
function gaussRule(family: string, n: number, recurrence: (k: number) => number, mass: number): QuadratureRule {
  const known = rules.get(`${family} ${n}`);
  if (known) return known;
  const jacobi = Matrix.zeros(n, n);
  for (let k = 1; k < n; k++) jacobi.set(k - 1, k, recurrence(k)).set(k, k - 1, recurrence(k));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(jacobi, { assumeSymmetric: true });
  const rule = {
    nodes: Float64Array.from(realEigenvalues, (node, i) => (node - realEigenvalues[n - 1 - i]) / 2),
    weights: Float64Array.from(eigenvectorMatrix.getRow(0), (first) => mass * first * first),
  };
  rules.set(`${family} ${n}`, rule);
  return rule;
}

/** The n-point rule for ∫ f(x) dx over [from, to]. */
export function gaussLegendre(n: number, from = -1, to = 1): QuadratureRule {
  const { nodes, weights } = gaussRule("legendre", n, (k) => k / Math.sqrt(4 * k * k - 1), 2);
  const half = (to - from) / 2;
  return { nodes: nodes.map((node) => from + half * (node + 1)), weights: weights.map((weight) => half * weight) };
}

/** The n-point rule for E f(Z), Z standard normal. */
export function gaussHermite(n: number): QuadratureRule {
  return gaussRule("hermite", n, Math.sqrt, 1);
}

// For models that write each household's log-likelihood as one formula of the survey's columns.
import type { Parameter } from "../estimation/parameters.js";
import type { Problem } from "../estimation/problem.js";
import { leastSquares } from "../estimation/regression.js";
import { add, log, multiply, subtract } from "../formula/algebra.js";
import type { Node, Operand } from "../formula/graph.js";
import { faultAt, type Place } from "../input/place.js";
import { formulaLikelihood } from "../kernel/formula-likelihood.js";
import { LOG_SQRT_2PI } from "../numerics/normal.js";
import { sum, weightedMean } from "../numerics/statistics.js";
import { framesOf, type Sample } from "../survey/sample.js";
import { kernelParameters } from "./coefficients.js";

/** log [φ(z)/σ]: the density of an outcome that lies z standard deviations from its mean. */
export function logNormalDensity(z: Node, sigma: Operand): Node {
  return subtract(multiply(-0.5, multiply(z, z)), add(log(sigma), LOG_SQRT_2PI));
}

/** Refuses an outcome that its covariates predict exactly, for which the likelihood grows without end as σ shrinks. */
export function requireResiduals(
  columns: readonly Float64Array[],
  outcome: Float64Array,
  seen: Float64Array,
  { name }: Sample,
  place: Place,
): void {
  // A subsample may hold too few by chance; the verdict then judges the whole one.
  if (sum(seen) <= columns.length) return;
  const size = Math.sqrt(
    weightedMean(
      outcome.map((y) => y * y),
      seen,
    ),
  );
  if (leastSquares(columns, outcome, seen).sigma > 1e-10 * size) return;
  throw faultAt(
    place,
    `These and a constant predict the outcome exactly wherever ${name} shows it, which leaves no error to estimate. Check that the outcome varies, and that it is not computed from them.`,
  );
}

/** `nodes` stand for the `parameters` in the formula, in the same order. */
export function densityProblem(
  formula: Node,
  nodes: readonly Node[],
  parameters: readonly Parameter[],
  sample: Sample,
  threads = 1,
): Problem {
  const likelihood = formulaLikelihood({
    kind: "density",
    formula,
    parameters: kernelParameters(nodes, parameters),
    frames: framesOf(sample, [formula]),
    weights: sample.weights,
    threads,
  });
  return { parameters, likelihood, design: sample };
}

/** Runs a function on a problem, and then closes its likelihood. */
export function using<Own extends Problem, Result>(problem: Own, use: (problem: Own) => Result): Result {
  try {
    return use(problem);
  } finally {
    problem.likelihood.close();
  }
}

// Tobin's censored regression: y* = x′β + σ ε is seen only between its limits.
import { freeParameter, type Parameter } from "../../estimation/parameters.js";
import { divide, exp, logPhi, multiply, select, subtract } from "../../formula/algebra.js";
import { isConstant, type Node, type Operand, parameter, substitute } from "../../formula/graph.js";
import { count } from "../../input/phrases.js";
import { dot, type Vector } from "../../numerics/linear-algebra.js";
import { randomStream } from "../../numerics/random.js";
import { sum } from "../../numerics/statistics.js";
import { type Sample, valuesByRun, valuesIn } from "../../survey/sample.js";
import { densityProblem, logNormalDensity } from "../density.js";
import { indexParameters, indexValues } from "../linear-index.js";
import type { BoundModel, Model, ModelDiagnostics, ModelProblem, Outcome, ProblemContext } from "../model.js";
import { systematicSubsample } from "../subsample.js";
import { bindCensoring, type Censoring, type TobitSpec, tobitSchema } from "./censoring.js";
import { tobitStart } from "./start.js";

/** With z = (y - x′β)/σ: log Φ(z) at the lower limit, log Φ(-z) at the upper, and log [φ(z)/σ] between. */
function logLikelihoodOf({ index, outcome, side }: Censoring, sigma: Node): Node {
  const z = multiply(divide(1, sigma), subtract(outcome, index.formula));
  return select(side, logPhi(multiply(side, z)), logNormalDensity(z, sigma));
}

/** ∂E(y|x)/∂x = β P(lower < y* < upper). This is the sample's mean of that probability. */
function effectFactor({ index, lower, upper }: Censoring, { rows, weights }: Sample, theta: Vector): number {
  const sigma = theta[theta.length - 1];
  const [mean] = substitute([index.formula], new Map(index.coefficients.map((node, k) => [node, theta[k]])));
  const below = (limit: Node): Operand =>
    limit.op === "constant" && !Number.isFinite(limit.value)
      ? Number(limit.value > 0)
      : exp(logPhi(divide(subtract(limit, mean), sigma)));
  let total = 0;
  for (const [from, [chances]] of valuesByRun(rows, [subtract(below(upper), below(lower))]))
    total += dot(chances, weights.subarray(from));
  return total / sum(weights);
}

function diagnosticsOf(censoring: Censoring, sample: Sample, theta: Vector, isEstimated: boolean): ModelDiagnostics {
  const counts = [0, 0, 0];
  let beyond = 0;
  for (const [, [sides, marks]] of valuesByRun(sample.rows, [censoring.side, censoring.beyond])) {
    for (let i = 0; i < sides.length; i++) counts[sides[i] + 1]++;
    beyond += sum(marks);
  }
  const [atUpper, between, atLower] = counts;
  const factor = effectFactor(censoring, sample, theta);
  const diagnostics = { at_lower: atLower, uncensored: between, at_upper: atUpper, effect_factor: factor };
  if (between === 0 && isEstimated) {
    const failure =
      'Every outcome is censored, so the data say nothing about its scale. Check "outcome", "lower", "upper" and data.where.';
    return { diagnostics, failures: [failure] };
  }
  if (between === sample.households) {
    const warning =
      'No outcome is at a limit, so this is ordinary least squares. If data.where removed those at the limit, the estimates are biased: keep them. Otherwise check "lower" and "upper".';
    const hasLimit = !isConstant(censoring.lower, -Infinity) || !isConstant(censoring.upper, Infinity);
    return { diagnostics, warnings: isEstimated && hasLimit ? [warning] : [] };
  }
  const limits = [
    ...(atLower > 0 ? [`${count(atLower, "household")} at the lower limit`] : []),
    ...(atUpper > 0 ? [`${count(atUpper, "household")} at the upper limit`] : []),
  ];
  const past = beyond > 0 ? `, counting ${count(beyond, "outcome")} past a limit` : "";
  const notes = [
    `Censored: ${limits.join(" and ")}${past}.`,
    `A coefficient times ${factor.toPrecision(3)} is its term's average effect on the observed outcome.`,
  ];
  return { diagnostics, notes };
}

function tobitProblem(
  censoring: Censoring,
  sample: Sample,
  { threads, applyUserSettings }: ProblemContext,
): ModelProblem {
  const { index } = censoring;
  const sigma = parameter("sigma");
  const withSpecSettings = (coefficients: Vector, scale: number): Parameter[] =>
    applyUserSettings([...indexParameters(index, coefficients), freeParameter("sigma", scale, 0)]);
  const start = tobitStart(censoring, systematicSubsample(sample), !withSpecSettings([], 1)[index.terms.length].fixed);
  const parameters = withSpecSettings(start.coefficients, start.sigma);
  const formula = logLikelihoodOf(censoring, sigma);
  const isEstimated = parameters.some(({ fixed }) => !fixed);
  return {
    ...densityProblem(formula, [...index.coefficients, sigma], parameters, sample, threads),
    whenUndefined: "an outcome that is impossible at the start values. Give sigma a larger value.",
    diagnose: ({ theta }) => diagnosticsOf(censoring, sample, theta, isEstimated),
  };
}

function draw({ index, lower, upper }: Censoring, { rows }: Sample, theta: Vector, seed: number): Outcome[] {
  const sigma = theta[theta.length - 1];
  const [lows, highs] = valuesIn(rows, [lower, upper]);
  const values = indexValues(index, theta, rows).map((mean, i) => {
    const latent = mean + sigma * randomStream(seed, "tobit", i).normal();
    return Math.min(highs[i], Math.max(lows[i], latent));
  });
  return [{ key: ["outcome"], values }];
}

export const tobit: Model<TobitSpec> = {
  schema: tobitSchema,
  bind(spec, names): BoundModel {
    const censoring = bindCensoring(spec, names);
    return {
      needs: censoring.needs,
      checks: censoring.checks,
      problem: (sample, context) => tobitProblem(censoring, sample, context),
      synthesize: (sample, _, theta, seed) => draw(censoring, sample, theta, seed),
    };
  },
};

// What the second stage's standard errors need to know of a wage equation. It holds microdata, so no fit keeps it.
import type { ModelEstimate } from "../../estimation/maximum-likelihood.js";
import { combination } from "../../estimation/regression.js";
import type { LinearIndex } from "../linear-index.js";
import type { ModelProblem } from "../model.js";

export interface ImputedWorker {
  readonly worker: string;
  /** Whether the model offers `method: joint` for this worker. */
  readonly couldBeJoint: boolean;
}

/** The parameters on which imputed wages depend: β, beginning with the constant, and then sigma. */
export interface FirstStage extends ImputedWorker {
  /** x′β, the log of the median wage. */
  readonly index: LinearIndex;
  readonly names: readonly string[];
  /** For each parameter, each household's influence ψ: the estimate's error is Σ weight · ψ, to first order. */
  readonly influence: readonly Float64Array[];
}

/** ψ = (-H)⁻¹ s, unless the estimator has an influence function of its own. */
function influenceOf(problem: ModelProblem, { theta, inverseHessian = [] }: ModelEstimate): readonly Float64Array[] {
  const own = problem.influence?.();
  if (own) return own;
  const { scores } = problem.likelihood.contributions(theta);
  return inverseHessian.map((row) => combination(scores, row));
}

/** For an estimate that can be trusted. */
export function firstStageOf(
  whose: ImputedWorker,
  index: LinearIndex,
  problem: ModelProblem,
  found: ModelEstimate,
): FirstStage {
  const names = [...index.coefficients.map(({ name }) => name), "sigma"];
  const all = influenceOf(problem, found);
  const influence = names.map((name) => all[problem.parameters.findIndex((own) => own.name === name)]);
  return { ...whose, index, names, influence };
}

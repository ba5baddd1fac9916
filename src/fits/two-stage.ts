// Standard errors that count the wage equations, from both stages' scores stacked in one sandwich (Newey and McFadden
// 1994, section 6). With α the wage equations' parameters, ψ a household's influence on them, s its second-stage score
// and C = Σ w ∂s/∂α′, its influence on θ is (-H)⁻¹ (s + C ψ).
import { varianceOfScores } from "../estimation/covariance.js";
import type { ModelEstimate } from "../estimation/maximum-likelihood.js";
import { combination } from "../estimation/regression.js";
import { InputError, MemoryError } from "../input/errors.js";
import { using } from "../models/density.js";
import { indexColumns } from "../models/linear-index.js";
import type { ModelProblem } from "../models/model.js";
import { systematicSubsample } from "../models/subsample.js";
import type { FirstStage } from "../models/wages/first-stage.js";
import { type FirstStageErrors, stageDiagnostics, withMovedEstimates } from "../models/wages/stage.js";
import { dot, type Rows, transpose, type Vector } from "../numerics/linear-algebra.js";
import { sum } from "../numerics/statistics.js";
import { type Study, seedOf } from "../specs/study.js";
import type { Sample } from "../survey/sample.js";

/** A study's second stage, at its estimate. */
export interface SecondStage {
  readonly study: Study;
  readonly problem: ModelProblem;
  readonly found: ModelEstimate;
  readonly threads: number;
}

export interface TwoStageErrors {
  /** These two are absent if the wage equations could not be counted, which a warning then says. */
  readonly covariance?: Rows;
  readonly firstStage?: FirstStageErrors;
  readonly warnings: readonly string[];
}

/** In log wage. A step this long also sees the tax's kinks and notches, as the expected score does. */
const STEP = 0.01;
/** The households from which C is estimated. Each step builds their likelihood anew, which costs much of a fit. */
const SUBSAMPLE = { share: 1 / 8, least: 5000, most: 20_000 };

/** The households' second-stage scores at the same θ, after one parameter of a wage equation has moved. */
function scoresAfter(
  { study, problem, found, threads }: SecondStage,
  sample: Sample,
  parameter: { readonly worker: string; readonly name: string },
  move: number,
): Float64Array[] {
  const moved = study.model.problem(sample, {
    seed: seedOf(study),
    threads,
    keepsStarts: true,
    applyUserSettings: (defaults) =>
      defaults.map((own) => problem.parameters.find(({ name }) => name === own.name) ?? own),
    stages: withMovedEstimates(problem.stages ?? {}, [parameter], [move]),
  });
  return using(moved, ({ likelihood }) => likelihood.contributions(found.theta).scores.map((own) => own.slice()));
}

/** Each household's ∂s/∂α for one α, by central differences. It is 0 where a step makes the likelihood undefined. */
function scoreSlopes(second: SecondStage, sample: Sample, worker: string, name: string): Float64Array[] {
  const [above, below] = [STEP, -STEP].map((move) => scoresAfter(second, sample, { worker, name }, move));
  return above.map((column, k) =>
    column.map((score, i) => (Number.isFinite(score - below[k][i]) ? (score - below[k][i]) / (2 * STEP) : 0)),
  );
}

/**
 * C′, with a row for each of one equation's parameters. A score depends on β only through the household's own x′β, so
 * moving the constant gives the slopes for every coefficient. In a large sample the sum is estimated from a part.
 */
function crossDerivatives(second: SecondStage, { worker, index, names }: FirstStage): number[][] {
  const whole = second.study.sample;
  const { share, least, most } = SUBSAMPLE;
  const sample = systematicSubsample(whole, Math.min(most, Math.max(least, Math.ceil(share * whole.households))));
  const scale = sum(whole.weights) / sum(sample.weights);
  const weights = sample.weights.map((weight) => scale * weight);
  const [byLogWage, bySigma] = [names[0], "sigma"].map((name) => scoreSlopes(second, sample, worker, name));
  const ofCoefficients = indexColumns(index, sample.rows).map((x) => {
    const weighted = weights.map((weight, i) => weight * x[i]);
    return byLogWage.map((slopes) => dot(slopes, weighted));
  });
  return [...ofCoefficients, bySigma.map((slopes) => dot(slopes, weights))];
}

/** The households' influence on θ, with zeros for the parameters that are held. */
function secondStageInfluence(second: SecondStage, firstStages: readonly FirstStage[]): Float64Array[] {
  const { problem, found } = second;
  const { inverseHessian = [], theta } = found;
  const free = inverseHessian.flatMap((row, k) => (row[k] > 0 ? [k] : []));
  if (free.length === 0) return theta.map(() => new Float64Array(problem.design.weights.length));
  const cross = transpose(firstStages.flatMap((stage) => crossDerivatives(second, stage)));
  const first = firstStages.flatMap(({ influence }) => influence);
  const { scores } = problem.likelihood.contributions(theta);
  const corrected = free.map((k) => combination([scores[k], ...first], [1, ...cross[k]]));
  const amongFree = (row: Vector): number[] => free.map((k) => row[k]);
  return inverseHessian.map((row) => combination(corrected, amongFree(row)));
}

function uncounted(reason: string): TwoStageErrors {
  return {
    warnings: [`The standard errors leave out the wage equation's sampling error, and may be too small: ${reason}`],
  };
}

/** Undefined unless both stages can be trusted. */
export function twoStageErrors(second: SecondStage, firstStages: readonly FirstStage[]): TwoStageErrors | undefined {
  if (!second.found.inverseHessian || stageDiagnostics(second.problem.stages).failures.length > 0) return undefined;
  try {
    const first = firstStages.flatMap(({ influence }) => influence);
    const joint = varianceOfScores([...first, ...secondStageInfluence(second, firstStages)], second.problem.design);
    const parameters = firstStages.flatMap(({ worker, names }) => names.map((name) => ({ worker, name })));
    return {
      covariance: joint.slice(first.length).map((row) => row.slice(first.length)),
      firstStage: { parameters, covariance: joint.slice(0, first.length) },
      warnings: [],
    };
  } catch (error) {
    if (error instanceof MemoryError || !(error instanceof InputError)) throw error;
    return uncounted(`the model fails when imputed wages move by 1%. ${error.faults[0]}`);
  }
}

/** The first stage's model of who works is not the second's, so neither is consistent. */
export function twoStageBiasWarnings({ parameters }: ModelProblem, firstStages: readonly FirstStage[]): string[] {
  if (firstStages.length === 0 || parameters.every(({ fixed }) => fixed)) return [];
  const named = (stages: readonly FirstStage[]): string => stages.map(({ worker }) => `"${worker}"`).join(" and ");
  const joinable = firstStages.filter(({ couldBeJoint }) => couldBeJoint);
  const remedy =
    joinable.length > 0
      ? `To estimate wages and hours together, give the impute_wage of ${named(joinable)} "method: joint", and no "selection_covariates" or "for".`
      : 'Compare the estimates under other values of "for" and "method" in impute_wage.';
  return [
    `The wages of ${named(firstStages)} are imputed in a first stage, which can bias the estimates and the effects of reforms, however large the sample. ${remedy}`,
  ];
}

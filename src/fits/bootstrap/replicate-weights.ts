// Standard errors from a survey's replicate weights: V = Σ cᵣ (θᵣ - θ)(θᵣ - θ)′, around the full sample's estimate.
import { type Inference, inferenceOn } from "../../estimation/inference.js";
import { count, listSome } from "../../input/phrases.js";
import { faultAt } from "../../input/place.js";
import type { DerivedQuantity, Stages } from "../../models/model.js";
import { firstStageErrorsFrom, type WageEquation, wageEquationsIn } from "../../models/wages/stage.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { sum } from "../../numerics/statistics.js";
import type { Study } from "../../specs/study.js";
import type { ReplicateWeights } from "../../survey/replicate-weights.js";
import { type Fit, thetaOf } from "../fit.js";
import type { ParameterDraw } from "../parameter-draws.js";
import { boundWarnings, explainFailures, failuresAmong, REPLICATE_REMEDY } from "./failed-replicates.js";
import type { Replicate } from "./replicates.js";

/** A warning is given above this median log difference between a weight and the mean of its replicate weights. */
const UNRELATED_ABOVE = 0.15;

/** Reads every replicate once, so that a fault is found before any search. Gives warnings. */
export function checkReplicateWeights({ spec, sample }: Study, replicates: ReplicateWeights): string[] {
  const place = spec.place.at("data", "replicate_weights");
  const shares = new Float64Array(sample.households);
  for (const [r, column] of replicates.columns.entries()) {
    const weights = replicates.weightsIn(r);
    const total = sum(weights);
    if (!(total > 0)) {
      throw faultAt(
        place,
        `${column} gives the sample a total weight of ${total}, so that replicate has no estimate. Check the columns, or use a sample that spans more of the design.`,
      );
    }
    for (let i = 0; i < weights.length; i++) shares[i] += weights[i] / total;
  }
  const scale = sum(sample.weights) / replicates.columns.length;
  const gaps = shares.map((share, i) => Math.abs(Math.log(Math.max(0, scale * share) / sample.weights[i]))).sort();
  // A bootstrap's factors average one only up to an error of 1/√R.
  const allowed = UNRELATED_ABOVE + (replicates.method === "bootstrap" ? 1 / Math.sqrt(replicates.columns.length) : 0);
  return gaps[Math.floor(gaps.length / 2)] > allowed
    ? [
        `${place.describe()}  Households' mean replicate weights are not in proportion to data.weight, so the standard errors may be far too large. Check that both are for the same unit (persons or households); if the columns multiply the weight, add "factors: true".`,
      ]
    : [];
}

/** Σ cᵣ aᵣ bᵣ over the replicates in which both are defined, scaled up for the others. */
function replicateCovariance(a: readonly number[], b: readonly number[], scales: readonly number[]): number {
  const defined = [...scales.keys()].filter((r) => Number.isFinite(a[r] * b[r]));
  return (sum(defined.map((r) => scales[r] * a[r] * b[r])) * sum(scales)) / sum(defined.map((r) => scales[r]));
}

/** `values` has one for each replicate, and NaN for one that failed. */
function withReplicateInference<Row extends Inference>(
  row: Row,
  values: readonly number[],
  scales: readonly number[],
): Row {
  const deviations = values.map((value) => value - row.estimate);
  const variance = row.std_error === null ? undefined : replicateCovariance(deviations, deviations, scales);
  return { ...row, ...inferenceOn(row.estimate, variance) };
}

function stagesWithReplicateErrors(stages: Stages, outcomes: readonly Replicate[], scales: readonly number[]): Stages {
  const equations = Object.entries(wageEquationsIn(stages)).map(([worker, equation]) => {
    const replicated = outcomes.map((own) => ("stages" in own ? wageEquationsIn(own.stages)[worker] : undefined));
    const rowsOf = <Key extends "parameters" | "derived">(key: Key): WageEquation[Key][number][] =>
      equation[key].map((row) => {
        const values = replicated.map(
          (own) => own?.[key].find(({ name }) => name === row.name)?.estimate ?? Number.NaN,
        );
        return withReplicateInference(row, values, scales);
      });
    const errors = { parameters: rowsOf("parameters"), derived: rowsOf("derived"), standard_errors: "replicate" };
    return [worker, { ...equation, ...errors }];
  });
  return equations.length > 0 ? { ...stages, wages: Object.fromEntries(equations) } : stages;
}

const METHOD_NAMES: Readonly<Record<ReplicateWeights["method"], string>> = {
  "successive-difference": "successive differences",
  brr: "balanced repeated replication",
  fay: "Fay's method",
  jackknife: "jackknife",
  bootstrap: "bootstrap",
};

/** Above this share of failed replicates there are no standard errors. The design needs nearly all of them. */
const MOST_FAILED = 0.25;
const FEW_REPLICATES = 30;

export function withReplicateErrors(
  fit: Fit,
  outcomes: readonly Replicate[],
  { method, columns, scales }: ReplicateWeights,
  derived: readonly DerivedQuantity[],
): Fit {
  const failed = failuresAmong(outcomes, fit);
  const failedColumns = columns.filter((_, r) => "failure" in outcomes[r]);
  const explained = `${explainFailures(failed, columns.length, "replicate")} They are ${listSome(failedColumns)}.`;
  const isStable = failedColumns.length <= MOST_FAILED * columns.length;
  const valuesOf = (of: (theta: readonly number[]) => number): number[] =>
    outcomes.map((own) => (isStable && "theta" in own ? of(own.theta) : Number.NaN));
  function covarianceOf(estimatesIn: (replicate: ParameterDraw) => Vector): number[][] {
    const rows = outcomes.map((own) => ("theta" in own ? estimatesIn(own) : undefined));
    const deviations = estimatesIn({ theta: thetaOf(fit), stages: fit.stages }).map((estimate, k) =>
      rows.map((row) => (row ? row[k] - estimate : Number.NaN)),
    );
    return deviations.map((a) => deviations.map((b) => replicateCovariance(a, b, scales)));
  }
  const free = fit.parameters.filter(({ std_error }) => std_error !== null).length;
  const warnings = [
    failedColumns.length > 0 &&
      `${explained} The variance of the rest is scaled up, and may still be too small. ${REPLICATE_REMEDY}`,
    ...boundWarnings(fit, outcomes, "narrows its standard error"),
    columns.length < Math.max(FEW_REPLICATES, free + 1) &&
      `With only ${columns.length} replicate weights for ${count(free, "parameter")}, the standard errors are rough, and intervals from the normal distribution tend to be too short.`,
  ].filter((warning) => warning !== false);
  const notes = [
    `${count(columns.length, "replicate weight")} (${METHOD_NAMES[method]}), ${columns[0]} to ${columns.at(-1)}.`,
    ...fit.diagnostics.notes,
  ];
  const failure = `${explained} An estimate that so many replicates cannot repeat has no standard errors. ${REPLICATE_REMEDY}`;
  const verdict = isStable
    ? { warnings: [...fit.diagnostics.warnings, ...warnings] }
    : { verdict: "unstable", failures: [failure] };
  const whole = {
    ...fit,
    format: 2,
    converged: isStable,
    parameters: fit.parameters.map((row, k) =>
      withReplicateInference(
        row,
        valuesOf((theta) => theta[k]),
        scales,
      ),
    ),
    derived: fit.derived.map((row) => {
      const { of } = derived.find(({ name }) => name === row.name) as DerivedQuantity;
      return withReplicateInference(row, valuesOf(of), scales);
    }),
    standard_errors: "replicate",
    covariance: isStable ? covarianceOf(({ theta }) => theta) : null,
    first_stage_errors: isStable ? firstStageErrorsFrom(fit.stages, covarianceOf) : undefined,
    diagnostics: { ...fit.diagnostics, notes, ...verdict },
    stages: stagesWithReplicateErrors(fit.stages, outcomes, scales),
    replicate_weights: { method, replicates: columns.length, failed },
  };
  return JSON.parse(JSON.stringify(whole));
}

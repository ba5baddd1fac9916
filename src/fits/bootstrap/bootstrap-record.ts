// Puts the replicates into a fitted model, with the errors and intervals that they give and what became of the rest.
import type { Inference } from "../../estimation/inference.js";
import { covarianceOf, inferenceFromReplicates, tailWeight } from "../../estimation/percentiles.js";
import { count, listSome } from "../../input/phrases.js";
import type { DerivedQuantity } from "../../models/model.js";
import { firstStageErrorsFrom } from "../../models/wages/stage.js";
import type { Bootstrap, Fit } from "../fit.js";
import { boundWarnings, explainFailures, failuresAmong, REPLICATE_REMEDY } from "./failed-replicates.js";
import type { Replicate } from "./replicates.js";

export interface Resampling extends Pick<Bootstrap, "unit" | "stratified"> {
  readonly derived: readonly DerivedQuantity[];
}

/** Shares of failed replicates: more than one tail of the interval, and too many to give standard errors. */
const WARN_ABOVE = 0.025;
const UNSTABLE_ABOVE = 0.5;
const FEW_REPLICATES = 100;
const LONG_TAILS = 2;

const explainFailed = ({ failed, requested }: Bootstrap): string =>
  explainFailures(failed, requested, "bootstrap replicate");

function describe({ requested, replicates, unit, stratified }: Bootstrap): string {
  const failed = requested - replicates.length;
  return `${count(requested, "bootstrap replicate")} by ${unit}${stratified ? " within strata" : ""}, of which ${failed || "none"} failed.`;
}

/** One reported quantity in each replicate. */
interface ReplicateValues {
  readonly name: string;
  readonly values: readonly number[];
}

function warningsOn(bootstrap: Bootstrap, fit: Fit, distributions: readonly ReplicateValues[]): string[] {
  const { requested, replicates } = bootstrap;
  const share = 1 - replicates.length / requested;
  const bias =
    share > WARN_ABOVE
      ? `They are seldom typical, so the errors and intervals from the rest may be too small. ${REPLICATE_REMEDY}`
      : "The errors and intervals come from the rest.";
  const long = distributions.filter(({ values }) => values.length >= 20 && tailWeight(values) > LONG_TAILS);
  return [
    share > 0 && `${explainFailed(bootstrap)} ${bias}`,
    ...distributions.map(
      ({ name, values }) =>
        values.length < replicates.length &&
        `${name} is undefined in ${count(replicates.length - values.length, "replicate")}. Its error and interval come from the rest.`,
    ),
    ...boundWarnings(fit, replicates, "cuts an interval short"),
    long.length > 0 &&
      `A few far replicates decide the standard errors of ${listSome(long.map(({ name }) => name))}. Read their intervals, not their t-values.`,
    replicates.length < FEW_REPLICATES &&
      `With ${count(replicates.length, "replicate")} the standard errors are rough and the intervals rougher. Use 200 or more for standard errors, and 1,000 for intervals.`,
  ].filter((warning) => warning !== false);
}

/** The warning of a ridge is about intervals from the Hessian, so it is reworded for percentile intervals. */
function withRidgeRestated({ diagnostics, parameters }: Fit): string[] {
  const names = parameters.filter(({ status }) => status === "on_ridge").map(({ name }) => name);
  return diagnostics.warnings.map((warning) =>
    warning.includes("they lie on a curved ridge")
      ? `The t-values of ${listSome(names, 40)} mislead: they lie on a curved ridge. Read their percentile intervals instead.`
      : warning,
  );
}

export function withBootstrapErrors(fit: Fit, outcomes: readonly Replicate[], { derived, ...how }: Resampling): Fit {
  const replicates = outcomes.filter((outcome) => "theta" in outcome);
  const bootstrap = { requested: outcomes.length, ...how, failed: failuresAmong(outcomes, fit), replicates };
  const isStable = replicates.length >= Math.max(2, (1 - UNSTABLE_ABOVE) * outcomes.length);
  const thetas = isStable ? replicates.map(({ theta }) => theta) : [];
  const ofParameters = fit.parameters.map(({ name }, k) => ({ name, values: thetas.map((theta) => theta[k]) }));
  const ofDerived = fit.derived.map(({ name }) => {
    const { of } = derived.find((own) => own.name === name) as DerivedQuantity;
    return { name, values: thetas.map((theta) => of(theta)).filter(Number.isFinite) };
  });
  const withReplicateInference = <Row extends Inference>(
    rows: readonly Row[],
    distributions: readonly ReplicateValues[],
  ): Row[] => rows.map((row, k) => ({ ...row, ...inferenceFromReplicates(row.estimate, distributions[k].values) }));
  const verdict = isStable
    ? { warnings: [...withRidgeRestated(fit), ...warningsOn(bootstrap, fit, [...ofParameters, ...ofDerived])] }
    : {
        verdict: "unstable",
        failures: [
          `${explainFailed(bootstrap)} An estimate that most resamples cannot repeat has no standard errors. ${REPLICATE_REMEDY}`,
        ],
      };
  const whole = {
    ...fit,
    converged: isStable,
    parameters: withReplicateInference(fit.parameters, ofParameters),
    derived: withReplicateInference(fit.derived, ofDerived),
    standard_errors: "bootstrap",
    covariance: isStable ? covarianceOf(thetas) : null,
    first_stage_errors: isStable
      ? firstStageErrorsFrom(fit.stages, (of) => covarianceOf(replicates.map(of)))
      : undefined,
    diagnostics: { ...fit.diagnostics, notes: [describe(bootstrap), ...fit.diagnostics.notes], ...verdict },
    bootstrap,
  };
  return JSON.parse(JSON.stringify(whole));
}

// Whether each class is one that the data support.
import type { ModelEstimate } from "../../estimation/maximum-likelihood.js";
import { clampTo } from "../../estimation/parameters.js";
import { type Problem, pointAt } from "../../estimation/problem.js";
import { listSome } from "../../input/phrases.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { sum, weightedMean } from "../../numerics/statistics.js";
import type { DerivedQuantity, ModelDiagnostics } from "../model.js";
import { type LatentClasses, nameInClass } from "./spec.js";

export interface ClassFindings {
  meanShares(theta: Vector): number[];
  readonly isRenumbered: boolean;
  /** By class and then person, at the estimate. */
  readonly posteriors: readonly Float64Array[];
  readonly logLikelihoods: readonly Float64Array[];
}

/** The expected number of members below which a class is empty, or too small for its standard errors. */
const MEMBERS = { least: 2, enough: 20 };
/** A mean difference in people's log-likelihoods that counts as none. */
const NEGLIGIBLE = 0.005;

const FEWER = "Lower classes.count, or list fewer under classes.parameters.";

/** The names of a class's parameters that can be doubled at no cost in likelihood, though they cannot be set to zero. */
function unboundedIn(own: readonly number[], problem: Problem, { theta, logLikelihood }: ModelEstimate): string[] {
  const { parameters } = problem;
  const lossAt = (moved: readonly number[], factor: number): number => {
    const scaled = theta.map((value, k) => (moved.includes(k) ? clampTo(parameters[k], factor * value) : value));
    return logLikelihood - pointAt(problem, scaled).value;
  };
  const runsOff = (moved: readonly number[]): boolean => lossAt(moved, 2) < 1e-3 && lossAt(moved, 0) > 0.1;
  const free = own.filter((k) => !parameters[k].fixed && clampTo(parameters[k], 2 * theta[k]) === 2 * theta[k]);
  const alone = free.filter((k) => runsOff([k]));
  return (alone.length === 0 && runsOff(free) ? free : alone).map((k) => parameters[k].name);
}

function failureOf(
  k: number,
  { varying, positions }: LatentClasses,
  problem: Problem,
  estimate: ModelEstimate,
  { posteriors, logLikelihoods }: ClassFindings,
): string | undefined {
  const own = varying.map((j) => positions[k][j]);
  if (own.every((position) => problem.parameters[position].fixed)) return undefined;
  const members = posteriors[k].map((probability, i) => probability * problem.design.weights[i]);
  const size = sum(members);
  if (size < MEMBERS.least) {
    return `Class ${k + 1} is empty: its expected number of members is ${size.toFixed(1)}, so its parameters cannot be estimated. ${FEWER}`;
  }
  const distanceFrom = (other?: Float64Array): number =>
    weightedMean(
      logLikelihoods[k].map((value, i) => (members[i] > 0 ? Math.abs(value - (other?.[i] ?? 0)) : 0)),
      members,
    );
  if (distanceFrom() < NEGLIGIBLE) {
    return `Class ${k + 1} predicts its members' choices perfectly, so its parameters can grow without limit. ${FEWER}`;
  }
  const twin = logLikelihoods.slice(0, k).findIndex((other) => distanceFrom(other) < NEGLIGIBLE);
  if (twin >= 0) {
    return `Classes ${twin + 1} and ${k + 1} are the same, so one of them is as good as empty and their shares cannot be estimated. ${FEWER}`;
  }
  // A search that was cut short is still on its way, so a rise further on says nothing.
  const unbounded = estimate.verdict === "converged" || estimate.verdict === "separated";
  const names = unbounded ? unboundedIn(own, problem, estimate) : [];
  return names.length === 0
    ? undefined
    : `Class ${k + 1} predicts some choices perfectly, as when none of its members takes some alternative: ${listSome(names, 40)} can grow without limit. ${FEWER}`;
}

export function diagnoseClasses(
  classes: LatentClasses,
  problem: Problem,
  estimate: ModelEstimate,
  findings: ClassFindings,
): ModelDiagnostics {
  const { meanShares, posteriors, isRenumbered } = findings;
  const { weights } = problem.design;
  const isEstimated = problem.parameters.some(({ fixed }) => !fixed) && classes.count > 1;
  const failures = isEstimated
    ? posteriors.flatMap((_, k) => failureOf(k, classes, problem, estimate, findings) ?? [])
    : [];
  const members = posteriors.map((own) => weightedMean(own, weights) * sum(weights));
  const small = members.flatMap((size, k) =>
    size < MEMBERS.enough
      ? `Class ${k + 1} has only about ${Math.round(size)} members, too few for its standard errors to be trusted. ${FEWER}`
      : [],
  );
  const hint = `With latent classes, such a failure often means that the data support fewer. ${FEWER}`;
  const certainty = weightedMean(
    weights.map((_, i) => Math.max(...posteriors.map((own) => own[i]))),
    weights,
  );
  return {
    failures,
    warnings: !isEstimated || failures.length > 0 ? [] : estimate.verdict === "converged" ? small : [hint],
    derived: posteriors.map((_, k) => ({ name: nameInClass("share", k), of: (theta) => meanShares(theta)[k] })),
    diagnostics: { mean_highest_posterior: certainty },
    notes:
      classes.count === 1
        ? []
        : [
            `Classes are numbered ${isRenumbered ? "by falling share" : "as in the spec's parameters"}. The likeliest class has a posterior probability of ${certainty.toFixed(2)} on average.`,
          ],
  };
}

/** Quantities of the model without classes, as functions of θ: one for each class, if they depend on the class. */
export function derivedByClass(
  { varying, positions }: LatentClasses,
  derived: readonly DerivedQuantity[],
  theta: Vector,
): DerivedQuantity[] {
  const inClass = (k: number, at: Vector): number[] => positions[k].map((position) => at[position]);
  const first = inClass(0, theta);
  return derived.flatMap(({ name, of }) =>
    varying.some((j) => of(first.with(j, 1.5 * first[j] + 0.1)) !== of(first))
      ? positions.map((_, k) => ({ name: nameInClass(name, k), of: (at: Vector) => of(inClass(k, at)) }))
      : [{ name, of: (at: Vector) => of(inClass(0, at)) }],
  );
}

// One spec estimated with different numbers of latent classes, to choose among them.
import { faultAt } from "../input/place.js";
import { type ClassesSpec, classInName } from "../models/latent-classes/spec.js";
import { keysOfModel } from "../models/registry.js";
import type { CommonSpec } from "../models/spec.js";
import type { LoadedSpec, SpecFile } from "../specs/spec-file.js";
import type { Fit } from "./fit.js";

/** The estimate with one number of classes. */
export interface ClassCount {
  /** Null in a spec without segments. */
  readonly segment: string | null;
  readonly classes: number;
  readonly converged: boolean;
  readonly observations: number;
  /** The number that is estimated. */
  readonly parameters: number;
  readonly log_likelihood: number;
  readonly aic: number;
  readonly bic: number;
  readonly smallest_share: number;
  readonly starts: number;
  /** How many of them ended at this log-likelihood. */
  readonly starts_at_best: number;
  /** The criteria that are lowest here, among the segment's estimates that can be trusted. */
  readonly lowest: readonly ("aic" | "bic")[];
  readonly failures: readonly string[];
  readonly warnings: readonly string[];
}

const classesOf = ({ spec }: LoadedSpec): ClassesSpec | undefined => (spec.value as { classes?: ClassesSpec }).classes;

/** The segments that have `classes`; if none has, all that could. */
export function specsToCompare({ specs }: SpecFile): LoadedSpec[] {
  const possible = specs.filter(({ name }) => keysOfModel(name).includes("classes"));
  if (possible.length === 0) {
    throw faultAt(specs[0].spec.place.at("model"), "Only logit and job-choice have latent classes. Use one of them.");
  }
  return possible.some(classesOf) ? possible.filter(classesOf) : possible;
}

/** The spec with this many classes, and without its settings for any further ones or its choice of a peak. */
export function withClassCount(loaded: LoadedSpec, count: number): LoadedSpec {
  const { value, place } = loaded.spec;
  const kept = Object.entries(value.parameters ?? {}).filter(([name]) => (classInName(name) ?? 0) < count);
  const classes = { ...classesOf(loaded), count };
  const changed: CommonSpec = { ...value, ...{ classes }, parameters: Object.fromEntries(kept), peak: undefined };
  return { ...loaded, spec: { value: changed, place } };
}

/** `fits` are one segment's, with 1, 2, ... classes. */
export function classCountsOf(segment: string | null, fits: readonly Fit[]): ClassCount[] {
  const least = (key: "aic" | "bic"): number => Math.min(...fits.map((fit) => (fit.converged ? fit[key] : Infinity)));
  return fits.map((fit, n) => {
    const { converged, observations, log_likelihood, aic, bic } = fit;
    const { starts, failures, warnings } = fit.diagnostics;
    const shares = fit.derived.filter(({ name }) => /^share:class\d+$/.test(name));
    return {
      segment,
      classes: n + 1,
      converged,
      observations,
      parameters: fit.parameters.filter(({ status }) => status !== "fixed").length,
      log_likelihood,
      aic,
      bic,
      smallest_share: Math.min(...shares.map(({ estimate }) => estimate)),
      starts: starts.length,
      starts_at_best: starts.filter((value) => Math.abs(value - log_likelihood) < 0.01).length,
      lowest: (["aic", "bic"] as const).filter((key) => converged && fit[key] === least(key)),
      failures,
      warnings,
    };
  });
}

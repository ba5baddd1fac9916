// An estimate as it is saved and shown: of a whole model, or of an earlier stage.
import { z } from "zod";
import type { ErrorKind } from "../estimation/covariance.js";
import { inferenceOn, inferenceOnFunction } from "../estimation/inference.js";
import type { ModelEstimate } from "../estimation/maximum-likelihood.js";
import type { Rows } from "../numerics/linear-algebra.js";
import type { ModelDiagnostics, ModelProblem } from "./model.js";

export const inferenceSchema = z.object({
  name: z.string(),
  estimate: z.number(),
  std_error: z.number().nullable().describe("Null if fixed, on a bound, or the fit cannot be trusted"),
  t_value: z.number().nullable(),
  p_value: z.number().nullable(),
  interval: z.tuple([z.number(), z.number()]).readonly().nullable().describe("The 95% confidence interval"),
});

export const parameterSchema = inferenceSchema.extend({
  status: z.enum(["free", "fixed", "on_bound", "on_ridge"]).describe("on_ridge: estimated, but its t-value misleads"),
  lower: z.number().nullable().describe("Null where there is no bound"),
  upper: z.number().nullable(),
});

export interface Results {
  readonly diagnosed: ModelDiagnostics;
  readonly logLikelihood: number;
  readonly failures: readonly string[];
  /** Absent if there are failures. */
  readonly covariance?: Rows;
  readonly parameters: z.infer<typeof parameterSchema>[];
  readonly derived: z.infer<typeof inferenceSchema>[];
}

/** What several parts of a model have to say about one estimate. */
export function joinDiagnostics(...given: readonly (ModelDiagnostics | undefined)[]): ModelDiagnostics {
  const parts = given.filter((part) => part !== undefined);
  return {
    failures: parts.flatMap(({ failures = [] }) => failures),
    warnings: parts.flatMap(({ warnings = [] }) => warnings),
    notes: parts.flatMap(({ notes = [] }) => notes),
    derived: parts.flatMap(({ derived = [] }) => derived),
    diagnostics: Object.assign({}, ...parts.map(({ diagnostics }) => diagnostics)),
  };
}

const finiteOrNull = (value: number): number | null => (Number.isFinite(value) ? value : null);

/** `earlierFailures` are those of the stages on which this estimate rests. */
export function resultsOf(
  problem: ModelProblem,
  found: ModelEstimate,
  errors: ErrorKind,
  earlierFailures: readonly string[] = [],
): Results {
  const { theta, onBound, onRidge } = found;
  const diagnosed = problem.diagnose?.(found, errors) ?? {};
  // Where the model knows what is wrong, the search's general findings are only symptoms.
  const failures = [...earlierFailures, ...(diagnosed.failures?.length ? diagnosed.failures : found.failures)];
  const covariance = failures.length === 0 ? (diagnosed.covariance ?? found.covariance) : undefined;
  return {
    diagnosed,
    logLikelihood: diagnosed.logLikelihood ?? found.logLikelihood,
    failures,
    covariance,
    parameters: problem.parameters.map(({ name, fixed, lower, upper }, k) => ({
      name,
      ...inferenceOn(theta[k], covariance?.[k][k]),
      status: fixed ? "fixed" : onBound.includes(k) ? "on_bound" : onRidge.includes(k) ? "on_ridge" : "free",
      lower: finiteOrNull(lower),
      upper: finiteOrNull(upper),
    })),
    derived: (diagnosed.derived ?? [])
      .map(({ name, of }) => ({ name, ...inferenceOnFunction(of, theta, covariance) }))
      .filter(({ estimate }) => Number.isFinite(estimate)),
  };
}

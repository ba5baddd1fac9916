// The fitted model. It holds no microdata, so it may leave a secure room.
import { z } from "zod";
import { inferenceSchema, parameterSchema } from "../models/results.js";
import { firstStageErrorsSchema, stagesSchema } from "../models/wages/stage.js";
import { REPLICATION_METHODS } from "../survey/replicate-weights.js";
import { peakSchema } from "./peaks.js";

/** A fit has the lowest format that can hold it: 2 only with segments, no model of choice, or replicate weights. */
export const LATEST_FIT_FORMAT = 2;

const texts = z.array(z.string()).readonly();

const failedReplicatesSchema = z
  .array(
    z.object({
      reason: z.enum(["inestimable", "collinear", "separated", "not_converged", "undefined", "earlier_stage"]),
      replicates: z.array(z.int()).describe("Their numbers, counted from 1"),
      detail: z.string().describe("The parameters concerned, or the earlier stage's message"),
    }),
  )
  .describe("The replicates that gave no estimate, by reason");

const bootstrapSchema = z.object({
  requested: z.int().describe("The number of replicates drawn, failed ones included"),
  unit: z.enum(["household", "person", "cluster"]).describe("What was resampled"),
  stratified: z.boolean(),
  failed: failedReplicatesSchema,
  replicates: z
    .array(
      z.object({
        theta: z.array(z.number()).readonly().describe("In the order of the parameters"),
        stages: stagesSchema,
      }),
    )
    .describe("The others, in the order in which they were drawn"),
});

const unsegmentedSchema = z.object({
  format: z.literal([1, LATEST_FIT_FORMAT]),
  version: z.string().describe("The version of laborlab that wrote the file"),
  model: z.string(),
  title: z.string().nullable(),
  converged: z.boolean().describe("Whether the estimate can be trusted"),
  observations: z.int().describe("Households, each counted as often as its frequency says"),
  log_likelihood: z.number(),
  aic: z.number(),
  bic: z.number(),
  parameters: z.array(parameterSchema),
  derived: z
    .array(inferenceSchema)
    .describe("Functions of the parameters, with errors by the delta method or the bootstrap"),
  standard_errors: z.enum(["hessian", "robust", "cluster", "bootstrap", "replicate"]),
  covariance: z
    .array(z.array(z.number()).readonly())
    .readonly()
    .nullable()
    .describe("In the order of the parameters, with zeros for those that are fixed or on a bound"),
  diagnostics: z.object({
    verdict: z.enum(["converged", "inestimable", "collinear", "separated", "not_converged", "degenerate", "unstable"]),
    failures: texts.describe("Why the estimate cannot be trusted, and what to do"),
    warnings: texts,
    notes: texts,
    optimizer: z.string(),
    iterations: z.int(),
    starts: z.array(z.number()).describe("The log-likelihood that each start reached"),
    peaks: z
      .array(peakSchema)
      .readonly()
      .optional()
      .describe("The local maxima, the highest first. Present if several starts gave an estimate"),
    cross_check: z.number().nullable().describe("The log-likelihood that the other optimizer reached"),
    model: z.record(z.string(), z.unknown()).describe("The model's own diagnostics"),
  }),
  sample: z.object({
    read: z.int(),
    used: z.int(),
    left_out: z.array(z.object({ reason: z.string(), rows: z.int() })).readonly(),
    notes: texts.describe("How the survey file was read"),
  }),
  stages: stagesSchema.describe("What earlier stages estimated, such as wage equations"),
  first_stage_errors: firstStageErrorsSchema
    .optional()
    .describe("Present if the standard errors count the wage equations, as simulation's intervals then do"),
  seed: z.int(),
  data: z.object({
    file: z.string().nullable().describe("Relative to this file; null for a table in memory"),
    sha256: z.string().nullable(),
  }),
  spec: z.record(z.string(), z.unknown()).describe("The spec, with its schema and tax system written into it"),
  bootstrap: bootstrapSchema.optional().describe("Present if the estimate was bootstrapped"),
  replicate_weights: z
    .object({ method: z.enum(REPLICATION_METHODS), replicates: z.int(), failed: failedReplicatesSchema })
    .optional()
    .describe("Present if the standard errors come from replicate weights"),
});

const segmentEstimateSchema = unsegmentedSchema.omit({ format: true, version: true, data: true, spec: true });

export const fitSchema = unsegmentedSchema.extend({
  segments: z
    .record(z.string(), segmentEstimateSchema)
    .optional()
    .describe("Each segment's own estimate. The keys above then hold their sums, and their parameters as SEGMENT.NAME"),
});

export type SegmentEstimate = z.infer<typeof segmentEstimateSchema>;
export type Fit = z.infer<typeof fitSchema>;
export type Bootstrap = z.infer<typeof bootstrapSchema>;
export type FittedParameter = z.infer<typeof parameterSchema>;

export function thetaOf(fit: Fit): number[] {
  return fit.parameters.map((parameter) => parameter.estimate);
}

// The keys that every spec has.
import { z } from "zod";
import type { ErrorKind } from "../estimation/covariance.js";
import { parametersSchema } from "../estimation/parameters.js";
import { OPTIMIZERS } from "../estimation/search.js";
import { definitionsSchema, formulaSchema } from "../formula/scope.js";
import { replicateWeightsSchema } from "../survey/replicate-weights.js";
import { type Design, SINGLE_CLUSTER_RULES } from "../survey/sample.js";
import { surveySchema } from "../survey/schema.js";
import { taxFileSchema } from "../tax/tax-file.js";

const dataSchema = z.strictObject({
  file: z.string().optional().describe("The survey file, relative to this file"),
  schema: z.union([z.string(), surveySchema]).optional().describe("The survey's schema: a file, or its content"),
  where: formulaSchema.optional().describe("Keeps the rows in which this holds"),
  weight: formulaSchema.optional().describe("Sampling weights"),
  frequency: formulaSchema.optional().describe("How many identical observations a row is: a whole number"),
  replicate_weights: replicateWeightsSchema
    .optional()
    .describe("Standard errors come from estimating again under each of these weights"),
  cluster: formulaSchema.optional().describe("Households with the same value are one cluster in the standard errors"),
  strata: formulaSchema.optional().describe("The stratum from which each household or cluster was drawn"),
  single_cluster: z
    .enum(SINGLE_CLUSTER_RULES)
    .optional()
    .describe(
      "For a stratum with one cluster: center it at the grand mean, take it as certain, or give it the average",
    ),
  id: formulaSchema.optional().describe("The column that identifies a household in results"),
});

export const commonSchema = z.strictObject({
  model: z.string(),
  title: z.string().optional().describe("How tables and reports call this study"),
  data: dataSchema.optional().describe("The survey, and which of its rows to use"),
  variables: definitionsSchema.optional().describe("Named formulas, in any order"),
  parameters: parametersSchema.optional(),
  seed: z.int().min(0).optional().describe("Keys all random draws (default 1)"),
  optimizer: z
    .enum(OPTIMIZERS)
    .optional()
    .describe("newton (the default) is for linear utility, and else means bfgs; lbfgs is from optimization-js"),
  cross_check: z.boolean().optional().describe("Have the other optimizer confirm the optimum"),
  starts: z.int().min(1).max(10_000).optional().describe("Search from this many seeded starts, and keep the best"),
  peak: z.int().min(1).optional().describe("Report this one of the peaks that the starts find; 1 is the highest"),
  max_iterations: z.int().min(0).optional().describe("Give up after this many iterations (default 2000)"),
  standard_errors: z
    .enum(["hessian", "robust"])
    .optional()
    .describe("hessian, unless the data have weights, clusters or strata; robust is the sandwich"),
});

export const taxSystemSchema = z
  .union([z.string(), taxFileSchema])
  .describe("The tax system in force when the survey was taken: a file, or its content. Without it there is no tax");

export type CommonSpec = z.infer<typeof commonSchema> & { tax_system?: z.infer<typeof taxSystemSchema> };

export function errorKindOf(spec: Pick<CommonSpec, "data" | "standard_errors">, design: Design): ErrorKind {
  if (design.clusters) return "cluster";
  return design.strata || spec.data?.weight !== undefined ? "robust" : (spec.standard_errors ?? "hessian");
}

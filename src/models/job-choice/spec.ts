import { z } from "zod";
import { formulaSchema, nameSchema } from "../../formula/scope.js";
import { classesSchema } from "../latent-classes/spec.js";
import { randomKeys } from "../random-coefficients.js";
import { commonSchema } from "../spec.js";
import { budgetKeys, workerSchema } from "../workers.js";

const intervalSchema = z
  .tuple([z.number().min(0), z.number()])
  .refine(([from, to]) => from < to, "must be [from, to], with from below to.");

const offersSchema = z
  .strictObject({
    range: intervalSchema.optional().describe("Any hours in [from, to] are on offer, uniformly but for the peaks"),
    points: z
      .array(z.number().min(0))
      .min(2)
      .max(1000)
      .refine((points) => new Set(points).size === points.length, "lists a point twice. Remove one.")
      .optional()
      .describe("Only these hours are on offer. Observed hours go to the nearest, ties upward"),
    peaks: z
      .record(nameSchema, intervalSchema)
      .optional()
      .describe("name: [from, to]. Offers in [from, to) are exp(name) times as dense"),
    availability: z
      .array(formulaSchema)
      .optional()
      .describe("Covariates of the log of market offers for each non-market one. It adds not working to a range"),
    wage_covariates: z
      .array(formulaSchema)
      .optional()
      .describe("Covariates of log-normal wage offers. Each job then has its own wage, and non-workers need none"),
  })
  .refine(({ range, points }) => !range !== !points, 'needs either "range" or "points". Give one of the two.');

export const UTILITY_FORMS = ["box-cox", "quadratic", "translog"] as const;

const namedUtilitySchema = z.strictObject({
  form: z.enum(UTILITY_FORMS).describe("The functional form in consumption and leisure"),
  shifters: z
    .record(z.string(), z.array(formulaSchema))
    .optional()
    .describe("For a worker's name, what shifts the taste for their leisure; for consumption, the taste for that"),
  terms: z.array(formulaSchema).optional().describe("Further terms, each with a coefficient, such as wife.hours > 0"),
  subsistence: formulaSchema.optional().describe("Utility counts consumption above this level (default 0)"),
  interaction: z.boolean().optional().describe("In box-cox, adds a term in both workers' leisure"),
});

export const jobChoiceSchema = commonSchema.extend({
  model: z.literal("job-choice"),
  workers: z
    .record(nameSchema, workerSchema.extend({ offers: offersSchema.optional().describe("The hours on offer") }))
    .describe("One or two who choose, by any name, and any who are fixed"),
  ...budgetKeys,
  utility: z
    .union([z.string(), namedUtilitySchema])
    .describe("A formula of consumption, NAME.hours and the parameters; or box-cox, quadratic or translog"),
  wage_errors: z
    .enum(["integrate", "ignore"])
    .optional()
    .describe("Whether the error of a wage that is imputed in two stages is integrated out (the default)"),
  wage_nodes: z
    .int()
    .min(3)
    .max(255)
    .optional()
    .describe(
      "Gauss-Hermite nodes for each unseen wage in the joint likelihood (default 15; 7 with two such workers or random coefficients)",
    ),
  ...randomKeys,
  classes: classesSchema.optional(),
  alternatives: z
    .union([z.int().min(2).max(100_000), z.literal("exact")])
    .optional()
    .describe(
      "The chosen job and N - 1 sampled ones, or exact. The default is exact for points and for a mixture, 200 with wage offers, and else 50",
    ),
});

export type JobChoiceSpec = z.infer<typeof jobChoiceSchema>;
export type OffersSpec = z.infer<typeof offersSchema>;
export type NamedUtilitySpec = z.infer<typeof namedUtilitySchema>;

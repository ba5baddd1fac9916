import { z } from "zod";
import { formulaSchema } from "../../formula/scope.js";
import { commonSchema } from "../spec.js";
import { budgetKeys, workerSchema } from "../workers.js";

const MOST_BINS = 200;

export const dagsvikSchema = commonSchema.extend({
  model: z.literal("dagsvik"),
  workers: z
    .record(
      z.string(),
      workerSchema.extend({
        max_hours: z
          .number()
          .positive()
          .optional()
          .describe("All the time there is, in the unit of hours: 8760 in a year. The worker who chooses needs it"),
      }),
    )
    .describe("One worker who chooses hours, and any others with fixed: true"),
  ...budgetKeys,
  wage_covariates: z
    .array(formulaSchema)
    .describe("What explains the log wage. At least one must be left out of taste_covariates"),
  taste_covariates: z.array(formulaSchema).optional().describe("What explains the log of the taste for leisure"),
  subsistence: formulaSchema.optional().describe("Consumption counts only above this level (default 0)"),
  likelihood: z
    .enum(["first-order", "binned"])
    .optional()
    .describe("first-order (the default) needs a nearly convex budget; binned is right on any budget"),
  smoothing: z
    .number()
    .min(0)
    .optional()
    .describe("The bandwidth, in money, with which first-order smooths the tax (default: half of median earnings)"),
  bins: z
    .union([z.int().min(2).max(MOST_BINS), z.array(z.number().positive()).min(1).max(MOST_BINS)])
    .optional()
    .describe("For binned: how many bins of about equally many workers (default 10), or the hours between bins"),
});

export type DagsvikSpec = z.infer<typeof dagsvikSchema>;

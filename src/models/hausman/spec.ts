import { z } from "zod";
import { formulaSchema, nameSchema } from "../../formula/scope.js";
import { commonSchema } from "../spec.js";
import { budgetKeys, workerSchema } from "../workers.js";

export const hausmanSchema = commonSchema.extend({
  model: z.literal("hausman"),
  workers: z
    .record(
      nameSchema,
      workerSchema.extend({
        max_hours: z.number().positive().optional().describe("The most hours that the worker can choose"),
      }),
    )
    .describe("One who chooses, by any name, and any who are fixed"),
  ...budgetKeys,
  covariates: z.array(formulaSchema).optional().describe("What shifts desired hours. A constant is added"),
  fixed_costs: z
    .array(formulaSchema)
    .optional()
    .describe("Estimates a money cost of working at all: a constant plus these terms. [] gives the constant alone"),
  budget: z
    .enum(["exact", "convexified"])
    .optional()
    .describe("Households choose on the exact budget line (the default), or on its convex hull"),
});

export type HausmanSpec = z.infer<typeof hausmanSchema>;

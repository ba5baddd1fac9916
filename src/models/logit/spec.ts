import { z } from "zod";
import { formulaSchema } from "../../formula/scope.js";
import { classesSchema } from "../latent-classes/spec.js";
import { randomKeys } from "../random-coefficients.js";
import { commonSchema } from "../spec.js";

export const logitSchema = commonSchema.extend({
  model: z.literal("logit"),
  group: formulaSchema.describe("Rows with the same value are the alternatives of one choice"),
  chosen: formulaSchema.describe("1 or yes in the row that was chosen, 0 or no in the others"),
  utility: formulaSchema.describe("An alternative's utility, from its row and the parameters"),
  ...randomKeys,
  classes: classesSchema.optional(),
  person: formulaSchema.optional().describe("Choices with the same value share their class and random coefficients"),
});

export type LogitSpec = z.infer<typeof logitSchema>;

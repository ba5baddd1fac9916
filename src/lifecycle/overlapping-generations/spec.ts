import { z } from "zod";
import { formulaSchema } from "../../formula/scope.js";

const share = z.number().min(0).max(1);
const elasticity = z.number().min(0.02).max(20);
const years = z.array(z.int().min(0));

export const overlappingGenerationsSchema = z.strictObject({
  model: z.literal("overlapping-generations"),
  ages: z.int().min(2).max(200).describe("The number of periods in a life."),
  population_growth: z.number().gt(-0.5).max(5).default(0).describe("By how much each cohort exceeds the one before."),
  productivity: formulaSchema.describe("Efficiency units an hour, as a formula of age, which counts from 1."),
  preferences: z
    .strictObject({
      intertemporal_elasticity: elasticity.describe("γ: the elasticity of substitution between periods."),
      leisure_elasticity: elasticity.describe("ρ: the elasticity of substitution between consumption and leisure."),
      leisure_weight: z.number().positive().describe("α: the weight of leisure, where consumption has 1."),
      discount_rate: z.number().gt(-0.5).max(10).describe("δ: the rate of time preference, a period."),
    })
    .describe("Lifetime utility."),
  production: z
    .strictObject({
      capital_share: z.number().gt(0).lt(1).describe("ε: the weight of capital; its share of output if σ is 1."),
      scale: z.number().positive().default(1).describe("Λ: total factor productivity."),
      substitution_elasticity: elasticity.default(1).describe("σ: between capital and labor. 1 is Cobb-Douglas."),
    })
    .describe("The CES production function."),
  hours: z
    .array(z.union([share, z.array(share).length(2)]))
    .max(1000)
    .describe("The hours that one may work, as shares of the time endowment: points and [from, to] intervals."),
  indivisible_share: share
    .default(1)
    .describe("The share of each cohort that is held to `hours`. The others choose any hours from 0 to 1."),
  borrowing: z.boolean().default(true).describe("Whether assets may be negative."),
  taxes: z
    .strictObject({
      proportional_rate: z.number().min(0).lt(1).describe("The flat tax on earnings, which sets the yield."),
      progressivity: z.number().min(0).describe("ψ: the rise in the marginal rate for each unit of earnings."),
      equal_yield: z
        .enum(["level", "share"])
        .default("level")
        .describe("Whether the progressive tax raises the same revenue, or the same share of output."),
    })
    .describe("The two taxes to compare."),
  imposed_years: z
    .strictObject({
      proportional: years.optional().describe("The years under the proportional tax."),
      progressive: years.optional().describe("The years under the progressive tax."),
    })
    .optional()
    .describe("Fixes a career instead of optimizing it: the years spent in each part of `hours`, longest hours first."),
});

export type OverlappingGenerationsSpec = z.input<typeof overlappingGenerationsSchema>;
export type CheckedOlgSpec = z.output<typeof overlappingGenerationsSchema>;

import { z } from "zod";

const taxRate = z.number().min(-10).lt(1);
const year = z.number().min(-1000).max(1000);

export const rogersonWalleniusSchema = z.strictObject({
  model: z.literal("rogerson-wallenius"),
  calibration: z
    .strictObject({
      intensive_elasticity: z.number().min(0.01).max(20).describe("1/γ: the Frisch elasticity of a worker's hours."),
      working_share: z.number().describe("f: the share of life that is worked, which is the employment rate."),
      max_hours: z.number().describe("Hours at the peak of life, as a share of the time endowment."),
      retirement_wage_ratio: z.number().describe("The hourly wage at retirement over that at the peak of life."),
    })
    .describe("What the steady state under `tax` must look like."),
  tax: taxRate.describe("The tax rate on earnings before any reform."),
  reform: z
    .array(
      z.strictObject({
        tax: taxRate.describe("The tax rate."),
        years: z.number().positive().max(1000).optional().describe("How long it lasts. The last lasts for ever."),
      }),
    )
    .max(200)
    .default([])
    .describe("The tax rates from year 0 on. They come as a surprise, and are foreseen from then."),
  report: z
    .strictObject({
      ages: z
        .array(z.number())
        .length(2)
        .default([0, 1])
        .describe("[from, to]: the ages to count, as shares of a life of 60 years."),
      years: z.array(year).max(10_000).optional().describe("The moments to report, in years after the surprise."),
      periods: z
        .array(z.array(year).length(2))
        .max(1000)
        .default([])
        .describe("[from, to] in years after the surprise: periods to average over."),
    })
    .prefault({})
    .describe("Whom and when to report."),
});

export type RogersonWalleniusSpec = z.input<typeof rogersonWalleniusSchema>;
export type CheckedRogersonWalleniusSpec = z.output<typeof rogersonWalleniusSchema>;

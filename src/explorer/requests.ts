// What a request may hold: names of parameters, numbers and conditions. Never a path or a formula.
import { z } from "zod";
import { RANK_WEIGHTS } from "../simulation/design/social-welfare.js";
import { type Endpoints, MOST_PINS } from "./protocol.js";

const setting = z.strictObject({ values: z.record(z.string(), z.number()), balance: z.string().nullable() });

export const REQUEST_SCHEMAS: { readonly [Path in keyof Endpoints]: z.ZodType<Endpoints[Path]["request"]> } = {
  setup: z.strictObject({}),
  figures: z.strictObject({ setting, intervals: z.boolean() }),
  household: z.strictObject({
    setting,
    household: z.strictObject({
      segment: z.string().optional(),
      worker: z.string().optional(),
      values: z.record(z.string(), z.number().nullable()),
    }),
  }),
  best: z.strictObject({
    setting,
    vary: z.record(z.string(), z.tuple([z.number(), z.number()])),
    aversion: z.number().optional(),
    ranks: z.enum(RANK_WEIGHTS).optional(),
    subjectTo: z.array(z.string()),
  }),
  "tax-file": z.strictObject({ setting }),
  report: z.strictObject({
    settings: z
      .array(setting)
      .min(1)
      .max(MOST_PINS + 1),
  }),
};

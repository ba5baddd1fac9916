import { z } from "zod";
import { definitionsSchema } from "../formula/scope.js";

/** Describes one survey once, for all its studies. */
export const surveySchema = z.strictObject({
  title: z.string().optional(),
  source: z.string().optional().describe("Who made the survey, and where it comes from"),
  variables: definitionsSchema.optional().describe("Formulas that every study of this survey can use"),
});

export type SurveySchema = z.infer<typeof surveySchema>;

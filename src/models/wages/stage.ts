// Wage equations as a fit keeps them.
import { z } from "zod";
import type { Stages } from "../model.js";
import { inferenceSchema, parameterSchema } from "../results.js";

export const wageMethodSchema = z.enum(["maximum-likelihood", "two-step", "least-squares"]);

const wageEquationSchema = z.object({
  method: wageMethodSchema,
  converged: z.boolean().describe("Whether the equation can be trusted"),
  observations: z.int().describe("Households"),
  wages_seen: z.int().describe("Workers whose wages it was estimated on"),
  imputed: z
    .object({ non_workers: z.int(), workers_without_wage: z.int(), workers_with_wage: z.int() })
    .describe("Whose wages were imputed in the estimation's sample"),
  log_likelihood: z.number(),
  parameters: z.array(parameterSchema),
  derived: z.array(inferenceSchema),
  standard_errors: z.enum(["hessian", "robust", "cluster", "replicate"]),
  failures: z.array(z.string()).readonly(),
  warnings: z.array(z.string()).readonly(),
});

export type WageEquation = z.infer<typeof wageEquationSchema>;

export const stagesSchema = z.looseObject({
  wages: z.record(z.string(), wageEquationSchema).optional().describe("The equation of log wage, by worker"),
});

/** By worker. Stages come from `firstStage`, or from a fit that was validated when it was read. */
export function wageEquationsIn(stages: Stages = {}): Readonly<Record<string, WageEquation>> {
  return (stages as z.infer<typeof stagesSchema>).wages ?? {};
}

export const IMPUTATION_NOTE =
  "Wages are imputed. Unless bootstrapped, these standard errors ignore the wage equation's sampling error.";

/** What a fit inherits from its wage equations. */
export function stageDiagnostics(stages: Stages | undefined): Record<"failures" | "warnings" | "notes", string[]> {
  const equations = Object.entries(wageEquationsIn(stages));
  const gathered = (key: "failures" | "warnings"): string[] =>
    equations.flatMap(([name, equation]) => equation[key].map((text) => `In the wage equation of "${name}": ${text}`));
  return {
    failures: gathered("failures"),
    warnings: gathered("warnings"),
    notes: equations.length > 0 ? [IMPUTATION_NOTE] : [],
  };
}

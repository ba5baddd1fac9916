// Wage equations as a fit keeps them.
import { z } from "zod";
import type { Rows, Vector } from "../../numerics/linear-algebra.js";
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

export const firstStageErrorsSchema = z.object({
  parameters: z
    .array(z.object({ worker: z.string(), name: z.string() }))
    .readonly()
    .describe("Those of the wage equations on which imputed wages depend"),
  covariance: z
    .array(z.array(z.number()).readonly())
    .readonly()
    .describe("A row for each of them: its covariance with them all, and then with the fit's own parameters"),
});

export type FirstStageErrors = z.infer<typeof firstStageErrorsSchema>;
export type WageParameters = FirstStageErrors["parameters"];

/** The parameters on which imputed wages depend: each equation's β and sigma. */
function wageParametersIn(stages: Stages): WageParameters {
  return Object.entries(wageEquationsIn(stages)).flatMap(([worker, { parameters }]) =>
    parameters.filter(({ name }) => name.startsWith("wage:") || name === "sigma").map(({ name }) => ({ worker, name })),
  );
}

/** NaN for a parameter that the stages lack. */
export function wageEstimatesIn(stages: Stages, parameters: WageParameters): number[] {
  const equations = wageEquationsIn(stages);
  return parameters.map(
    ({ worker, name }) => equations[worker]?.parameters.find((own) => own.name === name)?.estimate ?? Number.NaN,
  );
}

/** From replicates that estimated every stage again. `covarianceOf` gives the covariance of a function of a replicate. */
export function firstStageErrorsFrom(
  stages: Stages,
  covarianceOf: (estimatesIn: (replicate: { readonly theta: Vector; readonly stages: Stages }) => Vector) => Rows,
): FirstStageErrors | undefined {
  const parameters = wageParametersIn(stages);
  if (parameters.length === 0) return undefined;
  const joint = covarianceOf((replicate) => [...wageEstimatesIn(replicate.stages, parameters), ...replicate.theta]);
  return { parameters, covariance: joint.slice(0, parameters.length) };
}

/** The stages with `moves` added to the estimates of `parameters`. */
export function withMovedEstimates(stages: Stages, parameters: WageParameters, moves: Vector): Stages {
  const equations = Object.entries(wageEquationsIn(stages)).map(([worker, equation]) => {
    const moved = equation.parameters.map((own) => {
      const k = parameters.findIndex((parameter) => parameter.worker === worker && parameter.name === own.name);
      return k < 0 ? own : { ...own, estimate: own.estimate + moves[k] };
    });
    return [worker, { ...equation, parameters: moved }];
  });
  return { ...stages, wages: Object.fromEntries(equations) };
}

/** What a fit inherits from its wage equations. */
export function stageDiagnostics(stages: Stages | undefined): Record<"failures" | "warnings", string[]> {
  const equations = Object.entries(wageEquationsIn(stages));
  const gathered = (key: "failures" | "warnings"): string[] =>
    equations.flatMap(([name, equation]) => equation[key].map((text) => `In the wage equation of "${name}": ${text}`));
  return { failures: gathered("failures"), warnings: gathered("warnings") };
}

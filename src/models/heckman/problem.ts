import { z } from "zod";
import { count } from "../../input/phrases.js";
import type { Sample } from "../../survey/sample.js";
import type { ModelDiagnostics, ModelProblem, ProblemContext } from "../model.js";
import { countsOf, type Equations, exclusionWarnings } from "./equations.js";
import { fullProblem } from "./full-likelihood.js";
import { twoStepProblem } from "./two-step.js";

export const methodSchema = z.enum(["maximum-likelihood", "two-step"]);

/** θ is β, γ, sigma, and then rho or, in two steps, lambda. */
export function heckmanProblem(
  equations: Equations,
  method: z.infer<typeof methodSchema> | undefined,
  sample: Sample,
  context: ProblemContext,
): ModelProblem {
  const problem = (method === "two-step" ? twoStepProblem : fullProblem)(equations, sample, context);
  const isCorrected = !problem.parameters[problem.parameters.length - 1].fixed;
  return {
    ...problem,
    whenUndefined: "an outcome that is impossible at the start values. Give sigma a larger value.",
    diagnose(estimate, errors): ModelDiagnostics {
      const own = problem.diagnose?.(estimate, errors) ?? {};
      const { selected } = countsOf(equations, sample);
      return {
        ...own,
        warnings: [...(isCorrected ? exclusionWarnings(equations) : []), ...(own.warnings ?? [])],
        notes: [`Selected: ${count(selected, "household")}.`, ...(own.notes ?? [])],
        diagnostics: { selected },
      };
    },
  };
}

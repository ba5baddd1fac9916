// Hausman's (1981) model: linear labor supply with a random income coefficient, on a piecewise-linear budget.
import type { BoundModel, Economy, Model, ModelProblem, Outcome } from "../model.js";
import { hausmanBehavior, METHODS } from "./behavior.js";
import { bindHausmanSpec, covariateColumns, preferencesAt } from "./bound-spec.js";
import { cachedBudgetSets } from "./lines.js";
import { hausmanProblem } from "./problem.js";
import { type HausmanSpec, hausmanSchema } from "./spec.js";
import { drawHours } from "./synthesis.js";

export const hausman: Model<HausmanSpec> = {
  schema: hausmanSchema,
  bind(spec, names, tax): BoundModel {
    const boundSpec = bindHausmanSpec(spec, names, tax);
    const { workforce, shifters, fixedCosts } = boundSpec;
    return {
      needs: [...workforce.needs, ...shifters.terms, ...(fixedCosts?.terms ?? [])],
      checks: workforce.checks,
      surveyed: workforce.budget,
      problem(sample, context): ModelProblem {
        const stages = workforce.firstStage(sample, context);
        return { ...hausmanProblem(boundSpec, workforce.budget(sample, stages), context), stages };
      },
      economy(sample, stages): Economy {
        const baseline = workforce.budget(sample, stages);
        const columns = covariateColumns(boundSpec, baseline);
        const setting = { boundSpec, sample, setsOf: cachedBudgetSets(boundSpec) };
        return {
          baseline,
          methods: METHODS,
          behavior: (theta, resolution, { method } = {}) =>
            hausmanBehavior(setting, preferencesAt(columns, theta), resolution, method),
        };
      },
      synthesize(sample, stages, theta, seed): Outcome[] {
        const budget = workforce.budget(sample, stages);
        const values = drawHours(boundSpec, budget, preferencesAt(covariateColumns(boundSpec, budget), theta), seed);
        return [{ key: ["workers", boundSpec.worker, "hours"], values }];
      },
    };
  },
};

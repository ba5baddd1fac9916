// Hausman's (1981) model: linear labor supply with a random income coefficient, on a piecewise-linear budget.
import type { BoundModel, Model, ModelProblem } from "../model.js";
import { bindHausmanSpec } from "./bound-spec.js";
import { hausmanEconomy } from "./economy.js";
import { hausmanProblem } from "./problem.js";
import { type HausmanSpec, hausmanSchema } from "./spec.js";
import { drawHausmanSurvey } from "./synthesis.js";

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
      economy: (sample, stages, fitted) => hausmanEconomy(boundSpec, workforce.budget(sample, stages), fitted),
      synthesize: (sample, stages, theta, seed) =>
        drawHausmanSurvey(boundSpec, workforce.budget(sample, stages), theta, seed),
    };
  },
};

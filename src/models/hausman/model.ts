// Hausman's (1981) model: linear labor supply with a random income coefficient, on a piecewise-linear budget.
import type { BoundModel, Economy, Model, ModelProblem, Outcome } from "../model.js";
import { hausmanBehavior, METHODS } from "./behavior.js";
import { rememberingSets } from "./lines.js";
import { hausmanProblem } from "./problem.js";
import { type HausmanSpec, hausmanSchema } from "./spec.js";
import { bindStructure, columnsOf, populationOf } from "./structure.js";
import { drawHours } from "./synthesis.js";

export const hausman: Model<HausmanSpec> = {
  schema: hausmanSchema,
  bind(spec, names, tax): BoundModel {
    const structure = bindStructure(spec, names, tax);
    const { workforce, shifters, fixedCosts } = structure;
    return {
      needs: [...workforce.needs, ...shifters.terms, ...(fixedCosts?.terms ?? [])],
      checks: workforce.checks,
      surveyed: workforce.budget,
      problem(sample, context): ModelProblem {
        const stages = workforce.firstStage(sample, context);
        return { ...hausmanProblem(structure, workforce.budget(sample, stages), context), stages };
      },
      economy(sample, stages): Economy {
        const baseline = workforce.budget(sample, stages);
        const columns = columnsOf(structure, baseline);
        const setting = { structure, sample, setsOf: rememberingSets(structure) };
        return {
          baseline,
          methods: METHODS,
          behavior: (theta, resolution, { method } = {}) =>
            hausmanBehavior(setting, populationOf(columns, theta), resolution, method),
        };
      },
      synthesize(sample, stages, theta, seed): Outcome[] {
        const budget = workforce.budget(sample, stages);
        const values = drawHours(structure, budget, populationOf(columnsOf(structure, budget), theta), seed);
        return [{ key: ["workers", structure.worker, "hours"], values }];
      },
    };
  },
};

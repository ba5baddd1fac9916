// Hausman's (1981) model: linear labor supply with a random income coefficient, on a piecewise-linear budget.

import type { Vector } from "../../numerics/linear-algebra.js";
import { memoize } from "../../numerics/memoize.js";
import type { Behavior } from "../behavior.js";
import type { BoundModel, Economy, Model, ModelProblem, Outcome } from "../model.js";
import { hausmanBehavior, METHODS } from "./behavior.js";
import { bindHausmanSpec, covariateColumns, preferencesAt } from "./bound-spec.js";
import { calibratedHausmanBehavior } from "./calibrated-behavior.js";
import { hausmanDerivatives } from "./derivatives.js";
import { hausmanBlock, hausmanHouseholds } from "./households.js";
import { directionOf } from "./parameters.js";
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
        const block = hausmanBlock(boundSpec, baseline);
        const householdsAt = memoize((theta: Vector) => hausmanHouseholds(block, preferencesAt(columns, theta)));
        const derivativesOf = memoize(hausmanDerivatives);
        return {
          baseline,
          methods: METHODS,
          behavior(theta, resolution, { method = 1, calibrate = false } = {}): Behavior {
            const households = householdsAt(theta);
            if (calibrate) return calibratedHausmanBehavior(households, resolution, method);
            const behavior = hausmanBehavior(households, resolution, method);
            if (method !== 1) return behavior;
            const { along, fineWelfare } = derivativesOf(households);
            return {
              ...behavior,
              ...(resolution === "fine" && fineWelfare),
              derivative: (k) => along(directionOf(columns, theta, k)),
            };
          },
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

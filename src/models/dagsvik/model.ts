// Dagsvik's model: continuous hours, with wages and tastes estimated together through a control function.
import type { Budget } from "../../budget/budget.js";
import { WAGE_SETTINGS } from "../behavior.js";
import type { BoundModel, Economy, Model, ModelProblem, Outcome } from "../model.js";
import { dagsvikBehavior } from "./behavior.js";
import { predictedWages } from "./market.js";
import { type Roles, rolesOf } from "./parameters.js";
import { dagsvikProblem } from "./problem.js";
import { type DagsvikSpec, dagsvikSchema } from "./spec.js";
import { bindStructure, type Households, householdsOf } from "./structure.js";
import { synthesize } from "./synthesis.js";

/** The survey's budgets, in which those who do not work have the median wage of the fitted equation. */
function withEveryWage(households: Households, roles: Roles<number>): Budget {
  const { budget, hours } = households;
  const wages = predictedWages(households, roles).map((wage, i) => (hours[i] > 0 ? households.wages[i] : wage));
  const wageErrors = hours.map((worked) => (worked > 0 ? 0 : roles.sigmaWage));
  return {
    ...budget,
    workers: budget.workers.map((worker) => (worker.fixed ? worker : { ...worker, wages, wageErrors })),
  };
}

export const dagsvik: Model<DagsvikSpec> = {
  schema: dagsvikSchema,
  bind(spec, names, tax): BoundModel {
    const structure = bindStructure(spec, names, tax);
    return {
      needs: structure.needs,
      checks: structure.checks,
      surveyed: structure.workforce.budget,
      problem(sample, context): ModelProblem {
        const stages = structure.workforce.firstStage(sample, context);
        return { ...dagsvikProblem(structure, householdsOf(structure, sample, stages), context), stages };
      },
      economy(sample, stages, fitted): Economy {
        const households = householdsOf(structure, sample, stages);
        return {
          baseline: withEveryWage(households, rolesOf(fitted, households)),
          wageSettings: WAGE_SETTINGS,
          behavior: (theta, resolution, { wages = WAGE_SETTINGS[0] } = {}) =>
            dagsvikBehavior(households, rolesOf(theta, households), resolution, wages),
        };
      },
      synthesize(sample, stages, theta, seed): Outcome[] {
        const households = householdsOf(structure, sample, stages);
        return synthesize(households, rolesOf(theta, households), seed);
      },
    };
  },
};

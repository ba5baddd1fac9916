// Dagsvik's model: continuous hours, with wages and tastes estimated together through a control function.
import type { Budget } from "../../budget/budget.js";
import { type Behavior, WAGE_SETTINGS, type WageSetting } from "../behavior.js";
import type { BoundModel, Economy, Model, ModelProblem, Outcome } from "../model.js";
import { dagsvikBehavior } from "./behavior.js";
import { bindDagsvikSpec, type DagsvikSample, dagsvikSample } from "./bound-spec.js";
import { calibratedDagsvikBehavior } from "./calibrated-behavior.js";
import { exactWorkers, smoothedWorkers, workerKinds } from "./calibrated-workers.js";
import { predictedWages } from "./distribution.js";
import { type DagsvikHouseholds, dagsvikHouseholds } from "./households.js";
import { type NamedParameters, parametersByName } from "./parameters.js";
import { dagsvikProblem } from "./problem.js";
import { type DagsvikSpec, dagsvikSchema } from "./spec.js";
import { drawWagesAndHours } from "./synthesis.js";

/** The survey's budgets, in which those who do not work have the median wage of the fitted equation. */
function withEveryWage(households: DagsvikSample, named: NamedParameters<number>): Budget {
  const { budget, hours } = households;
  const wages = predictedWages(households, named).map((wage, i) => (hours[i] > 0 ? households.wages[i] : wage));
  const wageErrors = hours.map((worked) => (worked > 0 ? 0 : named.sigmaWage));
  return {
    ...budget,
    workers: budget.workers.map((worker) => (worker.fixed ? worker : { ...worker, wages, wageErrors })),
  };
}

export const dagsvik: Model<DagsvikSpec> = {
  schema: dagsvikSchema,
  bind(spec, names, tax): BoundModel {
    const boundSpec = bindDagsvikSpec(spec, names, tax);
    return {
      needs: boundSpec.needs,
      checks: boundSpec.checks,
      surveyed: boundSpec.workforce.budget,
      problem(sample, context): ModelProblem {
        const stages = boundSpec.workforce.firstStage(sample, context);
        return { ...dagsvikProblem(boundSpec, dagsvikSample(boundSpec, sample, stages), context), stages };
      },
      economy(sample, stages, fitted): Economy {
        const households = dagsvikSample(boundSpec, sample, stages);
        const estimate = parametersByName(fitted, households);
        const baseline = withEveryWage(households, estimate);
        const explained = new Map<WageSetting, Uint8Array>();
        return {
          baseline,
          wageSettings: WAGE_SETTINGS,
          behavior(theta, resolution, { wages = WAGE_SETTINGS[0], calibrate = false } = {}): Behavior {
            const at = (named: NamedParameters<number>): DagsvikHouseholds =>
              dagsvikHouseholds(households, named, estimate, resolution, wages);
            const own = at(parametersByName(theta, households));
            if (!calibrate) return dagsvikBehavior(own);
            if (resolution === "fine") return calibratedDagsvikBehavior(own, baseline, exactWorkers(own, baseline));
            const kinds = explained.get(wages) ?? workerKinds(at(estimate), baseline);
            explained.set(wages, kinds);
            return calibratedDagsvikBehavior(own, baseline, smoothedWorkers(own, baseline, kinds));
          },
        };
      },
      synthesize(sample, stages, theta, seed): Outcome[] {
        const households = dagsvikSample(boundSpec, sample, stages);
        return drawWagesAndHours(households, parametersByName(theta, households), seed);
      },
    };
  },
};

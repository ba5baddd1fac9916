// The wage that each worker has in the economy's budget.
import { type Budget, choosers } from "../../budget/budget.js";
import { refuse } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { positionsWhere, rowsOf } from "../../survey/sample.js";
import { indexValues } from "../linear-index.js";
import type { Structure } from "./structure.js";

/** Where one worker's wages are offered, the other's must still be known for everyone. */
export function requireWages({ offers }: Structure, budget: Budget): Budget {
  const { sample } = budget;
  refuse(
    choosers(budget).flatMap(({ name, wages }, k) => {
      const lacking = offers[k].wages ? [] : positionsWhere(sample.households, (i) => Number.isNaN(wages[i]));
      const fault = `${count(lacking.length, "household has", "households have")} no wage for "${name}", who does not work. Give this worker offers.wage_covariates too, or a formula for a predicted wage; or keep only workers with data.where.`;
      return lacking.length > 0 ? [`${sample.name} (${rowsOf(sample, lacking)}): ${fault}`] : [];
    }),
  );
  return budget;
}

/** Gives non-workers the median of their wage offers, by which to rank them and draw their budget lines. No choice depends on it. */
export function withPredictedWages({ offers, nodes }: Structure, budget: Budget, theta: Vector): Budget {
  const workers = budget.workers.map((worker) => {
    const mean = offers[choosers(budget).indexOf(worker)]?.wages?.mean;
    if (!mean) return worker;
    const coefficients = mean.coefficients.map((node) => theta[nodes.indexOf(node)]);
    const logs = indexValues(mean, coefficients, budget.sample.rows);
    return { ...worker, wages: worker.wages.map((wage, i) => (Number.isNaN(wage) ? Math.exp(logs[i]) : wage)) };
  });
  return { ...budget, workers };
}

/** Takes imputed wages for true ones. */
export function withoutWageErrors(budget: Budget): Budget {
  return { ...budget, workers: budget.workers.map((worker) => ({ ...worker, wageErrors: undefined })) };
}

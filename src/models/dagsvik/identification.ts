// What a spec and a sample must have before a search is worth starting.
import type { Parameter } from "../../estimation/parameters.js";
import { leastSquares } from "../../estimation/regression.js";
import { InputError } from "../../input/errors.js";
import { faultAt } from "../../input/place.js";
import type { BoundDagsvikSpec, DagsvikSample } from "./bound-spec.js";
import { parametersByName } from "./parameters.js";

/** Whether the taste covariates leave some of a wage covariate unexplained, however either list is written. */
function hasExclusion({ wageColumns, tasteColumns, budget }: DagsvikSample): boolean {
  const { weights } = budget.sample;
  return wageColumns.some((column) => {
    const spread = leastSquares(tasteColumns.slice(0, 1), column, weights).sigma;
    const isConstant = column.every((value) => value === column[0]);
    return !isConstant && leastSquares(tasteColumns, column, weights).sigma > 1e-6 * spread;
  });
}

export function requireIdentified(
  { spec }: BoundDagsvikSpec,
  households: DagsvikSample,
  parameters: readonly Parameter[],
): void {
  if (parameters.every(({ fixed }) => fixed)) return;
  if (!households.hours.some((hours) => hours > 0)) {
    throw new InputError(
      `${households.budget.sample.name}: nobody works, so no wage or hours can be explained. Check the worker's "hours" and data.where.`,
    );
  }
  if (parametersByName(parameters, households).control.fixed || hasExclusion(households)) return;
  throw faultAt(
    spec.place.at("wage_covariates"),
    'There is no exclusion restriction: the taste covariates account for every wage covariate. The effect of the wage on hours then cannot be told from the link between wages and tastes (theta). Add a wage covariate that does not affect the taste for leisure, such as experience, or assume the link away with "theta: {fixed: 0}".',
  );
}

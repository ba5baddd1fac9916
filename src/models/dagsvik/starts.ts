// Start values, by least squares among the workers.
import type { Parameter } from "../../estimation/parameters.js";
import { leastSquares, type Regression } from "../../estimation/regression.js";
import type { ProblemContext } from "../model.js";
import type { BoundDagsvikSpec, DagsvikSample } from "./bound-spec.js";
import type { Margins } from "./margins.js";
import { LEAST_SIGMA, type NamedParameters, parametersAt, parametersByName, startsOf } from "./parameters.js";
import { preferencesOf, tangentTaste } from "./utility.js";

export function wageRegression({ wageColumns, wages, workerWeights }: DagsvikSample): Regression {
  const logWages = wages.map((wage) => (wage > 0 ? Math.log(wage) : 0));
  const regression = leastSquares(wageColumns, logWages, workerWeights);
  return { ...regression, sigma: Math.max(regression.sigma, 100 * LEAST_SIGMA) };
}

/** A power at which indifference curves bend more than any worker's budget does, so that every -g′ is positive. */
export function safeLeisurePower({ hours, maxHours }: DagsvikSample, { curvature, netOfTaxRate }: Margins): number {
  return (
    1 -
    curvature.reduce((most, own, i) => Math.max(most, netOfTaxRate[i] > 0 ? 1.5 * own * (maxHours - hours[i]) : 0), 2)
  );
}

/** The parameters with the spec's settings. Tastes start from a regression of g, at the powers that the spec leaves. */
export function startingParameters(
  boundSpec: BoundDagsvikSpec,
  households: DagsvikSample,
  { surplus, netOfTaxRate }: Margins,
  leisurePower: number,
  applyUserSettings: ProblemContext["applyUserSettings"],
): Parameter[] {
  const { hours, wages, tasteColumns, workerWeights } = households;
  const wage = wageRegression(households);
  const rough: NamedParameters<number> = {
    wage: wage.coefficients,
    taste: [],
    sigmaWage: wage.sigma,
    sigmaTaste: 1,
    control: 0,
    leisurePower,
    consumptionPower: 0.5,
    interaction: 0,
  };
  const initial = parametersByName(startsOf(applyUserSettings(parametersAt(boundSpec, rough))), households);
  const preferences = preferencesOf(initial, households.maxHours);
  const tastes = hours.map((worked, i) => tangentTaste(preferences, surplus[i], worked, wages[i] * netOfTaxRate[i]));
  const { coefficients, sigma } = leastSquares(
    [...tasteColumns, wage.residuals],
    tastes.map((taste) => (Number.isFinite(taste) ? taste : 0)),
    workerWeights.map((weight, i) => (Number.isFinite(tastes[i]) ? weight : 0)),
  );
  return applyUserSettings(
    parametersAt(boundSpec, {
      ...rough,
      taste: coefficients.slice(0, -1),
      control: coefficients[coefficients.length - 1],
      // The workers are the low-taste part of the sample, and vary less than all of it.
      sigmaTaste: Math.max(1.5 * sigma, 100 * LEAST_SIGMA),
    }),
  );
}

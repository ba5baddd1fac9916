// Each household's smoothed budget at its observed hours: all that the first-order condition needs of it.
import { type TaxSchedules, taxSchedules } from "../../budget/schedules.js";
import { smoothedTax } from "../../budget/smoothing.js";
import { weightedQuantile } from "../../numerics/statistics.js";
import { type DagsvikSample, wagesOrPredicted } from "./bound-spec.js";

export interface Margins {
  /** C - C̄ */
  readonly surplus: Float64Array;
  /** 1 - T′ */
  readonly netOfTaxRate: Float64Array;
  /** C″/C′ = -W T″/(1 - T′), which is positive where the budget is not convex. It is 0 for those who do not work. */
  readonly curvature: Float64Array;
}

/** The tax schedules at the observed wages. Those who do not work get the given log wages. */
export function observedSchedules(households: DagsvikSample, logWages: Float64Array): TaxSchedules {
  const { budget, maxHours } = households;
  return taxSchedules(budget, { maxHours, wages: wagesOrPredicted(households, logWages) });
}

export function isLinear({ starts }: TaxSchedules): boolean {
  return starts[starts.length - 1] === starts.length - 1;
}

/** Half of the workers' median earnings, to two digits. */
export function defaultBandwidth({ hours, wages, workerWeights }: DagsvikSample): number {
  const earnings = hours.map((worked, i) => (worked > 0 ? worked * wages[i] : 0));
  return Number((weightedQuantile(earnings, workerWeights, 0.5) / 2).toPrecision(2));
}

export function marginsOf(households: DagsvikSample, schedules: TaxSchedules, bandwidth: number): Margins {
  const { hours, wages, subsistence } = households;
  const [surplus, netOfTaxRate, curvature] = [0, 1, 2].map(() => new Float64Array(hours.length));
  for (let i = 0; i < hours.length; i++) {
    const wage = hours[i] > 0 ? wages[i] : 0;
    const earnings = wage * hours[i];
    const { tax, rate, curvature: taxCurvature } = smoothedTax(schedules, i, earnings, bandwidth);
    surplus[i] = earnings + schedules.otherIncome[i] - tax - subsistence[i];
    netOfTaxRate[i] = 1 - rate;
    curvature[i] = wage > 0 ? (-wage * taxCurvature) / netOfTaxRate[i] : 0;
  }
  return { surplus, netOfTaxRate, curvature };
}

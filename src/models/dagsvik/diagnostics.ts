// Checks of what the first-order condition takes for granted.
import type { TaxSchedules } from "../../budget/schedules.js";
import { smoothedTax } from "../../budget/smoothing.js";
import { count } from "../../input/phrases.js";
import { positionsWhere } from "../../survey/sample.js";
import type { DagsvikSample } from "./bound-spec.js";
import { hoursGrid, Line } from "./line.js";
import { isLinear, marginsOf } from "./margins.js";
import {
  type BoxCoxPreferences,
  disutilityOfWork,
  gainOf,
  interactionFactor,
  tangentTaste,
  utilityOf,
} from "./utility.js";

const CELLS = 48;

/**
 * The workers who, at the taste that makes their hours a tangency, would do better elsewhere on the smoothed budget.
 * The likelihood counts each as a possible outcome, which it is not, so that the density has more mass than one.
 */
export function workersOffOptimum(
  households: DagsvikSample,
  schedules: TaxSchedules,
  bandwidth: number,
  preferences: BoxCoxPreferences,
): number[] {
  if (isLinear(schedules) && preferences.interaction >= 0) return [];
  const { hours, wages, subsistence } = households;
  const { surplus, netOfTaxRate } = marginsOf(households, schedules, bandwidth);
  const grid = hoursGrid(households, CELLS).with(0, 0);
  const disutilities = grid.map((other) => disutilityOfWork(preferences, other));
  return positionsWhere(hours.length, (i) => {
    if (hours[i] === 0) return false;
    const taste = Math.exp(tangentTaste(preferences, surplus[i], hours[i], wages[i] * netOfTaxRate[i]));
    const own = utilityOf(preferences, taste, surplus[i] * (1 + 1e-9), disutilityOfWork(preferences, hours[i]));
    return grid.some((other, k) => {
      const earnings = wages[i] * other;
      const income = earnings + schedules.otherIncome[i] - smoothedTax(schedules, i, earnings, bandwidth).tax;
      return utilityOf(preferences, taste, income - subsistence[i], disutilities[k]) > own;
    });
  });
}

/** A negative r makes work a pleasure above some income. The paper's proposition 1 rules that out. */
export function explainSatiation(
  households: DagsvikSample,
  schedules: TaxSchedules,
  preferences: BoxCoxPreferences,
): string[] {
  if (preferences.interaction === 0) return [];
  const line = new Line(preferences, hoursGrid(households, 1));
  const failing = positionsWhere(households.hours.length, (i) => {
    line.trace(schedules, i, schedules.wages[i], households.subsistence[i]);
    const ends = [line.surplus[0], line.surplus[line.length - 1]];
    return ends.some((surplus) => surplus > 0 && interactionFactor(preferences, gainOf(preferences, surplus)) <= 0);
  });
  if (failing.length === 0) return [];
  return [
    `At this interaction, utility rises with hours (1 + r V1 ≤ 0) on part of the budget of ${count(failing.length, "household")}, which the model rules out. Simulations leave those hours out, and may crowd people beside them. Bound it with "interaction: {lower: 0}", or lower max_hours.`,
  ];
}

// A tax experiment in the Rogerson-Wallenius model, as Chetty, Guren, Manoli and Weber (2012) run it.
import { refuse } from "../../input/errors.js";
import { faultAt, type KeyPath, type Placed } from "../../input/place.js";
import { calibrate } from "./calibration.js";
import { type LifecycleElasticities, lifecycleElasticities } from "./elasticities.js";
import {
  leastHours,
  type RogersonWalleniusParameters,
  steadyConsumption,
  workOverSpell,
  YEARS_IN_A_LIFE,
} from "./life.js";
import type { CheckedRogersonWalleniusSpec } from "./spec.js";
import {
  stepStartYears,
  type TaxStep,
  type TransitionPeriod,
  type TransitionPoint,
  transitionOf,
} from "./transition.js";

/** Employment and hours are those of the counted ages. */
export interface LongRun {
  readonly tax: number;
  readonly consumption: number;
  readonly employment: number;
  readonly hours: number;
}

export interface RogersonWalleniusResult {
  readonly model: "rogerson-wallenius";
  readonly calibration: RogersonWalleniusParameters & {
    readonly min_hours: number;
    readonly retirement_wage_ratio: number;
  };
  readonly elasticities: LifecycleElasticities;
  readonly reform: readonly TaxStep[];
  readonly ages: readonly [from: number, to: number];
  /** Before the surprise, and once everyone alive has known only the last tax. */
  readonly steady_states: { readonly before: LongRun; readonly after: LongRun };
  readonly path: readonly TransitionPoint[];
  readonly periods: readonly TransitionPeriod[];
  readonly warnings: readonly string[];
}

function checkTimes({ value: { reform, report }, place }: Placed<CheckedRogersonWalleniusSpec>): void {
  const fault = (isWrong: boolean, path: KeyPath, message: string): string[] =>
    isWrong ? [faultAt(place.at(...path), message).message] : [];
  const [young, old] = report.ages;
  refuse([
    ...reform.flatMap(({ years }, i) =>
      i < reform.length - 1
        ? fault(years === undefined, ["reform", i], 'Another tax follows this one. Say how many "years" it lasts.')
        : fault(
            years !== undefined,
            ["reform", i, "years"],
            'The last tax lasts for ever. Remove "years", or add the tax that follows.',
          ),
    ),
    ...fault(
      !(young >= 0 && young < old && old <= 1),
      ["report", "ages"],
      `Ages are shares of a life of ${YEARS_IN_A_LIFE} years. Give two that rise from 0 to 1, such as [0, 0.5] for its first half.`,
    ),
    ...report.periods.flatMap(([from, to], i) =>
      fault(from >= to, ["report", "periods", i], "This period is empty. Give its start and then a later end."),
    ),
  ]);
}

function usualYears(reform: readonly TaxStep[]): number[] {
  if (reform.length === 0) return [];
  return [...new Set([-1, 0, 1, 2, 3, 4, 5, 10, ...stepStartYears(reform)])].sort((a, b) => a - b);
}

export function runExperiment(spec: Placed<CheckedRogersonWalleniusSpec>): RogersonWalleniusResult {
  checkTimes(spec);
  const { tax, reform, report, calibration: targets } = spec.value;
  const calibration = calibrate({ value: targets, place: spec.place.at("calibration") }, tax);
  const { model, consumption, wageRatio } = calibration;
  const [from, to] = report.ages;
  const transition = transitionOf({ model, consumption, tax, reform, ages: [from, to] });
  const longRun = (rate: number): LongRun => {
    const level = steadyConsumption(model, rate, consumption);
    const { time, hours } = workOverSpell(model, { from, to, tax: rate }, level);
    return { tax: rate, consumption: level, employment: time / (to - from), hours: hours / (to - from) };
  };
  return {
    model: "rogerson-wallenius",
    calibration: { ...model, min_hours: leastHours(model), retirement_wage_ratio: wageRatio },
    elasticities: lifecycleElasticities(calibration, tax),
    reform,
    ages: [from, to],
    steady_states: { before: longRun(tax), after: longRun(reform.at(-1)?.tax ?? tax) },
    path: (report.years ?? usualYears(reform)).map(transition.at),
    periods: report.periods.map(([start, end]) => transition.over(start, end)),
    warnings: calibration.isFloored
      ? [
          `A retirement_wage_ratio of ${targets.retirement_wage_ratio} would need negative productivity at the ends of life. e1 is held at 0, which gives a ratio of ${wageRatio.toFixed(3)}.`,
        ]
      : [],
  };
}

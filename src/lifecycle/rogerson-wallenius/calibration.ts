import { refuse } from "../../input/errors.js";
import { faultAt, type Placed } from "../../input/place.js";
import { findRoot } from "../../numerics/roots.js";
import { type RogersonWalleniusParameters, workOverSpell } from "./life.js";
import type { CheckedRogersonWalleniusSpec } from "./spec.js";

type Targets = CheckedRogersonWalleniusSpec["calibration"];

export interface Calibration {
  readonly model: RogersonWalleniusParameters;
  readonly consumption: number;
  /** It exceeds the target where that would need negative productivity. */
  readonly wageRatio: number;
  readonly isFloored: boolean;
}

function checkTargets({ value, place }: Placed<Targets>): void {
  const fault = (key: keyof Targets, isPossible: boolean, reason: string): string[] =>
    isPossible ? [] : [faultAt(place.at(key), `No calibration has a ${key} of ${value[key]}: ${reason}.`).message];
  const { working_share: f, max_hours: hours, retirement_wage_ratio: ratio } = value;
  refuse([
    ...fault("working_share", f > 0 && f < 1, "people must both enter and retire. Give a share above 0 and below 1"),
    ...fault("max_hours", hours > 0 && hours <= 1, "it is a share of all one's time. Give one above 0 and at most 1"),
    ...fault(
      "retirement_wage_ratio",
      ratio > 0 && ratio <= 0.9999,
      "people retire because their wage has fallen below its peak. Give a ratio above 0 and at most 0.9999",
    ),
  ]);
}

/**
 * With e_R = 1 - (1 - e₁) f the productivity at retirement, h̄ = γ/(1+γ) h_max e_R^(1/γ), and the wage ratio is
 * e_R/[(1+γ)(1 - h̄/h_max)], which fixes e₁. Then α = (1-τ)/(c h_max^γ), with c a lifetime's earnings.
 */
export function calibrate(targets: Placed<Targets>, tax: number): Calibration {
  checkTargets(targets);
  const { working_share: f, max_hours: peak, retirement_wage_ratio: ratio } = targets.value;
  const gamma = 1 / targets.value.intensive_elasticity;
  const wageRatio = (retiring: number): number => retiring / (1 + gamma - gamma * retiring ** (1 / gamma));
  const miss = (retiring: number): number => wageRatio(retiring) - ratio;
  const isFloored = miss(1 - f) > 0;
  const retiring = isFloored ? 1 - f : findRoot(miss, { a: 1 - f, b: 1, atA: miss(1 - f), atB: miss(1) });
  const e1 = isFloored ? 0 : Math.max(0, 1 - (1 - retiring) / f);
  const hbar = (gamma / (1 + gamma)) * peak * retiring ** (1 / gamma);
  // Hours depend on α and c only through their product, which the peak fixes.
  const product = (1 - tax) / peak ** gamma;
  const consumption = workOverSpell({ gamma, alpha: product, e1, hbar }, { from: 0, to: 1, tax }, 1).earnings;
  const alpha = product / consumption;
  if (!(alpha > 0 && alpha < 1e250)) {
    throw faultAt(targets.place, "No calibration meets these targets with finite numbers. Bring them nearer to life.");
  }
  return { model: { gamma, alpha, e1, hbar }, consumption, wageRatio: wageRatio(retiring), isFloored };
}

import type { Calibration } from "./calibration.js";
import { steadyConsumption, workOverSpell } from "./life.js";

export interface LifecycleMarginElasticities {
  readonly hours: number;
  readonly participation: number;
  /** Of the hours at ages that worked before. */
  readonly intensive: number;
}

export interface LifecycleElasticities {
  /** With consumption held fixed. */
  readonly frisch: LifecycleMarginElasticities;
  /** Between steady states. */
  readonly compensated: LifecycleMarginElasticities;
}

const TAX_CUT = 0.01;

/** Δ ln x / Δ ln(1-τ), for a tax cut of one point. */
export function lifecycleElasticities({ model, consumption }: Calibration, tax: number): LifecycleElasticities {
  const before = workOverSpell(model, { from: 0, to: 1, tax }, consumption);
  const cut = tax - TAX_CUT;
  const elasticity = (to: number, from: number): number => Math.log(to / from) / Math.log((1 - cut) / (1 - tax));
  const at = (later: number): LifecycleMarginElasticities => {
    const after = workOverSpell(model, { from: 0, to: 1, tax: cut }, later);
    const stayers = workOverSpell(model, { from: (1 - before.time) / 2, to: (1 + before.time) / 2, tax: cut }, later);
    return {
      hours: elasticity(after.hours, before.hours),
      participation: elasticity(after.time, before.time),
      intensive: elasticity(stayers.hours, before.hours),
    };
  };
  return { frisch: at(consumption), compensated: at(steadyConsumption(model, cut, consumption)) };
}

import type { Calibration } from "./calibration.js";
import { steadyConsumption, workIn } from "./life.js";

export interface MarginElasticities {
  readonly hours: number;
  readonly participation: number;
  /** Of the hours at ages that worked before. */
  readonly intensive: number;
}

export interface Elasticities {
  /** With consumption held fixed. */
  readonly frisch: MarginElasticities;
  /** Between steady states. */
  readonly compensated: MarginElasticities;
}

const TAX_CUT = 0.01;

/** Δ ln x / Δ ln(1-τ), for a tax cut of one point. */
export function elasticitiesOf({ model, consumption }: Calibration, tax: number): Elasticities {
  const before = workIn(model, { from: 0, to: 1, tax }, consumption);
  const cut = tax - TAX_CUT;
  const elasticity = (to: number, from: number): number => Math.log(to / from) / Math.log((1 - cut) / (1 - tax));
  const at = (later: number): MarginElasticities => {
    const after = workIn(model, { from: 0, to: 1, tax: cut }, later);
    const stayers = workIn(model, { from: (1 - before.time) / 2, to: (1 + before.time) / 2, tax: cut }, later);
    return {
      hours: elasticity(after.hours, before.hours),
      participation: elasticity(after.time, before.time),
      intensive: elasticity(stayers.hours, before.hours),
    };
  };
  return { frisch: at(consumption), compensated: at(steadyConsumption(model, cut, consumption)) };
}

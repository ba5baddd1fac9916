// Every measure that a pass can take, by the name under which a query reaches another thread.
import type { Measure } from "../pass/measure.js";
import { householdOutcomes, householdVariations } from "./by-household.js";
import { regimeDistributions } from "./distributions.js";
import { drawnOutcomes, lumpSumIncomes } from "./drawn-outcomes.js";
import { groupTotals } from "./group-totals.js";
import { supplyResponses } from "./responses.js";
import { surveyMoments } from "./survey-moments.js";
import { observedTaxRates } from "./tax-rates.js";
import { regimeTotals, revenueTotals } from "./totals.js";
import { variationTotal, welfareTotals } from "./welfare.js";

const ALL: readonly Measure<unknown, unknown>[] = [
  regimeTotals,
  revenueTotals,
  welfareTotals,
  variationTotal,
  groupTotals,
  regimeDistributions,
  householdOutcomes,
  householdVariations,
  surveyMoments,
  drawnOutcomes,
  lumpSumIncomes,
  supplyResponses,
  observedTaxRates,
];

export const MEASURES: Readonly<Record<string, Measure<unknown, unknown>>> = Object.fromEntries(
  ALL.map((measure) => [measure.name, measure]),
);

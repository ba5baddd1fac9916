// Results for each household, written at its position in shared columns.
import { choosers } from "../../budget/budget.js";
import type { Block, Measure } from "../pass/measure.js";
import { expectedIncome, supplyOf } from "./outcomes.js";
import { choicesIn, type RegimeKey } from "./regime-choices.js";
import { type PolicyChange, variationsIn } from "./welfare.js";

type ByWorker = Readonly<Record<string, Float64Array>>;

/** Only the columns that are given are filled. */
export interface HouseholdColumns {
  readonly hours?: ByWorker;
  readonly participation?: ByWorker;
  /** Of the workers who choose. */
  readonly wages?: ByWorker;
  readonly earnings?: Float64Array;
  readonly netTax?: Float64Array;
  readonly consumption?: Float64Array;
}

function write({ positions }: Block, column: Float64Array | undefined, values: Float64Array): void {
  for (let i = 0; column && i < positions.length; i++) column[positions[i]] = values[i];
}

export const householdOutcomes: Measure<{ readonly regime: RegimeKey; readonly into: HouseholdColumns }, void> = {
  name: "households",
  compute(block, { regime, into }): void {
    const { budget, choices } = choicesIn(block, regime);
    for (const key of ["earnings", "netTax", "consumption"] as const) {
      if (into[key]) write(block, into[key], expectedIncome(budget, choices, key, block.prices));
    }
    for (const { name, wages } of choosers(budget)) write(block, into.wages?.[name], wages);
    if (!into.hours && !into.participation) return;
    const { hours, participation } = supplyOf(budget, choices);
    for (const [w, { name }] of budget.workers.entries()) {
      write(block, into.hours?.[name], hours[w]);
      write(block, into.participation?.[name], participation[w]);
    }
  },
};

export const householdVariations: Measure<PolicyChange & { readonly into: Float64Array }, void> = {
  name: "household variations",
  compute(block, { from, to, into }): void {
    write(block, into, variationsIn(block, block.budgetUnder(from), block.budgetUnder(to)));
  },
};

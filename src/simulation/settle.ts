// Steps that are done on fewer households or more roughly than the rest of an analysis.

import { thetaOf } from "../fits/fit.js";
import { economyOf } from "../fits/reopen.js";
import { InputError } from "../input/errors.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { TaxSystem } from "../tax/tax-system.js";
import type { Population } from "./analysis.js";
import type { Balance } from "./balance.js";
import type { Panel } from "./lives.js";
import { type Means, meansUnder } from "./outcomes.js";
import { type Reform, reformOf } from "./reform.js";
import { subsampleOf } from "./subsample.js";

const SCOUTS = 500;

/** The search for a balance is done cheaply, so that the precise one takes only a few steps. */
function roughBalance(
  { fitted, baseline: { sample }, ranks, seed }: Population,
  system: TaxSystem,
): Balance | undefined {
  const economy = economyOf(fitted, subsampleOf(sample, SCOUTS, ranks, seed).sample);
  const { baseline } = economy;
  const behavior = economy.behavior(thetaOf(fitted.fit), "coarse");
  try {
    const means = meansUnder(behavior, baseline);
    return reformOf(behavior, baseline, system, { means, precision: 1e-7 }).balance;
  } catch (error) {
    // The precise search has the last word, and gives the message.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The reform's budget, balanced if it asks for that. `means` are the baseline's. */
export function settleReform(population: Population, means: Means, system: TaxSystem): Reform {
  const guess = system.balance === undefined ? undefined : roughBalance(population, system);
  return reformOf(population.behavior, population.baseline, system, { means, precision: 1e-10, guess });
}

const PANEL = { households: 2000, draws: 20_000, mostEach: 500 };

/** Draws of the unobserved: `each` for every household, or by default about 20,000 on at most 2,000 households. */
export function panelOf(population: Population, each?: number): Panel & { readonly positions: Int32Array } {
  const { fitted, ranks, seed } = population;
  const whole = population.baseline.sample;
  requireWholeNumber("draws", each, 2, Math.max(2, Math.floor(20_000_000 / whole.households)));
  const { sample, positions } = subsampleOf(whole, each === undefined ? PANEL.households : Infinity, ranks, seed);
  const economy = sample === whole ? population.economy : economyOf(fitted, sample);
  const count = each ?? Math.min(PANEL.mostEach, Math.ceil(PANEL.draws / sample.households));
  return {
    behavior: economy.behavior(thetaOf(fitted.fit), "fine"),
    baseline: economy.baseline,
    count,
    seed,
    positions,
  };
}

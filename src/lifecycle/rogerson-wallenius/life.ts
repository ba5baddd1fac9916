// One life in Rogerson and Wallenius (2009). Age a runs from 0 to 1, utility is ln c - α h^(1+γ)/(1+γ), and earnings are
// e(a) max(h - h̄, 0). Taxes return to those who pay them, so they steer choices but leave the budget alone.
import { rootNear } from "../root-near.js";

export const YEARS_IN_A_LIFE = 60;

export interface RogersonWalleniusParameters {
  readonly gamma: number;
  readonly alpha: number;
  readonly e1: number;
  readonly hbar: number;
}

/** A stretch of ages under one tax rate. */
export interface Spell {
  readonly from: number;
  readonly to: number;
  readonly tax: number;
}

/** e(a) = 1 - 2(1 - e₁)|a - ½| */
function productivity({ e1 }: RogersonWalleniusParameters, age: number): number {
  return 1 - 2 * (1 - e1) * Math.abs(age - 0.5);
}

/** h = [(1-τ) e/(αc)]^(1/γ): desired hours, before the fixed cost of work and the limit h ≤ 1. */
export function desiredHours(
  model: RogersonWalleniusParameters,
  tax: number,
  consumption: number,
  age: number,
): number {
  return (((1 - tax) * Math.max(0, productivity(model, age))) / (model.alpha * consumption)) ** (1 / model.gamma);
}

/** Work is worth its fixed cost only at h ≥ h̄(1+γ)/γ. */
export function leastHours({ hbar, gamma }: RogersonWalleniusParameters): number {
  return (hbar * (1 + gamma)) / gamma;
}

export function hoursWorked(model: RogersonWalleniusParameters, desired: number): number {
  return desired >= leastHours(model) ? Math.min(1, desired) : 0;
}

/** Integrals over a spell: of being at work, of hours, and of earnings. */
export interface SpellTotals {
  readonly time: number;
  readonly hours: number;
  readonly earnings: number;
}

/** In closed form: on each side of ½ productivity is linear in age, and hours are a power of it until they reach 1. */
export function workOverSpell(
  model: RogersonWalleniusParameters,
  { from, to, tax }: Spell,
  consumption: number,
): SpellTotals {
  const power = 1 / model.gamma;
  const flatOut = (model.alpha * consumption) / (1 - tax);
  const entry = flatOut * leastHours(model) ** model.gamma;
  let [time, hours, earnings] = [0, 0, 0];
  for (const [near, far] of [
    [Math.min(to, 0.5), Math.min(from, 0.5)],
    [Math.max(from, 0.5), Math.max(to, 0.5)],
  ]) {
    const [low, high] = [Math.max(entry, productivity(model, far)), productivity(model, near)];
    if (high <= low) continue;
    const bend = Math.min(Math.max(flatOut, low), high);
    const [atLow, atBend] = bend > low ? [(low / flatOut) ** power, (bend / flatOut) ** power] : [0, 0];
    time += high - low;
    hours += (bend * atBend - low * atLow) / (power + 1) + high - bend;
    earnings += (bend ** 2 * atBend - low ** 2 * atLow) / (power + 2) + (high ** 2 - bend ** 2) / 2;
    earnings -= (model.hbar * (high ** 2 - low ** 2)) / 2;
  }
  const slope = 2 * (1 - model.e1);
  return { time: time / slope, hours: hours / slope, earnings: earnings / slope };
}

/** The level consumption that solves c (1 - a) = assets + earnings, over spells that run from age a to the end. */
export function consumptionOver(
  model: RogersonWalleniusParameters,
  spells: readonly Spell[],
  assets: number,
  guess: number,
): number {
  const deficit = (logConsumption: number): number => {
    const consumption = Math.exp(logConsumption);
    const earnings = spells.reduce((total, spell) => total + workOverSpell(model, spell, consumption).earnings, 0);
    return consumption * (1 - spells[0].from) - assets - earnings;
  };
  const root = rootNear(deficit, Math.log(guess), { step: 0.02, reach: 200, tolerance: 1e-13 });
  // At c = 0 one works the most hours possible, which repays any debt that an earlier plan could have run up.
  if (root === undefined) throw new Error("A lifetime budget has no root.");
  return Math.exp(root);
}

export function steadyConsumption(model: RogersonWalleniusParameters, tax: number, guess: number): number {
  return consumptionOver(model, [{ from: 0, to: 1, tax }], 0, guess);
}

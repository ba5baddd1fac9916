// A period's utility is F = u^p/p, with u = [θ cᵠ + (1-θ) lᵠ]^(1/q), p = 1 - 1/γ, q = 1 - 1/ρ and θ = 1/(1+α).
// Petersen's weights are 1 and α. Scaling them to sum to one changes no choice, and gives u a limit at ρ = 1.
import { logCes } from "./ces.js";

export interface CesPreferences {
  readonly gamma: number;
  readonly rho: number;
  readonly alpha: number;
  readonly discountRate: number;
}

/** Below this |p| the constant 1/p would swamp u^p/p, and is left out. */
const NEAR_LOG = 0.01;

/** ln u/l from ln c/l. */
function logIndex({ rho, alpha }: CesPreferences, logRatio: number): number {
  return logCes(1 / (1 + alpha), 1 - 1 / rho, logRatio);
}

export function felicity(preferences: CesPreferences, logConsumption: number, logLeisure: number): number {
  const p = 1 - 1 / preferences.gamma;
  const logU = logLeisure + logIndex(preferences, logConsumption - logLeisure);
  if (p === 0) return logU;
  return (Math.abs(p) < NEAR_LOG ? Math.expm1(p * logU) : Math.exp(p * logU)) / p;
}

/** Σ βʲ u^p/p from a discounted sum of `felicity`, given Σ βʲ. */
export function withConstant({ gamma }: CesPreferences, value: number, discountedYears: number): number {
  const p = 1 - 1 / gamma;
  return p !== 0 && Math.abs(p) < NEAR_LOG ? value + discountedYears / p : value;
}

/** Utility with Petersen's weights, in which u is (1+α)^(1/q) times larger. Null where that overflows, next to ρ = 1. */
export function inPetersensUnits({ gamma, rho, alpha }: CesPreferences, utility: number, years: number): number | null {
  const logFactor = rho === 1 ? 0 : Math.log1p(alpha) / (1 - 1 / rho);
  if (gamma === 1) return utility + years * logFactor;
  const exponent = (1 - 1 / gamma) * logFactor;
  return Math.abs(exponent) < 600 ? utility * Math.exp(exponent) : null;
}

/**
 * The ln c at which marginal utility is m, at given leisure: ln θ + (1/ρ - 1/γ) ln u - (ln c)/ρ = ln m.
 * The left side falls and bends one way only, so Newton's method converges from anywhere.
 */
export function logConsumptionAt(preferences: CesPreferences, logMarginal: number, logLeisure: number): number {
  const { gamma, rho, alpha } = preferences;
  const target = logMarginal + Math.log1p(alpha) + logLeisure / gamma;
  const tilt = 1 / rho - 1 / gamma;
  let logRatio = target / (tilt / (1 + alpha) - 1 / rho);
  for (let iteration = 0; iteration < 100; iteration++) {
    const index = logIndex(preferences, logRatio);
    const share = Math.exp((1 - 1 / rho) * (logRatio - index)) / (1 + alpha);
    const step = (tilt * index - logRatio / rho - target) / (tilt * share - 1 / rho);
    logRatio -= step;
    if (Math.abs(step) < 1e-8) break;
  }
  return logRatio + logLeisure;
}

/** The Frisch demand for leisure at marginal utility m and net wage ω, from c/l = (ω/α)^ρ. It may exceed 1. */
export function leisureAt(preferences: CesPreferences, logMarginal: number, netWage: number): number {
  if (netWage <= 0) return Infinity;
  const { gamma, rho, alpha } = preferences;
  const logRatio = rho * Math.log(netWage / alpha);
  const index = logIndex(preferences, logRatio);
  return Math.exp(gamma * ((index - logRatio) / rho - Math.log1p(alpha) - logMarginal) - index);
}

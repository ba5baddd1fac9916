// U = V1(C) + κ V2(h) + r κ V1(C) V2(h), the paper's (2.2) and (2.5), written as
//
//     U = gain - κ · cost     gain = V1 up to a constant     cost = D (1 + r V1)     D = -V2, the disutility of work
//
// It is linear in the taste for leisure κ, which is what makes global optima cheap: see envelope.ts.
import { OPERATIONS } from "../../formula/operations.js";
import type { NamedParameters } from "./parameters.js";

const { boxcoxOfLog, boxcoxSlope } = OPERATIONS;

export interface BoxCoxPreferences {
  readonly consumptionPower: number;
  readonly leisurePower: number;
  readonly interaction: number;
  readonly maxHours: number;
  /**
   * V1 - gain. Away from power 0, gain leaves out Box-Cox's constant, beside which a small xᵅ would lose its digits.
   */
  readonly offset: number;
}

export function preferencesOf(
  { consumptionPower, leisurePower, interaction }: NamedParameters<number>,
  maxHours: number,
): BoxCoxPreferences {
  const offset = Math.abs(consumptionPower) < 0.05 ? 0 : -1 / consumptionPower;
  return { consumptionPower, leisurePower, interaction, maxHours, offset };
}

/** The gain from a surplus x = C - C̄ of consumption over subsistence. */
export function gainOf({ consumptionPower: power, offset }: BoxCoxPreferences, surplus: number): number {
  if (power === 1) return surplus;
  const log = Math.log(surplus);
  if (offset !== 0) return Math.exp(power * log) / power;
  return power === 0 ? log : Math.expm1(power * log) / power;
}

/** The inverse of `gainOf`: 0 for a gain below all that there are, and Infinity for one above. */
function surplusOf({ consumptionPower: power, offset }: BoxCoxPreferences, gain: number): number {
  if (power === 1) return Math.max(0, gain);
  if (power === 0) return Math.exp(gain);
  const scaled = power * gain;
  if (scaled <= (offset === 0 ? -1 : 0)) return power > 0 ? 0 : Infinity;
  return Math.exp((offset === 0 ? Math.log1p(scaled) : Math.log(scaled)) / power);
}

/** -V2 = -M B(1 - h/M, α2) */
export function disutilityOfWork({ leisurePower, maxHours }: BoxCoxPreferences, hours: number): number {
  return -maxHours * boxcoxOfLog(Math.log1p(-hours / maxHours), leisurePower);
}

/** 1 + r V1. Utility falls with hours only where it is positive (proposition 1). */
export function interactionFactor({ interaction, offset }: BoxCoxPreferences, gain: number): number {
  return 1 + interaction * (gain + offset);
}

/** U up to a constant. It is -∞ at or below subsistence, and where proposition 1 fails. */
export function utilityOf(preferences: BoxCoxPreferences, taste: number, surplus: number, disutility: number): number {
  if (!(surplus > 0)) return -Infinity;
  const gain = gainOf(preferences, surplus);
  const factor = interactionFactor(preferences, gain);
  return factor > 0 ? gain - taste * disutility * factor : -Infinity;
}

/**
 * The surplus that gives this utility at this disutility, from V1 = (U + κ disutility)/(1 - r κ disutility). Infinity
 * if none does.
 */
export function surplusNeeded(
  preferences: BoxCoxPreferences,
  taste: number,
  utility: number,
  disutility: number,
): number {
  const scaledDisutility = taste * disutility;
  const share = 1 - preferences.interaction * scaledDisutility;
  return share > 0
    ? surplusOf(preferences, (utility + scaledDisutility * interactionFactor(preferences, 0)) / share)
    : Infinity;
}

/**
 * The paper's (2.6): the log κ at which a point is a tangency, where one more hour brings `netWage`.
 *
 *     g = log [V1′C′ / (-V2′(1 + r V1) - r C′V1′V2)]
 */
export function tangentTaste(preferences: BoxCoxPreferences, surplus: number, hours: number, netWage: number): number {
  const { consumptionPower, leisurePower, interaction, maxHours } = preferences;
  const gainRate = netWage * surplus ** (consumptionPower - 1);
  const costRate =
    (1 - hours / maxHours) ** (leisurePower - 1) * interactionFactor(preferences, gainOf(preferences, surplus)) +
    interaction * gainRate * disutilityOfWork(preferences, hours);
  return Math.log(gainRate / costRate);
}

/** A point's gain and cost, with their derivatives in α1, α2 and r. */
export interface Sensitivities {
  readonly gain: number;
  readonly cost: number;
  readonly gainByConsumptionPower: number;
  readonly costByConsumptionPower: number;
  readonly costByLeisurePower: number;
  readonly costByInteraction: number;
}

export function sensitivitiesAt(preferences: BoxCoxPreferences, surplus: number, hours: number): Sensitivities {
  const { consumptionPower: power, leisurePower, interaction, maxHours, offset } = preferences;
  const gain = gainOf(preferences, surplus);
  const log = Math.log(surplus);
  const gainSlope = offset === 0 ? boxcoxSlope(log, power, gain) : gain * (log - 1 / power);
  const disutility = disutilityOfWork(preferences, hours);
  const disutilitySlope = -maxHours * boxcoxSlope(Math.log1p(-hours / maxHours), leisurePower, -disutility / maxHours);
  const factor = interactionFactor(preferences, gain);
  return {
    gain,
    cost: disutility * factor,
    gainByConsumptionPower: gainSlope,
    costByConsumptionPower: disutility * interaction * (gainSlope + offset * offset),
    costByLeisurePower: disutilitySlope * factor,
    costByInteraction: disutility * (gain + offset),
  };
}

// The preferences behind the supply function h = αw + βy + s, for α > 0 and β ≤ 0.

export interface SupplyFunction {
  readonly alpha: number;
  /** s */
  readonly intercept: number;
}

const SERIES_BELOW = 0.01;

/** G(x) = (x - log(1 + x))/x² */
function logRemainder(x: number): number {
  if (x >= SERIES_BELOW) return (x - Math.log1p(x)) / (x * x);
  return 1 / 2 - x * (1 / 3 - x * (1 / 4 - x * (1 / 5 - x * (1 / 6 - x * (1 / 7 - x / 8)))));
}

/** G′(x) */
function logRemainderSlope(x: number, value: number): number {
  if (x >= SERIES_BELOW) return (1 / (1 + x) - 2 * value) / x;
  return -1 / 3 + x * (2 / 4 - x * (3 / 5 - x * (4 / 6 - x * (5 / 7 - (x * 6) / 8))));
}

/**
 * Utility, measured as the consumption that would be as good without work:
 *
 *     u(h, C) = (αC + h(s - h))/(α - βh) + (h²/α) G(-βh/α)
 *
 * It ranks as Hausman's direct utility does, but neither diverges as β → 0 nor underflows as β → -∞.
 */
export function utility(
  { alpha, intercept }: SupplyFunction,
  beta: number,
  hours: number,
  consumption: number,
): number {
  if (hours === 0) return consumption;
  const ratio = (alpha * consumption + hours * (intercept - hours)) / (alpha - beta * hours);
  return ratio + ((hours * hours) / alpha) * logRemainder((-beta * hours) / alpha);
}

/** The C at which u(h, C) is `level`. */
export function consumptionFor(preferences: SupplyFunction, beta: number, hours: number, level: number): number {
  return (level - utility(preferences, beta, hours, 0)) * (1 - (beta * hours) / preferences.alpha);
}

/** The partial derivatives of u. */
export interface UtilitySlopes {
  readonly alpha: number;
  readonly intercept: number;
  readonly beta: number;
  readonly consumption: number;
}

export function utilitySlopes(
  { alpha, intercept }: SupplyFunction,
  beta: number,
  hours: number,
  consumption: number,
): UtilitySlopes {
  const slutsky = alpha - beta * hours;
  const ratio = (alpha * consumption + hours * (intercept - hours)) / slutsky;
  const x = (-beta * hours) / alpha;
  const value = logRemainder(x);
  const slope = logRemainderSlope(x, value);
  const scale = (hours / alpha) ** 2;
  return {
    alpha: (consumption - ratio) / slutsky - scale * (value + x * slope),
    intercept: hours / slutsky,
    beta: (ratio * hours) / slutsky - scale * hours * slope,
    consumption: alpha / slutsky,
  };
}

/** (eˣ - 1 - x)/x² */
export function expRemainder(x: number): number {
  if (x >= 0.05) return (Math.exp(x) - 1 - x) / (x * x);
  return 1 / 2 + x * (1 / 6 + x * (1 / 24 + x * (1 / 120 + x * (1 / 720 + x * (1 / 5040 + x / 40320)))));
}

/** ∂u/∂α at a point whose utility is known, which takes no logarithm. */
export function alphaSlope(
  { alpha, intercept }: SupplyFunction,
  beta: number,
  hours: number,
  consumption: number,
  level: number,
): number {
  const slutsky = alpha - beta * hours;
  const ratio = (alpha * consumption + hours * (intercept - hours)) / slutsky;
  return (consumption - ratio - (hours * hours) / alpha) / slutsky + (level - ratio) / alpha;
}

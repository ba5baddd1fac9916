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

/**
 * Hicksian hours at a net wage and a level of u. With r = -(s + βu)/α the reservation wage at that level,
 * h = -α expm1(-β(w - r))/β. They are negative below the reservation wage.
 */
export function compensatedHours(
  { alpha, intercept }: SupplyFunction,
  beta: number,
  wage: number,
  level: number,
): number {
  const linear = alpha * wage + intercept + beta * level;
  const x = (-beta * linear) / alpha;
  return x === 0 ? linear : (linear * Math.expm1(x)) / x;
}

import { normalCdf, normalPdf } from "../numerics/normal.js";
import { pieceAt, type TaxSchedules } from "./schedules.js";

/** Net tax at some earnings, with its first two derivatives in earnings. */
export interface SmoothTax {
  readonly tax: number;
  readonly rate: number;
  readonly curvature: number;
}

/** A kink that is more than this many bandwidths away changes the result by less than rounding. */
const KERNEL_RADIUS = 9;

/**
 * Household i's net tax averaged over earnings e + bZ, with Z standard normal. The whole tax is a line, plus a hinge
 * Δ·max(x, 0) and a step J·1(x > 0) at each break, where x = e - break. With z = x/b these become
 *
 *     T  = line + Σ Δ (xΦ(z) + bφ(z)) + J Φ(z)
 *     T′ = rate + Σ Δ Φ(z) + J φ(z)/b
 *     T″ =        Σ Δ φ(z)/b - J z φ(z)/b²
 *
 * A bandwidth of 0 gives the tax itself, and at a break the piece to its right.
 */
export function smoothedTax(schedules: TaxSchedules, i: number, earnings: number, bandwidth: number): SmoothTax {
  const { starts, from, intercepts, rates } = schedules;
  let k = pieceAt(schedules, i, earnings - KERNEL_RADIUS * bandwidth);
  let tax = intercepts[k] + rates[k] * earnings;
  let rate = rates[k];
  let curvature = 0;
  for (k++; k < starts[i + 1] && from[k] < earnings + KERNEL_RADIUS * bandwidth; k++) {
    const hinge = rates[k] - rates[k - 1];
    const step = intercepts[k] - intercepts[k - 1] + hinge * from[k];
    const z = (earnings - from[k]) / bandwidth;
    const cdf = normalCdf(z);
    const pdf = normalPdf(z);
    tax += hinge * bandwidth * (z * cdf + pdf) + step * cdf;
    rate += hinge * cdf + (step * pdf) / bandwidth;
    curvature += ((hinge - (step * z) / bandwidth) * pdf) / bandwidth;
  }
  return { tax, rate, curvature };
}

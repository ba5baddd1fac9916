// From desired to observed hours: 0 if h* = 0, and otherwise max(0, h* + η) with η normal.
import type { TaxSchedules } from "../../budget/schedules.js";
import { normalCdf, normalPdf } from "../../numerics/normal.js";

/** Hours with their probabilities. */
export interface HoursDistribution {
  readonly hours: number[];
  readonly probabilities: number[];
}

const REACH = 7;
const STEPS = 64;
const POINTS = Float64Array.from({ length: 2 * REACH * STEPS + 1 }, (_, n) => n / STEPS - REACH);
const CDF = POINTS.map(normalCdf);
const PDF = POINTS.map(normalPdf);

/** P(h* + η > x) and E max(0, h* + η - x)/σ over those who want work, as `measureAbove` last left them. */
const above = new Float64Array(2);

/** The two are Σ p Φ(z) and Σ p (zΦ(z) + φ(z)), with z = (h* - x)/σ, by Taylor's series from a table, good to 1e-10. */
function measureAbove({ hours, probabilities }: HoursDistribution, sigma: number, x: number): void {
  const perSigma = 1 / sigma;
  let probability = 0;
  let excess = 0;
  for (let m = 0; m < hours.length; m++) {
    const z = (hours[m] - x) * perSigma;
    if (hours[m] === 0 || z <= -REACH) continue;
    if (z >= REACH) {
      probability += probabilities[m];
      excess += probabilities[m] * z;
      continue;
    }
    const n = ((z + REACH) * STEPS + 0.5) | 0;
    const near = POINTS[n];
    const d = z - near;
    const cdf = CDF[n] + PDF[n] * d * (1 - d * (0.5 * near - (d * (near * near - 1)) / 6));
    probability += probabilities[m] * cdf;
    excess += probabilities[m] * (z * CDF[n] + PDF[n] * (1 + 0.5 * d * d * (1 - (near * d) / 3)));
  }
  above[0] = probability;
  above[1] = excess;
}

/** The hours above zero at which household i's tax has a kink or a jump, in rising order. */
export function breaksOf({ starts, from, wages }: TaxSchedules, i: number): number[] {
  const breaks: number[] = [];
  for (let k = starts[i] + 1; k < starts[i + 1]; k++) if (from[k] > 0) breaks.push(from[k] / wages[i]);
  return breaks;
}

/**
 * Adds to `observed` the hours that follow from the desired ones, grouped into cells that are each held at their mean.
 * Cells end at the `breaks`, so that expected tax is exact; and at a grid of `cells`, shifted by `offset` cells, so
 * that another tax or a histogram sees an even spread.
 */
export function addErrors(
  observed: HoursDistribution,
  desired: HoursDistribution,
  sigma: number,
  { breaks, cells, offset }: { readonly breaks: readonly number[]; readonly cells: number; readonly offset: number },
): void {
  let least = Infinity;
  let most = 0;
  for (const hours of desired.hours) {
    if (hours > 0) least = Math.min(least, hours);
    most = Math.max(most, hours);
  }
  measureAbove(desired, sigma, 0);
  observed.hours.push(0);
  observed.probabilities.push(Math.max(0, 1 - above[0]));
  if (most === 0) return;

  const start = Math.max(0, least - 3 * sigma);
  const width = (most + 3 * sigma - start) / cells;
  for (let from = 0, n = 0, k = 0; from < Infinity; ) {
    const probability = above[0];
    const excess = above[1];
    const line = n < cells ? start + (n + offset) * width : Infinity;
    const to = k < breaks.length && breaks[k] < line ? breaks[k++] : line;
    if (to === line) n++;
    const isLast = to === Infinity || probability < 1e-9;
    if (isLast) above.fill(0);
    else measureAbove(desired, sigma, to);
    const share = probability - above[0];
    if (share > 0) {
      const span = to - from;
      const mean = (sigma * (excess - above[1]) - (isLast ? 0 : span * above[0])) / share;
      observed.hours.push(from + Math.min(0.999999 * span, Math.max(1e-6 * Math.min(span, sigma), mean)));
      observed.probabilities.push(share);
    }
    from = isLast ? Infinity : to;
  }
}

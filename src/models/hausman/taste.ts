// The distribution of the income coefficient: f(β) ∝ exp(λβ - kβ²/2) for β < 0.
import erfcx from "@stdlib/math-base-special-erfcx";
import { gaussLegendre, type QuadratureRule } from "../../numerics/quadrature.js";

/** Of exp(λβ - kβ²/2) over an interval: the log of its integral J, and the means of β and β² under it. */
export interface BetaMoments {
  readonly logMass: number;
  readonly mean: number;
  readonly square: number;
}

/** `logMass` is log J over all β < 0. It is not finite where k = 0 and λ ≤ 0. */
export interface Taste extends BetaMoments {
  readonly tilt: number;
  readonly precision: number;
  /** Below this lies less than 1e-17 of the distribution, which is left out. */
  readonly lowest: number;
}

/** ∫ tⁿ exp(-ct - kt²/2) dt for n = 0, 1, 2, summed here by the two functions below. */
const sums = new Float64Array(3);

/** Adds `factor` times the integrals of (offset + sign · t)ⁿ over all t > 0. */
function addTail(c: number, k: number, factor: number, offset: number, sign: number): void {
  let zeroth: number;
  let first: number;
  let second: number;
  if (c * c < 64 * k) {
    const root = Math.sqrt(2 * k);
    zeroth = (Math.sqrt(Math.PI) * erfcx(c / root)) / root;
    first = (1 - c * zeroth) / k;
    second = (zeroth - c * first) / k;
  } else {
    // Near the exponential limit those differences cancel, and Laplace's continued fraction gives the ratios.
    let rest = c;
    if (k > 0) for (let n = 13; n > 2; n--) rest = c + (n * k) / rest;
    const next = c + (2 * k) / rest;
    zeroth = 1 / (c + k / next);
    first = zeroth / next;
    second = (2 * first) / rest;
  }
  sums[0] += factor * zeroth;
  sums[1] += factor * (offset * zeroth + sign * first);
  sums[2] += factor * (offset * (offset * zeroth + 2 * sign * first) + second);
}

/** Adds the integrals of (sign · t)ⁿ over t from 0 to `width`. */
function addFiniteRange(c: number, k: number, width: number, sign: number): void {
  const drop = width * (c + (k * width) / 2);
  if (drop < 1e-10 || (drop < 1e-5 && k * width * width < 1e-10)) {
    const mass = width * (1 - drop / 2);
    sums[0] += mass;
    sums[1] += (mass * sign * width) / 2;
    sums[2] += (mass * width * width) / 3;
    return;
  }
  addTail(c, k, 1, 0, sign);
  if (drop < 45) addTail(c + k * width, k, -Math.exp(-drop), sign * width, sign);
}

function peakWithin(tilt: number, precision: number, from: number, to: number): number {
  return tilt >= precision * to ? to : Math.max(from, tilt / precision);
}

/** Measured from the interval's highest point, so that nothing overflows however far out the interval lies. */
export function momentsOver(tilt: number, precision: number, from: number, to: number): BetaMoments {
  const peak = peakWithin(tilt, precision, from, to);
  const steepness = Math.abs(tilt - precision * peak);
  sums[0] = sums[1] = sums[2] = 0;
  if (peak > from) addFiniteRange(steepness, precision, peak - from, -1);
  if (peak < to) addFiniteRange(steepness, precision, to - peak, 1);
  const shift = sums[1] / sums[0];
  return {
    logMass: peak * (tilt - (precision * peak) / 2) + Math.log(sums[0]),
    mean: peak + shift,
    square: peak * (peak + 2 * shift) + sums[2] / sums[0],
  };
}

/** How far from a peak the log density has fallen by `depth`. */
function reach(steepness: number, precision: number, depth: number): number {
  return (2 * depth) / (steepness + Math.sqrt(steepness * steepness + 2 * precision * depth));
}

export function tasteOf(tilt: number, precision: number): Taste {
  const peak = peakWithin(tilt, precision, -Infinity, 0);
  const lowest = peak - reach(Math.max(tilt, 0), precision, 40);
  return { tilt, precision, lowest, ...momentsOver(tilt, precision, lowest, 0) };
}

export function spreadOf({ mean, square }: BetaMoments): number {
  return Math.sqrt(Math.max(0, square - mean * mean));
}

export function logDensity({ tilt, precision, logMass }: Taste, beta: number): number {
  return beta * (tilt - (precision * beta) / 2) - logMass;
}

/** The β below which a share p lies, by Newton's method on the log of the distribution function, which is concave. */
export function betaQuantile(taste: Taste, p: number): number {
  const { tilt, precision, lowest } = taste;
  let beta = taste.mean;
  for (let step = 0; step < 100; step++) {
    const logShare = momentsOver(tilt, precision, 2 * lowest, beta).logMass - taste.logMass;
    const gap = logShare - Math.log(p);
    beta = Math.min(0, Math.max(lowest, beta - gap * Math.exp(logShare - logDensity(taste, beta))));
    if (Math.abs(gap) < 1e-9) break;
  }
  return beta;
}

/**
 * How finely to integrate over β: tails are cut where the density has fallen by exp(-depth), and nodes scale with
 * `nodes`.
 */
export interface Accuracy {
  readonly depth: number;
  readonly nodes: number;
  readonly fewest: number;
}

const MOST_NODES = 48;
const rules: QuadratureRule[] = [];

/** Nodes and their probabilities, which the next call overwrites. */
export const nodes = { betas: new Float64Array(MOST_NODES), probabilities: new Float64Array(MOST_NODES) } as const;

/**
 * Fills `nodes` with a Gauss rule for the tastes in an interval, and gives their number. The probabilities sum to the
 * interval's exact probability. `detail` is 1 over the distance in β within which the integrand changes much.
 */
export function placeNodes(taste: Taste, from: number, to: number, detail: number, accuracy: Accuracy): number {
  const { tilt, precision } = taste;
  const { betas, probabilities } = nodes;
  const moments = momentsOver(tilt, precision, from, to);
  const logShare = moments.logMass - taste.logMass;
  const peak = peakWithin(tilt, precision, from, to);
  const steepness = Math.abs(tilt - precision * peak);
  const span = reach(steepness, precision, Math.max(accuracy.depth + logShare, accuracy.depth / 2));
  const low = Math.max(from, peak - span);
  const width = Math.min(to, peak + span) - low;
  const curved = width * Math.sqrt(precision + detail * detail);
  const wanted = Math.ceil(accuracy.nodes * (Math.sqrt(width * steepness + curved) + 0.5 * curved));
  const count = Math.min(MOST_NODES, Math.max(accuracy.fewest, wanted));
  if (!(count > 1 && width > 0)) {
    betas[0] = Math.min(to, Math.max(from, moments.mean));
    probabilities[0] = Math.exp(logShare);
    return to > from ? 1 : 0;
  }
  rules[count] ??= gaussLegendre(count, 0, 1);
  const rule = rules[count];
  let total = 0;
  for (let n = 0; n < count; n++) {
    const beta = low + width * rule.nodes[n];
    betas[n] = beta;
    probabilities[n] = rule.weights[n] * Math.exp((beta - peak) * (tilt - (precision * (beta + peak)) / 2));
    total += probabilities[n];
  }
  const factor = Math.exp(logShare) / total;
  for (let n = 0; n < count; n++) probabilities[n] *= factor;
  return count;
}

// The derivatives of one household's distribution of hours, as signed weights on a few points.
//
// λ and k move the density of β. α, s and the fixed cost move the hours at each tangency, and the boundaries at which
// hours jump or reach zero. The points come in pairs, one pair for each range of hours on which the tax is linear. A
// pair's weights give the derivatives of that range's probability and first moment, so those of hours and tax are
// exact.
import type { SolvedProblem } from "./integration.js";
import { type CellGrid, cellEnds, lookUpNormal, normalAt } from "./observed-hours.js";
import { BY } from "./parameters.js";
import { boundaryDerivatives, hoursAt, isNotWorking, type LocalOptimum } from "./partition.js";
import { type Accuracy, logDensity, momentsOver, nodes, placeNodes, type Taste } from "./taste.js";

/** Points of hours, each with `BY.count` weights. */
export class SignedHours {
  length = 0;
  hours: Float64Array = new Float64Array(64);
  weights: Float64Array = new Float64Array(64 * BY.count);

  /** Adds a point with weights of zero, and returns the place of the first of them. */
  add(hours: number): number {
    if (this.length === this.hours.length) {
      const [oldHours, oldWeights] = [this.hours, this.weights];
      this.hours = new Float64Array(2 * oldHours.length);
      this.weights = new Float64Array(2 * oldWeights.length);
      this.hours.set(oldHours);
      this.weights.set(oldWeights);
    }
    this.hours[this.length] = hours;
    const place = BY.count * this.length++;
    for (let by = 0; by < BY.count; by++) this.weights[place + by] = 0;
    return place;
  }

  /** Adds two points whose weights sum to `mass`, and have the first moment `moment` about `origin`. */
  addPair(low: number, high: number, origin: number, mass: Float64Array, moment: Float64Array): void {
    const first = this.add(low);
    const second = this.add(high);
    const perHour = 1 / (high - low);
    for (let by = 0; by < BY.count; by++) {
      const upper = (moment[by] - mass[by] * (low - origin)) * perHour;
      this.weights[first + by] = mass[by] - upper;
      this.weights[second + by] = upper;
    }
  }

  /** Adds the point of no hours, whose weights make those from the point `first` on sum to zero. */
  addNotWorking(first: number): void {
    const place = this.add(0);
    const { weights } = this;
    for (let j = first * BY.count; j < place; j += BY.count) {
      for (let by = 0; by < BY.count; by++) weights[place + by] -= weights[j + by];
    }
  }
}

/** The derivatives of log f(β) in λ and k. */
export function tiltScore({ mean }: Taste, beta: number): number {
  return beta - mean;
}

export function precisionScore({ square }: Taste, squaredBeta: number): number {
  return (square - squaredBeta) / 2;
}

/** The Gauss-Legendre points of a pair, as a share of the range from either end. */
const PAIR_OFFSET = 0.5 - 0.5 / Math.sqrt(3);
const [mass, moment, tailMass, tailExcess] = [0, 1, 2, 3].map(() => new Float64Array(BY.count));

/** Derivatives need less accuracy than levels, and need not be smooth in θ. */
export const DERIVATIVE_ACCURACY: Accuracy = { depth: 10, nodes: 1.3, fewest: 3 };

/** The probability of an interval, and the means of β and β² on it. */
export function intervalMoments(
  taste: Taste,
  from: number,
  to: number,
): { probability: number; mean: number; square: number } {
  const { logMass, mean, square } = momentsOver(taste.tilt, taste.precision, from, to);
  return { probability: Math.exp(logMass - taste.logMass), mean, square };
}

/** The covariance of β and β² on an interval, times its probability. */
function skewOn(taste: Taste, from: number, to: number, mean: number, square: number): number {
  let total = 0;
  for (let n = placeNodes(taste, from, to, 0, DERIVATIVE_ACCURACY) - 1; n >= 0; n--) {
    total += nodes.probabilities[n] * (nodes.betas[n] - mean) * (nodes.betas[n] * nodes.betas[n] - square);
  }
  return total;
}

/** Adds those of desired hours to `out`. `optima` gets the optimum that each point with work lies on. */
export function addDesiredDerivatives(out: SignedHours, problem: SolvedProblem, optima: LocalOptimum[]): void {
  const { intervals, taste } = problem;
  const first = out.length;
  let entering: ReturnType<typeof boundaryDerivatives>;
  for (let n = 0; n < intervals.length; n++) {
    const { from, to, optimum } = intervals[n];
    const before = entering;
    entering = n + 1 < intervals.length ? boundaryDerivatives(problem, intervals[n], intervals[n + 1]) : undefined;
    if (isNotWorking(optimum)) continue;
    const { probability, mean, square } = intervalMoments(taste, from, to);
    const { slope, netWage, isTangent } = optimum;
    const center = hoursAt(optimum, mean);
    const variance = square - mean * mean;
    const atFrom = before ? Math.exp(logDensity(taste, from)) : 0;
    const atTo = entering ? Math.exp(logDensity(taste, to)) : 0;
    const moving = isTangent ? probability : 0;
    const set = (by: number, left: number, right: number, hoursDerivative: number): void => {
      mass[by] = atTo * right - atFrom * left;
      moment[by] = slope * (atTo * right * (to - mean) - atFrom * left * (from - mean)) + moving * hoursDerivative;
    };
    set(BY.alpha, before?.alpha ?? 0, entering?.alpha ?? 0, netWage);
    set(BY.intercept, before?.intercept ?? 0, entering?.intercept ?? 0, 1);
    set(BY.cost, before?.cost ?? 0, entering?.cost ?? 0, -mean);
    mass[BY.tilt] = probability * tiltScore(taste, mean);
    moment[BY.tilt] = probability * slope * variance;
    mass[BY.precision] = probability * precisionScore(taste, square);
    moment[BY.precision] = slope === 0 ? 0 : (-slope * skewOn(taste, from, to, mean, square)) / 2;
    mass[BY.sigma] = moment[BY.sigma] = 0;
    const spread = isTangent ? Math.max(1e-6 * center, 0.5 * Math.abs(slope) * Math.min(to - mean, mean - from)) : 0;
    if (spread > 0) out.addPair(center - spread, center + spread, center, mass, moment);
    else {
      const place = out.add(center);
      out.weights.set(mass, place);
    }
    while (first + optima.length < out.length) optima.push(optimum);
  }
  out.addNotWorking(first);
}

/**
 * The fields of a point of desired hours: its hours, its probability p, the derivatives of p in α, s, the fixed cost, λ
 * and k, and p times the derivatives of its hours in the first three.
 */
const [HOURS, PROBABILITY, WEIGHTS, SHIFTS, FIELDS] = [0, 1, 2, 7, 10];
let points = new Float64Array(64 * FIELDS);
let used = 0;

function addPoint(hours: number, probability: number): number {
  if (used === points.length) {
    const old = points;
    points = new Float64Array(2 * old.length);
    points.set(old);
  }
  const place = used;
  used += FIELDS;
  for (let j = place; j < used; j++) points[j] = 0;
  points[place + HOURS] = hours;
  points[place + PROBABILITY] = probability;
  return place;
}

/** Fills `points` with quadrature nodes, and with Leibniz's terms on both sides of each boundary. */
function placePoints(problem: SolvedProblem, sigma: number): void {
  const { intervals, taste } = problem;
  used = 0;
  for (let n = 0; n < intervals.length; n++) {
    const { from, to, optimum } = intervals[n];
    const movement =
      n + 1 < intervals.length ? boundaryDerivatives(problem, intervals[n], intervals[n + 1]) : undefined;
    for (let side = 0; movement && side < 2; side++) {
      if (isNotWorking(intervals[n + side].optimum)) continue;
      const density = (1 - 2 * side) * Math.exp(logDensity(taste, to));
      const j = addPoint(hoursAt(intervals[n + side].optimum, to), 0) + WEIGHTS;
      points[j + BY.alpha] = density * movement.alpha;
      points[j + BY.intercept] = density * movement.intercept;
      points[j + BY.cost] = density * movement.cost;
    }
    if (isNotWorking(optimum)) continue;
    const flat = optimum.slope === 0 ? intervalMoments(taste, from, to) : undefined;
    const count = flat ? 1 : placeNodes(taste, from, to, optimum.slope / sigma, DERIVATIVE_ACCURACY);
    for (let m = 0; m < count; m++) {
      const beta = flat ? flat.mean : nodes.betas[m];
      const probability = flat ? flat.probability : nodes.probabilities[m];
      const j = addPoint(hoursAt(optimum, beta), probability);
      points[j + WEIGHTS + BY.tilt] = probability * tiltScore(taste, beta);
      points[j + WEIGHTS + BY.precision] = probability * precisionScore(taste, flat ? flat.square : beta * beta);
      if (!optimum.isTangent) continue;
      points[j + SHIFTS + BY.alpha] = probability * optimum.netWage;
      points[j + SHIFTS + BY.intercept] = probability;
      points[j + SHIFTS + BY.cost] = -probability * beta;
    }
  }
}

/** Beyond so many σ the error is left out. */
const ERROR_RANGE = 5;

/** With z = (h* - x)/σ: the derivatives of P(h > x) = Σ p Φ(z), and of E max(0, h - x) = Σ p σ (z Φ(z) + φ(z)). */
function computeTailDerivatives(x: number, sigma: number): void {
  const own = points;
  const perSigma = 1 / sigma;
  // The sums are spelled out so that they stay in registers.
  let [m0, m1, m2, m3, m4, m5] = [0, 0, 0, 0, 0, 0];
  let [e0, e1, e2, e3, e4, e5] = [0, 0, 0, 0, 0, 0];
  for (let j = 0; j < used; j += FIELDS) {
    const z = (own[j + HOURS] - x) * perSigma;
    if (z < -ERROR_RANGE) continue;
    lookUpNormal(z);
    const cdf = normalAt[0];
    const density = normalAt[1] * perSigma;
    const excess = sigma * (z * cdf + normalAt[1]);
    m0 += own[j + WEIGHTS] * cdf + own[j + SHIFTS] * density;
    e0 += own[j + WEIGHTS] * excess + own[j + SHIFTS] * cdf;
    m1 += own[j + WEIGHTS + 1] * cdf + own[j + SHIFTS + 1] * density;
    e1 += own[j + WEIGHTS + 1] * excess + own[j + SHIFTS + 1] * cdf;
    m2 += own[j + WEIGHTS + 2] * cdf + own[j + SHIFTS + 2] * density;
    e2 += own[j + WEIGHTS + 2] * excess + own[j + SHIFTS + 2] * cdf;
    m3 += own[j + WEIGHTS + 3] * cdf;
    e3 += own[j + WEIGHTS + 3] * excess;
    m4 += own[j + WEIGHTS + 4] * cdf;
    e4 += own[j + WEIGHTS + 4] * excess;
    m5 -= own[j + PROBABILITY] * density * z;
    e5 += own[j + PROBABILITY] * normalAt[1];
  }
  setSix(tailMass, m0, m1, m2, m3, m4, m5);
  setSix(tailExcess, e0, e1, e2, e3, e4, e5);
}

function setSix(list: Float64Array, a: number, b: number, c: number, d: number, e: number, f: number): void {
  list[0] = a;
  list[1] = b;
  list[2] = c;
  list[3] = d;
  list[4] = e;
  list[5] = f;
}

/** Adds those of observed hours, with the error integrated out, to `out`. */
export function addObservedDerivatives(out: SignedHours, problem: SolvedProblem, sigma: number, grid: CellGrid): void {
  placePoints(problem, sigma);
  const first = out.length;
  let [least, most] = [Infinity, 0];
  for (let j = 0; j < used; j += FIELDS) {
    least = Math.min(least, points[j + HOURS]);
    most = Math.max(most, points[j + HOURS]);
  }
  computeTailDerivatives(0, sigma);
  let from = 0;
  for (const to of used > 0 ? cellEnds(grid, least - 2 * sigma, most + 2 * sigma) : []) {
    const isLast = to > most + ERROR_RANGE * sigma;
    const span = isLast ? Math.min(to - from, 2 * sigma) : to - from;
    // Breaks that nearly coincide leave no room for a pair, and the next cell takes their range.
    if (span < 1e-7 * sigma && !isLast) continue;
    for (let by = 0; by < BY.count; by++) {
      mass[by] = tailMass[by];
      moment[by] = tailExcess[by];
    }
    if (!isLast) computeTailDerivatives(to, sigma);
    for (let by = 0; by < BY.count && !isLast; by++) {
      mass[by] -= tailMass[by];
      moment[by] -= tailExcess[by] + span * tailMass[by];
    }
    if (span > 0) out.addPair(from + PAIR_OFFSET * span, from + (1 - PAIR_OFFSET) * span, from, mass, moment);
    if (isLast) break;
    from = to;
  }
  out.addNotWorking(first);
}

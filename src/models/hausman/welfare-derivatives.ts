// The derivatives of one household's welfare. The compensating sum m(β) solves u(h′, C′ + m) = u(h, C), and by the
// envelope theorem neither choice need be differentiated. m is continuous in β, so the boundaries add nothing. The
// terms cost little beside m itself, so welfare.ts adds them as it integrates.
import { compensated, compensation } from "./choice.js";
import { intervalMoments, precisionScore, tiltScore } from "./hours-derivatives.js";
import type { SolvedProblem } from "./integration.js";
import { BY } from "./parameters.js";
import { hoursAt, type LocalOptimum, slopesAt, utilityAt } from "./partition.js";
import { logDensity, nodes } from "./taste.js";
import { alphaSlope, utilitySlopes } from "./utility.js";

/** Each has `BY.count` derivatives for each household. */
export interface WelfareDerivatives {
  readonly variation: Float64Array;
  readonly winners: Float64Array;
  readonly losers: Float64Array;
}

/** Adds `weight` times the derivatives of m in α, s and the fixed cost. `compensated` must be that at this β. */
function addSupplyDerivatives(
  out: Float64Array,
  own: SolvedProblem,
  optimum: LocalOptimum,
  beta: number,
  level: number,
  weight: number,
): void {
  const { alpha } = own;
  const place = BY.count * own.household;
  const hours = hoursAt(optimum, beta);
  const here = alpha - beta * hours;
  const there = alpha - beta * compensated.hours;
  // ∂u/∂C = α/(α - βh), and ∂u/∂s = h/(α - βh).
  const inMoney = (weight * there) / alpha;
  const byAlpha =
    alphaSlope(own, beta, hours, optimum.income + optimum.netWage * hours, level) -
    alphaSlope(own, beta, compensated.hours, compensated.consumption, level);
  out[place + BY.alpha] += inMoney * byAlpha;
  out[place + BY.intercept] += inMoney * (hours / here - compensated.hours / there);
  out[place + BY.cost] += weight * ((compensated.hours > 0 ? 1 : 0) - (hours > 0 ? there / here : 0));
}

/**
 * Adds the n-th node's term of the derivatives of the mean of m. `excess` is m less its value for those who never work.
 */
export function addSumDerivatives(
  out: Float64Array,
  own: SolvedProblem,
  optimum: LocalOptimum,
  n: number,
  level: number,
  excess: number,
): void {
  const beta = nodes.betas[n];
  const probability = nodes.probabilities[n];
  const place = BY.count * own.household;
  addSupplyDerivatives(out, own, optimum, beta, level, probability);
  out[place + BY.tilt] += probability * excess * tiltScore(own.taste, beta);
  out[place + BY.precision] += probability * excess * precisionScore(own.taste, beta * beta);
}

/** Where m crosses the threshold (`sign` 1) or its negative (-1), that β moves by -m_θ/m_β. */
export function addCrossingDerivatives(
  { winners, losers }: WelfareDerivatives,
  before: SolvedProblem,
  after: SolvedProblem,
  optimum: LocalOptimum,
  beta: number,
  sign: number,
): void {
  const level = utilityAt(after, optimum, beta);
  compensation(before, beta, level);
  const there = utilitySlopes(before, beta, compensated.hours, compensated.consumption);
  const slope = Math.abs(slopesAt(after, optimum, beta).beta - there.beta) / there.consumption;
  if (slope === 0) return;
  const weight = (sign * Math.exp(logDensity(after.taste, beta))) / slope;
  addSupplyDerivatives(sign > 0 ? winners : losers, after, optimum, beta, level, weight);
}

/**
 * Adds the derivatives in λ and k for an interval of winners (`side` 1), losers (-1) or neither. The scores have mean
 * zero, so the β on the `usual` side, that of those who never work, need not be summed over.
 */
export function addSideScores(
  { winners, losers }: WelfareDerivatives,
  { taste, household }: SolvedProblem,
  side: number,
  usual: number,
  from: number,
  to: number,
): void {
  if (side === usual || !(to > from)) return;
  const place = BY.count * household;
  const { probability, mean, square } = intervalMoments(taste, from, to);
  const gaining = probability * (Number(side > 0) - Number(usual > 0));
  const losing = probability * (Number(side < 0) - Number(usual < 0));
  winners[place + BY.tilt] += gaining * tiltScore(taste, mean);
  winners[place + BY.precision] += gaining * precisionScore(taste, square);
  losers[place + BY.tilt] += losing * tiltScore(taste, mean);
  losers[place + BY.precision] += losing * precisionScore(taste, square);
}

// The derivatives of one household's welfare. The compensating sum m(β) solves u(h′, C′ + m) = u(h, C), and by the
// envelope theorem neither choice need be differentiated. m is continuous in β, so the boundaries add nothing.
import { compensation } from "./choice.js";
import {
  addDesiredDerivatives,
  DERIVATIVE_ACCURACY,
  intervalMoments,
  precisionScore,
  SignedHours,
  tiltScore,
} from "./hours-derivatives.js";
import type { UntaxedBudget } from "./households.js";
import type { BetaDistribution, SolvedProblem } from "./integration.js";
import { isSameLine } from "./lines.js";
import { BY } from "./parameters.js";
import { isNotWorking, type LocalOptimum, slopesAt, type TasteInterval, utilityAt } from "./partition.js";
import { logDensity, nodes } from "./taste.js";
import { consumptionFor, utilitySlopes } from "./utility.js";
import {
  compensatingSum,
  forEachSmoothInterval,
  type Side,
  safeThreshold,
  sampleEnds,
  samples,
  sideChanges,
  sideOf,
  taxAt,
} from "./welfare.js";

/** m and its derivatives in α, s, the fixed cost and β, at the β of the last call of `differentiateSum`. */
const sum = { value: 0.5, alpha: 0.5, intercept: 0.5, cost: 0.5, beta: 0.5 };

function differentiateSum(own: SolvedProblem, other: SolvedProblem, optimum: LocalOptimum, beta: number): void {
  const level = utilityAt(own, optimum, beta);
  const { hours, sum: value } = compensation(other, beta, level);
  const here = slopesAt(own, optimum, beta);
  const there = utilitySlopes(other, beta, hours, consumptionFor(other, beta, hours, level));
  sum.value = value;
  sum.alpha = (here.alpha - there.alpha) / there.consumption;
  sum.intercept = (here.intercept - there.intercept) / there.consumption;
  sum.cost = Number(hours > 0) - (isNotWorking(optimum) ? 0 : here.consumption / there.consumption);
  sum.beta = (here.beta - there.beta) / there.consumption;
}

/**
 * Adds to `out`, from `place` on, the derivatives of `sign` times ∫ (m - m₀) f over an interval, where m₀ is m for those
 * who work on neither line. It leaves m at the nodes in `samples`, and returns their number.
 */
function addMeanDerivatives(
  out: Float64Array,
  place: number,
  sign: number,
  own: SolvedProblem,
  other: SolvedProblem,
  betas: BetaDistribution,
  { from, to, optimum }: TasteInterval,
): number {
  const gap = own.lines.withoutWork[own.household] - other.lines.withoutWork[own.household];
  const count = betas.placeNodes(from, to, 0, DERIVATIVE_ACCURACY);
  for (let n = 0; n < count; n++) {
    const beta = nodes.betas[n];
    const weight = sign * nodes.probabilities[n];
    differentiateSum(own, other, optimum, beta);
    samples.betas[n + 1] = beta;
    samples.sums[n + 1] = sum.value;
    out[place + BY.alpha] += weight * sum.alpha;
    out[place + BY.intercept] += weight * sum.intercept;
    out[place + BY.cost] += weight * sum.cost;
    out[place + BY.tilt] += weight * (sum.value - gap) * tiltScore(own.taste, beta);
    out[place + BY.precision] += weight * (sum.value - gap) * precisionScore(own.taste, beta * beta);
  }
  return count;
}

/** Each has `BY.count` derivatives for each household. */
export interface WelfareDerivatives {
  readonly variation: Float64Array;
  readonly winners: Float64Array;
  readonly losers: Float64Array;
}

/** Where m crosses the threshold at some β, that β moves by -m_θ/m_β. */
export function addWelfareDerivatives(
  { variation, winners, losers }: WelfareDerivatives,
  before: SolvedProblem,
  after: SolvedProblem,
  betas: BetaDistribution,
  threshold: number,
): void {
  const { household, taste } = after;
  if (isSameLine(before.lines, after.lines, household)) return;
  const place = BY.count * household;
  const limit = safeThreshold(after, threshold);
  const gap = after.lines.withoutWork[household] - before.lines.withoutWork[household];
  const usual = sideOf(gap, limit);
  /** The scores have mean zero, so only the β on another side than `usual` need be summed over. */
  function addScores(side: Side, from: number, to: number): void {
    if (side === usual || !(to > from)) return;
    const { probability, mean, square } = intervalMoments(taste, from, to);
    const [gaining, losing] = [Number(side > 0) - Number(usual > 0), Number(side < 0) - Number(usual < 0)];
    winners[place + BY.tilt] += gaining * probability * tiltScore(taste, mean);
    winners[place + BY.precision] += gaining * probability * precisionScore(taste, square);
    losers[place + BY.tilt] += losing * probability * tiltScore(taste, mean);
    losers[place + BY.precision] += losing * probability * precisionScore(taste, square);
  }
  forEachSmoothInterval(after, before, betas, (interval, isConstant) => {
    if (isConstant) return;
    const count = addMeanDerivatives(variation, place, 1, after, before, betas, interval);
    const sumAt = (beta: number): number => compensatingSum(after, before, interval.optimum, beta);
    sampleEnds(sumAt, interval, count);
    let side = sideOf(samples.sums[0], limit);
    let start = interval.from;
    for (const change of sideChanges(sumAt, samples.betas, samples.sums, count + 2, limit)) {
      addScores(side, start, change.beta);
      differentiateSum(after, before, interval.optimum, change.beta);
      const direction = side + change.side;
      const factor = sum.beta === 0 ? 0 : (direction * Math.exp(logDensity(taste, change.beta))) / Math.abs(sum.beta);
      const out = direction > 0 ? winners : losers;
      out[place + BY.alpha] += factor * sum.alpha;
      out[place + BY.intercept] += factor * sum.intercept;
      out[place + BY.cost] += factor * sum.cost;
      side = change.side;
      start = change.beta;
    }
    addScores(side, start, interval.to);
  });
}

const desired = new SignedHours();

/** Deadweight loss is the mean of -m against no tax, less the tax at desired hours. It is 0 where m is m₀. */
export function addLossDerivatives(
  out: Float64Array,
  own: SolvedProblem,
  withoutTax: SolvedProblem,
  untaxed: UntaxedBudget,
  betas: BetaDistribution,
): void {
  const place = BY.count * own.household;
  forEachSmoothInterval(own, withoutTax, betas, (interval, isConstant) => {
    if (!isConstant) addMeanDerivatives(out, place, -1, own, withoutTax, betas, interval);
  });
  const taxWithoutWork = withoutTax.lines.withoutWork[own.household] - own.lines.withoutWork[own.household];
  const optima: LocalOptimum[] = [];
  desired.length = 0;
  addDesiredDerivatives(desired, own, optima);
  for (let n = 0; n < optima.length; n++) {
    const tax = taxAt(own, untaxed, optima[n], desired.hours[n]) - taxWithoutWork;
    for (let by = 0; by < BY.count; by++) out[place + by] -= desired.weights[BY.count * n + by] * tax;
  }
}

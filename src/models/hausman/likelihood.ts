// The likelihood of observed hours, and its exact scores.

import { addContribution, chunkedLikelihood, type Likelihood, type SharedBuffers } from "../../kernel/likelihood.js";
import { indexAt, type Vector } from "../../numerics/linear-algebra.js";
import { LOG_SQRT_2PI, normalCdf, normalPdf } from "../../numerics/normal.js";
import type { SharedMemoryTask } from "../../parallel/threads.js";
import type { BudgetLines, ChoiceProblem } from "./lines.js";
import { type CovariateColumns, coefficientsOf, fixedCostOf, fixedCostSlope } from "./parameters.js";
import {
  boundaryDerivatives,
  hoursAt,
  isNotWorking,
  type LocalOptimum,
  partition,
  type TasteInterval,
} from "./partition.js";
import { type Accuracy, logDensity, momentsOver, nodes, placeNodes, type Taste, tasteOf } from "./taste.js";
import { logWageTerm, standardizedError, type UnseenWageGrid } from "./wage-nodes.js";

export interface Observations extends CovariateColumns {
  readonly lines: BudgetLines;
  readonly hours: Float64Array;
  readonly weights: Float64Array;
  /** Under the joint likelihood of wages and hours. The lines and the covariates then go by node. */
  readonly wages?: UnseenWageGrid;
}

/** A household's likelihood and its derivatives, all divided by exp(logScale). BETA and SQUARE are ∫β and ∫β². */
const [VALUE, ALPHA, INTERCEPT, COST, SIGMA, BETA, SQUARE] = [0, 1, 2, 3, 4, 5, 6];
const totals = new Float64Array(7);
let logScale = 0;

/** A term's size on the scale of the totals, which follows the largest term so that none underflows. */
function scaled(logTerm: number): number {
  if (logTerm === -Infinity) return 0;
  if (logTerm <= logScale) return Math.exp(logTerm - logScale);
  const shrink = Math.exp(logScale - logTerm);
  for (let k = 0; k < totals.length; k++) totals[k] *= shrink;
  logScale = logTerm;
  return 1;
}

/** Enters derivatives with respect to the base and the slope of desired hours, which move only at a tangency. */
function addHoursDerivatives({ isTangent, netWage }: LocalOptimum, byBase: number, bySlope: number): void {
  if (!isTangent) return;
  totals[ALPHA] += byBase * netWage;
  totals[INTERCEPT] += byBase;
  totals[COST] -= bySlope;
}

/**
 * A worker's density over an interval on which h* = a + βy. With r = h - a, and J as in `momentsOver`,
 *
 *     ∫ φ((r - βy)/σ)/σ f(β) dβ = φ(r/σ)/σ · J(λ + yr/σ², k + y²/σ²) / J(λ, k)
 *
 * The constant factor 1/(σ√(2π)) is left to the caller.
 */
function addWorker({ from, to, optimum }: TasteInterval, hours: number, taste: Taste, sigma: number): void {
  if (isNotWorking(optimum)) return;
  const r = (hours - optimum.base) / sigma;
  const y = optimum.slope / sigma;
  const { logMass, mean, square } = momentsOver(taste.tilt + y * r, taste.precision + y * y, from, to);
  const term = scaled(logMass - taste.logMass - (r * r) / 2);
  totals[VALUE] += term;
  totals[BETA] += term * mean;
  totals[SQUARE] += term * square;
  totals[SIGMA] += (term * (r * r - 2 * r * y * mean + y * y * square - 1)) / sigma;
  addHoursDerivatives(optimum, (term * (r - y * mean)) / sigma, (term * (r * mean - y * square)) / sigma);
}

const ACCURACY: Accuracy = { depth: 30, nodes: 3, fewest: 3 };
/** So many σ above an interval's fewest hours, the probability of an error that cancels them no longer counts. */
const ERROR_REACH = 8;

/** The probability of no hours over an interval: all of it where h* = 0, and otherwise ∫ Φ(-h* / σ) f(β) dβ. */
function addNonWorker({ from, to, optimum }: TasteInterval, taste: Taste, sigma: number): void {
  const { base, slope } = optimum;
  if (slope === 0) {
    const { logMass, mean, square } = momentsOver(taste.tilt, taste.precision, from, to);
    const share = Math.exp(logMass - taste.logMass);
    const term = isNotWorking(optimum) ? share : share * normalCdf(-base / sigma);
    const fall = (share * normalPdf(base / sigma)) / sigma;
    totals[VALUE] += term;
    totals[BETA] += term * mean;
    totals[SQUARE] += term * square;
    totals[SIGMA] += (fall * base) / sigma;
    addHoursDerivatives(optimum, -fall, -fall * mean);
    return;
  }
  const reach = (ERROR_REACH * sigma) / slope;
  // Where the density is low at the fewest hours, the mass lies further in.
  const isInTail = logDensity(taste, slope > 0 ? from : to) + Math.log(to - from) < -10;
  const low = isInTail || slope > 0 ? from : Math.max(from, to + reach);
  const high = isInTail || slope < 0 ? to : Math.min(to, from + reach);
  const count = placeNodes(taste, low, high, slope / sigma, ACCURACY);
  for (let n = 0; n < count; n++) {
    const beta = nodes.betas[n];
    const z = (base + slope * beta) / sigma;
    const term = nodes.probabilities[n] * normalCdf(-z);
    const fall = (nodes.probabilities[n] * normalPdf(z)) / sigma;
    totals[VALUE] += term;
    totals[BETA] += term * beta;
    totals[SQUARE] += term * beta * beta;
    totals[SIGMA] += fall * z;
    addHoursDerivatives(optimum, -fall, -fall * beta);
  }
}

/**
 * The likelihood has a kink wherever an interval's boundary passes β = 0, and its maximum often lies on one. So a last
 * interval whose length d is a share t < 1 of ROUNDED · |mean β| counts as d t (2 - t) long. That moves less than 2e-4
 * of a household's probability, and makes the gradient continuous.
 */
const ROUNDED = 1e-3;

/**
 * Leibniz's term for the β at which two intervals meet, which moves with the parameters. It counts where the
 * probability of the observed hours differs on its two sides: where desired hours jump, and where they reach zero.
 */
function addBoundaryTerm(
  problem: ChoiceProblem,
  before: TasteInterval,
  after: TasteInterval,
  hours: number,
  taste: Taste,
  sigma: number,
): void {
  const [beta, left, right] = [before.to, before.optimum, after.optimum];
  if (!before.endsInTie && !isNotWorking(left) && !isNotWorking(right)) return;
  const probabilityOn = (optimum: LocalOptimum): number => {
    const z = (hours - hoursAt(optimum, beta)) / sigma;
    if (hours > 0) return isNotWorking(optimum) ? 0 : Math.exp(logDensity(taste, beta) - (z * z) / 2 - logScale);
    return Math.exp(logDensity(taste, beta)) * (isNotWorking(optimum) ? 1 : normalCdf(z));
  };
  let gap = probabilityOn(left) - probabilityOn(right);
  const t = beta / (ROUNDED * taste.mean);
  if (t < 1) {
    totals[VALUE] -= gap * beta * (1 - t) ** 2;
    gap *= t * (4 - 3 * t);
  }
  const movement = boundaryDerivatives(problem, before, after);
  if (!movement) return;
  totals[ALPHA] += gap * movement.alpha;
  totals[INTERCEPT] += gap * movement.intercept;
  totals[COST] += gap * movement.cost;
}

/** One household's log-likelihood. It leaves the derivatives in `totals`. */
export function hoursLogLikelihood(problem: ChoiceProblem, hours: number, taste: Taste, sigma: number): number {
  const intervals = partition(problem, taste);
  totals.fill(0);
  logScale = hours > 0 ? -Infinity : 0;
  for (const interval of intervals) {
    if (hours > 0) addWorker(interval, hours, taste, sigma);
    else addNonWorker(interval, taste, sigma);
  }
  for (let n = 1; n < intervals.length; n++)
    addBoundaryTerm(problem, intervals[n - 1], intervals[n], hours, taste, sigma);
  return hours > 0 ? logScale + Math.log(totals[VALUE] / sigma) - LOG_SQRT_2PI : Math.log(totals[VALUE]);
}

/**
 * Writes the log-likelihood of `hours` on line j into `terms`, and after it the scores of all but the wage equation.
 */
type LineTerms = (terms: Float64Array, j: number, hours: number) => void;

function lineTermsAt(data: Observations, theta: Vector): LineTerms {
  const { alpha, shifters, costs, tilt, precision, sigma } = coefficientsOf(data, theta);
  const taste = tasteOf(tilt, precision);
  const isDefined = alpha > 0 && sigma > 0 && precision >= 0 && Number.isFinite(taste.logMass);
  return (terms, j, hours) => {
    const intercept = indexAt(data.shifters, shifters, j);
    const costIndex = indexAt(data.costs, costs, j);
    const fixedCost = fixedCostOf(costIndex, data.smallCosts[j]);
    const problem = { alpha, intercept, lines: data.lines, household: j, fixedCost, lumpSum: 0 };
    let k = 0;
    terms[k++] = isDefined ? hoursLogLikelihood(problem, hours, taste, sigma) : Number.NaN;
    const share = 1 / totals[VALUE];
    terms[k++] = totals[ALPHA] * share;
    for (const column of data.shifters) terms[k++] = totals[INTERCEPT] * share * column[j];
    const byIndex = totals[COST] * fixedCostSlope(costIndex, data.smallCosts[j]);
    for (const column of data.costs) terms[k++] = byIndex * share * column[j];
    terms[k++] = totals[BETA] * share - taste.mean;
    terms[k++] = (taste.square - totals[SQUARE] * share) / 2;
    terms[k++] = totals[SIGMA] * share;
  };
}

/** The same for household i, of log Σ f(w) P(h | w) over its nodes. Each score is the posterior mean of the nodes'. */
function jointTermsAt(data: Observations, wages: UnseenWageGrid, theta: Vector): LineTerms {
  const lineTerms = lineTermsAt(data, theta);
  const first = theta.length - wages.columns.length - 1;
  const equation = theta.slice(first);
  const sigma = theta[theta.length - 1];
  const own = new Float64Array(1 + theta.length);
  return (terms, i, hours) => {
    terms.fill(0);
    let largest = -Infinity;
    for (let j = wages.starts[i]; j < wages.starts[i + 1]; j++) {
      lineTerms(own, j, hours);
      const log = own[0] + logWageTerm(wages, equation, j);
      if (log === -Infinity) continue;
      const z = standardizedError(wages, equation, j);
      for (let k = 0; k < wages.columns.length; k++) own[1 + first + k] = (z * wages.columns[k][i]) / sigma;
      own[theta.length] = (z * z - 1) / sigma;
      own[0] = 1;
      // The sums are kept on the scale of the largest term so far.
      const shrink = Math.exp(Math.min(0, largest - log));
      const weight = Math.exp(Math.min(0, log - largest));
      for (let k = 0; k < terms.length; k++) terms[k] = shrink * terms[k] + weight * own[k];
      largest = Math.max(largest, log);
    }
    for (let k = 1; k < terms.length; k++) terms[k] /= terms[0];
    terms[0] = largest + Math.log(terms[0]);
  };
}

const CHUNK = 1024;

export const task: SharedMemoryTask<{ readonly buffers: SharedBuffers; readonly data: Observations }> = {
  module: "models/hausman/likelihood.js",
  setUp({ buffers, data }) {
    const terms = new Float64Array(1 + buffers.theta.length);
    return (chunk) => {
      const theta = [...buffers.theta];
      const termsOf = data.wages ? jointTermsAt(data, data.wages, theta) : lineTermsAt(data, theta);
      for (let i = chunk * CHUNK; i < Math.min(buffers.households, (chunk + 1) * CHUNK); i++) {
        termsOf(terms, i, data.hours[i]);
        addContribution(buffers, chunk, i, data.weights[i], terms);
      }
    };
  },
};

/** Fewer households are done before another thread has started. */
const THREADS_FROM = 4096;

export function hausmanLikelihood(data: Observations, parameters: number, threads: number): Likelihood {
  const households = data.hours.length;
  const chunks = Math.ceil(households / CHUNK);
  return chunkedLikelihood({
    task,
    data,
    households,
    parameters,
    chunks,
    threads: households < THREADS_FROM ? 1 : threads,
  });
}

// Choices given the observed job (Duncan and Weeks, 1998), in closed form (de Palma and Kilani, 2011).
//
// Each choice set begins with the observed job, as an atom that adds nothing to the sums over offers. Let oⱼ be the odds
// under the survey's budget, mⱼ those under another, and D(t) = Σ max(oⱼ, t mⱼ) / Σ oⱼ. With tⱼ = oⱼ/mⱼ, a household
//
//     stays in job 0 with probability   1 / D(t₀)
//     moves to j, where tⱼ < t₀, with   mⱼ / Σ oₖ · ∫ from tⱼ to t₀ of dt / D(t)²
//
// D is linear between two neighbouring tⱼ, so each piece of the integral is (b - a) / (D(a) D(b)).
import { type Budget, choosers } from "../../budget/budget.js";
import { withInputs } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import type { BoundJobChoiceSpec } from "./bound-spec.js";
import { type ChoiceOdds, choiceOdds, type Odds, oddsWithSums } from "./odds.js";
import { type TypeSets, withJobs } from "./quadrature.js";
import type { BudgetChange } from "./welfare.js";

export interface CalibratedChoice {
  /** On the jobs as the survey has them. */
  readonly choice: ChoiceOdds;
  /** Under the survey's budget. */
  readonly observed: Odds;
  /** By type: its probability given the observed job. */
  readonly shares: Float64Array;
  /** The same, but zero for a household that no taste explains, which stays as observed. */
  readonly responding: Float64Array;
}

/** The sets with each worker's observed hours in place of the point that stands for them, at the survey's own wages. */
export function asObserved(boundSpec: BoundJobChoiceSpec, budget: Budget, sets: TypeSets): TypeSets {
  const { jobs, size, owners } = sets;
  const hours = jobs.hours.map((own) => own.slice());
  const wages = choosers(budget).map((worker, k) => {
    const { points, wages: offered } = boundSpec.offers[k];
    const reported = offered ? undefined : worker.reportedWages;
    const own = jobs.wages?.[k]?.slice() ?? (reported && new Float64Array(hours[k].length));
    for (let t = 0; t < owners.length; t++) {
      const i = jobs.from + owners[t];
      const [first, end, works] = [t * size, (t + 1) * size, worker.hours[i] > 0];
      if (own && reported && works && reported[i] > 0) own.fill(reported[i], first, end);
      else if (own && !jobs.wages?.[k]) own.fill(worker.wages[i], first, end);
      for (let j = first; points && j < end; j++) {
        if (jobs.hours[k][j] !== jobs.hours[k][first]) continue;
        hours[k][j] = worker.hours[i];
        // The offer of no hours has no wage of its own.
        if (own && offered && works && jobs.hours[k][j] === 0) own[j] = worker.wages[i];
      }
    }
    return own;
  });
  return withJobs(boundSpec, budget, sets, { ...jobs, hours, wages });
}

/** `estimated` are the sets as the likelihood has them, and `actual` the same `asObserved`. */
export function calibratedChoice(
  boundSpec: BoundJobChoiceSpec,
  budget: Budget,
  estimated: TypeSets,
  actual: TypeSets,
  theta: Vector,
): CalibratedChoice {
  const { size, owners } = estimated;
  const fitted = choiceOdds(boundSpec, estimated, theta).under(budget);
  // A constant on each job keeps its odds under the survey's budget as they were estimated.
  const { logs } = choiceOdds(boundSpec, actual, theta).under(budget);
  const offsets = (actual.frame.values.get(boundSpec.offset) as Float64Array).slice();
  for (let j = 0; j < offsets.length; j++) {
    const difference = fitted.logs[j] - logs[j];
    if (Number.isFinite(difference)) offsets[j] += difference;
  }
  const frame = withInputs(actual.frame, [[boundSpec.offset, offsets]]);
  const choice = choiceOdds(boundSpec, { ...actual, frame }, theta);
  const observed = choice.under(budget);

  const responding = new Float64Array(owners.length);
  const likelihoods = new Float64Array(estimated.jobs.households);
  for (let t = 0; t < owners.length; t++) {
    let total = 0;
    for (let j = t * size + 1, end = (t + 1) * size; j < end; j++) total += fitted.odds[j];
    if (total > 0 && observed.odds[t * size] > 0) responding[t] = (estimated.shares[t] * fitted.odds[t * size]) / total;
    likelihoods[owners[t]] += responding[t];
  }
  const shares = estimated.shares.slice();
  for (let t = 0; t < owners.length; t++) {
    if (likelihoods[owners[t]] === 0) continue;
    responding[t] /= likelihoods[owners[t]];
    shares[t] = responding[t];
  }
  return { choice, observed, shares, responding };
}

/** Up to so many jobs are sorted by insertion, and more by the built-in sort. */
const FEW_JOBS = 24;
const LOW_WORD = new Uint32Array(Float64Array.of(1).buffer)[0] === 0 ? 0 : 1;

/** Computes the probabilities of one type's jobs, given the observed one, into `out`. */
type Transition = (first: number, before: Float64Array, after: Float64Array, out: Float64Array) => void;

function transitionIn(size: number): Transition {
  const order = new Int32Array(size);
  const [ratios, keys, steps] = [0, 1, 2].map(() => new Float64Array(size + 1));
  const words = new Uint32Array(keys.buffer);
  const indexMask = 2 ** Math.ceil(Math.log2(size + 1)) - 1;

  /** Sorts the first `count` of `order` by ascending ratio. */
  function sort(count: number): void {
    if (count <= FEW_JOBS) {
      for (let n = 1; n < count; n++) {
        const job = order[n];
        let m = n;
        for (; m > 0 && ratios[order[m - 1]] > ratios[job]; m--) order[m] = order[m - 1];
        order[m] = job;
      }
      return;
    }
    // Each job's number replaces the last bits of its ratio, so that one sort of plain numbers does.
    for (let n = 0; n < count; n++) {
      keys[n] = ratios[order[n]];
      words[2 * n + LOW_WORD] = (words[2 * n + LOW_WORD] & ~indexMask) | order[n];
    }
    keys.subarray(0, count).sort();
    for (let n = 0; n < count; n++) order[n] = words[2 * n + LOW_WORD] & indexMask;
  }

  return (first, before, after, out) => {
    const own = before[first] / after[first];
    let count = 0;
    let total = 0;
    for (let j = 1; j < size; j++) {
      total += before[first + j];
      out[j] = 0;
      ratios[j] = before[first + j] / after[first + j];
      if (ratios[j] < own) order[count++] = j;
    }
    sort(count);
    // From t = 0 upwards: D is 1 until the first ratio, and each job then adds its odds to the slope.
    let slope = 0;
    let level = 1;
    for (let n = 0; n < count; n++) {
      const length = (n + 1 < count ? ratios[order[n + 1]] : own) - ratios[order[n]];
      slope += after[first + order[n]] / total;
      const next = level + slope * length;
      steps[n] = length === Infinity ? 1 / (slope * level) : length / (level * next);
      level = next;
    }
    out[0] = 1 / level;
    for (let n = count - 1, integral = 0; n >= 0; n--) {
      integral += steps[n];
      out[order[n]] = (after[first + order[n]] / total) * integral;
    }
  };
}

/** The probability of each job, if the odds become `odds`. */
export function calibratedProbabilities(calibrated: CalibratedChoice, odds: Float64Array): Float64Array {
  const { choice, observed, shares, responding } = calibrated;
  const { size } = choice.sets;
  const [transition, own] = [transitionIn(size), new Float64Array(size)];
  const probabilities = new Float64Array(odds.length);
  for (let t = 0; t < shares.length; t++) {
    probabilities[t * size] = shares[t];
    if (responding[t] === 0 || odds === observed.odds) continue;
    transition(t * size, observed.odds, odds, own);
    for (let j = 0; j < size; j++) probabilities[t * size + j] = shares[t] * own[j];
  }
  return probabilities;
}

/**
 * E K for each type, with K as in welfare.ts. K exceeds k if the best job under the higher of the two odds, oⱼ and
 * oⱼ(k), has a gap above k. Most of the probability lies at the observed job's gap d₀, so the integral is split there:
 *
 *     E K = d₀ + ∫ above d₀ of P(K > k) dk - ∫ below d₀ of P(K < k) dk
 *
 * The Gauss nodes are even in √|k - d₀|, since the integrands fall quickly.
 */
export function calibratedVariations(calibrated: CalibratedChoice, change: BudgetChange, nodes: number): Float64Array {
  const { choice, observed, responding } = calibrated;
  const { from, to, gaps, lowest, width } = change;
  const { size } = choice.sets;
  const [transition, own] = [transitionIn(size), new Float64Array(size)];
  const rule = gaussLegendre(nodes, 0, 1);
  const atObserved = lowest.map((_, t) => gaps[t * size]);
  const totals = atObserved.slice();
  for (const side of [1, -1]) {
    const reach = atObserved.map((gap, t) =>
      responding[t] > 0 ? Math.max(0, side > 0 ? lowest[t] + width[t] - gap : gap - lowest[t]) : 0,
    );
    for (let n = 0; n < nodes && reach.some((distance) => distance > 0); n++) {
      const u = rule.nodes[n];
      const sums = atObserved.map((gap, t) => gap + side * reach[t] * u * u);
      const higher = oddsWithSums(choice, from.consumption, sums, to.shift);
      for (let t = 0; t < reach.length; t++) {
        if (reach[t] === 0 || width[t] === 0) continue;
        const first = t * size;
        for (let j = first; j < first + size; j++) higher[j] = Math.max(higher[j], to.odds[j]);
        transition(first, observed.odds, higher, own);
        let beyond = 0;
        for (let j = 1; j < size; j++) if (side * (gaps[first + j] - sums[t]) > 0) beyond += own[j];
        totals[t] += side * 2 * u * rule.weights[n] * reach[t] * beyond;
      }
    }
  }
  return totals;
}

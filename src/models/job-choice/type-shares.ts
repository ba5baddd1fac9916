// The probabilities of a household's types at given parameters, and their derivatives.
//
// A type is a node n of the household's unseen wages, with one value o of all else: its class, its random coefficients,
// and the errors of wages that a first stage imputed. Those have their probabilities p(o) in the population. A worker
// keeps the observed wage, so for the population's wages to be f, an unseen one must have its density given the observed job:
//
//     share(n, o) = W(n) p(o),        W(n) ∝ f(n) Σₒ p(o) P(observed job | n, o)
import type { Budget } from "../../budget/budget.js";
import { scoresOf } from "../../formula/derivative.js";
import { ALTERNATIVE, apply, constant, input } from "../../formula/graph.js";
import { vectorFunction } from "../../kernel/evaluate.js";
import { withInputs } from "../../kernel/frame.js";
import { formulaByType, type TypeValues } from "../../kernel/type-mixture.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { lazy, memoize } from "../../numerics/memoize.js";
import { ofOwnClass } from "../latent-classes/spec.js";
import type { BoundJobChoiceSpec } from "./bound-spec.js";
import { type ChoiceOdds, choiceOdds, logitProbabilities } from "./odds.js";
import type { TypeSets } from "./quadrature.js";

export interface WeightedChoice {
  /** Its sets have the types' shares at θ. */
  readonly choice: ChoiceOdds;
  /** By parameter and then type: ∂ log share/∂θ. Absent where no share depends on θ. */
  shareScores?(): Float64Array[];
}

const hasMovingShares = ({ classes, jointWages }: BoundJobChoiceSpec): boolean =>
  classes !== undefined || jointWages.some(Boolean);

const weightPrograms = memoize(({ classes, wageWeights, nodes }: BoundJobChoiceSpec) =>
  [wageWeights.formula, classes ? ofOwnClass(classes.logShares) : constant(0)].map((own) => formulaByType(own, nodes)),
);

/** The logs of the factors by which the wage equations, and membership, move the quadrature's own shares. */
function logWeightsOf(boundSpec: BoundJobChoiceSpec, { frame }: TypeSets, theta: Vector): TypeValues[] {
  return weightPrograms(boundSpec).map((program) => program(frame)(theta));
}

/** Calls `visit` with the first type and the end of each run of types that have the same key. */
function forGroups(keys: Int32Array, visit: (first: number, end: number) => void): void {
  for (let first = 0, end = 1; first < keys.length; first = end++) {
    while (end < keys.length && keys[end] === keys[first]) end++;
    visit(first, end);
  }
}

/** exp(logs), scaled to sum to 1 in each group. A group in which all are undefined gets zeros. */
function normalized(logs: Float64Array, groups: Int32Array): Float64Array {
  const shares = new Float64Array(logs.length);
  forGroups(groups, (first, end) => {
    let [largest, total] = [-Infinity, 0];
    for (let t = first; t < end; t++) if (logs[t] > largest) largest = logs[t];
    for (let t = first; t < end; t++) {
      shares[t] = Math.exp(logs[t] - largest) || 0;
      total += shares[t];
    }
    for (let t = first; total > 0 && t < end; t++) shares[t] /= total;
  });
  return shares;
}

/** For each type, Σ weight · value over its group. */
function groupSums(weights: Float64Array, groups: Int32Array, values?: Float64Array): Float64Array {
  const sums = new Float64Array(weights.length);
  forGroups(groups, (first, end) => {
    let total = 0;
    for (let t = first; t < end; t++) if (weights[t] > 0) total += weights[t] * (values ? values[t] : 1);
    sums.fill(total, first, end);
  });
  return sums;
}

function logPriors(boundSpec: BoundJobChoiceSpec, sets: TypeSets, theta: Vector): Float64Array {
  const [ofWages, ofClass] = logWeightsOf(boundSpec, sets, theta);
  return sets.shares.map((share, t) => Math.log(share) + ofWages.values[t] + ofClass.values[t]);
}

/** The sets with each type's probability before the observed job is known. */
export function withPriorShares(boundSpec: BoundJobChoiceSpec, sets: TypeSets, theta: Vector): TypeSets {
  if (!hasMovingShares(boundSpec)) return sets;
  return { ...sets, shares: normalized(logPriors(boundSpec, sets, theta), sets.owners) };
}

/** By type: log P(observed job). `observed` has that job alone. */
function logLikelihoods(choice: ChoiceOdds, observed: ChoiceOdds, survey: Budget): Float64Array {
  const { size } = choice.sets;
  const { odds, shift } = choice.under(survey);
  return observed.under(survey).logs.map((log, t) => {
    let total = 0;
    for (let j = t * size, end = j + size; j < end; j++) total += odds[j];
    return log - shift[t] - Math.log(total);
  });
}

const PROBABILITIES = input("probabilities", ALTERNATIVE);
const meanScoresProgram = memoize(({ logOdds, nodes }: BoundJobChoiceSpec) =>
  vectorFunction(scoresOf(apply("spread", logOdds), PROBABILITIES, nodes)),
);

/** By parameter and then type: Σ pⱼ ∂vⱼ/∂θ over its jobs. */
function meanScores({ boundSpec, sets, parameters, under }: ChoiceOdds, survey: Budget): Float64Array[] {
  const { consumption, odds } = under(survey);
  const probabilities = logitProbabilities({ ...sets, shares: sets.shares.map(() => 1) }, odds);
  return meanScoresProgram(boundSpec)(
    withInputs(sets.frame, [
      ...parameters,
      [boundSpec.utility.consumption, consumption],
      [PROBABILITIES, probabilities],
    ]),
  );
}

/** `observedSets` gives the same types with the observed job alone. It is needed only where a wage is unseen. */
export function weightedChoice(
  boundSpec: BoundJobChoiceSpec,
  survey: Budget,
  sets: TypeSets,
  observedSets: () => TypeSets,
  theta: Vector,
): WeightedChoice {
  const choice = choiceOdds(boundSpec, sets, theta);
  if (!hasMovingShares(boundSpec)) return { choice };
  const { owners, wageNodes } = sets;
  const priors = logPriors(boundSpec, sets, theta);
  const hasUnseenWages = wageNodes[wageNodes.length - 1] >= sets.jobs.households;
  const observed = hasUnseenWages ? choiceOdds(boundSpec, observedSets(), theta) : undefined;
  const logs = observed && logLikelihoods(choice, observed, survey);
  const given = normalized(logs ? priors.map((prior, t) => prior + logs[t]) : priors, owners);
  // An observed job that no type explains says nothing about the wage.
  const isExplained = groupSums(given, owners);
  const posteriors = normalized(priors, owners).map((prior, t) => (isExplained[t] > 0 ? given[t] : prior));
  const nodeShares = groupSums(posteriors, wageNodes);
  const shares = normalized(priors, wageNodes).map((share, t) => share * nodeShares[t]);

  /** With g the score of f p P: ∂ log W is the posterior mean of g at the node, less that over all nodes. */
  function shareScores(): Float64Array[] {
    const [atObserved, onAverage] = observed ? [observed, choice].map((own) => meanScores(own, survey)) : [];
    const [ofWages, ofClass] = logWeightsOf(boundSpec, sets, theta).map(({ scores }) => new Map(scores));
    return theta.map((_, k) => {
      const [wages, membership] = [ofWages.get(k), ofClass.get(k)];
      const ofType = shares.map((_, t) => membership?.[t] ?? 0);
      if (!observed) return ofType;
      const g = ofType.map(
        (score, t) => score + (wages?.[t] ?? 0) + (isExplained[t] > 0 ? atObserved[k][t] - onAverage[k][t] : 0),
      );
      const [atNode, overAll] = [wageNodes, owners].map((groups) => groupSums(posteriors, groups, g));
      return ofType.map((score, t) => (shares[t] > 0 ? score + atNode[t] / nodeShares[t] - overAll[t] : 0));
    });
  }
  return { choice: { ...choice, sets: { ...sets, shares } }, shareScores: lazy(shareScores) };
}

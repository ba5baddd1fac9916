// The density of the chosen job, with g that of the offers:  exp(v(C(h, w), h)) g(h, w) / ∫ exp(v(C(x, y), x)) g(x, y)
// The integral is over hours, over wages where they are offered, and takes in the non-market alternative where there is one.
// Random coefficients and imputed wages are integrated out around it. Latent classes mix the result in their turn.
import { type Budget, choosers, incomesAt, observedJobs } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import type { Parameter } from "../../estimation/parameters.js";
import type { Problem } from "../../estimation/problem.js";
import { add } from "../../formula/algebra.js";
import { HOUSEHOLD, input, substitute } from "../../formula/graph.js";
import { type FormulaSetup, formulaLikelihood } from "../../kernel/formula-likelihood.js";
import { type Frame, withInputs } from "../../kernel/frame.js";
import { type Likelihood, rememberingLast } from "../../kernel/likelihood.js";
import { mixedLikelihood } from "../../kernel/mixed-likelihood.js";
import { formulaByType, likelihoodByType, mixtureOver } from "../../kernel/type-mixture.js";
import { runsOf } from "../../survey/sample.js";
import { kernelParameters } from "../coefficients.js";
import { type BoundJobChoiceSpec, jobFrame } from "./bound-spec.js";
import {
  type ChoiceSets,
  exactSets,
  NO_WORK_WAGE,
  type NodeCounts,
  sampledSets,
  type WorkerOffers,
} from "./choice-sets.js";
import { byWageType, gaussTypes, trimmedGaussTypes, uncertainWorkers } from "./household-types.js";
import { nearestOffer } from "./offers.js";
import { wageWeightInputs, withJointWages } from "./wages.js";

/** How the likelihood's sums and integrals are taken. */
export interface Integration {
  readonly offered: readonly WorkerOffers[];
  readonly alternatives: number | "exact";
  readonly nodeCounts: NodeCounts;
  /** Gauss-Hermite nodes for each unknown wage. */
  readonly wageNodes: number;
  /** Of the random coefficients. With none, they are held at their medians. */
  readonly draws: number;
  readonly seed: number;
  readonly threads: number;
}

/** The observed jobs, with hours moved to the nearest point where the offers are points. */
export function chosenJobs({ offers }: BoundJobChoiceSpec, budget: Budget): Jobs {
  const workers = choosers(budget);
  const hours = workers.map((worker, k) => worker.hours.map((h) => nearestOffer(offers[k], h)));
  const wages = workers.map(
    (worker, k) => offers[k].wages && worker.wages.map((wage, i) => (hours[k][i] > 0 ? wage : NO_WORK_WAGE)),
  );
  return { ...observedJobs(budget), hours, wages };
}

/** The budget with the jointly estimated wages at the starts of one class's parameters. */
export function atStarts(boundSpec: BoundJobChoiceSpec, budget: Budget, parameters: readonly Parameter[]): Budget {
  return withJointWages(boundSpec, budget, (node) => parameters[boundSpec.withinClass.nodes.indexOf(node)].start);
}

function* framesOf(boundSpec: BoundJobChoiceSpec, budget: Budget, sets: ChoiceSets): Generator<Frame> {
  for (const [from, to] of runsOf(budget.sample.households, sets.size)) {
    const set = sets.of(from, to);
    yield withInputs(jobFrame(boundSpec, budget, set), [
      [boundSpec.utility.consumption, incomesAt(budget, set).netOfWorkCosts],
      [boundSpec.offset, set.offsets],
    ]);
  }
}

/** The logit of each household's choice, at the wages that the budget has. */
export function logitSetup(
  boundSpec: BoundJobChoiceSpec,
  budget: Budget,
  { offered, alternatives, nodeCounts, seed, threads }: Integration,
): Omit<FormulaSetup, "parameters"> & { readonly kind: "integral" | "choice" } {
  const chosen = chosenJobs(boundSpec, budget);
  const sets =
    alternatives === "exact"
      ? exactSets(offered, nodeCounts, chosen)
      : sampledSets(offered, alternatives, chosen, budget.sample, seed);
  return {
    kind: alternatives === "exact" ? "integral" : "choice",
    formula: boundSpec.withinClass.logOdds,
    frames: framesOf(boundSpec, budget, sets),
    weights: budget.sample.weights,
    threads,
  };
}

function givenWages(
  boundSpec: BoundJobChoiceSpec,
  budget: Budget,
  parameters: FormulaSetup["parameters"],
  integration: Integration,
): Likelihood {
  const { shocks } = boundSpec.tastes;
  const { draws, seed } = integration;
  const setup = { ...logitSetup(boundSpec, budget, integration), parameters };
  if (shocks.length > 0 && draws > 0)
    return mixedLikelihood({ ...setup, shocks, draws, seed, keys: budget.sample.rows });
  const [formula] = substitute([setup.formula], new Map(shocks.map((shock) => [shock, 0])));
  return formulaLikelihood({ ...setup, formula });
}

const LOG_SHARE = input("log share", HOUSEHOLD);

/** The problem of one class. The nodes of jointly estimated wages are placed for the parameters' starts. */
export function problemWithinClass(
  boundSpec: BoundJobChoiceSpec,
  surveyed: Budget,
  parameters: readonly Parameter[],
  integration: Integration,
): Problem {
  const { nodes } = boundSpec.withinClass;
  const { sample: design } = surveyed;
  const budget = atStarts(boundSpec, surveyed, parameters);
  const uncertain = uncertainWorkers(boundSpec, budget);
  const ofWages = boundSpec.jointWages.flatMap((own) => own?.nodes ?? []);
  const all = kernelParameters(nodes, parameters);
  if (uncertain.length + ofWages.length === 0)
    return { parameters, design, likelihood: givenWages(boundSpec, budget, all, integration) };

  const rule = ofWages.length > 0 ? trimmedGaussTypes : gaussTypes;
  const rules = Array.from({ length: uncertain.length + 1 }, (_, unknown) => rule(unknown, integration.wageNodes));
  const types = byWageType(budget, uncertain, rules);
  const positions = [...nodes.keys()].filter((k) => !ofWages.includes(nodes[k]));
  const byType = givenWages(
    boundSpec,
    types.budget,
    positions.map((k) => all[k]),
    integration,
  );
  const workers = choosers(types.budget);
  const values = wageWeightInputs(boundSpec, budget, types.owners, (k, t) => workers[k].wages[t]);
  const frame = { households: types.owners.length, values: values.set(LOG_SHARE, types.shares.map(Math.log)) };
  const component = {
    starts: types.starts,
    logWeights: formulaByType(add(LOG_SHARE, boundSpec.wageWeights.formula), nodes)(frame),
    logLikelihoods: likelihoodByType(rememberingLast(byType), positions),
  };
  // The wage equations move only the weights.
  const cheapToMove = ofWages.map((node) => nodes.indexOf(node));
  return { parameters, design, cheapToMove, likelihood: mixtureOver([component], design.weights, byType.close) };
}

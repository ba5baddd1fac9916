// A job-choice spec as a problem to maximize: its parameters, their starts, and what is said of an estimate.
import { type Budget, choosers, incomesAt } from "../../budget/budget.js";
import type { ErrorKind } from "../../estimation/covariance.js";
import type { ModelEstimate } from "../../estimation/maximum-likelihood.js";
import { freeParameter, type Parameter } from "../../estimation/parameters.js";
import type { Problem } from "../../estimation/problem.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { memoize } from "../../numerics/memoize.js";
import { weightedMean } from "../../numerics/statistics.js";
import type { Sample } from "../../survey/sample.js";
import { using } from "../density.js";
import { type ClassSettings, withClassSettings } from "../latent-classes/parameters.js";
import { classMixture, latentClassProblem } from "../latent-classes/problem.js";
import { membershipIn } from "../latent-classes/shares.js";
import { indexParameters } from "../linear-index.js";
import type { ModelDiagnostics, ModelProblem, ProblemContext } from "../model.js";
import { withFoundStarts } from "../random-coefficient-starts.js";
import { diagnoseTastes, tasteParameters } from "../random-coefficients.js";
import { joinDiagnostics } from "../results.js";
import { checkJointWage, jointWageParameters } from "../wages/joint.js";
import { type BoundJobChoiceSpec, offersAt } from "./bound-spec.js";
import { boxCoxFailures } from "./box-cox-failures.js";
import type { NodeCounts } from "./choice-sets.js";
import { diagnoseChoices } from "./diagnostics.js";
import { uncertainWorkers } from "./household-types.js";
import { atStarts, chosenJobs, type Integration, logitSetup, problemWithinClass } from "./likelihood.js";
import type { JobChoiceSpec } from "./spec.js";
import { startSettings } from "./starts.js";
import { checkWageNodes, finerThan, ROUGH_WAGE_NODES, subsampleForNodes, withRoughEstimates } from "./wage-nodes.js";
import { requireValidWageSpan, wageParameters } from "./wage-offers.js";
import { withJointWages } from "./wages.js";

const SAMPLED_MIXTURE =
  'Sampled alternatives are not exactly valid with random coefficients, latent classes or wage errors integrated out: the estimates are biased, the less so the more are sampled. Use "alternatives: exact".';

function defaultAlternatives({ offers }: BoundJobChoiceSpec, isMixture: boolean): number | "exact" {
  if (isMixture) return "exact";
  if (offers.some((own) => own.wages)) return 200;
  return offers.every((own) => own.points) ? "exact" : 50;
}

/** Kinks in the budget limit the accuracy of Gauss nodes, so a single range gets many. With more integrals, each gets fewer. */
function nodeCountsOf({ offers }: BoundJobChoiceSpec, isMixture: boolean): NodeCounts {
  const wages = offers.filter((own) => own.wages).length;
  const isAlone = offers.filter((own) => !own.points).length === 1;
  const hours = wages > 0 || isMixture ? (isAlone ? 40 : 16) : isAlone ? 120 : 40;
  return { hours, wages: wages > 1 ? 1.2 : offers.every((own) => own.points) ? 5 : 1.6 };
}

function wageNodesOf({ tastes }: BoundJobChoiceSpec, spec: JobChoiceSpec, uncertain: number): number {
  return spec.wage_nodes ?? (tastes.shocks.length > 0 || uncertain > 1 ? 7 : 15);
}

function startingParameters(boundSpec: BoundJobChoiceSpec, budget: Budget, context: ProblemContext): ClassSettings {
  const { offers, jointWages, utility, tastes, classes, withinClass } = boundSpec;
  const { sample } = budget;
  const workers = choosers(budget);
  const ofWages = jointWages.flatMap((own) => (own ? jointWageParameters(own, sample) : []));
  const paid = withJointWages(boundSpec, budget, (node) => ofWages.find(({ name }) => name === node.name)?.start ?? 0);
  const chosen = chosenJobs(boundSpec, budget);
  const typical = {
    consumption: weightedMean(incomesAt(paid, chosen).netOfWorkCosts, sample.weights),
    hours: chosen.hours.map((own) => weightedMean(own, sample.weights)),
    mostOffered: Math.max(...offers.flatMap((own) => own.edges)),
  };
  const defaults = [
    ...utility.defaults(typical),
    ...offers.flatMap(({ peaks, availability, wages }, k) => [
      ...peaks.map(({ node }) => freeParameter(node.name)),
      ...(availability ? indexParameters(availability) : []),
      ...(wages ? wageParameters(wages, workers[k], sample) : []),
    ]),
    ...ofWages,
    ...tasteParameters(tastes),
  ];
  const settings = withClassSettings(classes, defaults, context);
  offers.forEach(({ wages }, k) => {
    if (wages)
      requireValidWageSpan(wages, (node) => settings.within[withinClass.nodes.indexOf(node)], workers[k], sample);
  });
  return settings;
}

/** Quick fits move the starts of one class's parameters: first those of the wage equations, then the tastes' spreads. */
function foundStarts(
  boundSpec: BoundJobChoiceSpec,
  budget: Budget,
  part: Budget,
  given: readonly Parameter[],
  integration: Integration,
): readonly Parameter[] {
  const { tastes, jointWages, withinClass } = boundSpec;
  const { nodes } = withinClass;
  const rough = jointWages.some(Boolean) ? { ...integration, wageNodes: ROUGH_WAGE_NODES } : integration;
  const placed = withRoughEstimates(boundSpec, given, part.sample, (own) =>
    problemWithinClass(boundSpec, part, own, { ...rough, draws: 0 }),
  );
  const isOfWages = (k: number): boolean => jointWages.some((own) => own?.nodes.includes(nodes[k]));
  const found = withFoundStarts(
    {
      tastes,
      nodes,
      plainSetup: () => logitSetup(boundSpec, atStarts(boundSpec, budget, placed), integration),
      problemWith: (own, draws) => problemWithinClass(boundSpec, budget, own, { ...rough, draws }),
    },
    placed.map((own, k) => (isOfWages(k) ? { ...own, fixed: true } : own)),
  );
  return found.map((own, k) => (isOfWages(k) ? placed[k] : own));
}

/** `budgetOf` gives the budget of the sample or of a part of it, with any first stage's wages. */
export function jobChoiceProblem(
  boundSpec: BoundJobChoiceSpec,
  spec: JobChoiceSpec,
  sample: Sample,
  budgetOf: (sample: Sample) => Budget,
  context: ProblemContext,
): ModelProblem {
  const { utility, tastes, classes, withinClass } = boundSpec;
  const jointWages = boundSpec.jointWages.filter((own) => own !== undefined);
  const budget = budgetOf(sample);
  const subsample = jointWages.length > 0 ? subsampleForNodes(sample) : sample;
  const part = subsample === sample ? budget : budgetOf(subsample);
  const settings = startingParameters(boundSpec, budget, context);

  const uncertain = uncertainWorkers(boundSpec, atStarts(boundSpec, budget, settings.within));
  const isMixture = tastes.shocks.length > 0 || uncertain.length > 0 || classes !== undefined;
  const integration: Integration = {
    offered: offersAt(boundSpec, (node) => settings.within[withinClass.nodes.indexOf(node)].start),
    alternatives: spec.alternatives ?? defaultAlternatives(boundSpec, isMixture),
    nodeCounts: nodeCountsOf(boundSpec, isMixture),
    wageNodes: wageNodesOf(boundSpec, spec, uncertain.length),
    draws: tastes.draws,
    seed: context.seed,
    threads: context.threads,
  };
  const started = context.keepsStarts
    ? settings.within
    : foundStarts(boundSpec, budget, part, settings.within, integration);
  const problemWith = (own: readonly Parameter[]): Problem => problemWithinClass(boundSpec, budget, own, integration);
  const ofClasses =
    classes &&
    latentClassProblem(
      classes,
      settings,
      { parameters: started, problemWith, people: membershipIn(classes, sample.rows) },
      context,
    );
  const problem = ofClasses ?? problemWith(started);

  function problemOnPart(parameters: readonly Parameter[], wageNodes: number): Problem {
    const within = (own: readonly Parameter[]): Problem =>
      problemWithinClass(boundSpec, part, own, { ...integration, wageNodes });
    return classes
      ? classMixture(classes, parameters, { problemWith: within, people: membershipIn(classes, subsample.rows) })
      : within(parameters);
  }
  const diagnoseNodes = memoize((theta: Vector): ModelDiagnostics => {
    const { wageNodes } = integration;
    const estimates = problem.parameters.map((own, k) => ({ ...own, start: theta[k] }));
    return using(problemOnPart(estimates, finerThan(wageNodes)), (finer) => {
      const check = (used: Problem): ModelDiagnostics => checkWageNodes(problem, theta, { used, finer }, wageNodes);
      return part === budget ? check(problem) : using(problemOnPart(problem.parameters, wageNodes), check);
    });
  });

  function diagnose(estimate: ModelEstimate, errors: ErrorKind): ModelDiagnostics {
    const { theta, verdict } = estimate;
    const ofWages = joinDiagnostics(...jointWages.map((own) => checkJointWage(own, problem.parameters, sample)));
    const isSound = verdict === "converged" && !ofWages.failures?.length;
    const hasNodes = jointWages.some(({ worker }) => uncertain.some(({ name }) => name === worker));
    const workers = choosers(budget).map(({ name }, k) => ({ name, offers: boundSpec.offers[k] }));
    const notes = uncertain.map(({ name }) =>
      jointWages.some(({ worker }) => worker === name)
        ? `The wage equation of "${name}" is estimated jointly. Wages that are not seen are integrated out.`
        : `The error of the imputed wage of "${name}" is integrated out.`,
    );
    return joinDiagnostics(
      diagnoseChoices(boundSpec, budget, theta),
      diagnoseTastes(tastes, withinClass.nodes, problem, theta, classes),
      ofWages,
      ofClasses?.diagnose(estimate, errors),
      isSound && hasNodes && problem.parameters.some(({ fixed }) => !fixed) ? diagnoseNodes(theta) : undefined,
      {
        failures: utility.form === "box-cox" && !classes ? boxCoxFailures(workers, problem, estimate) : [],
        notes,
        warnings: isMixture && integration.alternatives !== "exact" ? [SAMPLED_MIXTURE] : [],
      },
    );
  }

  return {
    ...problem,
    ...(!ofClasses && startSettings(boundSpec, problem, integration, uncertain.length)),
    whenUndefined: `an undefined utility in the job that they chose (${utility.formula.place.describe()}). Most often their consumption is at or below zero, or below subsistence. Drop them with data.where, check nonlabor_income and the tax rules, or lower the subsistence level.`,
    diagnose,
  };
}

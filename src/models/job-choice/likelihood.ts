// The density of the chosen job, with g that of the offers:  exp(v(C(h, w), h)) g(h, w) / ∫ exp(v(C(x, y), x)) g(x, y)
// The integral is over hours, over wages where they are offered, and takes in the non-market alternative where there is one.
import { type Budget, choosers, incomesAt, observedJobs } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import type { ModelEstimate } from "../../estimation/maximum-likelihood.js";
import { freeParameter, type Parameter } from "../../estimation/parameters.js";
import type { Problem } from "../../estimation/problem.js";
import { type FormulaSetup, formulaLikelihood } from "../../kernel/formula-likelihood.js";
import { evenStarts, type Frame, withInputs } from "../../kernel/frame.js";
import { mixedLikelihood } from "../../kernel/mixed-likelihood.js";
import { mixtureOver } from "../../kernel/type-mixture.js";
import { weightedMean } from "../../numerics/statistics.js";
import { gather, runsOf } from "../../survey/sample.js";
import { kernelParameters } from "../coefficients.js";
import { indexParameters } from "../linear-index.js";
import type { ModelDiagnostics, ModelProblem, ProblemContext } from "../model.js";
import { withFoundStarts } from "../random-coefficient-starts.js";
import { diagnoseTastes, tasteParameters } from "../random-coefficients.js";
import { boxCoxFailures } from "./box-cox-failures.js";
import { type ChoiceSets, exactSets, type Fineness, IDLE_WAGE, sampledSets } from "./choice-sets.js";
import { diagnoseChoices } from "./diagnostics.js";
import { nearestOffer } from "./offers.js";
import type { JobChoiceSpec } from "./spec.js";
import { jobFrame, marketsAt, type Structure } from "./structure.js";
import { byWageType, uncertainWorkers } from "./types.js";
import { requireValidWageSpan, wageParameters } from "./wage-offers.js";

const SAMPLED_MIXTURE =
  'Sampled alternatives are not exactly valid with random coefficients or with wage errors integrated out: the estimates are biased, the less so the more are sampled. Use "alternatives: exact".';

function defaultAlternatives({ offers }: Structure, isMixture: boolean): number | "exact" {
  if (isMixture) return "exact";
  if (offers.some((own) => own.wages)) return 200;
  return offers.every((own) => own.points) ? "exact" : 50;
}

/** Kinks in the budget limit the accuracy of Gauss nodes, so a single range gets many. With more integrals, each gets fewer. */
function finenessOf({ offers }: Structure, isMixture: boolean): Fineness {
  const wages = offers.filter((own) => own.wages).length;
  const isAlone = offers.filter((own) => !own.points).length === 1;
  const hours = wages > 0 || isMixture ? (isAlone ? 40 : 16) : isAlone ? 120 : 40;
  return { hours, wages: wages > 1 ? 1.2 : offers.every((own) => own.points) ? 5 : 1.6 };
}

/** The observed jobs, with hours moved to the nearest point where the offers are points. */
function chosenJobs({ offers }: Structure, budget: Budget): Jobs {
  const workers = choosers(budget);
  const hours = workers.map((worker, k) => worker.hours.map((h) => nearestOffer(offers[k], h)));
  const wages = workers.map(
    (worker, k) => offers[k].wages && worker.wages.map((wage, i) => (hours[k][i] > 0 ? wage : IDLE_WAGE)),
  );
  return { ...observedJobs(budget), hours, wages };
}

function repeated({ hours, wages }: Jobs, owners: Int32Array): Jobs {
  return {
    from: 0,
    households: owners.length,
    starts: evenStarts(owners.length, 1),
    hours: hours.map((own) => gather(own, owners)),
    wages: wages?.map((own) => own && gather(own, owners)),
  };
}

function startingParameters(
  structure: Structure,
  budget: Budget,
  chosen: Jobs,
  { applyUserSettings }: ProblemContext,
): Parameter[] {
  const { offers, utility, tastes, nodes } = structure;
  const { sample } = budget;
  const workers = choosers(budget);
  const typical = {
    consumption: weightedMean(incomesAt(budget, chosen).netOfWorkCosts, sample.weights),
    hours: chosen.hours.map((own) => weightedMean(own, sample.weights)),
    mostOffered: Math.max(...offers.flatMap((own) => own.edges)),
  };
  const parameters = applyUserSettings([
    ...utility.defaults(typical),
    ...offers.flatMap(({ peaks, availability, wages }, k) => [
      ...peaks.map(({ node }) => freeParameter(node.name)),
      ...(availability ? indexParameters(availability) : []),
      ...(wages ? wageParameters(wages, workers[k], sample) : []),
    ]),
    ...tasteParameters(tastes),
  ]);
  offers.forEach(({ wages }, k) => {
    if (wages) requireValidWageSpan(wages, (node) => parameters[nodes.indexOf(node)], workers[k], sample);
  });
  return parameters;
}

function* framesOf(structure: Structure, budget: Budget, sets: ChoiceSets): Generator<Frame> {
  for (const [from, to] of runsOf(budget.sample.households, sets.size)) {
    const set = sets.of(from, to);
    yield withInputs(jobFrame(structure, budget, set), [
      [structure.utility.consumption, incomesAt(budget, set).netOfWorkCosts],
      [structure.offset, set.offsets],
    ]);
  }
}

export function jobChoiceProblem(
  structure: Structure,
  spec: JobChoiceSpec,
  budget: Budget,
  context: ProblemContext,
): ModelProblem {
  const { utility, tastes, nodes, logOdds: formula } = structure;
  const { seed, threads } = context;
  const { sample } = budget;
  const chosen = chosenJobs(structure, budget);
  const initial = startingParameters(structure, budget, chosen, context);

  const uncertain = uncertainWorkers(structure, budget);
  const hasTastes = tastes.shocks.length > 0;
  const isMixture = hasTastes || uncertain.length > 0;
  const alternatives = spec.alternatives ?? defaultAlternatives(structure, isMixture);
  const kind = alternatives === "exact" ? "integral" : "choice";
  const markets = marketsAt(
    structure,
    initial.map(({ start }) => start),
  );
  function jobOn(households: Budget, jobs: Jobs): Omit<FormulaSetup, "parameters"> {
    const sets =
      alternatives === "exact"
        ? exactSets(markets, finenessOf(structure, isMixture), jobs)
        : sampledSets(markets, alternatives, jobs, households.sample, seed);
    return {
      kind,
      formula,
      frames: framesOf(structure, households, sets),
      weights: households.sample.weights,
      threads,
    };
  }
  const split = uncertain.length > 0 && byWageType(budget, uncertain, hasTastes || uncertain.length > 1 ? 7 : 15);
  function problemWith(parameters: readonly Parameter[], draws: number): Problem {
    const households = split ? split.budget : budget;
    const job = {
      ...jobOn(households, split ? repeated(chosen, split.owners) : chosen),
      parameters: kernelParameters(nodes, parameters),
    };
    const byType = hasTastes
      ? mixedLikelihood({ ...job, kind, shocks: tastes.shocks, draws, seed, keys: households.sample.rows })
      : formulaLikelihood(job);
    return {
      parameters,
      likelihood: split ? mixtureOver(split.types, byType, sample.weights) : byType,
      design: sample,
    };
  }
  const started = withFoundStarts({ tastes, nodes, plainJob: () => jobOn(budget, chosen), problemWith }, initial);
  const problem = problemWith(started, tastes.draws);
  return {
    ...problem,
    whenUndefined: `an undefined utility in the job that they chose (${utility.formula.place.describe()}). Most often their consumption is at or below zero, or below subsistence. Drop them with data.where, check nonlabor_income and the tax rules, or lower the subsistence level.`,
    diagnose(estimate: ModelEstimate): ModelDiagnostics {
      const { theta } = estimate;
      const { notes = [], ...random } = diagnoseTastes(tastes, nodes, problem, theta);
      const own = diagnoseChoices(structure, budget, chosen, theta);
      const workers = choosers(budget).map(({ name }, k) => ({ name, offers: structure.offers[k] }));
      const failures = utility.form === "box-cox" ? boxCoxFailures(workers, problem, estimate) : [];
      const errors = uncertain.map(({ name }) => `The error of the imputed wage of "${name}" is integrated out.`);
      return {
        ...random,
        ...(failures.length > 0 && { failures }),
        diagnostics: own.diagnostics,
        notes: [...own.notes, ...notes, ...errors],
        warnings: [...own.warnings, ...(isMixture && kind === "choice" ? [SAMPLED_MIXTURE] : [])],
      };
    },
  };
}

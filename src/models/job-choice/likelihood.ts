// The density of the chosen hours h, given wages:  exp(v(C(h), h)) g(h) / ∫ exp(v(C(x), x)) g(x) dx
import { type Budget, choosers, incomesAt, observedJobs } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { freeParameter } from "../../estimation/parameters.js";
import { derivative } from "../../formula/derivative.js";
import { apply } from "../../formula/graph.js";
import { count } from "../../input/phrases.js";
import { evaluate } from "../../kernel/evaluate.js";
import { formulaLikelihood } from "../../kernel/formula-likelihood.js";
import { type Frame, withInputs } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { weightedMean } from "../../numerics/statistics.js";
import { runsOf } from "../../survey/sample.js";
import { kernelParameters } from "../coefficients.js";
import type { ModelProblem, ProblemContext, Review } from "../model.js";
import { exactSets, sampledSets } from "./choice-sets.js";
import { nearestOffer } from "./offers.js";
import type { JobChoiceSpec } from "./spec.js";
import { jobFrame, type Structure } from "./structure.js";

const DEFAULT_ALTERNATIVES = 50;

/** Gauss nodes for a worker's range. The budget's kinks limit their accuracy, so one worker alone gets many. */
function exactNodes({ offers }: Structure): number {
  return offers.filter((own) => !own.points).length === 1 ? 120 : 40;
}

/** The weighted share of households for whom, in the job they chose, more consumption would be worse. */
function shareSatiated(structure: Structure, budget: Budget, chosen: Jobs, theta: Vector): number {
  const { formula, consumption } = structure.utility;
  const frame = withInputs(jobFrame(structure, budget, chosen), [
    [consumption, incomesAt(budget, chosen).consumption],
    ...structure.nodes.map((node, k) => [node, theta[k]] as const),
  ]);
  const [slopes] = evaluate([apply("spread", derivative(formula.value, consumption))], frame);
  return weightedMean(
    slopes.map((slope) => Number(slope < 0)),
    budget.sample.weights,
  );
}

function review(structure: Structure, budget: Budget, chosen: Jobs, theta: Vector): Review {
  const share = shareSatiated(structure, budget, chosen, theta);
  const finding = `Marginal utility of consumption is negative for ${share > 0 && share < 0.001 ? "under 0.1" : (100 * share).toFixed(1)}% of households.`;
  const heaps = choosers(budget).flatMap(({ name, hours }, k) => {
    const idle = structure.offers[k].points ? 0 : hours.filter((h) => h === 0).length;
    return idle === 0
      ? []
      : [
          `"${name}" does not work in ${count(idle, "household")}, but with offers.range exactly zero hours have no chance, and simulation will put everyone to work. Use offers.points with a 0, or keep only workers with data.where.`,
        ];
  });
  const satiation = `${finding} They would prefer less income, so their responses and welfare cannot be trusted. Try another utility, such as box-cox.`;
  return {
    diagnostics: { negative_marginal_utility: share },
    notes: [finding],
    warnings: [...heaps, ...(share > 0 ? [satiation] : [])],
  };
}

export function jobChoiceProblem(
  structure: Structure,
  spec: JobChoiceSpec,
  budget: Budget,
  { seed, threads, settle }: ProblemContext,
): ModelProblem {
  const { offers, utility } = structure;
  const { sample } = budget;
  const hours = choosers(budget).map((worker, k) => worker.hours.map((h) => nearestOffer(offers[k], h)));
  const chosen = { ...observedJobs(budget), hours };
  const typical = {
    consumption: weightedMean(incomesAt(budget, chosen).consumption, sample.weights),
    hours: hours.map((own) => weightedMean(own, sample.weights)),
    mostOffered: Math.max(...offers.flatMap((own) => own.edges)),
  };
  const peaks = offers.flatMap((own) => own.peaks.map((peak) => freeParameter(peak.name)));
  const parameters = settle([...utility.defaults(typical), ...peaks]);

  const alternatives = spec.alternatives ?? (offers.every((own) => own.points) ? "exact" : DEFAULT_ALTERNATIVES);
  const sets =
    alternatives === "exact"
      ? exactSets(offers, exactNodes(structure), hours)
      : sampledSets(offers, alternatives, hours, sample, seed);
  function* frames(): Generator<Frame> {
    for (const [from, to] of runsOf(sample.households, sets.size)) {
      const set = sets.of(from, to);
      yield withInputs(jobFrame(structure, budget, set), [
        [utility.consumption, incomesAt(budget, set).consumption],
        [structure.offset, set.offsets],
      ]);
    }
  }
  const likelihood = formulaLikelihood({
    kind: alternatives === "exact" ? "integral" : "choice",
    formula: structure.logOdds,
    parameters: kernelParameters(structure.nodes, parameters),
    frames: frames(),
    weights: sample.weights,
    threads,
  });
  return {
    parameters,
    likelihood,
    design: sample,
    whenUndefined: `an undefined utility in the job that they chose (${utility.formula.place.describe()}). Most often their consumption is at or below zero, or below subsistence. Drop them with data.where, check nonlabor_income and the tax rules, or lower the subsistence level.`,
    review: ({ theta }) => review(structure, budget, chosen, theta),
  };
}

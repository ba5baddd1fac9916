// The two likelihoods as problems to maximize, each with what it has to say about an estimate.
import { approximationWarnings, dependsOnHours, type TaxSchedules } from "../../budget/schedules.js";
import type { ModelEstimate } from "../../estimation/maximum-likelihood.js";
import type { Parameter } from "../../estimation/parameters.js";
import type { Problem } from "../../estimation/problem.js";
import { combination } from "../../estimation/regression.js";
import { count, listSome } from "../../input/phrases.js";
import { faultAt } from "../../input/place.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { positionsWhere, rowsOf } from "../../survey/sample.js";
import type { ModelDiagnostics, ModelProblem, ProblemContext } from "../model.js";
import { binnedLikelihood } from "./binned-likelihood.js";
import { binnedData, equalBins, WAGE_STEPS, type WageGrid } from "./bins.js";
import type { BoundDagsvikSpec, DagsvikSample } from "./bound-spec.js";
import { bunchingShare, explainBunching } from "./bunching.js";
import { explainSatiation, workersOffOptimum } from "./diagnostics.js";
import { requireIdentified } from "./identification.js";
import { firstOrderLikelihood } from "./likelihood.js";
import { defaultBandwidth, isLinear, marginsOf, observedSchedules } from "./margins.js";
import { type NamedParameters, parametersByName, tasteSd } from "./parameters.js";
import { bandwidthFits, explainSensitivity } from "./sensitivity.js";
import { safeLeisurePower, startingParameters, wageRegression } from "./starts.js";
import { preferencesOf } from "./utility.js";

interface EstimationInputs {
  readonly boundSpec: BoundDagsvikSpec;
  readonly households: DagsvikSample;
  readonly schedules: TaxSchedules;
  readonly context: ProblemContext;
}

function countWorkers({ hours }: DagsvikSample): number {
  return hours.reduce((total, worked) => total + Number(worked > 0), 0);
}

/** Adds what holds for both likelihoods to one's own diagnostics. */
function withCommonDiagnostics(
  { households, schedules }: EstimationInputs,
  { theta }: ModelEstimate,
  own: ModelDiagnostics,
): ModelDiagnostics {
  const workers = countWorkers(households);
  const named = (values: Vector): NamedParameters<number> => parametersByName(values, households);
  const everyoneWorks =
    "Everyone in the sample works, and the likelihood takes that as their choice. If those who do not work were left out, the estimates are biased: keep them, with no wage.";
  return {
    ...own,
    warnings: [
      ...approximationWarnings(schedules, households.budget),
      ...(workers === households.hours.length ? [everyoneWorks] : []),
      ...explainSatiation(households, schedules, preferencesOf(named(theta), households.maxHours)),
      ...(own.warnings ?? []),
    ],
    diagnostics: { workers, ...own.diagnostics },
    derived: [
      { name: "taste_sd", of: (values) => tasteSd(named(values)) },
      {
        name: "wage_taste_correlation",
        of: (values) => (named(values).control * named(values).sigmaWage) / tasteSd(named(values)),
      },
    ],
  };
}

const SMOOTHED_CALCULATOR =
  'Smoothing averages the tax over negative earnings too, where a calculator is continued straight and rules are not. Under a joint tax the estimates differ from those by rules. "likelihood: binned" needs no smoothing.';

function firstOrderProblem(setting: EstimationInputs): ModelProblem {
  const { boundSpec, households, schedules, context } = setting;
  const { budget } = households;
  if (budget.tax.formula && dependsOnHours(budget)) {
    throw faultAt(
      boundSpec.spec.place.at("tax_system"),
      `The tax${budget.workCosts ? " or work_costs" : ""} depends on hours of work, but first-order conditions need it to depend on earnings alone. Add "likelihood: binned".`,
    );
  }
  const problemAt = (smoothing: number): Problem => {
    const margins = marginsOf(households, schedules, smoothing);
    const power = safeLeisurePower(households, margins);
    const parameters = startingParameters(boundSpec, households, margins, power, context.applyUserSettings);
    requireIdentified(boundSpec, households, parameters);
    const likelihood = firstOrderLikelihood(households, margins, parameters, context.threads);
    return { parameters, likelihood, design: budget.sample };
  };
  const offOptimum = (smoothing: number, theta: Vector): number[] =>
    workersOffOptimum(
      households,
      schedules,
      smoothing,
      preferencesOf(parametersByName(theta, households), households.maxHours),
    );
  const bandwidth = isLinear(schedules) ? 0 : (boundSpec.spec.value.smoothing ?? defaultBandwidth(households));
  const problem = problemAt(bandwidth);
  const { parameters } = problem;

  function diagnose(estimate: ModelEstimate): ModelDiagnostics {
    const off = offOptimum(bandwidth, estimate.theta);
    const isWorthRefitting = bandwidth > 0 && parameters.some(({ fixed }) => !fixed);
    const fits = isWorthRefitting
      ? bandwidthFits(bandwidth, parameters, estimate, problemAt, (other, theta) => offOptimum(other, theta).length)
      : [];
    const share = `${off.length.toLocaleString("en-US")} of ${count(countWorkers(households), "worker")}`;
    const warning = `${share} (${rowsOf(budget.sample, off)}) would do better at other hours than those that meet their first-order condition. They are not at their global optimum, so the likelihood is wrong for this budget, and the estimates may be far off. Use "likelihood: binned".`;
    const ignored =
      'With "smoothing: 0" the likelihood ignores the kinks of the tax, and those who bunch at them. Remove it, or use "likelihood: binned".';
    const bunching = bunchingShare(households, schedules, parametersByName(estimate.theta, households));
    const smoothed =
      bandwidth > 0 ? `, on the tax smoothed with a bandwidth of ${bandwidth.toLocaleString("en-US")}` : "";
    return withCommonDiagnostics(setting, estimate, {
      warnings: [
        ...(off.length > 0 ? [warning] : []),
        ...(bandwidth > 0 && !budget.tax.formula ? [SMOOTHED_CALCULATOR] : []),
        ...(bandwidth === 0 && !isLinear(schedules) ? [ignored] : explainBunching(bunching)),
        ...explainSensitivity(fits, parameters, estimate),
      ],
      notes: [`First-order conditions${smoothed}. Not at their global optimum: ${share}.`],
      diagnostics: { workers_off_optimum: off.length, bunching, smoothing: bandwidth, smoothing_sensitivity: fits },
    });
  }
  return {
    ...problem,
    whenUndefined:
      'consumption at or below subsistence, or hours that no first-order condition explains: the marginal tax rate there is 100% or more, or falls so fast that utility is at a minimum. Check nonlabor_income and subsistence, or drop them with data.where; for the tax, raise "smoothing", start leisure_power lower, or use "likelihood: binned".',
    diagnose,
  };
}

/** The grid follows least squares among the workers, and the spec where it fixes the wage equation. */
function wageGridOf(households: DagsvikSample, parameters: readonly Parameter[]): WageGrid {
  const { wage, sigmaWage } = parametersByName(parameters, households);
  const { coefficients, sigma } = wageRegression(households);
  const centered = wage.every(({ fixed }) => fixed) ? wage.map(({ start }) => start) : coefficients;
  return {
    centers: combination(households.wageColumns, centered),
    step: (sigmaWage.fixed ? sigmaWage.start : sigma) / 2,
  };
}

/** The trapezoid rule needs a grid that spans the wage's density, and resolves how participation changes along it. */
function explainWageGrid(
  households: DagsvikSample,
  { centers, step }: WageGrid,
  named: NamedParameters<number>,
): string[] {
  const predicted = combination(households.wageColumns, named.wage);
  const notWorking = positionsWhere(centers.length, (i) => households.hours[i] === 0);
  const uncovered = notWorking.filter(
    (i) => Math.abs(predicted[i] - centers[i]) + 3 * named.sigmaWage > WAGE_STEPS * step,
  );
  const width = 1 / Math.hypot(1 / named.sigmaWage, (1 - named.control) / named.sigmaTaste);
  if (notWorking.length === 0 || (uncovered.length <= 0.01 * notWorking.length && width > 0.5 * step)) return [];
  return [
    "The sum over the unknown wages of those who do not work is inexact at these estimates: the wage equation is far from that of the workers alone, or sigma_taste is very small. Compare with the first-order likelihood.",
  ];
}

const DEFAULT_BINS = 10;

function binnedProblem(setting: EstimationInputs): ModelProblem {
  const { boundSpec, households, schedules, context } = setting;
  const { sample } = households.budget;
  const { bins = DEFAULT_BINS } = boundSpec.spec.value;
  const between = typeof bins === "number" ? equalBins(households, bins) : bins;
  const margins = marginsOf(households, schedules, defaultBandwidth(households));
  const parameters = startingParameters(boundSpec, households, margins, -3, context.applyUserSettings);
  requireIdentified(boundSpec, households, parameters);
  const wageGrid = wageGridOf(households, parameters);
  const data = binnedData(households, schedules, between, wageGrid);
  const likelihood = binnedLikelihood(data, parameters.length, context.threads);

  function diagnose(estimate: ModelEstimate): ModelDiagnostics {
    const named = parametersByName(estimate.theta, households);
    const { misreported = 0 } = named;
    // By Bayes's rule, m (1 + (1 - m) · score of m) is the probability that a worker's bin was reported at random.
    const scores = likelihood.contributions(estimate.theta).scores[parameters.length - 1];
    const off = positionsWhere(
      scores.length,
      (i) => households.hours[i] > 0 && misreported * (1 + (1 - misreported) * scores[i]) > 0.5,
    );
    const workers = countWorkers(households);
    const expected = misreported * workers;
    const share = `${off.length.toLocaleString("en-US")} of ${count(workers, "worker")}`;
    const warning = `${share} (${rowsOf(sample, off)}) have hours that hardly any taste makes a global optimum. They count as misreported, but are more than that share allows for. Estimate it with "misreported: {start: 0.05}" under parameters, or use wider bins.`;
    const shown = between.map((edge) => Number(edge.toPrecision(5)));
    return withCommonDiagnostics(setting, estimate, {
      warnings: [
        ...(off.length > expected + 3 * Math.sqrt(expected) ? [warning] : []),
        ...explainWageGrid(households, wageGrid, named),
      ],
      notes: [
        `Hours in ${count(between.length + 1, "bin")}${shown.length > 0 ? `, divided at ${listSome(shown, 20)}` : ""}.`,
        `Not at a global optimum: ${share}.`,
      ],
      diagnostics: { workers_off_optimum: off.length, bins: between },
    });
  }
  return {
    parameters,
    likelihood,
    design: sample,
    hessianStep: 0.3,
    nearEnough: 0.25,
    whenUndefined:
      'consumption at or below subsistence, or hours that have no probability at the start values. Check nonlabor_income and subsistence, or drop them with data.where; for the hours, give other starts, and keep "misreported" above 0.',
    diagnose,
  };
}

export function dagsvikProblem(
  boundSpec: BoundDagsvikSpec,
  households: DagsvikSample,
  context: ProblemContext,
): ModelProblem {
  const predicted = combination(households.wageColumns, wageRegression(households).coefficients);
  const setting = { boundSpec, households, schedules: observedSchedules(households, predicted), context };
  return boundSpec.spec.value.likelihood === "binned" ? binnedProblem(setting) : firstOrderProblem(setting);
}

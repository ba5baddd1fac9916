// What the model has to say about an estimate.
import { type Budget, choosers } from "../../budget/budget.js";
import { approximationWarnings } from "../../budget/schedules.js";
import type { ModelEstimate } from "../../estimation/maximum-likelihood.js";
import type { Parameter } from "../../estimation/parameters.js";
import { combination } from "../../estimation/regression.js";
import { count } from "../../input/phrases.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { weightedMean } from "../../numerics/statistics.js";
import { positionsWhere, rowsOf } from "../../survey/sample.js";
import type { ModelDiagnostics } from "../model.js";
import { checkJointWage } from "../wages/joint.js";
import type { BoundHausmanSpec } from "./bound-spec.js";
import type { BudgetSets } from "./lines.js";
import { type Coefficients, type CovariateColumns, coefficientsOf, tiltPlace } from "./parameters.js";
import { betaQuantile, spreadOf, type Taste, tasteOf } from "./taste.js";
import { LIKELIHOOD_WAGE_GRID, withMedianWages } from "./wage-nodes.js";

interface EstimationInputs {
  readonly boundSpec: BoundHausmanSpec;
  readonly budget: Budget;
  readonly sets: BudgetSets;
  readonly columns: CovariateColumns;
  readonly parameters: readonly Parameter[];
}

/**
 * A part of desired hours below this share of σ has vanished. A search that ran into trouble may stop short of that.
 */
const NEGLIGIBLE_SHARE = { converged: 0.02, otherwise: 0.1 } as const;

function degeneracies(
  { budget, sets, columns, parameters }: EstimationInputs,
  { alpha, tilt, precision, sigma }: Coefficients,
  { verdict, onBound }: ModelEstimate,
): string[] {
  const [tiltIsFree, precisionIsFree] = parameters.slice(tiltPlace(columns)).map(({ fixed }) => !fixed);
  const { lines, schedules } = sets;
  const { weights } = budget.sample;
  const taste = tasteOf(tilt, precision);
  const incomes = weights.map((_, i) => Math.abs(lines.incomes[lines.starts[i + 1] - 1]));
  const income = weightedMean(incomes, weights);
  if (!tiltIsFree && !precisionIsFree) return [];
  if (!(income > 0)) {
    return [
      "Degenerate: no household has any virtual income, so the income coefficient β multiplies nothing. Give nonlabor_income, a spouse's earnings or a tax with brackets; or use the tobit model.",
    ];
  }
  const negligible =
    sigma * NEGLIGIBLE_SHARE[verdict === "converged" && !onBound.includes(0) ? "converged" : "otherwise"];
  if (-taste.mean * income < negligible) {
    const isFlat = !parameters[0].fixed && alpha * weightedMean(schedules.wages, weights) < negligible;
    const [what, response] = isFlat
      ? ["net_wage and the income coefficient β have both", "rise with the net wage nor fall with income"]
      : ["the income coefficient β has", "fall with income"];
    return [
      `Degenerate: ${what} gone to zero, the edge of what the model allows. In these data hours ${isFlat ? "neither" : "do not"} ${response}, so the model's restrictions would decide every simulation. Try predicted wages, since a wage computed as earnings over hours biases net_wage down; or another sample or model.`,
    ];
  }
  if (tiltIsFree && precisionIsFree && spreadOf(taste) * income < negligible) {
    return [
      `Degenerate: the spread of the income coefficient β has gone to zero around ${taste.mean.toPrecision(3)}, so beta_precision grows without limit. Hold it with {fixed: value}.`,
    ];
  }
  return [];
}

function warningsOn({ boundSpec, budget, sets, columns }: EstimationInputs, { costs }: Coefficients): string[] {
  const { sample } = budget;
  const [{ hours }] = choosers(budget);
  const warnings = approximationWarnings(sets.schedules, budget);
  const beyond = positionsWhere(sample.households, (i) => hours[i] > boundSpec.maxHours);
  if (beyond.length > 0) {
    warnings.push(
      `${count(beyond.length, "household has", "households have")} hours above max_hours, ${boundSpec.maxHours} (${rowsOf(sample, beyond)}). The model puts the excess down to the error in hours. Raise max_hours if they could be chosen.`,
    );
  }
  const indices = costs.length > 0 ? combination(columns.costs, costs) : [];
  const small = positionsWhere(indices.length, (i) => indices[i] < columns.smallCosts[i]).length;
  if (small > 0) {
    warnings.push(
      `For ${count(small, "household")} the index of fixed costs is less than the pay for 2% of max_hours. The cost is then below the index, and counts as zero where the index is negative.`,
    );
  }
  return warnings;
}

/** The nodes of wages that are not seen were placed before the search, and must still cover their density. */
function wageGridWarnings({ boundSpec: { jointWage }, budget }: EstimationInputs, theta: Vector): string[] {
  if (!jointWage) return [];
  const [{ wages: centers, wageErrors }] = choosers(budget);
  const [{ wages: medians }] = choosers(withMedianWages(budget, jointWage, theta));
  const sigma = theta[theta.length - 1];
  const { spacing, eachSide } = LIKELIHOOD_WAGE_GRID;
  const unseen = positionsWhere(centers.length, (i) => (wageErrors?.[i] ?? 0) > 0);
  const uncovered = unseen.filter((i) => {
    const step = spacing * (wageErrors?.[i] ?? 0);
    return Math.abs(Math.log(medians[i] / centers[i])) + 3 * sigma > eachSide * step || sigma < step;
  });
  if (uncovered.length <= 0.01 * unseen.length) return [];
  return [
    `The sum over the wages that are not seen is inexact for ${count(uncovered.length, "household")}, because the wage equation has moved far from its start. Give the estimates of ${jointWage.worker}_wage as starts under "parameters", and estimate again.`,
  ];
}

/** Why a search may have failed. */
function convergenceHints({ budget: { sample }, sets: { lines } }: EstimationInputs): string[] {
  const withoutIncome = positionsWhere(sample.households, (i) => lines.incomes[lines.starts[i]] === 0);
  if (withoutIncome.length === 0 || withoutIncome.length === sample.households) return [];
  return [
    `${count(withoutIncome.length, "household has", "households have")} no income at all without work (${rowsOf(sample, withoutIncome)}). β does not affect whether they work, so their likelihood jumps as the other parameters move, which can stop the search. Count their transfers in nonlabor_income or benefits, or drop them with data.where.`,
  ];
}

const HESSIAN_NOTE =
  "This likelihood has many slight kinks, so in small samples errors from its Hessian tend to be too small. Publish those of --bootstrap.";

export function diagnosticsOf(setting: EstimationInputs, estimate: ModelEstimate): ModelDiagnostics {
  const { boundSpec, budget, sets, columns } = setting;
  const coefficients = coefficientsOf(columns, estimate.theta);
  const ofTaste =
    (measure: (taste: Taste) => number) =>
    (at: Vector): number => {
      const { tilt, precision } = coefficientsOf(columns, at);
      return measure(tasteOf(tilt, precision));
    };
  const wage = boundSpec.jointWage && checkJointWage(boundSpec.jointWage, setting.parameters, budget.sample);
  const treatment = boundSpec.isConvexified ? "are replaced by their convex hulls" : "are used as they are";
  return {
    failures: [...(wage?.failures ?? []), ...degeneracies(setting, coefficients, estimate)],
    warnings: [
      ...warningsOn(setting, coefficients),
      ...(wage?.warnings ?? []),
      ...wageGridWarnings(setting, estimate.theta),
      ...(estimate.verdict === "converged" ? [] : convergenceHints(setting)),
    ],
    derived: [
      { name: "mu", of: ofTaste(({ tilt, precision }) => tilt / precision) },
      { name: "sigma_beta", of: ofTaste(({ precision }) => 1 / Math.sqrt(precision)) },
      { name: "beta_mean", of: ofTaste(({ mean }) => mean) },
      { name: "beta_sd", of: ofTaste(spreadOf) },
      { name: "beta_median", of: ofTaste((taste) => betaQuantile(taste, 0.5)) },
    ],
    diagnostics: { non_convex_budgets: sets.nonConvex },
    notes: [
      ...(setting.parameters.some(({ fixed }) => !fixed) ? [HESSIAN_NOTE] : []),
      ...(coefficients.precision === 0
        ? ["With beta_precision at 0 the income coefficient is exponential, and mu and sigma_beta are infinite."]
        : []),
      ...(sets.nonConvex > 0
        ? [`The budget sets that are not convex, ${sets.nonConvex} of ${budget.sample.households}, ${treatment}.`]
        : []),
    ],
  };
}

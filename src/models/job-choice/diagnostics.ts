// The job-choice model's own diagnostics of an estimate.
import { type Budget, choosers, incomesAt } from "../../budget/budget.js";
import { derivative } from "../../formula/derivative.js";
import { apply } from "../../formula/graph.js";
import { count } from "../../input/phrases.js";
import { vectorFunction } from "../../kernel/evaluate.js";
import { withInputs } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { sum, weightedMean } from "../../numerics/statistics.js";
import { classShares, membershipIn } from "../latent-classes/shares.js";
import { CLASS } from "../latent-classes/spec.js";
import type { ModelDiagnostics } from "../model.js";
import { type BoundJobChoiceSpec, jobFrame, valuesAt } from "./bound-spec.js";
import { haltonTypes } from "./household-types.js";
import { chosenJobs } from "./likelihood.js";
import { withJointWages } from "./wages.js";

const TASTE_DRAWS = 16;

/** The weighted share of households for whom, in the job they chose, more consumption would be worse. */
function shareSatiated(boundSpec: BoundJobChoiceSpec, surveyed: Budget, theta: Vector): number {
  const { utility, tastes, classes, nodes } = boundSpec;
  const { formula, consumption } = utility;
  const { shocks } = tastes;
  const { rows, weights } = surveyed.sample;
  const budget = withJointWages(boundSpec, surveyed, valuesAt(boundSpec, theta));
  const chosen = chosenJobs(boundSpec, budget);
  const frame = withInputs(jobFrame(boundSpec, budget, chosen), [
    [consumption, incomesAt(budget, chosen).netOfWorkCosts],
    ...nodes.map((node, k) => [node, theta[k]] as const),
  ]);
  const compute = vectorFunction([apply("spread", derivative(formula.value, consumption))]);
  const byClass = classes ? classShares(classes, membershipIn(classes, rows), theta) : [weights.map(() => 1)];
  const shares = haltonTypes(shocks.length, shocks.length > 0 ? TASTE_DRAWS : 1).flatMap((type) => {
    const drawn = shocks.map((shock, k) => [shock, Float64Array.from(rows, (row) => type.normal(k, row))] as const);
    return byClass.map((members, k) => {
      const [slopes] = compute(withInputs(frame, [...drawn, [CLASS, members.map(() => k)]]));
      const satiated = slopes.map((slope, i) => (slope < 0 ? members[i] : 0));
      return type.share * weightedMean(satiated, weights);
    });
  });
  return sum(shares);
}

function nonWorkerWarnings({ offers }: BoundJobChoiceSpec, budget: Budget): string[] {
  return choosers(budget).flatMap(({ name, hours }, k) => {
    const nonWorkers = offers[k].points || offers[k].availability ? 0 : hours.filter((h) => h === 0).length;
    return nonWorkers === 0
      ? []
      : [
          `"${name}" does not work in ${count(nonWorkers, "household")}, but with offers.range alone exactly zero hours have zero probability, and simulation will put everyone to work. Add offers.availability, use offers.points with a 0, or keep only workers with data.where.`,
        ];
  });
}

/** Observed hours go to the nearest point however far it is, which hides points that do not suit the survey. */
function pointWarnings({ offers }: BoundJobChoiceSpec, budget: Budget): string[] {
  return choosers(budget).flatMap(({ name, hours }, k) => {
    const { points } = offers[k];
    if (!points) return [];
    const worked = hours.filter((h) => h > 0);
    const nonWorkers = hours.length - worked.length;
    const far = worked.filter((h) => !points.some((point) => point >= h / 2 && point <= 2 * h)).length;
    if (far > worked.length / 2) {
      return `The hours of "${name}" are far from every one of offers.points in ${count(far, "household")}. Give both for the same period, such as a week or a year.`;
    }
    if (nonWorkers > 0 && points[0] > 0) {
      return `"${name}" does not work in ${count(nonWorkers, "household")}, but is counted at ${points[0]} hours there, the lowest of offers.points. Add 0 to the points, or keep only workers with data.where.`;
    }
    if (points[0] === 0 && worked.length >= 50 && nonWorkers === 0) {
      return `offers.points lets "${name}" choose 0 hours, but everyone in the sample works, which biases the estimates if non-workers were left out. Remove 0 from the points, or keep the non-workers and impute their wages.`;
    }
    return [];
  });
}

export function diagnoseChoices(
  boundSpec: BoundJobChoiceSpec,
  budget: Budget,
  theta: Vector,
): Required<Pick<ModelDiagnostics, "diagnostics" | "notes" | "warnings">> {
  const share = shareSatiated(boundSpec, budget, theta);
  const finding = `Marginal utility of consumption is negative for ${share > 0 && share < 0.001 ? "under 0.1" : (100 * share).toFixed(1)}% of households.`;
  const remedy = boundSpec.classes
    ? "Bound the coefficient on consumption with {lower: 0}, leave it out of classes.parameters, or lower classes.count."
    : boundSpec.tastes.shocks.length > 0
      ? "Try box-cox utility, with a log-normal coefficient on consumption if that is random."
      : boundSpec.utility.form === "box-cox"
        ? 'Check that the wage is pay for one hour and that nonlabor_income leaves out the workers\' earnings. Wages that are earnings over hours can also cause it: try impute_wage in two stages, with "for: everyone".'
        : "Try another utility, such as box-cox.";
  const satiation = `${finding} They would prefer less income, so their responses and welfare cannot be trusted. ${remedy}`;
  return {
    diagnostics: { negative_marginal_utility: share },
    notes: [finding],
    warnings: [
      ...nonWorkerWarnings(boundSpec, budget),
      ...pointWarnings(boundSpec, budget),
      ...(share > 0 ? [satiation] : []),
    ],
  };
}

// The derivatives of method 1's expectations in θ. Those in all parameters are computed together, once for each budget.
import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { memoize } from "../../numerics/memoize.js";
import { runsOf } from "../../survey/sample.js";
import type { Choices, Expectations, Welfare } from "../behavior.js";
import { welfareByHousehold } from "../household-welfare.js";
import { JOBS_EACH } from "./behavior.js";
import { addDesiredDerivatives, addObservedDerivatives, SignedHours } from "./hours-derivatives.js";
import type { HausmanHouseholds } from "./households.js";
import { INTEGRATION_RULES, populationDistribution } from "./integration.js";
import { breaksOf, cellGrid } from "./observed-hours.js";
import { BY, type ParameterDirection } from "./parameters.js";
import type { LocalOptimum } from "./partition.js";
import { deadweightLoss, expectedWelfare, taxAt } from "./welfare.js";
import type { WelfareDerivatives } from "./welfare-derivatives.js";

/** Jobs with `BY.count` signed weights each. */
interface WeightedJobs {
  readonly jobs: Jobs;
  readonly weights: Float64Array;
}

const points = new SignedHours();

function collectJobs(households: number, add: (i: number) => void): WeightedJobs[] {
  return Array.from(runsOf(households, JOBS_EACH), ([from, to]) => {
    const starts = new Int32Array(to - from + 1);
    points.length = 0;
    for (let i = from; i < to; i++) {
      add(i);
      starts[i - from + 1] = points.length;
    }
    const jobs = { from, households: to - from, starts, hours: [points.hours.slice(0, points.length)] };
    return { jobs, weights: points.weights.slice(0, BY.count * points.length) };
  });
}

function choicesAlong({ by, factors }: ParameterDirection, { jobs, weights }: WeightedJobs): Choices {
  const { from, households, starts } = jobs;
  const probabilities = new Float64Array(starts[households]);
  for (let i = 0; i < households; i++) {
    const factor = factors ? factors[from + i] : 1;
    for (let j = starts[i]; j < starts[i + 1]; j++) probabilities[j] = factor * weights[BY.count * j + by];
  }
  return { ...jobs, probabilities };
}

function valuesAlong({ by, factors }: ParameterDirection, derivatives: Float64Array): Float64Array {
  const values = new Float64Array(derivatives.length / BY.count);
  for (let i = 0; i < values.length; i++) values[i] = (factors ? factors[i] : 1) * derivatives[BY.count * i + by];
  return values;
}

interface WelfareWithDerivatives {
  readonly levels: Welfare;
  readonly derivatives: WelfareDerivatives;
}

export interface HausmanDerivatives {
  along(direction: ParameterDirection): Expectations;
  /** Welfare at the fine resolution. It comes from the same integrals as its derivatives, so they are computed once. */
  readonly fineWelfare: Pick<Expectations, "welfare" | "measures">;
}

export function hausmanDerivatives(households: HausmanHouseholds): HausmanDerivatives {
  const { fine } = INTEGRATION_RULES;
  const { boundSpec, survey, setsOf, on, sigma, taste } = households;
  const { households: count, rows } = survey.sample;
  const betas = populationDistribution(taste);
  const width = INTEGRATION_RULES.coarse.cellWidth * boundSpec.maxHours;
  const blank = (): Float64Array => new Float64Array(BY.count * count);

  const observed = memoize((budget: Budget) => {
    const { lines, schedules } = setsOf(budget);
    const problemOf = on(lines);
    return collectJobs(count, (i) =>
      addObservedDerivatives(points, problemOf(i), sigma, cellGrid(breaksOf(schedules, i), width, rows[i])),
    );
  });
  /** With the derivatives of the mean of net tax at desired hours, by household. */
  const desired = memoize((budget: Budget) => {
    const untaxed = households.untaxed(budget);
    const [problemOf, taxes] = [on(setsOf(budget).lines), blank()];
    const runs = collectJobs(count, (i) => {
      const problem = problemOf(i);
      const first = points.length;
      const optima: LocalOptimum[] = [];
      addDesiredDerivatives(points, problem, optima);
      const taxWithoutWork = untaxed.lines.withoutWork[i] - problem.lines.withoutWork[i];
      for (let n = 0, j = first; n < optima.length; n++, j++) {
        const tax = taxAt(problem, untaxed, optima[n], points.hours[j]) - taxWithoutWork;
        for (let by = 0; by < BY.count; by++) taxes[BY.count * i + by] += points.weights[BY.count * j + by] * tax;
      }
    });
    return { runs, taxes };
  });
  const losses = memoize((budget: Budget) => {
    const untaxed = households.untaxed(budget);
    const [own, withoutTax, sums] = [on(setsOf(budget).lines), on(untaxed.lines), blank()];
    const levels = survey.sample.weights.map((_, i) =>
      deadweightLoss(own(i), withoutTax(i), untaxed, betas, fine, sums),
    );
    return { levels, sums };
  });
  const byThreshold = memoize((_: Budget) => memoize((_: Budget) => new Map<number, WelfareWithDerivatives>()));

  function welfareOf(baseline: Budget, reform: Budget, threshold: number): WelfareWithDerivatives {
    const cache = byThreshold(baseline)(reform);
    const known = cache.get(threshold);
    if (known) return known;
    const derivatives = { variation: blank(), winners: blank(), losers: blank() };
    const [before, after] = [on(setsOf(baseline).lines), on(setsOf(reform).lines)];
    const levels = welfareByHousehold(count, (i) =>
      expectedWelfare(before(i), after(i), betas, fine, threshold, derivatives),
    );
    cache.set(threshold, { levels, derivatives });
    return { levels, derivatives };
  }

  function along(direction: ParameterDirection): Expectations {
    function welfare(baseline: Budget, reform: Budget, threshold: number): Welfare {
      const all = welfareOf(baseline, reform, threshold).derivatives;
      const [variation, winners, losers] = [all.variation, all.winners, all.losers].map((own) =>
        valuesAlong(direction, own),
      );
      return { variation, winners, losers };
    }
    return {
      choices: (budget) => observed(budget).map((run) => choicesAlong(direction, run)),
      desiredChoices: (budget) => desired(budget).runs.map((run) => choicesAlong(direction, run)),
      welfare,
      equivalentVariation: (baseline, reform) => welfare(baseline, reform, Infinity).variation,
      measures(budget): Record<string, Float64Array> {
        const taxes = valuesAlong(direction, desired(budget).taxes);
        return { deadweight_loss: valuesAlong(direction, losses(budget).sums).map((sum, i) => -sum - taxes[i]) };
      },
    };
  }

  return {
    along,
    fineWelfare: {
      welfare(baseline, reform, threshold): Welfare {
        const { variation, winners, losers } = welfareOf(baseline, reform, threshold).levels;
        return { variation: variation.slice(), winners: winners.slice(), losers: losers.slice() };
      },
      measures: (budget) => ({ deadweight_loss: losses(budget).levels.slice() }),
    },
  };
}

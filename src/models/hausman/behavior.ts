import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { withoutTax } from "../../budget/scenario.js";
import { netTaxAt } from "../../budget/schedules.js";
import { evenStarts } from "../../kernel/frame.js";
import { GOLDEN } from "../../numerics/golden.js";
import { randomStream } from "../../numerics/random.js";
import { runsOf, type Sample } from "../../survey/sample.js";
import type { Behavior, Choices, Draws, Resolution } from "../behavior.js";
import type { BoundHausmanSpec, HausmanPreferences } from "./bound-spec.js";
import { bestChoice, compensation } from "./choice.js";
import { atOneTaste, type Effort, overAllTastes, type Texture } from "./integration.js";
import { type BudgetLines, type BudgetSets, type ChoiceProblem, untaxedLines } from "./lines.js";
import { addErrors, breaksOf, type HoursDistribution } from "./observed-hours.js";
import { betaQuantile } from "./taste.js";

/** Hausman's (1981) four ways to treat the income coefficient and the error in hours. */
export const METHODS = [
  "averages over the income coefficient and the error in hours",
  "averages over the income coefficient, and draws each household's error in hours once",
  "averages over the income coefficient, with no error in hours",
  "gives everybody the mean income coefficient, with no error in hours",
] as const;

const EFFORT: Readonly<Record<Resolution, Effort & { readonly cells: number }>> = {
  fine: { depth: 14, nodes: 1.6, fewest: 3, halvings: 20, kinked: { depth: 14, nodes: 4, fewest: 6 }, cells: 24 },
  coarse: { depth: 7, nodes: 1.1, fewest: 2, halvings: 6, kinked: { depth: 7, nodes: 1.1, fewest: 2 }, cells: 4 },
};

/** About as many jobs as a household's choices hold. */
const JOBS_EACH = 64;

export interface EstimationInputs {
  readonly boundSpec: BoundHausmanSpec;
  readonly sample: Sample;
  readonly setsOf: (budget: Budget) => BudgetSets;
}

function withError(desired: number, error: number): number {
  return desired > 0 ? Math.max(0, desired + error) : 0;
}

export function hausmanBehavior(
  setting: EstimationInputs,
  preferences: HausmanPreferences,
  resolution: Resolution,
  method = 1,
): Behavior {
  if (METHODS[method - 1] === undefined) throw new Error(`Hausman's model has no method ${method}.`);
  const { boundSpec, sample, setsOf } = setting;
  const { alpha, sigma, taste, intercepts, fixedCosts } = preferences;
  const effort = EFFORT[resolution];
  const averager = method === 4 ? atOneTaste(taste.mean) : overAllTastes(taste, effort);
  const on = (lines: BudgetLines, household: number): ChoiceProblem => ({
    alpha,
    intercept: intercepts[household],
    lines,
    household,
    fixedCost: fixedCosts[household],
    lumpSum: 0,
  });
  /** A household's one error, under the methods that do not average over it. */
  const errorOf = (i: number): number =>
    method === 2 ? sigma * randomStream(boundSpec.seed, "hours error", sample.rows[i]).normal() : 0;
  const byHousehold = (value: (i: number) => number): Float64Array => intercepts.map((_, i) => value(i));

  function* observed(
    { schedules }: BudgetSets,
    desire: (i: number, texture: Texture) => HoursDistribution,
  ): Generator<Choices> {
    for (const [from, to] of runsOf(sample.households, JOBS_EACH)) {
      const starts = new Int32Array(to - from + 1);
      const run: HoursDistribution = { hours: [], probabilities: [] };
      for (let i = from; i < to; i++) {
        const error = errorOf(i);
        if (method === 1) {
          const offset = ((sample.rows[i] + 1) * GOLDEN) % 1;
          const grid = { breaks: breaksOf(schedules, i), cells: effort.cells, offset };
          addErrors(run, desire(i, { sigma, breaks: [], least: 0 }), sigma, grid);
        } else {
          const breaks = error === 0 ? [] : [0, ...breaksOf(schedules, i)].map((hours) => hours - error);
          const { hours, probabilities } = desire(i, { sigma, breaks, least: Math.max(0, -error) });
          for (const desired of hours) run.hours.push(withError(desired, error));
          run.probabilities.push(...probabilities);
        }
        starts[i - from + 1] = run.hours.length;
      }
      const [hours, probabilities] = [new Float64Array(run.hours), new Float64Array(run.probabilities)];
      yield { from, households: to - from, starts, hours: [hours], probabilities };
    }
  }

  function drawsOn(from: number, to: number, count: number, seed: number): Draws {
    const [betas, errors] = [new Float64Array((to - from) * count), new Float64Array((to - from) * count)];
    for (let i = from, j = 0; i < to; i++) {
      const random = randomStream(seed, "hausman draws", sample.rows[i]);
      for (let draw = 0; draw < count; draw++, j++) {
        const [share, normal] = [random.uniform(), random.normal()];
        betas[j] = method === 4 ? taste.mean : betaQuantile(taste, share);
        errors[j] = method === 1 ? sigma * normal : errorOf(i);
      }
    }
    const householdOf = (j: number): number => from + Math.floor(j / count);
    return {
      choose(budget: Budget): Jobs {
        const { lines } = setsOf(budget);
        const hours = betas.map((beta, j) => withError(bestChoice(on(lines, householdOf(j)), beta).hours, errors[j]));
        return { from, households: to - from, starts: evenStarts(to - from, count), hours: [hours] };
      },
      equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
        const [before, after] = [setsOf(baseline).lines, setsOf(reform).lines];
        return betas.map((beta, j) => {
          const { level } = bestChoice(on(after, householdOf(j)), beta);
          return compensation(on(before, householdOf(j)), beta, level).sum;
        });
      },
    };
  }

  return {
    choices(budget: Budget): Iterable<Choices> {
      const sets = setsOf(budget);
      return observed(sets, (i, texture) => averager.desired(on(sets.lines, i), texture));
    },
    ...(method <= 2 && { desiredChoices: hausmanBehavior(setting, preferences, resolution, 3).choices }),
    compensatedChoices(baseline: Budget, budget: Budget): Iterable<Choices> {
      const [{ lines }, sets] = [setsOf(baseline), setsOf(budget)];
      return observed(sets, (i, texture) => averager.compensated(on(lines, i), on(sets.lines, i), texture));
    },
    equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
      const [before, after] = [setsOf(baseline).lines, setsOf(reform).lines];
      return byHousehold((i) => averager.mean(on(after, i), on(before, i), (sum) => sum));
    },
    *draws(count: number, seed: number): Generator<Draws> {
      for (const [from, to] of runsOf(sample.households, count)) yield drawsOn(from, to, count, seed);
    },
    /** Deadweight loss: the sum that the household would give up, untaxed, to be as badly off, less its net tax. */
    measures(budget: Budget): Record<string, Float64Array> {
      const { lines, schedules } = setsOf(budget);
      // Work costs are no tax: the household would have them without one too.
      const costs = budget.workCosts && setsOf(withoutTax(budget));
      const untaxed = costs?.lines ?? untaxedLines(schedules, boundSpec.maxHours);
      const loss = (i: number): number =>
        averager.mean(on(lines, i), on(untaxed, i), (sum, hours, consumption) => {
          const earnings = schedules.wages[i] * hours;
          const gross = schedules.otherIncome[i] + earnings - (costs ? netTaxAt(costs.schedules, i, earnings) : 0);
          return -sum - (gross - consumption - (hours > 0 ? fixedCosts[i] : 0));
        });
      return { deadweight_loss: byHousehold(loss) };
    },
  };
}

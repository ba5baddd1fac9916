// How households choose on a budget, and what a change of budget is worth to them.
import type { Budget } from "../../budget/budget.js";
import { randomStream } from "../../numerics/random.js";
import { runsOf } from "../../survey/sample.js";
import type { Behavior, Choices, Resolution, Welfare } from "../behavior.js";
import { welfareByHousehold } from "../household-welfare.js";
import { hausmanDraws } from "./draws.js";
import type { HausmanHouseholds } from "./households.js";
import {
  compensatedDesiredHours,
  desiredHoursNodes,
  INTEGRATION_RULES,
  ONE_NODE,
  pointMass,
  populationDistribution,
} from "./integration.js";
import type { BudgetSets } from "./lines.js";
import { addErrors, breaksOf, cellGrid, type HoursDistribution, withError } from "./observed-hours.js";
import { betaQuantile } from "./taste.js";
import { deadweightLoss, expectedWelfare } from "./welfare.js";

/** Hausman's (1981) four ways to treat the income coefficient and the error in hours. */
export const METHODS = [
  "averages over the income coefficient and the error in hours",
  "averages over the income coefficient, and draws each household's error in hours once",
  "averages over the income coefficient, with no error in hours",
  "gives everybody the mean income coefficient, with no error in hours",
] as const;

/** About as many jobs as a household's choices hold. */
export const JOBS_EACH = 32;

/** The choices that `add` appends for each household in turn. */
export function* collectChoices(
  households: number,
  add: (i: number, run: HoursDistribution) => void,
): Generator<Choices> {
  for (const [from, to] of runsOf(households, JOBS_EACH)) {
    const starts = new Int32Array(to - from + 1);
    const run: HoursDistribution = { hours: [], probabilities: [] };
    for (let i = from; i < to; i++) {
      add(i, run);
      starts[i - from + 1] = run.hours.length;
    }
    const [hours, probabilities] = [new Float64Array(run.hours), new Float64Array(run.probabilities)];
    yield { from, households: to - from, starts, hours: [hours], probabilities };
  }
}

export function appendHours(run: HoursDistribution, { hours, probabilities }: HoursDistribution): void {
  for (let n = 0; n < hours.length; n++) {
    run.hours.push(hours[n]);
    run.probabilities.push(probabilities[n]);
  }
}

export function hausmanBehavior(households: HausmanHouseholds, resolution: Resolution, method: number): Behavior {
  if (METHODS[method - 1] === undefined) throw new Error(`Hausman's model has no method ${method}.`);
  const { boundSpec, survey, setsOf, on, sigma, taste } = households;
  const { sample } = survey;
  const rule = INTEGRATION_RULES[resolution];
  const betas = method === 4 ? pointMass(taste.mean) : populationDistribution(taste);
  /** A household's one error, under the methods that do not average over it. */
  const errorOf = (i: number): number =>
    method === 2 ? sigma * randomStream(boundSpec.seed, "hours error", sample.rows[i]).normal() : 0;

  /** `desire` gives desired hours. With one error, the tax has its kinks and jumps at the desired hours `breaks`. */
  function withErrors(
    { schedules }: BudgetSets,
    desire: (i: number, breaks: readonly number[], least: number) => HoursDistribution,
  ): Generator<Choices> {
    return collectChoices(sample.households, (i, run) => {
      if (method === 1) {
        const grid = cellGrid(breaksOf(schedules, i), rule.cellWidth * boundSpec.maxHours, sample.rows[i]);
        const first = run.hours.length;
        run.hours.push(0);
        run.probabilities.push(1);
        run.probabilities[first] = Math.max(0, 1 - addErrors(run, desire(i, [], 0), sigma, grid));
        return;
      }
      const error = errorOf(i);
      const breaks = error === 0 ? [] : [0, ...breaksOf(schedules, i)].map((hours) => hours - error);
      const { hours, probabilities } = desire(i, breaks, Math.max(0, -error));
      appendHours(run, { hours: hours.map((desired) => withError(desired, error)), probabilities });
    });
  }

  /** Earnings and tax are linear in β on each interval, so one node at its mean gives their expectations. */
  function desiredChoices(budget: Budget): Generator<Choices> {
    const problemOf = on(setsOf(budget).lines);
    const accuracy = boundSpec.isConvexified ? rule : ONE_NODE;
    return collectChoices(sample.households, (i, run) =>
      appendHours(run, desiredHoursNodes(problemOf(i), betas, accuracy, sigma)),
    );
  }

  function welfare(baseline: Budget, reform: Budget, threshold: number): Welfare {
    const [before, after] = [on(setsOf(baseline).lines), on(setsOf(reform).lines)];
    return welfareByHousehold(sample.households, (i) => expectedWelfare(before(i), after(i), betas, rule, threshold));
  }

  return {
    choices(budget: Budget): Iterable<Choices> {
      const sets = setsOf(budget);
      const problemOf = on(sets.lines);
      return withErrors(sets, (i, breaks) => desiredHoursNodes(problemOf(i), betas, rule, sigma, breaks));
    },
    ...(method <= 2 && { desiredChoices }),
    compensatedChoices(baseline: Budget, budget: Budget): Iterable<Choices> {
      const sets = setsOf(budget);
      const [own, other] = [on(setsOf(baseline).lines), on(sets.lines)];
      return withErrors(sets, (i, _, least) =>
        compensatedDesiredHours(own(i), other(i), betas, rule, { sigma, least }),
      );
    },
    welfare,
    equivalentVariation: (baseline, reform) => welfare(baseline, reform, Infinity).variation,
    draws: (count, seed) =>
      hausmanDraws(households, count, seed, (i, random) => {
        const [share, normal] = [random.uniform(), random.normal()];
        return [method === 4 ? taste.mean : betaQuantile(taste, share), method === 1 ? sigma * normal : errorOf(i)];
      }),
    measures(budget: Budget): Record<string, Float64Array> {
      const untaxed = households.untaxed(budget);
      const [own, withoutTax] = [on(setsOf(budget).lines), on(untaxed.lines)];
      return {
        deadweight_loss: sample.weights.map((_, i) => deadweightLoss(own(i), withoutTax(i), untaxed, betas, rule)),
      };
    },
  };
}

// The behavior of households whose wages and tastes are conditioned on their observed jobs.
import { type Budget, choosers, observedJobs } from "../../budget/budget.js";
import { lazy, memoize } from "../../numerics/memoize.js";
import type { RandomStream } from "../../numerics/random.js";
import type { Behavior, Choices, Welfare } from "../behavior.js";
import { certainWelfare, gainsInJobs, welfareByHousehold } from "../household-welfare.js";
import { choicesOnGrid, welfareOnGrid } from "./behavior.js";
import { type CalibratedWorkers, exactChoices, exactWorkers } from "./calibrated-workers.js";
import { nonWorkerTypes } from "./calibration.js";
import { dagsvikDraws, type OffGridHouseholds } from "./draws.js";
import type { DagsvikHouseholds, WageType } from "./households.js";
import { JobList } from "./job-list.js";
import { tasteQuantile } from "./tastes.js";

/** Non-workers choose on the grid of hours, as without calibration. The unexplained stay as they are. */
export function calibratedDagsvikBehavior(
  households: DagsvikHouseholds,
  survey: Budget,
  workers: CalibratedWorkers,
): Behavior {
  const [{ hours, wages }] = choosers(survey);
  const types = nonWorkerTypes(households, survey);
  const typesOf = (i: number): WageType[] => types[i];
  const unexplained = hours.map((_, i) => Number(types[i].length === 0 && !workers.has(i)));
  const gainsAsObserved = memoize((baseline: Budget) =>
    memoize((reform: Budget) => gainsInJobs(baseline, reform, observedJobs(survey))),
  );

  function welfare(baseline: Budget, reform: Budget, threshold: number): Welfare {
    const { variation, winners, losers } = welfareOnGrid(households, typesOf, baseline, reform, threshold);
    return welfareByHousehold(hours.length, (i) => {
      if (unexplained[i]) return certainWelfare(gainsAsObserved(baseline)(reform)[i], threshold);
      if (workers.has(i)) return workers.welfare(baseline, reform, i, threshold);
      return { variation: variation[i], winners: winners[i], losers: losers[i] };
    });
  }

  /** Draws choose exactly, so they need exact tastes at any resolution. */
  const drawnWorkers = lazy(() => (households.resolution === "fine" ? workers : exactWorkers(households, survey)));
  const exact = exactChoices(households);
  const offGrid: OffGridHouseholds = {
    has: (i) => types[i].length === 0,
    wages,
    hours: (budget, i, logTaste) => (drawnWorkers().has(i) ? exact.hours(budget, i, logTaste) : hours[i]),
    variation: (baseline, reform, i, logTaste) =>
      drawnWorkers().has(i) ? exact.variation(baseline, reform, i, logTaste) : gainsAsObserved(baseline)(reform)[i],
  };

  /** A non-worker's wage is drawn from among its nodes. */
  function draw(i: number, random: RandomStream): readonly [number, number] {
    const own = types[i];
    if (own.length === 0) return [0, drawnWorkers().has(i) ? drawnWorkers().quantile(i, random.uniform()) : 0];
    let n = 0;
    for (let left = random.uniform(); n + 1 < own.length && left > own[n].probability; n++) left -= own[n].probability;
    return [households.wageRule.nodes[own[n].node], tasteQuantile(own[n].tastes, random.uniform())];
  }

  return {
    unexplained,
    *choices(budget: Budget): Generator<Choices> {
      yield* choicesOnGrid(households, typesOf, budget);
      const jobs = new JobList();
      for (let i = 0; i < hours.length; i++) {
        if (unexplained[i]) jobs.add(hours[i], wages[i], 1);
        else if (workers.has(i)) workers.addJobs(jobs, budget, i);
        jobs.endHousehold();
        if (jobs.isFull || i + 1 === hours.length) yield jobs.take();
      }
    },
    compensatedChoices(): never {
      throw new Error("A calibrated behavior has no compensated choices.");
    },
    welfare,
    equivalentVariation: (baseline, reform) => welfare(baseline, reform, Infinity).variation,
    draws: (count, seed) => dagsvikDraws(households, count, seed, draw, offGrid),
  };
}

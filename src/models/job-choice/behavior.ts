// How households choose among the jobs on offer, and what a change of budget is worth to them.
import { type Budget, choosers } from "../../budget/budget.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { lazy, memoize } from "../../numerics/memoize.js";
import { runsOf } from "../../survey/sample.js";
import type { Behavior, Choices, Draws, Expectations, Resolution, Welfare } from "../behavior.js";
import type { Economy } from "../model.js";
import {
  asObserved,
  type CalibratedChoice,
  calibratedChoice,
  calibratedProbabilities,
  calibratedVariations,
} from "./calibration.js";
import { probabilityDerivatives, welfareDerivatives, withShareDerivatives } from "./derivatives.js";
import { jobChoiceDraws } from "./draws.js";
import { availableOdds, type ChoiceOdds, logitProbabilities } from "./odds.js";
import { nearestOffer } from "./offers.js";
import { type Quadrature, quadratureFor } from "./quadrature.js";
import { type JobChoiceStructure, offersAt, valuesAt } from "./structure.js";
import { type WeightedChoice, weightedChoice, withPriorShares } from "./type-shares.js";
import {
  addByHousehold,
  addWinnersAndLosers,
  type BudgetChange,
  budgetChange,
  compensatedProbabilities,
  expectedVariations,
  type GridSteps,
  higherOdds,
  welfareByType,
} from "./welfare.js";

/** A run of households at one θ. */
interface Run extends WeightedChoice {
  readonly calibrated?: CalibratedChoice;
  probabilities(budget: Budget): Float64Array;
  change(from: Budget, to: Budget): BudgetChange;
}

/** The points of the integrals over the untaxed sum. */
interface WelfareGrids {
  readonly variation: GridSteps;
  readonly compensated: number;
  readonly calibrated: number;
}

/** Few jobs put sharp kinks in the integrands, which take more points than the smooth ones of many jobs. */
function gridsFor({ jobsEach }: Quadrature, resolution: Resolution): WelfareGrids {
  if (resolution === "coarse") return { variation: 4, compensated: 8, calibrated: 4 };
  return jobsEach <= 200
    ? { variation: { scale: 32, choices: [2, 4, 8, 16, 32, 48] }, compensated: 48, calibrated: 16 }
    : { variation: { scale: 12, choices: [2, 4, 8, 16] }, compensated: 16, calibrated: 8 };
}

function runOf({ choice, shareScores }: WeightedChoice, calibrated?: CalibratedChoice): Run {
  const under = (budget: Budget): ReturnType<ChoiceOdds["under"]> =>
    availableOdds(choice, budget, calibrated?.responding);
  const changes = memoize((to: Budget) => memoize((from: Budget) => budgetChange(choice, under(from), under(to))));
  return {
    choice,
    shareScores,
    calibrated,
    probabilities: memoize((budget: Budget) => probabilitiesAt({ choice, calibrated }, under(budget).odds)),
    change: (from, to) => changes(to)(from),
  };
}

function probabilitiesAt({ choice, calibrated }: Pick<Run, "choice" | "calibrated">, odds: Float64Array): Float64Array {
  return calibrated ? calibratedProbabilities(calibrated, odds) : logitProbabilities(choice.sets, odds);
}

const blankWelfare = ({ sample: { households } }: Budget): Welfare => ({
  variation: new Float64Array(households),
  winners: new Float64Array(households),
  losers: new Float64Array(households),
});

/** All parameters' derivatives are computed at once, and kept for as long as the run and the budgets are. */
const choiceSlopes = memoize((run: Run) =>
  memoize((budget: Budget) => probabilityDerivatives(run, run.choice.under(budget), run.probabilities(budget))),
);
const welfareSlopes = memoize((_: BudgetChange) => new Map<number, Float64Array[][]>());

function derivativeOf(runs: readonly (() => Run)[], k: number, grids: WelfareGrids): Expectations {
  function welfare(baseline: Budget, reform: Budget, threshold: number): Welfare {
    const totals = blankWelfare(baseline);
    for (const open of runs) {
      const run = open();
      const change = run.change(baseline, reform);
      const slopes =
        welfareSlopes(change).get(threshold) ??
        withShareDerivatives(welfareDerivatives(change, threshold), run, () =>
          welfareByType(change, threshold, grids.variation),
        );
      welfareSlopes(change).set(threshold, slopes);
      for (const [n, own] of Object.values(totals).entries()) addByHousehold(own, change.choice, slopes[k][n]);
    }
    return totals;
  }
  return {
    *choices(budget: Budget): Generator<Choices> {
      for (const open of runs) {
        const run = open();
        yield { ...run.choice.sets.jobs, probabilities: choiceSlopes(run)(budget)[k] };
      }
    },
    welfare,
    equivalentVariation: (baseline, reform) => welfare(baseline, reform, 0).variation,
  };
}

function behaviorOf(runs: readonly (() => Run)[], survey: Budget, grids: WelfareGrids): Behavior {
  function addVariations(totals: Float64Array, { calibrated }: Run, change: BudgetChange): void {
    const byType = calibrated
      ? calibratedVariations(calibrated, change, grids.calibrated)
      : expectedVariations(change, grids.variation);
    addByHousehold(totals, change.choice, byType, calibrated?.shares);
  }
  return {
    *choices(budget: Budget): Generator<Choices> {
      for (const open of runs) {
        const run = open();
        yield { ...run.choice.sets.jobs, probabilities: run.probabilities(budget) };
      }
    },
    *compensatedChoices(baseline: Budget, budget: Budget): Generator<Choices> {
      for (const open of runs) {
        const { choice, change, calibrated } = open();
        if (calibrated) throw new Error("A calibrated behavior has no compensated choices.");
        yield {
          ...choice.sets.jobs,
          probabilities: compensatedProbabilities(change(budget, baseline), grids.compensated),
        };
      }
    },
    equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
      const totals = new Float64Array(survey.sample.households);
      for (const open of runs) {
        const run = open();
        addVariations(totals, run, run.change(baseline, reform));
      }
      return totals;
    },
    welfare(baseline: Budget, reform: Budget, threshold: number): Welfare {
      const totals = blankWelfare(survey);
      for (const open of runs) {
        const run = open();
        const change = run.change(baseline, reform);
        addVariations(totals.variation, run, change);
        const best = probabilitiesAt(run, higherOdds(change));
        addWinnersAndLosers(change, best, threshold, totals.winners, totals.losers);
      }
      return totals;
    },
    *draws(count: number, seed: number): Generator<Draws> {
      for (const open of runs) {
        const { choice, calibrated } = open();
        yield jobChoiceDraws(choice, survey, count, seed, calibrated);
      }
    },
  };
}

function unexplainedIn(runs: readonly (() => Run)[], households: number): Float64Array {
  const explained = new Float64Array(households);
  for (const open of runs) {
    const { choice, calibrated } = open();
    if (calibrated) addByHousehold(explained, choice, calibrated.responding, calibrated.shares);
  }
  return explained.map((share) => Number(share === 0));
}

/** Choice sets and odds are kept between calls if the sample has no more jobs than this. */
const MOST_JOBS_KEPT = 1_000_000;

/** Gives the runs of a sample at any θ. Their choice sets are shared by all θ. */
function runsOn(
  structure: JobChoiceStructure,
  survey: Budget,
  quadrature: Quadrature,
  calibrate: boolean,
): (theta: Vector) => (() => Run)[] {
  const { households } = survey.sample;
  const keep = <Value>(make: () => Value): (() => Value) =>
    households * quadrature.jobsEach <= MOST_JOBS_KEPT ? lazy(make) : make;
  const sets = Array.from(runsOf(households, quadrature.jobsEach), ([from, to]) =>
    keep(() => {
      const estimated = quadrature.setsOf(from, to, calibrate ? "both" : "offers");
      const observed = lazy(() => quadrature.setsOf(from, to, "observed"));
      return { estimated, observed, actual: calibrate && asObserved(structure, survey, estimated) };
    }),
  );
  return memoize((theta: Vector) =>
    sets.map((open) =>
      keep(() => {
        const { estimated, observed, actual } = open();
        if (!actual) return runOf(weightedChoice(structure, survey, estimated, observed, theta));
        const prior = withPriorShares(structure, estimated, theta);
        const calibrated = calibratedChoice(structure, survey, prior, { ...actual, shares: prior.shares }, theta);
        return runOf({ choice: calibrated.choice }, calibrated);
      }),
    ),
  );
}

export function jobChoiceEconomy(structure: JobChoiceStructure, baseline: Budget): Economy {
  const runsByNodes = new Map<string, ReturnType<typeof runsOn>>();
  return {
    baseline,
    assignedHours: () =>
      choosers(baseline).map(({ hours }, k) => hours.map((own) => nearestOffer(structure.offers[k], own))),
    behavior(theta, resolution, { calibrate = false } = {}): Behavior {
      // Only the nodes of wage offers depend on θ. With σ rounded, nearby values of θ share them.
      const workerOffers = offersAt(structure, valuesAt(structure, theta)).map(({ offers, span }) => ({
        offers,
        span: span && { ...span, sigma: 1.2 ** Math.round(Math.log(span.sigma) / Math.log(1.2)) },
      }));
      const quadrature = quadratureFor(structure, baseline, workerOffers, resolution);
      const key = `${calibrate} ${quadrature.key}`;
      const runsAt = runsByNodes.get(key) ?? runsOn(structure, baseline, quadrature, calibrate);
      runsByNodes.set(key, runsAt);
      const runs = runsAt(theta);
      const grids = gridsFor(quadrature, resolution);
      const behavior = behaviorOf(runs, baseline, grids);
      return calibrate
        ? { ...behavior, unexplained: unexplainedIn(runs, baseline.sample.households) }
        : { ...behavior, derivative: (k) => derivativeOf(runs, k, grids) };
    },
  };
}

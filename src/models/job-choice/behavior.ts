// How households choose among the jobs on offer, and what a change of budget is worth to them.
import { type Budget, choosers } from "../../budget/budget.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { lazy, memoize } from "../../numerics/memoize.js";
import { runsOf } from "../../survey/sample.js";
import type { Behavior, Choices, Draws, Expectations, Resolution, Welfare } from "../behavior.js";
import type { Economy } from "../model.js";
import { type BoundJobChoiceSpec, offersAt, valuesAt } from "./bound-spec.js";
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

/** A block of households at one θ. */
interface Block extends WeightedChoice {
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

function blockOf({ choice, shareScores }: WeightedChoice, calibrated?: CalibratedChoice): Block {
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

function probabilitiesAt(
  { choice, calibrated }: Pick<Block, "choice" | "calibrated">,
  odds: Float64Array,
): Float64Array {
  return calibrated ? calibratedProbabilities(calibrated, odds) : logitProbabilities(choice.sets, odds);
}

const blankWelfare = ({ sample: { households } }: Budget): Welfare => ({
  variation: new Float64Array(households),
  winners: new Float64Array(households),
  losers: new Float64Array(households),
});

/** All parameters' derivatives are computed at once, and kept for as long as the block and the budgets are. */
const cachedChoiceDerivatives = memoize((block: Block) =>
  memoize((budget: Budget) => probabilityDerivatives(block, block.choice.under(budget), block.probabilities(budget))),
);
const cachedWelfareDerivatives = memoize((_: BudgetChange) => new Map<number, Float64Array[][]>());

function derivativeOf(blocks: readonly (() => Block)[], k: number, grids: WelfareGrids): Expectations {
  function welfare(baseline: Budget, reform: Budget, threshold: number): Welfare {
    const totals = blankWelfare(baseline);
    for (const open of blocks) {
      const block = open();
      const change = block.change(baseline, reform);
      const slopes =
        cachedWelfareDerivatives(change).get(threshold) ??
        withShareDerivatives(welfareDerivatives(change, threshold), block, () =>
          welfareByType(change, threshold, grids.variation),
        );
      cachedWelfareDerivatives(change).set(threshold, slopes);
      for (const [n, own] of Object.values(totals).entries()) addByHousehold(own, change.choice, slopes[k][n]);
    }
    return totals;
  }
  return {
    *choices(budget: Budget): Generator<Choices> {
      for (const open of blocks) {
        const block = open();
        yield { ...block.choice.sets.jobs, probabilities: cachedChoiceDerivatives(block)(budget)[k] };
      }
    },
    welfare,
    equivalentVariation: (baseline, reform) => welfare(baseline, reform, 0).variation,
  };
}

function behaviorOf(blocks: readonly (() => Block)[], survey: Budget, grids: WelfareGrids): Behavior {
  function addVariations(totals: Float64Array, { calibrated }: Block, change: BudgetChange): void {
    const byType = calibrated
      ? calibratedVariations(calibrated, change, grids.calibrated)
      : expectedVariations(change, grids.variation);
    addByHousehold(totals, change.choice, byType, calibrated?.shares);
  }
  return {
    *choices(budget: Budget): Generator<Choices> {
      for (const open of blocks) {
        const block = open();
        yield { ...block.choice.sets.jobs, probabilities: block.probabilities(budget) };
      }
    },
    *compensatedChoices(baseline: Budget, budget: Budget): Generator<Choices> {
      for (const open of blocks) {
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
      for (const open of blocks) {
        const block = open();
        addVariations(totals, block, block.change(baseline, reform));
      }
      return totals;
    },
    welfare(baseline: Budget, reform: Budget, threshold: number): Welfare {
      const totals = blankWelfare(survey);
      for (const open of blocks) {
        const block = open();
        const change = block.change(baseline, reform);
        addVariations(totals.variation, block, change);
        const best = probabilitiesAt(block, higherOdds(change));
        addWinnersAndLosers(change, best, threshold, totals.winners, totals.losers);
      }
      return totals;
    },
    *draws(count: number, seed: number): Generator<Draws> {
      for (const open of blocks) {
        const { choice, calibrated } = open();
        yield jobChoiceDraws(choice, survey, count, seed, calibrated);
      }
    },
  };
}

function unexplainedIn(blocks: readonly (() => Block)[], households: number): Float64Array {
  const explained = new Float64Array(households);
  for (const open of blocks) {
    const { choice, calibrated } = open();
    if (calibrated) addByHousehold(explained, choice, calibrated.responding, calibrated.shares);
  }
  return explained.map((share) => Number(share === 0));
}

/** Choice sets and odds are kept between calls if the sample has no more jobs than this. */
const MOST_JOBS_KEPT = 1_000_000;

/** Gives the blocks of a sample at any θ. Their choice sets are shared by all θ. */
function blocksOn(
  boundSpec: BoundJobChoiceSpec,
  survey: Budget,
  quadrature: Quadrature,
  calibrate: boolean,
): (theta: Vector) => (() => Block)[] {
  const { households } = survey.sample;
  const keep = <Value>(make: () => Value): (() => Value) =>
    households * quadrature.jobsEach <= MOST_JOBS_KEPT ? lazy(make) : make;
  const sets = Array.from(runsOf(households, quadrature.jobsEach), ([from, to]) =>
    keep(() => {
      const estimated = quadrature.setsOf(from, to, calibrate ? "both" : "offers");
      const observed = lazy(() => quadrature.setsOf(from, to, "observed"));
      return { estimated, observed, actual: calibrate && asObserved(boundSpec, survey, estimated) };
    }),
  );
  return memoize((theta: Vector) =>
    sets.map((open) =>
      keep(() => {
        const { estimated, observed, actual } = open();
        if (!actual) return blockOf(weightedChoice(boundSpec, survey, estimated, observed, theta));
        const prior = withPriorShares(boundSpec, estimated, theta);
        const calibrated = calibratedChoice(boundSpec, survey, prior, { ...actual, shares: prior.shares }, theta);
        return blockOf({ choice: calibrated.choice }, calibrated);
      }),
    ),
  );
}

export function jobChoiceEconomy(boundSpec: BoundJobChoiceSpec, baseline: Budget): Economy {
  const blocksByNodes = new Map<string, ReturnType<typeof blocksOn>>();
  return {
    baseline,
    assignedHours: () =>
      choosers(baseline).map(({ hours }, k) => hours.map((own) => nearestOffer(boundSpec.offers[k], own))),
    behavior(theta, resolution, { calibrate = false } = {}): Behavior {
      // Only the nodes of wage offers depend on θ. With σ rounded, nearby values of θ share them.
      const workerOffers = offersAt(boundSpec, valuesAt(boundSpec, theta)).map(({ offers, span }) => ({
        offers,
        span: span && { ...span, sigma: 1.2 ** Math.round(Math.log(span.sigma) / Math.log(1.2)) },
      }));
      const quadrature = quadratureFor(boundSpec, baseline, workerOffers, resolution);
      const key = `${calibrate} ${quadrature.key}`;
      const blocksAt = blocksByNodes.get(key) ?? blocksOn(boundSpec, baseline, quadrature, calibrate);
      blocksByNodes.set(key, blocksAt);
      const blocks = blocksAt(theta);
      const grids = gridsFor(quadrature, resolution);
      const behavior = behaviorOf(blocks, baseline, grids);
      return calibrate
        ? { ...behavior, unexplained: unexplainedIn(blocks, baseline.sample.households) }
        : { ...behavior, derivative: (k) => derivativeOf(blocks, k, grids) };
    },
  };
}

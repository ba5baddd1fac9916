// Builds a thread's blocks of households, and keeps as many as a bounded cache allows.
import type { Budget } from "../../budget/budget.js";
import { bindSystem } from "../../budget/scenario.js";
import { type Fit, thetaOf } from "../../fits/fit.js";
import { type ErrorDirection, errorDirections, type ParameterDraw } from "../../fits/parameter-draws.js";
import type { Behavior, BehaviorSettings, Resolution } from "../../models/behavior.js";
import type { Economy } from "../../models/model.js";
import { lazy, memoize, recentResults } from "../../numerics/memoize.js";
import type { Study } from "../../specs/study.js";
import { gather, type Sample } from "../../survey/sample.js";
import type { PopulationColumns } from "../population/population.js";
import { type HouseholdSet, positionsIn } from "../population/subsample.js";
import type { Block } from "./measure.js";
import { forWorkers, type Policy, systemOf } from "./policy.js";

/** A segment as one thread has it. */
export interface SegmentModel {
  readonly study: Study;
  readonly fit: Fit;
  readonly estimate: ParameterDraw;
  directions(): readonly ErrorDirection[];
  budgetUnder(surveyed: Budget, policy: Policy): Budget;
}

/** Tax systems that stay bound for a segment, and budgets that stay with a block. */
const KEPT = { systems: 64, budgets: 5 };

export function segmentModel(study: Study, fit: Fit): SegmentModel {
  const bound = recentResults<number, (surveyed: Budget) => Budget>(KEPT.systems);
  return {
    study,
    fit,
    estimate: { theta: thetaOf(fit), stages: fit.stages },
    directions: lazy(() => errorDirections(fit)),
    budgetUnder: (surveyed, policy) =>
      bound(policy.id, () => {
        const system = systemOf(policy);
        return system ? bindSystem(forWorkers(system, surveyed.workers), surveyed.inputs) : (same) => same;
      })(surveyed),
  };
}

export interface BlockSettings {
  readonly resolution: Resolution;
  readonly calibrate: boolean;
  readonly prices: number;
}

/** The same households at any parameters. */
export interface Households {
  at(draw: ParameterDraw, settings: BlockSettings): Block;
  /** At the estimate, with respect to θ[k]. Undefined if the model has no exact derivatives. */
  derivative(k: number, settings: BlockSettings): Block | undefined;
}

/** The households of a study at some places in its sample. */
export function sampleAt({ sample }: Study, places: Int32Array): Sample {
  const rows = places.map((i) => sample.rows[i]);
  return { name: sample.name, households: rows.length, rows, weights: gather(sample.weights, places) };
}

export interface BlockRange {
  readonly segment: number;
  /** Places in the set. */
  readonly from: number;
  readonly to: number;
}

export function buildHouseholds(
  model: SegmentModel,
  columns: PopulationColumns,
  modelSettings: BehaviorSettings,
  set: HouseholdSet,
  { segment, from, to }: BlockRange,
): Households {
  const { study, estimate } = model;
  const positions = positionsIn(set, from, to);
  const sample = sampleAt(
    study,
    positions.map((position) => position - columns.starts[segment]),
  );
  const weights = set.weights.subarray(from, to);
  const weighted = (counts: Float64Array): Float64Array => gather(counts, positions).map((n, i) => n * weights[i]);
  const people = {
    first: from,
    positions,
    weights,
    persons: columns.sizes ? weighted(columns.sizes) : weights,
    children: columns.children && weighted(columns.children),
    scales: columns.scales && gather(columns.scales, positions),
  };

  function economyAt({ stages, theta }: ParameterDraw): Pick<Block, "economy" | "budgetUnder"> {
    const economy = study.model.economy?.(sample, stages, theta) as Economy;
    const budgets = recentResults<number, Budget>(KEPT.budgets);
    return { economy, budgetUnder: (policy) => budgets(policy.id, () => model.budgetUnder(economy.baseline, policy)) };
  }
  const estimated = lazy(() => economyAt(estimate));
  const withBehavior = (behavior: Behavior): Pick<Block, "behavior" | "choices"> => ({
    behavior,
    choices: memoize((budget: Budget) => [...behavior.choices(budget)]),
  });

  const variantsAt = memoize((draw: ParameterDraw) => {
    // Budgets move with the parameters only where those predict the wages in them.
    const movesWages = draw.stages !== estimate.stages || (draw !== estimate && modelSettings.wages === "given");
    return { own: movesWages ? economyAt(draw) : estimated(), blocks: new Map<string, Omit<Block, "prices">>() };
  });

  function at(draw: ParameterDraw, { resolution, calibrate, prices }: BlockSettings): Block {
    const { own, blocks } = variantsAt(draw);
    const key = `${resolution} ${calibrate}`;
    const block = blocks.get(key) ?? {
      ...people,
      ...own,
      ...withBehavior(own.economy.behavior(draw.theta, resolution, { ...modelSettings, calibrate })),
      isDerivative: false,
    };
    blocks.set(key, block);
    return { ...block, prices };
  }

  return {
    at,
    derivative(k, settings): Block | undefined {
      const block = at(estimate, settings);
      const slopes = block.behavior.derivative?.(k);
      return slopes && { ...block, ...withBehavior({ ...block.behavior, ...slopes }), isDerivative: true };
    },
  };
}

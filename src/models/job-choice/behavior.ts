import { type Budget, incomesAt } from "../../budget/budget.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import type { Behavior, Choices, Draws, Resolution } from "../../simulation/behavior.js";
import { exactSets } from "./choice-sets.js";
import { drawsOn } from "./draws.js";
import { compensatedChances, expectedVariation, ladderOf } from "./ladder.js";
import { type Menu, menusOf, toChances } from "./menu.js";
import type { Structure } from "./structure.js";

/** Gauss nodes for each range, where one worker has a range and where two have. */
const NODES = { fine: [120, 28], coarse: [24, 9] } as const;

/** Few jobs put sharp kinks in D(k), which take more rungs than the smooth D(k) of many. The number must be even. */
function stepsFor(jobs: number, resolution: Resolution): number {
  if (resolution === "coarse") return 4;
  return jobs <= 200 ? 48 : 16;
}

/** Simulation sums over all offers, however the model was estimated. */
export function jobChoiceBehavior(
  structure: Structure,
  households: Budget,
  theta: Vector,
  resolution: Resolution,
): Behavior {
  const ranges = structure.offers.filter((own) => !own.points).length;
  const sets = exactSets(structure.offers, NODES[resolution][ranges === 2 ? 1 : 0]);
  const menus = menusOf(structure, households, sets, theta);
  const steps = stepsFor(sets.size, resolution);
  function* eachMenu(): Generator<Menu> {
    for (const types of menus()) yield* types;
  }

  return {
    *choices(budget: Budget): Generator<Choices> {
      for (const menu of eachMenu()) {
        const { consumption } = incomesAt(budget, menu.jobs);
        yield {
          ...menu.jobs,
          probabilities: toChances(menu.jobs, menu.odds(consumption, menu.peak(consumption)), menu.share),
        };
      }
    },
    *compensatedChoices(baseline: Budget, budget: Budget): Generator<Choices> {
      for (const menu of eachMenu()) {
        yield {
          ...menu.jobs,
          probabilities: compensatedChances(ladderOf(menu, budget, baseline, Math.max(steps, 12))),
        };
      }
    },
    equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
      const totals = new Float64Array(households.sample.households);
      for (const menu of eachMenu()) {
        const variations = expectedVariation(ladderOf(menu, baseline, reform, steps));
        for (const [i, variation] of variations.entries()) totals[menu.jobs.from + i] += menu.share * variation;
      }
      return totals;
    },
    *draws(count: number, seed: number): Generator<Draws> {
      for (const types of menus()) yield drawsOn(types, households.sample, count, seed, steps);
    },
  };
}

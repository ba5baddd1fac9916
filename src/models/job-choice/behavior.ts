import type { Budget } from "../../budget/budget.js";
import type { Sample } from "../../survey/sample.js";
import type { Behavior, Choices, Draws, Resolution } from "../behavior.js";
import type { Economy } from "../model.js";
import { drawsOn } from "./draws.js";
import { type Menu, menusOf, type Run, toChances } from "./menu.js";
import { type Shelf, shelfOf } from "./shelf.js";
import { marketsAt, type Structure } from "./structure.js";
import { compensatedChances, expectedVariation, ladderOf } from "./welfare.js";

/** Few jobs put sharp kinks in D(k), which take more rungs than the smooth D(k) of many. The number must be even. */
function stepsFor({ size, types }: Shelf, resolution: Resolution): number {
  if (resolution === "coarse") return 4;
  return size * types <= 200 ? 48 : 16;
}

function behaviorOn(runs: readonly Run[], sample: Sample, steps: number): Behavior {
  function* eachMenu(): Generator<Menu> {
    for (const run of runs) for (const type of run.types) yield type.open();
  }
  return {
    *choices(budget: Budget): Generator<Choices> {
      for (const menu of eachMenu()) {
        yield { ...menu.jobs, probabilities: toChances(menu.jobs, menu.oddsUnder(budget).odds, menu.share) };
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
      const totals = new Float64Array(sample.households);
      for (const menu of eachMenu()) {
        const variations = expectedVariation(ladderOf(menu, baseline, reform, steps));
        for (const [i, variation] of variations.entries()) totals[menu.jobs.from + i] += menu.share * variation;
      }
      return totals;
    },
    *draws(count: number, seed: number): Generator<Draws> {
      for (const run of runs) yield drawsOn(run, sample, count, seed, steps);
    },
  };
}

export function jobChoiceEconomy(structure: Structure, baseline: Budget): Economy {
  const menusOn = menusOf(structure, baseline.sample);
  const shelves = new Map<string, Shelf>();
  return {
    baseline,
    behavior(theta, resolution): Behavior {
      // Only the nodes of wage offers depend on θ. With σ rounded, nearby values of θ share them.
      const markets = marketsAt(structure, theta).map(({ offers, span }) => ({
        offers,
        span: span && { ...span, sigma: 1.2 ** Math.round(Math.log(span.sigma) / Math.log(1.2)) },
      }));
      const key = JSON.stringify([resolution, markets.map(({ span }) => span)]);
      const shelf = shelves.get(key) ?? shelfOf(structure, baseline, markets, resolution);
      shelves.set(key, shelf);
      return behaviorOn(menusOn(shelf, theta), baseline.sample, stepsFor(shelf, resolution));
    },
  };
}

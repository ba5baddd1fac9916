// The part of a simulation that no parameter touches: the jobs on offer, and what they pay under each budget.
// It is kept from one θ to the next, as far as memory allows.
import { type Budget, choosers, incomesAt } from "../../budget/budget.js";
import { type Frame, withInputs } from "../../kernel/frame.js";
import { runsOf } from "../../survey/sample.js";
import type { Resolution } from "../behavior.js";
import { type ChoiceSet, exactSets, type Fineness, type Market } from "./choice-sets.js";
import { jobFrame, type Structure } from "./structure.js";
import { gaussTypes, type HouseholdType, haltonTypes, uncertainWorkers } from "./types.js";

/** The jobs on offer to a run of households, if they are of one type. */
export interface Stock {
  readonly jobs: ChoiceSet;
  /** All that the jobs' odds depend on, but for consumption and the parameters. */
  readonly frame: Frame;
  consumption(budget: Budget): Float64Array;
}

/** The households `from` up to `to`, with something for each type that they may be of. */
export interface RunOf<Item> {
  readonly from: number;
  readonly to: number;
  readonly types: readonly { readonly share: number; open(): Item }[];
}

export interface Shelf {
  /** Jobs for each household and type. */
  readonly size: number;
  readonly types: number;
  readonly runs: readonly RunOf<Stock>[];
  /** Makes a value once if the shelf is small enough to keep such things, and otherwise each time. */
  keep<Value>(make: () => Value): () => Value;
}

/** Jobs over all households and types. */
const MOST_KEPT = 1_000_000;

/** Gauss nodes for each range of hours, where one worker has a range and where two have. Each further integral takes some. */
const HOURS_NODES = {
  fine: { plain: [120, 28], more: [40, 12] },
  coarse: { plain: [16, 6], more: [10, 6] },
} as const;
/** For each standard deviation of one offered wage with points, of one with a range, and of two. */
const OFFER_NODES = { fine: [5, 1.6, 1], coarse: [1.6, 0.8, 0.6] } as const;
/** For the error of one imputed wage, and of each of two. */
const ERROR_NODES = { fine: [11, 5], coarse: [4, 3] } as const;
const TASTE_DRAWS = { fine: 64, coarse: 4 } as const;

function typesOf({ tastes }: Structure, errors: number, resolution: Resolution): HouseholdType[] {
  if (tastes.shocks.length > 0) return haltonTypes(tastes.shocks.length + errors, TASTE_DRAWS[resolution]);
  return gaussTypes(errors, ERROR_NODES[resolution][errors === 2 ? 1 : 0]);
}

function finenessOf({ offers }: Structure, types: number, resolution: Resolution): Fineness {
  const ranges = offers.filter((own) => !own.points).length;
  const wages = offers.filter((own) => own.wages).length;
  return {
    hours: HOURS_NODES[resolution][wages > 0 || types > 1 ? "more" : "plain"][ranges === 2 ? 1 : 0],
    wages: OFFER_NODES[resolution][wages === 2 ? 2 : ranges > 0 ? 1 : 0],
  };
}

/** Simulation sums over all offers, however the model was estimated. */
export function shelfOf(
  structure: Structure,
  budget: Budget,
  markets: readonly Market[],
  resolution: Resolution,
): Shelf {
  const { shocks } = structure.tastes;
  const { households, rows } = budget.sample;
  const uncertain = uncertainWorkers(structure, budget);
  const types = typesOf(structure, uncertain.length, resolution);
  const sets = exactSets(markets, finenessOf(structure, types.length, resolution));

  function keep<Value>(make: () => Value): () => Value {
    if (households * types.length * sets.size > MOST_KEPT) return make;
    let kept: Value | undefined;
    return () => (kept ??= make());
  }

  function stockOf(from: number, to: number, type: HouseholdType): Stock {
    const normals = (k: number): Float64Array =>
      Float64Array.from(rows.subarray(from, to), (row) => type.normal(k, row));
    const set = sets.of(from, to);
    const wages = choosers(budget).map((worker, k) => {
      if (!uncertain.includes(worker)) return set.wages?.[k];
      const own = new Float64Array(set.offsets.length);
      normals(shocks.length + uncertain.indexOf(worker)).forEach((normal, i) => {
        const wage = worker.wages[from + i] * Math.exp((worker.wageErrors?.[from + i] ?? 0) * normal);
        own.fill(wage, set.starts[i], set.starts[i + 1]);
      });
      return own;
    });
    const jobs = { ...set, wages };
    const frame = withInputs(jobFrame(structure, budget, jobs), [
      [structure.offset, jobs.offsets],
      ...shocks.map((shock, k) => [shock, normals(k)] as const),
    ]);
    return { jobs, frame, consumption: forRecentBudgets((under) => incomesAt(under, jobs).netOfWorkCosts) };
  }

  // A ladder holds some tens of values for each job, so runs are kept short.
  const runs = Array.from(runsOf(households, 4 * sets.size), ([from, to]) => ({
    from,
    to,
    types: types.map((type) => ({ share: type.share, open: keep(() => stockOf(from, to, type)) })),
  }));
  return { size: sets.size, types: types.length, runs, keep };
}

const RECENT_BUDGETS = 4;

/** Remembers the results for the last few budgets, which are immutable. */
export function forRecentBudgets<Value>(compute: (budget: Budget) => Value): (budget: Budget) => Value {
  const recent = new Map<Budget, Value>();
  return (budget) => {
    const value = recent.get(budget) ?? compute(budget);
    recent.delete(budget);
    recent.set(budget, value);
    if (recent.size > RECENT_BUDGETS) recent.delete(recent.keys().next().value as Budget);
    return value;
  };
}

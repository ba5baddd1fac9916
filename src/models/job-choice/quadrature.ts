// The choice sets over which a simulation sums: every offer, for every type that a household may be of.
// No parameter touches them, so they serve every θ.
import { type Budget, choosers, type Worker } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { HOUSEHOLD, type Node } from "../../formula/graph.js";
import { evenStarts, type Frame } from "../../kernel/frame.js";
import { memoize } from "../../numerics/memoize.js";
import { gather } from "../../survey/sample.js";
import type { Resolution } from "../behavior.js";
import { type ChoiceSet, exactSets, type Fineness, IDLE_WAGE, type Market } from "./choice-sets.js";
import { nearestOffer } from "./offers.js";
import { jobFrame, type Structure } from "./structure.js";
import { gaussTypes, type HouseholdType, haltonTypes } from "./types.js";

/** The choice sets of a run of households. A type is a household with one value of its random coefficients and wages. */
export interface TypeSets {
  /** By household: the jobs of its first type, then those of its second, and so on. */
  readonly jobs: Jobs;
  /** Type t has the jobs from t·size up to (t + 1)·size. */
  readonly size: number;
  /** By type: the position of its household in the run, and its probability. */
  readonly owners: Int32Array;
  readonly shares: Float64Array;
  /** All that the odds depend on but consumption and the parameters. Each type counts as a household. */
  readonly frame: Frame;
}

export interface Quadrature {
  /** The same for all quadratures that have the same nodes. */
  readonly key: string;
  /** The most jobs that one household has, over all its types. */
  readonly jobsEach: number;
  /** With `withObserved`, each set begins with one more job: the offer that stands for the observed one. */
  setsOf(from: number, to: number, withObserved: boolean): TypeSets;
}

/** Gauss nodes for each range of hours, where one worker has a range and where two have. Each further integral takes some. */
const HOURS_NODES = {
  fine: { plain: [120, 28], more: [40, 12] },
  coarse: { plain: [16, 6], more: [10, 6] },
} as const;
/** For each standard deviation of one offered wage with points, of one with a range, and of two. */
const OFFER_NODES = { fine: [5, 1.6, 1], coarse: [1.6, 0.8, 0.6] } as const;
/** For the error of one imputed wage, and of each of two. */
const ERROR_NODES = { fine: [11, 5], coarse: [4, 3] } as const;
const TASTE_DRAWS = { fine: 64, coarse: 8 } as const;

function finenessOf({ offers }: Structure, hasTypes: boolean, resolution: Resolution): Fineness {
  const ranges = offers.filter((own) => !own.points).length;
  const wages = offers.filter((own) => own.wages).length;
  const hours = HOURS_NODES[resolution][wages > 0 || hasTypes ? "more" : "plain"][ranges === 2 ? 1 : 0];
  return {
    hours: ranges > 0 ? hours : 1,
    wages: wages > 0 ? OFFER_NODES[resolution][wages === 2 ? 2 : ranges > 0 ? 1 : 0] : 1,
  };
}

/** One choice set for each arrangement of nodes, of which all households' are copies. */
const templatesOf = memoize((_: Structure) => new Map<string, ChoiceSet>());

const GAUSS_TYPES = {
  fine: [0, 1, 2].map((errors) => gaussTypes(errors, ERROR_NODES.fine[errors === 2 ? 1 : 0])),
  coarse: [0, 1, 2].map((errors) => gaussTypes(errors, ERROR_NODES.coarse[errors === 2 ? 1 : 0])),
} as const;

/** `sets` with other jobs in the same places. */
export function withJobs(structure: Structure, budget: Budget, sets: TypeSets, jobs: Jobs): TypeSets {
  const { owners } = sets;
  const byType = (node: Node, values: Float64Array | number): Float64Array | number =>
    typeof values === "object" && node.level === HOUSEHOLD && owners.length > jobs.households
      ? gather(values, owners)
      : values;
  const values = new Map(sets.frame.values);
  for (const [node, own] of jobFrame(structure, budget, jobs).values) values.set(node, byType(node, own));
  return { ...sets, jobs, frame: { ...sets.frame, values } };
}

/** A template's values for each of `count` sets, each after `first` empty places. */
function tiled(template: Float64Array, count: number, first: number): Float64Array {
  const size = first + template.length;
  const values = new Float64Array(count * size);
  values.set(template, first);
  for (let filled = size; filled < values.length; filled *= 2) values.copyWithin(filled, 0, filled);
  return values;
}

/** Simulation sums over all offers, however the model was estimated. */
export function quadratureFor(
  structure: Structure,
  budget: Budget,
  markets: readonly Market[],
  resolution: Resolution,
): Quadrature {
  const { offers, tastes } = structure;
  const { shocks } = tastes;
  const workers = choosers(budget);
  const uncertain = workers.filter((worker, k) => !offers[k].wages && worker.wageErrors);
  const halton = shocks.length > 0 && haltonTypes(shocks.length + uncertain.length, TASTE_DRAWS[resolution]);
  const mostTypes = (halton || GAUSS_TYPES[resolution][uncertain.length]).length;
  const fineness = finenessOf(structure, mostTypes > 1, resolution);
  const key = JSON.stringify([fineness, mostTypes, markets.map(({ span }) => span)]);
  const templates = templatesOf(structure);
  const template = templates.get(key) ?? exactSets(markets, fineness).of(0, 1);
  templates.set(key, template);

  /** The workers over whose wage errors the household's types run, in the order of the types' dimensions. */
  const errorsIn = (i: number): Worker[] =>
    halton ? uncertain : uncertain.filter(({ wageErrors }) => wageErrors?.[i]);

  function setsOf(from: number, to: number, withObserved: boolean): TypeSets {
    const first = withObserved ? 1 : 0;
    const size = first + template.offsets.length;
    const types: HouseholdType[] = [];
    const starts = new Int32Array(to - from + 1);
    for (let i = from; i < to; i++) {
      for (const type of halton || GAUSS_TYPES[resolution][mostTypes > 1 ? errorsIn(i).length : 0]) types.push(type);
      starts[i - from + 1] = types.length * size;
    }
    const count = types.length;
    const owners = new Int32Array(count);
    for (let i = 0; i < to - from; i++) owners.fill(i, starts[i] / size, starts[i + 1] / size);
    const shares = new Float64Array(count).map((_, t) => types[t].share);
    const normal = (dimension: number, t: number): number =>
      types[t].normal(dimension, budget.sample.rows[from + owners[t]]);

    const hours = template.hours.map((own) => tiled(own, count, first));
    const wages = workers.map((worker, k) => {
      const offered = template.wages?.[k];
      if (offered) return tiled(offered, count, first);
      if (!uncertain.includes(worker)) return undefined;
      const own = new Float64Array(count * size);
      for (let t = 0; t < count; t++) {
        const i = from + owners[t];
        const error = worker.wageErrors?.[i];
        const factor = error ? Math.exp(error * normal(shocks.length + errorsIn(i).indexOf(worker), t)) : 1;
        own.fill(worker.wages[i] * factor, t * size, (t + 1) * size);
      }
      return own;
    });
    for (let k = 0; withObserved && k < workers.length; k++) {
      const offered = template.wages?.[k] && wages[k];
      for (let t = 0; t < count; t++) {
        const i = from + owners[t];
        hours[k][t * size] = nearestOffer(offers[k], workers[k].hours[i]);
        if (offered) offered[t * size] = workers[k].hours[i] > 0 ? workers[k].wages[i] : IDLE_WAGE;
      }
    }
    const values = new Map<Node, Float64Array>([
      [structure.offset, tiled(template.offsets, count, first)],
      ...shocks.map((shock, k) => [shock, shares.map((_, t) => normal(k, t))] as const),
    ]);
    const jobs = { from, households: to - from, starts, hours, wages };
    const frame = { households: count, starts: evenStarts(count, size), values };
    return withJobs(structure, budget, { jobs, size, owners, shares, frame }, jobs);
  }

  return { key, jobsEach: mostTypes * template.offsets.length, setsOf };
}

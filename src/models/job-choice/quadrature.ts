// The choice sets over which a simulation sums: every offer, for every type that a household may be of.
// No parameter touches them, so they serve every θ.
import { type Budget, choosers } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { HOUSEHOLD, type Node } from "../../formula/graph.js";
import { evenStarts, type Frame } from "../../kernel/frame.js";
import { memoize } from "../../numerics/memoize.js";
import { gather } from "../../survey/sample.js";
import type { Resolution } from "../behavior.js";
import { membershipIn } from "../latent-classes/shares.js";
import { CLASS } from "../latent-classes/spec.js";
import { type BoundJobChoiceSpec, jobFrame } from "./bound-spec.js";
import { type ChoiceSet, exactSets, NO_WORK_WAGE, type NodeCounts, type WorkerOffers } from "./choice-sets.js";
import { nearestOffer } from "./offers.js";
import { type SimulatedType, simulatedTypes } from "./simulated-types.js";
import { wageWeightInputs } from "./wages.js";

/** The choice sets of a block of households. A type is a household with one value of its class, random coefficients and wages. */
export interface TypeSets {
  /** By household: the jobs of its first type, then those of its second, and so on. */
  readonly jobs: Jobs;
  /** Type t has the jobs from t·size up to (t + 1)·size. */
  readonly size: number;
  /** By type: the position of its household in the block, and its probability. Those that depend on θ are set in type-shares.ts. */
  readonly owners: Int32Array;
  readonly shares: Float64Array;
  /** By type: the number, within the block, of its household's node of jointly estimated wages. */
  readonly wageNodes: Int32Array;
  /** All that the odds and the shares depend on but consumption and the parameters. Each type counts as a household. */
  readonly frame: Frame;
}

export interface Quadrature {
  /** The same for all quadratures that have the same nodes. */
  readonly key: string;
  /** The most jobs that one household has, over all its types. */
  readonly jobsEach: number;
  /** A set holds the offers, or the one that stands for the observed job, or that one and then the offers. */
  setsOf(from: number, to: number, content: "offers" | "observed" | "both"): TypeSets;
}

/** Gauss nodes for each range of hours, where one worker has a range and where two have. Each further integral takes some. */
const HOURS_NODES = {
  fine: { plain: [120, 28], more: [40, 12] },
  coarse: { plain: [16, 6], more: [10, 6] },
} as const;
/** For each standard deviation of one offered wage with points, of one with a range, and of two. */
const OFFER_NODES = { fine: [5, 1.6, 1], coarse: [1.6, 0.8, 0.6] } as const;

function nodeCountsOf({ offers }: BoundJobChoiceSpec, hasTypes: boolean, resolution: Resolution): NodeCounts {
  const ranges = offers.filter((own) => !own.points).length;
  const wages = offers.filter((own) => own.wages).length;
  const hours = HOURS_NODES[resolution][wages > 0 || hasTypes ? "more" : "plain"][ranges === 2 ? 1 : 0];
  return {
    hours: ranges > 0 ? hours : 1,
    wages: wages > 0 ? OFFER_NODES[resolution][wages === 2 ? 2 : ranges > 0 ? 1 : 0] : 1,
  };
}

/** One choice set for each arrangement of nodes, of which all households' are copies. */
const templatesOf = memoize((_: BoundJobChoiceSpec) => new Map<string, ChoiceSet>());

/** `sets` with other jobs in the same places. */
export function withJobs(boundSpec: BoundJobChoiceSpec, budget: Budget, sets: TypeSets, jobs: Jobs): TypeSets {
  const { owners } = sets;
  const byType = (node: Node, values: Float64Array | number): Float64Array | number =>
    typeof values === "object" && node.level === HOUSEHOLD && owners.length > jobs.households
      ? gather(values, owners)
      : values;
  const values = new Map(sets.frame.values);
  for (const [node, own] of jobFrame(boundSpec, budget, jobs).values) values.set(node, byType(node, own));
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
  boundSpec: BoundJobChoiceSpec,
  budget: Budget,
  workerOffers: readonly WorkerOffers[],
  resolution: Resolution,
): Quadrature {
  const { offers, tastes, classes, jointWages } = boundSpec;
  const workers = choosers(budget);
  const { mostTypes, uncertain, typesOf } = simulatedTypes(boundSpec, budget, resolution);
  const nodeCounts = nodeCountsOf(boundSpec, mostTypes > 1, resolution);
  const key = JSON.stringify([nodeCounts, mostTypes, workerOffers.map(({ span }) => span)]);
  const templates = templatesOf(boundSpec);
  const ofOffers = templates.get(key) ?? exactSets(workerOffers, nodeCounts).of(0, 1);
  templates.set(key, ofOffers);
  const none = new Float64Array(0);
  const noOffers = {
    hours: ofOffers.hours.map(() => none),
    wages: ofOffers.wages?.map((own) => own && none),
    offsets: none,
  };

  function setsOf(from: number, to: number, content: "offers" | "observed" | "both"): TypeSets {
    const withObserved = content !== "offers";
    const template = content === "observed" ? noOffers : ofOffers;
    const first = withObserved ? 1 : 0;
    const size = first + template.offsets.length;
    const types: SimulatedType[] = [];
    const starts = new Int32Array(to - from + 1);
    for (let i = from; i < to; i++) {
      for (const type of typesOf(i)) types.push(type);
      starts[i - from + 1] = types.length * size;
    }
    const count = types.length;
    const owners = new Int32Array(count);
    for (let i = 0; i < to - from; i++) owners.fill(i, starts[i] / size, starts[i + 1] / size);
    const shares = new Float64Array(count).map((_, t) => types[t].share);
    const rows = owners.map((i) => budget.sample.rows[from + i]);
    const wageNodes = new Int32Array(count);
    for (let t = 1; t < count; t++) wageNodes[t] = wageNodes[t - 1] + Number(types[t].beginsWageNode);

    const hours = template.hours.map((own) => tiled(own, count, first));
    const wages = workers.map((worker, k) => {
      const offered = template.wages?.[k];
      if (offered) return tiled(offered, count, first);
      if (!uncertain.includes(worker)) return undefined;
      const own = new Float64Array(count * size);
      for (let t = 0; t < count; t++) {
        const i = from + owners[t];
        const error = worker.wageErrors?.[i];
        const factor = error ? Math.exp(error * types[t].wageError(k, rows[t])) : 1;
        own.fill(worker.wages[i] * factor, t * size, (t + 1) * size);
      }
      return own;
    });
    for (let k = 0; withObserved && k < workers.length; k++) {
      const offered = template.wages?.[k] && wages[k];
      for (let t = 0; t < count; t++) {
        const i = from + owners[t];
        hours[k][t * size] = nearestOffer(offers[k], workers[k].hours[i]);
        if (offered) offered[t * size] = workers[k].hours[i] > 0 ? workers[k].wages[i] : NO_WORK_WAGE;
      }
    }
    const values = new Map<Node, Float64Array | number>([
      [boundSpec.offset, tiled(template.offsets, count, first)],
      ...tastes.shocks.map((shock, k) => [shock, shares.map((_, t) => types[t].shock(k, rows[t]))] as const),
      ...(classes ? membershipIn(classes, rows).values : []),
    ]);
    if (classes)
      values.set(
        CLASS,
        shares.map((_, t) => types[t].latentClass),
      );
    if (classes || jointWages.some(Boolean)) {
      const wageOf = (k: number, t: number): number => wages[k]?.[t * size] as number;
      const positions = owners.map((i) => from + i);
      for (const [node, own] of wageWeightInputs(boundSpec, budget, positions, wageOf)) values.set(node, own);
    }
    const jobs = { from, households: to - from, starts, hours, wages };
    const frame = { households: count, starts: evenStarts(count, size), values };
    return withJobs(boundSpec, budget, { jobs, size, owners, shares, wageNodes, frame }, jobs);
  }

  return { key, jobsEach: mostTypes * ofOffers.offsets.length, setsOf };
}

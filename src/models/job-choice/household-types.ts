// What is not observed about a household, apart from its errors for each job: its tastes, and the errors of its
// imputed wages. They are integrated out as a mixture of types.
import { type Budget, choosers, type Worker } from "../../budget/budget.js";
import { firstDraw, normalHaltonDraws } from "../../numerics/halton.js";
import { gaussHermite } from "../../numerics/quadrature.js";
import { sum } from "../../numerics/statistics.js";
import { gather } from "../../survey/sample.js";
import type { BoundJobChoiceSpec } from "./bound-spec.js";

export interface HouseholdType {
  readonly share: number;
  /** The standard normals of the household in a row of the survey: its tastes' shocks, then its wages' errors. */
  normal(dimension: number, row: number): number;
}

/** The workers who choose at a wage that is imputed with an error. */
export function uncertainWorkers({ offers }: BoundJobChoiceSpec, budget: Budget): Worker[] {
  return choosers(budget).filter((worker, k) => !offers[k].wages && worker.wageErrors?.some((error) => error > 0));
}

/** The product of Gauss-Hermite rules. */
export function gaussTypes(dimensions: number, nodes: number): HouseholdType[] {
  const rule = gaussHermite(nodes);
  return Array.from({ length: nodes ** dimensions }, (_, t) => {
    const picks = Array.from({ length: dimensions }, (_, k) => Math.floor(t / nodes ** k) % nodes);
    return { share: picks.reduce((share, n) => share * rule.weights[n], 1), normal: (k) => rule.nodes[picks[k]] };
  });
}

const NEGLIGIBLE_SHARE = 1e-5;

/** The same without the outermost nodes, whose weights are negligible. */
export function trimmedGaussTypes(dimensions: number, nodes: number): HouseholdType[] {
  const kept = gaussTypes(dimensions, nodes).filter(({ share }) => share > NEGLIGIBLE_SHARE / nodes);
  const total = sum(kept.map(({ share }) => share));
  return kept.map((type) => ({ ...type, share: type.share / total }));
}

/** Intervals build an economy for each draw of the parameters, and all can share their pools. */
const pools = new Map<string, Float64Array[]>();

/** Each household has Halton draws of its own, so their errors cancel in a mean over households. */
export function haltonTypes(dimensions: number, draws: number): HouseholdType[] {
  const key = `${dimensions} ${draws}`;
  const pool = pools.get(key) ?? normalHaltonDraws(dimensions, draws, 0);
  pools.set(key, pool);
  return Array.from({ length: draws }, (_, t) => ({
    share: 1 / draws,
    normal: (k, row) => pool[k][firstDraw(row, draws) + t],
  }));
}

/** The types of wage errors of a sample's households. */
export interface WageTypes {
  /** It has one household for each type. */
  readonly budget: Budget;
  /** Household i has the types from starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array;
  /** By type: its household's position, and its weight. */
  readonly owners: Int32Array;
  readonly shares: Float64Array;
}

/** A household with n unknown wages has the types `rules[n]`. */
export function byWageType(
  budget: Budget,
  uncertain: readonly Worker[],
  rules: readonly (readonly HouseholdType[])[],
): WageTypes {
  const { sample } = budget;
  const [starts, positions, shares]: number[][] = [[0], [], []];
  const wages = uncertain.map((): number[] => []);
  for (let i = 0; i < sample.households; i++) {
    const unknown = uncertain.filter((worker) => worker.wageErrors?.[i]);
    for (const type of rules[unknown.length]) {
      positions.push(i);
      shares.push(type.share);
      uncertain.forEach((worker, k) => {
        const error = worker.wageErrors?.[i];
        wages[k].push(worker.wages[i] * (error ? Math.exp(error * type.normal(unknown.indexOf(worker), 0)) : 1));
      });
    }
    starts.push(positions.length);
  }
  const owners = Int32Array.from(positions);
  const workers = budget.workers.map((worker) => ({
    name: worker.name,
    fixed: worker.fixed,
    hours: gather(worker.hours, owners),
    earnings: worker.earnings && gather(worker.earnings, owners),
    wages: uncertain.includes(worker)
      ? Float64Array.from(wages[uncertain.indexOf(worker)])
      : gather(worker.wages, owners),
  }));
  const repeated = {
    name: sample.name,
    households: owners.length,
    rows: owners.map((i) => sample.rows[i]),
    weights: gather(sample.weights, owners).map((weight, t) => weight * shares[t]),
  };
  return {
    budget: { ...budget, sample: repeated, workers, nonlaborIncome: gather(budget.nonlaborIncome, owners) },
    owners,
    starts: Int32Array.from(starts),
    shares: Float64Array.from(shares),
  };
}

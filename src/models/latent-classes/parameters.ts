// The classes' parameters: the spec's settings, where the searches start, and how the classes are numbered.
import { axesOf, informationAt, whitening } from "../../estimation/information.js";
import { maximizeLikelihood } from "../../estimation/maximum-likelihood.js";
import { freeParameter, type Parameter } from "../../estimation/parameters.js";
import { type Problem, pointAt } from "../../estimation/problem.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import type { RandomStream } from "../../numerics/random.js";
import { sum } from "../../numerics/statistics.js";
import type { ProblemContext } from "../model.js";
import { type LatentClasses, nameInClass } from "./spec.js";

export interface ClassSettings {
  /** The parameters of the model without classes. */
  readonly within: readonly Parameter[];
  /** In the order of θ. */
  readonly all: readonly Parameter[];
}

/** A setting for `b` holds in every class, and one for `b:class2` goes over it. */
export function withClassSettings(
  classes: LatentClasses | undefined,
  defaults: readonly Parameter[],
  { applyUserSettings }: ProblemContext,
): ClassSettings {
  if (!classes) {
    const all = applyUserSettings(defaults);
    return { within: all, all };
  }
  const { nodes, varying, positions, membership } = classes;
  const settledOver = (inherited: readonly Parameter[]): Parameter[] =>
    applyUserSettings([
      ...defaults,
      ...positions.flatMap((_, k) => varying.map((j) => ({ ...inherited[j], name: nameInClass(defaults[j].name, k) }))),
      ...membership.flat().map((position) => freeParameter(nodes[position].name)),
    ]);
  const within = settledOver(defaults).slice(0, defaults.length);
  const byName = new Map(settledOver(within).map((own) => [own.name, own]));
  return { within, all: nodes.map(({ name }) => byName.get(name) as Parameter) };
}

const POOLED_ITERATIONS = 200;
/** A start's classes differ from the pooled estimate by about so much in a person's log-likelihood, in turn. */
const SPREADS = [1, 2, 0.5];

/**
 * Gives starts for the classes' searches: the estimate without classes, from which each class moves at random. The
 * moves are scaled and correlated as that estimate's errors are, so that they suit any units.
 */
export function startsAroundPooled(
  { varying, positions }: LatentClasses,
  all: readonly Parameter[],
  pooled: Problem,
): (random: RandomStream, n: number) => number[] {
  const given = pooled.parameters.map(({ start }) => start);
  const isDefined = pointAt(pooled, given).value > -Infinity;
  const fit = isDefined ? maximizeLikelihood(pooled, { maxIterations: POOLED_ITERATIONS }) : undefined;
  const centre = fit?.verdict === "converged" ? fit.theta : given;
  const { matrix, flat } = informationAt(pooled, centre);
  const moving = varying.filter((j) => isDefined && !pooled.parameters[j].fixed && !flat.includes(j));
  // A direction that the data hardly determine would be far too long.
  const directions = moving.length > 0 ? whitening(axesOf(matrix, moving), 1e-2) : [];
  const length = Math.sqrt(sum(pooled.design.weights) / Math.max(1, directions.length));

  return (random, n) => {
    const theta = all.map(({ start }) => start);
    for (const own of positions) {
      const amounts = directions.map(() => SPREADS[n % SPREADS.length] * length * random.normal());
      own.forEach((position, j) => {
        const { fixed, lower, upper } = all[position];
        const moved = centre[j] + sum(directions.map((direction, d) => amounts[d] * direction[j]));
        // At most halfway to a bound, on which a search could be caught.
        const inside = Math.min((centre[j] + upper) / 2, Math.max((centre[j] + lower) / 2, moved));
        if (!fixed) theta[position] = Math.min(upper, Math.max(lower, inside));
      });
    }
    return theta;
  };
}

/** Whether the classes can trade places: the spec bounds or fixes none of them differently from the others. */
export function areExchangeable({ positions, membership }: LatentClasses, all: readonly Parameter[]): boolean {
  const settingOf = ({ fixed, start, lower, upper }: Parameter): string => (fixed ? `${start}` : `${lower} ${upper}`);
  return (
    positions.every((own) =>
      own.every((position, j) => settingOf(all[position]) === settingOf(all[positions[0][j]])),
    ) && membership.flat().every((position) => settingOf(all[position]) === settingOf(freeParameter("")))
  );
}

/** The same model with the class `order[k]` as class k. */
export function reordered({ positions, membership }: LatentClasses, order: readonly number[], theta: Vector): number[] {
  const moved = [...theta];
  const deltaOf = (k: number, n: number): number => (k === 0 ? 0 : theta[membership[k][n]]);
  order.forEach((old, k) => {
    for (const [j, position] of positions[k].entries()) moved[position] = theta[positions[old][j]];
    for (const [n, position] of membership[k].entries()) moved[position] = deltaOf(old, n) - deltaOf(order[0], n);
  });
  return moved;
}

// The jobs on offer to one worker.
import { add, and, exp, less, lessOrEqual, log, multiply, not, or, subtract } from "../../formula/algebra.js";
import type { Scope } from "../../formula/bind.js";
import { type Input, type Node, type Operand, parameter } from "../../formula/graph.js";
import { faultAt, type Place } from "../../input/place.js";
import { gaussLegendre, type QuadratureRule } from "../../numerics/quadrature.js";
import type { Check } from "../../survey/selection.js";
import { bindIndex, type LinearIndex } from "../linear-index.js";
import type { BoundWorker } from "../workers.js";
import type { OffersSpec } from "./spec.js";
import { bindWageOffers, type WageOffers } from "./wage-offers.js";

/** Offers of hours in [from, to) are exp(node) times as dense. */
export interface Peak {
  readonly node: Input;
  readonly from: number;
  readonly to: number;
}

export interface Offers {
  /** Ascending. Without points, all hours from the first edge to the last are on offer. */
  readonly points?: readonly number[];
  /** The ends of the offers and of the peaks, ascending. The density is constant between them. */
  readonly edges: readonly number[];
  readonly peaks: readonly Peak[];
  /** The log of the number of market offers for each non-market one. */
  readonly availability?: LinearIndex;
  readonly wages?: WageOffers;
  /** The parameters: the peaks', then the availability's, then the wages'. */
  readonly nodes: readonly Input[];
  /** The log of the density of offers in hours and log wage, up to a constant. */
  readonly logDensity: Node;
  readonly checks: readonly Check[];
}

function logHeight(peaks: readonly Peak[], hours: Operand): Node {
  return add(...peaks.map(({ node, from, to }) => multiply(node, multiply(lessOrEqual(from, hours), less(hours, to)))));
}

/** log ∫ exp(height) over the market's hours, which makes g(h) a density. */
function logArea(offers: Pick<Offers, "points" | "edges" | "peaks">): Node {
  const parts =
    offers.points?.filter((point) => point > 0).map((point) => [point, 1]) ??
    splitRange(offers, 1).map(([from, to]) => [from, to - from]);
  return log(add(...parts.map(([hours, width]) => multiply(width, exp(logHeight(offers.peaks, hours))))));
}

export function bindOffers(
  spec: OffersSpec | undefined,
  place: Place,
  worker: BoundWorker,
  hours: Node,
  scope: Scope,
): Offers {
  if (!spec) {
    throw faultAt(
      place,
      `"${worker.name}" needs "offers", such as {range: [0, 3600]} or {points: [0, 1000, 2000]}; or "fixed: true".`,
    );
  }
  const points = spec.points?.toSorted((a, b) => a - b);
  const [least, most] = spec.range ?? [points?.[0] as number, points?.at(-1) as number];
  const peaks = Object.entries(spec.peaks ?? {}).map(([name, [from, to]]) => {
    if (points ? !points.some((point) => from <= point && point < to) : from < least || to > most) {
      throw faultAt(
        place.at("peaks", name),
        `The peak "${name}" lies outside the hours on offer. Move it inside them.`,
      );
    }
    return { node: parameter(name), from, to };
  });
  const ends = [least, most, ...(points ? [] : peaks.flatMap(({ from, to }) => [from, to]))];
  const shape = { points, peaks, edges: [...new Set(ends)].sort((a, b) => a - b) };

  if (spec.availability && points && least > 0) {
    throw faultAt(place.at("points"), 'With "availability", not working is an alternative. Add 0 to the points.');
  }
  const availability =
    spec.availability && bindIndex(spec.availability, place.at("availability"), scope, `${worker.name}_availability:`);
  const wages =
    spec.wage_covariates && bindWageOffers(spec.wage_covariates, place.at("wage_covariates"), scope, worker.name);
  const works = less(0, hours);
  const height = logHeight(peaks, hours);
  const hoursDensity = availability
    ? multiply(add(subtract(availability.formula, logArea(shape)), height), works)
    : height;

  const observed = worker.hours.value;
  // Negative hours have a message of their own.
  const isCounted = availability ? less(0, observed) : lessOrEqual(0, observed);
  const outside: Check = {
    fails: or(less(most, observed), and(isCounted, less(observed, least))),
    fault: `hours for "${worker.name}" outside offers.range, ${least} to ${most} (${place.at("range").describe()}). Widen the range, ${least > 0 && !availability ? 'add "availability" for those who do not work, ' : ""}or drop them with data.where.`,
  };
  const notWorking: Check = {
    fails: not(observed),
    fault: `no hours for "${worker.name}", though every job on offer has hours and a wage (${place.at("wage_covariates").describe()}). Add ${points ? "0 to the points" : '"availability" to the offers'}, or keep only workers with data.where.`,
  };
  const hasNonWork = availability || points?.includes(0);
  return {
    ...shape,
    availability,
    wages,
    nodes: [...peaks.map((peak) => peak.node), ...(availability?.coefficients ?? []), ...(wages?.nodes ?? [])],
    logDensity: wages ? add(hoursDensity, multiply(wages.logDensity, works)) : hoursDensity,
    checks: [...(points ? [] : [outside]), ...(wages && !hasNonWork ? [notWorking] : [])],
  };
}

/** The offer that stands for observed hours: those hours, or the nearest point with ties going up. */
export function nearestOffer({ points }: Offers, hours: number): number {
  return points
    ? points.reduce((best, point) => (Math.abs(point - hours) <= Math.abs(best - hours) ? point : best))
    : hours;
}

/** Splits the offers into pieces at the edges, and further so that none is longer than `1/parts` of the range. */
export function splitRange({ edges }: Pick<Offers, "edges">, parts: number): [from: number, to: number][] {
  const longest = (edges[edges.length - 1] - edges[0]) / parts;
  return edges.slice(1).flatMap((end, i) => {
    const pieces = Math.ceil((end - edges[i]) / longest - 1e-9);
    const cut = (n: number): number => (n === pieces ? end : edges[i] + ((end - edges[i]) * n) / pieces);
    return Array.from({ length: pieces }, (_, n): [number, number] => [cut(n), cut(n + 1)]);
  });
}

/** Whether not working is an alternative beside a range of hours. */
export function hasNonWorkBesideRange({ points, availability }: Offers): boolean {
  return !points && availability !== undefined;
}

/** The points with weight 1, or about `nodes` Gauss nodes shared out between the edges by length. */
export function quadratureOf(offers: Offers, nodes: number): QuadratureRule {
  const { points, edges } = offers;
  if (points) return { nodes: Float64Array.from(points), weights: new Float64Array(points.length).fill(1) };
  const whole = edges[edges.length - 1] - edges[0];
  const rules = splitRange(offers, 1).map(([from, to]) =>
    gaussLegendre(Math.max(Math.ceil(nodes / 20), Math.ceil((nodes * (to - from)) / whole)), from, to),
  );
  if (hasNonWorkBesideRange(offers)) rules.unshift({ nodes: Float64Array.of(0), weights: Float64Array.of(1) });
  const joined = (key: keyof QuadratureRule): Float64Array =>
    Float64Array.from(rules.flatMap((rule) => [...rule[key]]));
  return { nodes: joined("nodes"), weights: joined("weights") };
}

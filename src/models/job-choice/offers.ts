// The hours on offer to one worker.
import { add, and, less, lessOrEqual, multiply, or } from "../../formula/algebra.js";
import { type Input, type Node, parameter } from "../../formula/graph.js";
import { faultAt, type Place } from "../../input/place.js";
import { gaussLegendre, type QuadratureRule } from "../../numerics/quadrature.js";
import type { Check } from "../../survey/selection.js";
import type { BoundWorker } from "../workers.js";
import type { OffersSpec } from "./spec.js";

export interface Offers {
  /** Ascending. Without points, all hours from the first edge to the last are on offer. */
  readonly points?: readonly number[];
  /** The ends of the offers and of the peaks, ascending. The density is constant between them. */
  readonly edges: readonly number[];
  readonly peaks: readonly Input[];
  /** log g(h), up to a constant. */
  readonly logDensity: Node;
  readonly checks: readonly Check[];
}

export function bindOffers(spec: OffersSpec | undefined, place: Place, worker: BoundWorker, hours: Node): Offers {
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
  const outside: Check = {
    // Negative hours have a message of their own.
    fails: or(less(most, worker.hours.value), and(lessOrEqual(0, worker.hours.value), less(worker.hours.value, least))),
    fault: `hours for "${worker.name}" outside offers.range, ${least} to ${most} (${place.at("range").describe()}). Widen the range, or drop them with data.where.`,
  };
  return {
    points,
    edges: [...new Set([least, most, ...(points ? [] : peaks.flatMap(({ from, to }) => [from, to]))])].sort(
      (a, b) => a - b,
    ),
    peaks: peaks.map((peak) => peak.node),
    logDensity: add(
      ...peaks.map(({ node, from, to }) => multiply(node, multiply(lessOrEqual(from, hours), less(hours, to)))),
    ),
    checks: points ? [] : [outside],
  };
}

/** The offer that stands for observed hours: those hours, or the nearest point with ties going up. */
export function nearestOffer({ points }: Offers, hours: number): number {
  return points
    ? points.reduce((best, point) => (Math.abs(point - hours) <= Math.abs(best - hours) ? point : best))
    : hours;
}

/** Splits the offers into pieces at the edges, and further so that none is longer than `1/parts` of the range. */
export function piecesOf({ edges }: Offers, parts: number): [from: number, to: number][] {
  const longest = (edges[edges.length - 1] - edges[0]) / parts;
  return edges.slice(1).flatMap((end, i) => {
    const pieces = Math.ceil((end - edges[i]) / longest - 1e-9);
    const cut = (n: number): number => (n === pieces ? end : edges[i] + ((end - edges[i]) * n) / pieces);
    return Array.from({ length: pieces }, (_, n): [number, number] => [cut(n), cut(n + 1)]);
  });
}

/** The points with weight 1, or about `nodes` Gauss nodes shared out between the edges by length. */
export function quadratureOf(offers: Offers, nodes: number): QuadratureRule {
  const { points, edges } = offers;
  if (points) return { nodes: Float64Array.from(points), weights: new Float64Array(points.length).fill(1) };
  const whole = edges[edges.length - 1] - edges[0];
  const rules = piecesOf(offers, 1).map(([from, to]) =>
    gaussLegendre(Math.max(Math.ceil(nodes / 20), Math.ceil((nodes * (to - from)) / whole)), from, to),
  );
  const joined = (key: keyof QuadratureRule): Float64Array =>
    Float64Array.from(rules.flatMap((rule) => [...rule[key]]));
  return { nodes: joined("nodes"), weights: joined("weights") };
}

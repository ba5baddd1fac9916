// Bands of hours, for histograms and transitions.
import { type Distribution, quantileOf, shareBelow } from "./distribution.js";

/** From `from` up to but without `to`. Null is no limit. */
export interface Band {
  readonly label: string;
  readonly from: number | null;
  readonly to: number | null;
}

/** With this many different hours or fewer, each is an offer of its own. With more they stand for a continuum. */
const MOST_POINTS = 16;

const show = (value: number): string => value.toLocaleString("en-US", { maximumSignificantDigits: 6 });
export const isPoints = ({ values }: Distribution): boolean => values.length <= MOST_POINTS;

/** The least of 1, 2, 2.5 and 5 times a power of ten that is at least `width`. */
export function roundWidth(width: number): number {
  const power = 10 ** Math.floor(Math.log10(width));
  return power * ([1, 2, 2.5, 5].find((factor) => factor * power >= width) ?? 10);
}

/** Bands between the edges, with an open one at the top, and at the bottom unless `floor` is given. */
export function bandsBetween(edges: readonly number[], floor: number | null = null): Band[] {
  return [floor, ...edges].map((from, n) => {
    const to = edges[n] ?? null;
    if (to === null) return { label: from ? `${show(from)} and over` : "any", from, to };
    return { label: n === 0 ? `under ${show(to)}` : `${show(from as number)} to ${show(to)}`, from, to };
  });
}

/** No work comes first. Then about `count` bands centred on round hours, where peaks lie; or one for each offered point. */
export function hoursBands(predicted: Distribution, count: number, edges?: readonly number[]): Band[] {
  const idle = { label: "0", from: 0, to: 0 };
  if (edges) return [idle, ...bandsBetween(edges, 0)];
  const worked = predicted.values.filter((hours) => hours > 0);
  if (worked.length === 0) return [idle, ...bandsBetween([], 0)];
  if (isPoints(predicted)) {
    const middles = Array.from(worked.subarray(1), (hours, n) => Number(((hours + worked[n]) / 2).toPrecision(12)));
    const lowest = worked.length < predicted.values.length ? Number((worked[0] / 2).toPrecision(12)) : 0;
    const bands = bandsBetween(middles, lowest).map((band, n) => ({ ...band, label: show(worked[n]) }));
    return [{ ...idle, to: lowest }, ...bands];
  }
  const top = quantileOf(predicted, 1 - 0.01 * (1 - shareBelow(predicted, Number.MIN_VALUE))) || worked[0];
  const width = roundWidth(top / count);
  const own = Array.from({ length: Math.round(top / width) }, (_, n) => (n + 0.5) * width);
  return [idle, ...bandsBetween(own, 0)];
}

export function bandOf(bands: readonly Band[], hours: number): number {
  return hours <= 0 ? 0 : bands.findIndex(({ to }) => to === null || hours < to);
}

/**
 * A quadrature node stands for the hours that are nearer to it than to its neighbours. Counted whole, it would put lumps
 * in the bands. This gives the hours at a share `position` of the way across a node's cell.
 */
export function acrossCell(predicted: Distribution, hours: number, position: number): number {
  const { values } = predicted;
  if (hours <= 0 || isPoints(predicted)) return hours;
  let [low, high] = [0, values.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= hours) low = middle;
    else high = middle;
  }
  const n = hours - values[low] <= values[high] - hours ? low : high;
  const below = (values[n] - (values[n - 1] ?? values[n])) / 2;
  const above = ((values[n + 1] ?? values[n]) - values[n]) / 2;
  return hours - below + position * (below + above);
}

const PARTS = 64;

export function predictedShares(predicted: Distribution, bands: readonly Band[]): number[] {
  const totals = bands.map(() => 0);
  const parts = isPoints(predicted) || predicted.values.length > 1000 ? 1 : PARTS;
  predicted.values.forEach((hours, n) => {
    for (let part = 0; part < parts; part++) {
      totals[bandOf(bands, acrossCell(predicted, hours, (part + 0.5) / parts))] += predicted.shares[n] / parts;
    }
  });
  return totals;
}

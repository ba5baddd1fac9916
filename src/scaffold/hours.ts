// The period that hours are counted over, and points that stand for them.
import { tallyNumbers } from "../survey/frequency-table.js";

export interface Period {
  readonly name: string;
  /** All the hours that it has. */
  readonly length: number;
  /** The hours of a full-time job: 40 a week. */
  readonly fullTime: number;
  /** The distance between points. */
  readonly step: number;
  /** The highest median of workers' hours that is taken for this period. */
  readonly upTo: number;
}

export const PERIODS: readonly Period[] = [
  { name: "day", length: 24, fullTime: 8, step: 2, upTo: 10 },
  { name: "week", length: 168, fullTime: 40, step: 10, upTo: 65 },
  { name: "month", length: 730, fullTime: 2080 / 12, step: 40, upTo: 300 },
  { name: "year", length: 8760, fullTime: 2080, step: 500, upTo: Infinity },
];

/** Unweighted; NaN if there are no values. */
export function quantile(values: Float64Array, share: number): number {
  return values.toSorted()[Math.floor(share * (values.length - 1))] ?? Number.NaN;
}

/** `worked` holds hours above zero. Short hours alone do not make a short period, if many would not fit in it. */
export function periodOf(worked: Float64Array): Period {
  const [median, high] = [quantile(worked, 0.5), quantile(worked, 0.95)];
  return PERIODS.find(({ upTo, length }) => median <= upTo && high <= 0.75 * length) ?? PERIODS[PERIODS.length - 1];
}

export interface HoursPoints {
  readonly points: readonly number[];
  /** The point at which workers heap, if one stands out from its neighbours. */
  readonly peak?: number;
  /** Workers whose nearest point is zero. */
  readonly roundedToZero: number;
}

/** Ties go up, as in the model. */
function countsAt(points: readonly number[], worked: Float64Array): number[] {
  const counts = points.map(() => 0);
  for (const hours of worked)
    counts[points.findLastIndex((point, k) => k === 0 || hours >= (points[k - 1] + point) / 2)]++;
  return counts;
}

/**
 * Even steps over all but the outer 2% of workers' hours. A standard week such as 37.5 takes the place of the nearest
 * step, and half a step is added where short hours would otherwise count as no work.
 */
export function hoursPointsOf(worked: Float64Array, period: Period, withZero: boolean): HoursPoints {
  const [low, high] = [quantile(worked, 0.02), quantile(worked, 0.98)];
  const step = high - low < 2.5 * period.step ? period.step / 2 : period.step;
  const [first, last] = [low, high].map((hours) => Math.max(1, Math.round(hours / step)));
  let steps = Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
  const { values, rows } = tallyNumbers(worked, worked);
  const mode = rows.reduce((best, n, k) => (n > rows[best] ? k : best), 0);
  const nearMode = Math.round(values[mode] / step) * step;
  if (rows[mode] >= 0.15 * worked.length) steps = steps.map((point) => (point === nearMode ? values[mode] : point));
  if (withZero && low < step / 2) steps.unshift(steps[0] / 2);

  const zero = withZero ? [0] : [];
  const taken = countsAt([...zero, ...steps], worked).slice(zero.length);
  const offered = steps.filter((point, k) => taken[k] > 0 && point < period.length);
  const points = [...zero, ...offered];
  const all = countsAt(points, worked);
  const counts = all.slice(zero.length);
  const top = counts.indexOf(Math.max(...counts));
  const standsOut = counts.length >= 4 && counts[top] > 1.3 * Math.max(counts[top - 1] ?? 0, counts[top + 1] ?? 0);
  return { points, peak: standsOut ? offered[top] : undefined, roundedToZero: withZero ? all[0] : 0 };
}

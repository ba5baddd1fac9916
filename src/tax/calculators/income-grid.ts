// One household's net tax in the jobs that a file lists, and in jobs between them.
import { type Interpolated, interpolate, intervalOf } from "./interpolation.js";

/** One worker's part of a job. Hours are NaN if the file has lost their column. */
export interface WorkerJob {
  readonly hours: number;
  readonly earnings: number;
}

export interface ListedJob {
  /** For each worker who chooses. */
  readonly work: readonly WorkerJob[];
  readonly tax: number;
}

/** How the answers so far were found. Lookups update it. */
export interface LookupAccuracy {
  isInterpolated: boolean;
  isExtrapolated: boolean;
  /** The largest jump in the tax that was spread over an interval. */
  largestJump: number;
  /** Why the file could not give an answer: its hours or its wages are too far apart, or it has only one wage. */
  fault?: "hours" | "wages" | "one wage";
}

/** Calculators round to the cent, and spreadsheets to some digits. */
export function isSameAmount(a: number, b: number): boolean {
  return Math.abs(a - b) <= 0.006 + 1e-6 * Math.abs(a);
}

/** A smaller jump, as a share of earnings, cannot be told from two kinks. */
const LEAST_JUMP = 0.002;
/** A jump must be located to within this share of a budget line's length, or of earnings where lines are pooled. */
const JUMP_ON_LINE = 1 / 200;
const JUMP_IN_EARNINGS = 1 / 100;
/** The widest ratio of two wages between which a tax that is not straight is interpolated. */
const WIDEST_WAGE_RATIO = 1.3;
/** Within this share of a listed wage, the error is no larger than in the middle between two such wages. */
const NEAR_WAGE = 0.05;

/** The jobs in which one worker has the same hours and earnings. */
interface Entry extends WorkerJob {
  readonly jobs: ListedJob[];
  /** The same jobs, by the next worker's hours and earnings. */
  next?: IncomeGrid;
}

/** Entries in rising order of earnings, no two of which earn the same. */
interface Series {
  readonly key: number;
  readonly earnings: number[];
  readonly entries: Entry[];
}

function seriesOf(key: number, entries: readonly Entry[]): Series {
  const distinct: Entry[] = [];
  for (const entry of entries.toSorted((a, b) => a.earnings - b.earnings)) {
    const last = distinct.at(-1);
    if (!last || !isSameAmount(last.earnings, entry.earnings)) distinct.push(entry);
  }
  return { key, earnings: distinct.map((entry) => entry.earnings), entries: distinct };
}

/** The items in groups whose keys are the same, in rising order of the key. */
function groupedBy<Item>(
  items: readonly Item[],
  keyOf: (item: Item) => number,
  isSame: (a: number, b: number) => boolean,
): Item[][] {
  const groups: Item[][] = [];
  for (const item of items.toSorted((a, b) => keyOf(a) - keyOf(b))) {
    const last = groups.at(-1);
    if (last && isSame(keyOf(last[0]), keyOf(item))) last.push(item);
    else groups.push([item]);
  }
  return groups;
}

const wageOf = ({ hours, earnings }: WorkerJob): number => earnings / hours;
const isSameWage = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-4 * a;
const isSameHours = (a: number, b: number): boolean => Number.isNaN(a) || isSameAmount(a, b);

/** Jobs by the hours and earnings of worker k. With two workers, the tax is interpolated in one and then the other. */
export class IncomeGrid {
  /** In rising order of earnings. */
  private readonly entries: Entry[];
  private readonly earnings: number[];
  private series?: { byHours: Series[]; byWage: Series[]; pooled?: Series };

  constructor(
    jobs: readonly ListedJob[],
    private readonly k = 0,
  ) {
    this.entries = groupedBy(jobs, (job) => job.work[k].earnings, isSameAmount)
      .flatMap((group) => (group.length > 1 ? groupedBy(group, (job) => job.work[k].hours, isSameHours) : [group]))
      .map((group) => ({ ...group[0].work[k], jobs: group }))
      .sort((a, b) => a.earnings - b.earnings);
    this.earnings = this.entries.map((entry) => entry.earnings);
  }

  /** Whether the jobs are every combination of the workers' entries. */
  isComplete(): boolean {
    const all = this.entries.flatMap((entry) => entry.jobs);
    if (this.k + 1 === all[0].work.length) return true;
    const { length } = new IncomeGrid(all, this.k + 1).entries;
    return this.entries.every((entry) => this.nextWorkerGrid(entry)?.entries.length === length);
  }

  /** The tax in a job that is listed. */
  listedTax(work: readonly WorkerJob[]): number | undefined {
    const entry = this.entryFor(work[this.k]);
    const next = entry && this.nextWorkerGrid(entry);
    return next ? next.listedTax(work) : entry?.jobs[0].tax;
  }

  /** The tax in any job. It means nothing if `accuracy.fault` has been set. */
  taxAt(work: readonly WorkerJob[], accuracy: LookupAccuracy): number {
    const { hours, earnings } = work[this.k];
    const taxOf = (entry: Entry): number => this.nextWorkerGrid(entry)?.taxAt(work, accuracy) ?? entry.jobs[0].tax;
    const listed = this.entryFor(work[this.k]);
    if (listed) return taxOf(listed);

    const between = (xs: readonly number[], taxAt: (n: number) => number, x: number): Interpolated => {
      const found = interpolate(xs, taxAt, x);
      const isBeyond = x < found.from || x > found.to;
      const jump = found.jump > LEAST_JUMP * found.to ? found.jump : 0;
      accuracy.isInterpolated = true;
      accuracy.isExtrapolated ||= isBeyond;
      accuracy.largestJump = Math.max(accuracy.largestJump, jump);
      return { ...found, jump };
    };
    const along = (series: Series, x: number, widest: number): number => {
      const { tax, from, to, jump } = between(series.earnings, (n) => taxOf(series.entries[n]), x);
      if (jump > 0 && to - from > widest) accuracy.fault ??= "hours";
      return tax;
    };
    const alongLine = (line: Series, x: number): number =>
      along(line, x, JUMP_ON_LINE * line.earnings[line.earnings.length - 1]);
    const acrossWages = (xs: readonly number[], taxAt: (n: number) => number): number => {
      const { tax, from, to, isStraight } = between(xs, taxAt, earnings);
      const isNearListed = [from, to].some((listed) => Math.abs(earnings / listed - 1) <= NEAR_WAGE);
      if (!isStraight && !isNearListed && to > WIDEST_WAGE_RATIO * from) accuracy.fault ??= "wages";
      return tax;
    };

    this.series ??= this.allSeries();
    const { byHours, byWage, pooled } = this.series;
    const line = byWage.find(({ key }) => isSameWage(key, earnings / hours));
    const sameHours = byHours.find(({ key }) => isSameAmount(key, hours));
    if (sameHours) {
      const n = intervalOf(sameHours.earnings, earnings);
      const [from, to] = [sameHours.earnings[n], sameHours.earnings[n + 1]];
      if (from <= earnings && earnings <= to && to <= WIDEST_WAGE_RATIO * from)
        return acrossWages(sameHours.earnings, (m) => taxOf(sameHours.entries[m]));
    }
    if (pooled) return along(pooled, earnings, JUMP_IN_EARNINGS * earnings);
    if (line) return alongLine(line, earnings);
    const xs = byWage.map(({ key }) => key * hours);
    // Two close wages, as for an elasticity, say nothing about wages far from both.
    if (xs.length < 2 || (xs.length < 4 && (earnings < 0.95 * xs[0] || earnings > 1.05 * xs[xs.length - 1]))) {
      accuracy.fault ??= "one wage";
      return Number.NaN;
    }
    return acrossWages(xs, (n) => {
      const entry = this.entryFor({ hours, earnings: xs[n] });
      return entry ? taxOf(entry) : alongLine(byWage[n], xs[n]);
    });
  }

  private nextWorkerGrid(entry: Entry): IncomeGrid | undefined {
    if (this.k + 1 < entry.jobs[0].work.length) entry.next ??= new IncomeGrid(entry.jobs, this.k + 1);
    return entry.next;
  }

  private entryFor({ hours, earnings }: WorkerJob): Entry | undefined {
    const { entries } = this;
    let n = intervalOf(this.earnings, earnings);
    while (n > 0 && isSameAmount(earnings, entries[n - 1].earnings)) n--;
    for (; n < entries.length; n++) {
      const isSame = isSameAmount(earnings, entries[n].earnings);
      if (isSame && isSameHours(entries[n].hours, hours)) return entries[n];
      if (!isSame && entries[n].earnings > earnings) break;
    }
    return undefined;
  }

  /** The entries at each number of hours, and along the budget line at each wage. */
  private allSeries(): { byHours: Series[]; byWage: Series[]; pooled?: Series } {
    const working = this.entries.filter(({ hours }) => hours > 0);
    const idle = this.entries.filter(({ hours }) => hours === 0);
    const lines = groupedBy(working, wageOf, isSameWage);
    // A sampled job with a wage of its own is no budget line.
    const longest = lines.reduce((most, line) => Math.max(most, line.length), 0);
    const isLine = (line: readonly Entry[]): boolean => line.length >= Math.min(longest, Math.max(2, longest / 5));
    const hasTwo = (series: Series): boolean => series.entries.length > 1;
    return {
      byHours: groupedBy(working, ({ hours }) => hours, isSameAmount)
        .map((group) => seriesOf(group[0].hours, group))
        .filter(hasTwo),
      byWage: lines
        .filter(isLine)
        .map((line) => seriesOf(wageOf(line[0]), [...idle, ...line]))
        .filter(hasTwo),
      pooled: this.dependsOnEarningsAlone() ? [seriesOf(0, this.entries)].find(hasTwo) : undefined,
    };
  }

  /** Half the hours at twice the wage earn the same. If the tax is the same in all such pairs, it ignores hours. */
  private dependsOnEarningsAlone(): boolean {
    const { entries, k } = this;
    if (Number.isNaN(entries[0].hours)) return true;
    const ties = groupedBy(entries, ({ earnings }) => earnings, isSameAmount).filter((group) => group.length > 1);
    const isSameTax = (a: Entry, b: Entry): boolean =>
      b.jobs.every((job) => {
        const other = this.nextWorkerGrid(a)?.listedTax(job.work) ?? a.jobs[0].tax;
        return Math.abs(job.tax - other) <= 0.02 + 1e-6 * job.work[k].earnings;
      });
    // Ties among a few points of hours could all lie on one side of a threshold.
    const tiedHours = new Set(ties.flatMap((group) => group.map(({ hours }) => hours)));
    return tiedHours.size >= 12 && ties.every(([first, ...rest]) => rest.every((entry) => isSameTax(first, entry)));
  }
}

// The jobs over which the denominator ∫ exp(v) g is summed: all of them by quadrature, or a sample.
import type { Jobs } from "../../budget/jobs.js";
import { evenStarts } from "../../kernel/frame.js";
import { type RandomStream, randomStream } from "../../numerics/random.js";
import type { Sample } from "../../survey/sample.js";
import { hasNonWorkBesideRange, type Offers, quadratureOf, splitRange } from "./offers.js";
import { logWageRule, type WageSpan } from "./wage-offers.js";

export interface ChoiceSet extends Jobs {
  /** What is added to each job's utility: the log of its quadrature weight, or minus the log of its sampling density. */
  readonly offsets: Float64Array;
}

/** Gives the choice sets of any block of households, `size` jobs each. */
export interface ChoiceSets {
  readonly size: number;
  of(from: number, to: number): ChoiceSet;
}

/** One worker's offers, with the span of the wages if they are offered too. */
export interface WorkerOffers {
  readonly offers: Offers;
  readonly span?: WageSpan;
}

/** How fine a quadrature is: Gauss nodes for a range of hours, and for each standard deviation of log wage. */
export interface NodeCounts {
  readonly hours: number;
  readonly wages: number;
}

/** A job without hours earns nothing. Its wage only has to be a number. */
export const NO_WORK_WAGE = 1;

function blankSet(from: number, to: number, size: number, workerOffers: readonly WorkerOffers[]): ChoiceSet {
  const column = (): Float64Array => new Float64Array((to - from) * size);
  return {
    from,
    households: to - from,
    starts: evenStarts(to - from, size),
    hours: workerOffers.map(column),
    wages: workerOffers.map(({ span }) => span && column()),
    offsets: column(),
  };
}

interface QuadratureNode {
  readonly hours: number;
  readonly wage: number;
  readonly weight: number;
}

function nodesOf({ offers, span }: WorkerOffers, nodeCounts: NodeCounts): QuadratureNode[] {
  const { nodes, weights } = quadratureOf(offers, nodeCounts.hours);
  const wages = span && logWageRule(span, nodeCounts.wages);
  return [...nodes].flatMap((hours, n) =>
    wages && hours > 0
      ? Array.from(wages.nodes, (log, m) => ({ hours, wage: Math.exp(log), weight: weights[n] * wages.weights[m] }))
      : [{ hours, wage: NO_WORK_WAGE, weight: weights[n] }],
  );
}

/** Every combination of the workers' nodes. With the `chosen` jobs, each comes first in its set, as an extra row. */
export function exactSets(workerOffers: readonly WorkerOffers[], nodeCounts: NodeCounts, chosen?: Jobs): ChoiceSets {
  const grid = workerOffers
    .map((market) => nodesOf(market, nodeCounts))
    .reduce<QuadratureNode[][]>((rows, nodes) => rows.flatMap((row) => nodes.map((node) => [...row, node])), [[]]);
  const hours = workerOffers.map((_, k) => Float64Array.from(grid, (row) => row[k].hours));
  const wages = workerOffers.map((_, k) => Float64Array.from(grid, (row) => row[k].wage));
  const offsets = Float64Array.from(grid, (row) => row.reduce((sum, node) => sum + Math.log(node.weight), 0));
  const first = chosen ? 1 : 0;
  const size = first + grid.length;
  return {
    size,
    of(from: number, to: number): ChoiceSet {
      const set = blankSet(from, to, size, workerOffers);
      for (let i = from, row = 0; i < to; i++, row += size) {
        set.offsets.set(offsets, row + first);
        for (let k = 0; k < workerOffers.length; k++) {
          const [offered, observed] = [set.wages?.[k], chosen?.wages?.[k]];
          set.hours[k].set(hours[k], row + first);
          offered?.set(wages[k], row + first);
          if (chosen) set.hours[k][row] = chosen.hours[k][i];
          if (!offered || !observed) continue;
          offered[row] = observed[i];
          // The likelihood is a density in the wage, not in its log.
          set.offsets[row] -= Math.log(observed[i]);
        }
      }
      return set;
    },
  };
}

/** A known density q from which one worker's hours, or log wages, are drawn. */
interface Proposal {
  /** Writes a draw into `values[row]`, and gives its log q. */
  draw(random: RandomStream, values: Float64Array, row: number): number;
  logDensity(value: number): number;
}

/** A bin whose ends are the same is a point. */
type Bin = readonly [from: number, to: number];

const BINS = 12;
const UNIFORM_SHARE = 0.25;

/** The histogram of all observed values, so that fewer draws are needed, mixed with a uniform to give it full support. */
function proposalOf(bins: readonly Bin[], observed: Float64Array): Proposal {
  const widths = bins.map(([from, to]) => to - from || 1);
  const whole = widths.reduce((sum, width) => sum + width);
  const hasNonWork = bins[0][1] === 0 && bins[0][0] === 0;
  const binOf = (value: number): number =>
    hasNonWork && value === 0
      ? 0
      : Math.max(
          0,
          bins.findLastIndex(([from]) => from <= value),
        );
  const shares = widths.map((width) => ((observed.length > 0 ? UNIFORM_SHARE : 1) * width) / whole);
  for (const value of observed) shares[binOf(value)] += (1 - UNIFORM_SHARE) / observed.length;
  const logs = shares.map((share, bin) => Math.log(share / widths[bin]));
  return {
    logDensity: (value) => logs[binOf(value)],
    draw(random: RandomStream, values: Float64Array, row: number): number {
      let left = random.uniform();
      let bin = 0;
      while (bin < bins.length - 1 && left >= shares[bin]) left -= shares[bin++];
      values[row] = bins[bin][0] + (bins[bin][1] - bins[bin][0]) * Math.min(1, left / shares[bin]);
      return logs[bin];
    },
  };
}

function hoursBins(offers: Offers): Bin[] {
  if (offers.points) return offers.points.map((point) => [point, point]);
  return [...(hasNonWorkBesideRange(offers) ? [[0, 0] as const] : []), ...splitRange(offers, BINS)];
}

/** McFadden's sample: the chosen job and `size` - 1 draws from q, with -log q added to all, the chosen one too. */
export function sampledSets(
  workerOffers: readonly WorkerOffers[],
  size: number,
  chosen: Jobs,
  sample: Sample,
  seed: number,
): ChoiceSets {
  const proposals = workerOffers.map(({ offers, span }, k) => {
    const observed = chosen.wages?.[k]?.map(Math.log);
    const bins = span && splitRange({ edges: [span.lowest, span.highest].map(Math.log) }, BINS);
    return {
      hours: proposalOf(hoursBins(offers), chosen.hours[k]),
      logWages: bins &&
        observed && {
          observed,
          ...proposalOf(
            bins,
            observed.filter((_, i) => chosen.hours[k][i] > 0),
          ),
        },
    };
  });
  return {
    size,
    of(from: number, to: number): ChoiceSet {
      const set = blankSet(from, to, size, workerOffers);
      for (let i = from, row = 0; i < to; i++, row += size) {
        const random = randomStream(seed, "alternatives", sample.rows[i]);
        proposals.forEach(({ hours, logWages }, k) => {
          set.hours[k][row] = chosen.hours[k][i];
          set.offsets[row] -= hours.logDensity(chosen.hours[k][i]);
          for (let j = row + 1; j < row + size; j++) set.offsets[j] -= hours.draw(random, set.hours[k], j);
          const wages = set.wages?.[k];
          if (!wages || !logWages) return;
          wages[row] = logWages.observed[i];
          for (let j = row; j < row + size; j++) {
            const works = set.hours[k][j] > 0;
            if (works) set.offsets[j] -= j === row ? logWages.logDensity(wages[j]) : logWages.draw(random, wages, j);
            wages[j] = works ? Math.exp(wages[j]) : NO_WORK_WAGE;
          }
        });
      }
      return set;
    },
  };
}

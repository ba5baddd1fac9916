// The jobs over which the denominator ∫ exp(v) g is summed: all of them by quadrature, or a sample.
import type { Jobs } from "../../budget/jobs.js";
import { evenStarts } from "../../kernel/frame.js";
import { type RandomStream, randomStream } from "../../numerics/random.js";
import type { Sample } from "../../survey/sample.js";
import { type Offers, piecesOf, quadratureOf } from "./offers.js";

export interface ChoiceSet extends Jobs {
  /** What is added to each job's utility: the log of its quadrature weight, or minus the log of its sampling density. */
  readonly offsets: Float64Array;
}

/** Gives the choice sets of any run of households, `size` jobs each. */
export interface ChoiceSets {
  readonly size: number;
  of(from: number, to: number): ChoiceSet;
}

function blankSet(from: number, to: number, size: number, workers: number): ChoiceSet {
  const column = (): Float64Array => new Float64Array((to - from) * size);
  return {
    from,
    households: to - from,
    starts: evenStarts(to - from, size),
    hours: Array.from({ length: workers }, column),
    offsets: column(),
  };
}

/** Every combination of the workers' nodes. With `chosen` hours, the observed job comes first, as an extra row. */
export function exactSets(offers: readonly Offers[], nodes: number, chosen?: readonly Float64Array[]): ChoiceSets {
  const rules = offers.map((own) => quadratureOf(own, nodes));
  const grid = rules.reduce<number[][]>(
    (rows, rule) => rows.flatMap((row) => Array.from(rule.nodes, (_, n) => [...row, n])),
    [[]],
  );
  const hours = rules.map((rule, k) => Float64Array.from(grid, (row) => rule.nodes[row[k]]));
  const offsets = Float64Array.from(grid, (row) => row.reduce((sum, n, k) => sum + Math.log(rules[k].weights[n]), 0));
  const first = chosen ? 1 : 0;
  const size = first + grid.length;
  return {
    size,
    of(from: number, to: number): ChoiceSet {
      const set = blankSet(from, to, size, offers.length);
      for (let i = from, row = 0; i < to; i++, row += size) {
        set.offsets.set(offsets, row + first);
        for (let k = 0; k < offers.length; k++) {
          if (chosen) set.hours[k][row] = chosen[k][i];
          set.hours[k].set(hours[k], row + first);
        }
      }
      return set;
    },
  };
}

/** A known density q from which one worker's alternatives are drawn. */
interface Proposal {
  /** Writes a draw into `hours[row]`, and gives its log q. */
  draw(random: RandomStream, hours: Float64Array, row: number): number;
  logDensity(hours: number): number;
}

const BINS = 12;
const UNIFORM_SHARE = 0.25;

/** The histogram of all observed hours, which makes few draws go far, mixed with a uniform to give it full support. */
function proposalOf(offers: Offers, observed: Float64Array): Proposal {
  const bins = offers.points?.map((point) => [point, point]) ?? piecesOf(offers, BINS);
  const widths = bins.map(([from, to]) => to - from || 1);
  const whole = widths.reduce((sum, width) => sum + width);
  const binOf = (hours: number): number => bins.findLastIndex(([from]) => from <= hours);
  const shares = widths.map((width) => (UNIFORM_SHARE * width) / whole);
  for (const hours of observed) shares[binOf(hours)] += (1 - UNIFORM_SHARE) / observed.length;
  const logs = shares.map((share, bin) => Math.log(share / widths[bin]));
  return {
    logDensity: (hours) => logs[binOf(hours)],
    draw(random: RandomStream, hours: Float64Array, row: number): number {
      let left = random.uniform();
      let bin = 0;
      while (bin < bins.length - 1 && left >= shares[bin]) left -= shares[bin++];
      hours[row] = bins[bin][0] + (bins[bin][1] - bins[bin][0]) * Math.min(1, left / shares[bin]);
      return logs[bin];
    },
  };
}

/** McFadden's sample: the chosen job and `size` - 1 draws from q, with -log q added to all, the chosen one too. */
export function sampledSets(
  offers: readonly Offers[],
  size: number,
  chosen: readonly Float64Array[],
  sample: Sample,
  seed: number,
): ChoiceSets {
  const proposals = offers.map((own, k) => proposalOf(own, chosen[k]));
  return {
    size,
    of(from: number, to: number): ChoiceSet {
      const set = blankSet(from, to, size, offers.length);
      for (let i = from, row = 0; i < to; i++, row += size) {
        const random = randomStream(seed, "alternatives", sample.rows[i]);
        proposals.forEach((proposal, k) => {
          set.hours[k][row] = chosen[k][i];
          set.offsets[row] -= proposal.logDensity(chosen[k][i]);
          for (let j = row + 1; j < row + size; j++) set.offsets[j] -= proposal.draw(random, set.hours[k], j);
        });
      }
      return set;
    },
  };
}

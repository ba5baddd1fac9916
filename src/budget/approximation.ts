// Piecewise-linear approximations of taxes that are curved, or known only by their values.
import { append, newPiecewise, type Piecewise } from "./piecewise.js";

/** A point at which a household's tax was evaluated. */
interface Knot {
  readonly earnings: number;
  readonly tax: number;
}

interface Chord {
  readonly from: Knot;
  readonly to: Knot;
  /** Whether a third point confirms that the tax is straight here. */
  readonly isStraight: boolean;
}

/** The error allowed, as a share of the highest earnings. */
export const APPROXIMATION_ERROR = 1e-5;
const FIRST_INTERVALS = 64;
/** A rise within this share of the highest earnings is a jump. */
const JUMP_WIDTH = 1e-13;

const slopeOf = ({ from, to }: Chord): number => (to.tax - from.tax) / (to.earnings - from.earnings);
const interceptOf = (chord: Chord): number => chord.from.tax - slopeOf(chord) * chord.from.earnings;

/** Halves each interval whose middle is off its chord. Each round evaluates all households in one call. */
function knotsOf(maxEarnings: readonly number[], taxesAt: (earnings: readonly number[][]) => number[][]): Knot[][] {
  const knotsAt = (points: readonly number[][]): Knot[][] =>
    taxesAt(points).map((taxes, i) => taxes.map((tax, k) => ({ earnings: points[i][k], tax })));
  const knots = knotsAt(
    maxEarnings.map((highest) =>
      Array.from({ length: FIRST_INTERVALS + 1 }, (_, k) => (highest * k) / FIRST_INTERVALS),
    ),
  );
  let open = knots.map((own) => own.slice(1).map((to, k) => [own[k], to]));
  while (open.some((intervals) => intervals.length > 0)) {
    const middles = knotsAt(open.map((intervals) => intervals.map(([from, to]) => (from.earnings + to.earnings) / 2)));
    open = open.map((intervals, i) =>
      intervals.flatMap(([from, to], k) => {
        const middle = middles[i][k];
        knots[i].push(middle);
        // At a kink the error is at most twice the error in the middle.
        const isClose = Math.abs(middle.tax - (from.tax + to.tax) / 2) <= (APPROXIMATION_ERROR * maxEarnings[i]) / 2;
        if (isClose || to.earnings - from.earnings <= JUMP_WIDTH * maxEarnings[i]) return [];
        return [
          [from, middle],
          [middle, to],
        ];
      }),
    );
  }
  return knots.map((own) => own.sort((a, b) => a.earnings - b.earnings));
}

function chordsOf(knots: readonly Knot[], highest: number): Chord[] {
  const chords: Chord[] = [];
  for (let k = 1; k < knots.length; k++) {
    const [last, from, to] = [chords.at(-1), knots[k - 1], knots[k]];
    const longer = last && { from: last.from, to, isStraight: true };
    const offLine = longer ? interceptOf(longer) + slopeOf(longer) * from.earnings - from.tax : Infinity;
    const isSameSide = last && !isJump(last, highest) && !isJump({ from, to, isStraight: false }, highest);
    if (longer && isSameSide && Math.abs(offLine) <= 1e-13 * (highest + Math.abs(from.tax)))
      chords.splice(-1, 1, longer);
    else chords.push({ from, to, isStraight: false });
  }
  return chords;
}

function isJump({ from, to }: Chord, highest: number): boolean {
  return to.earnings - from.earnings <= JUMP_WIDTH * highest && Math.abs(to.tax - from.tax) > 1e-9 * highest;
}

/** Where a chord cuts the corner between two straight segments, the earnings at that corner. */
function cornerUnder(chord: Chord, before?: Chord, after?: Chord): number | undefined {
  if (chord.isStraight || !before?.isStraight || !after?.isStraight) return undefined;
  const corner = (interceptOf(after) - interceptOf(before)) / (slopeOf(before) - slopeOf(after));
  return corner > chord.from.earnings && corner < chord.to.earnings ? corner : undefined;
}

function piecewiseOfChords(chords: readonly Chord[], highest: number): Piecewise {
  const f = newPiecewise();
  let start: Knot | undefined;
  chords.forEach((chord, k) => {
    const corner = cornerUnder(chord, chords[k - 1], chords[k + 1]);
    if (isJump(chord, highest)) {
      if (k === 0) append(f, -Infinity, Number.NaN, chord.from.tax, 0);
      start ??= chord.from;
    } else if (corner !== undefined) {
      start = { earnings: corner, tax: interceptOf(chords[k - 1]) + slopeOf(chords[k - 1]) * corner };
    } else {
      const { earnings, tax } = start ?? chord.from;
      append(f, k === 0 ? -Infinity : earnings, tax, interceptOf(chord), slopeOf(chord));
      start = undefined;
    }
  });
  return f;
}

/**
 * Each household's tax from earnings of 0 up to its `maxEarnings`, and continued straight on both sides. At every point
 * tried, the error is at most APPROXIMATION_ERROR · maxEarnings. A feature narrower than 1/128 of the range can be missed.
 */
export function approximateSchedules(
  maxEarnings: readonly number[],
  taxesAt: (earnings: readonly number[][]) => number[][],
): Piecewise[] {
  return knotsOf(maxEarnings, taxesAt).map((knots, i) =>
    piecewiseOfChords(chordsOf(knots, maxEarnings[i]), maxEarnings[i]),
  );
}

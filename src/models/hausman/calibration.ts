// β and the error in hours η, given a household's observed hours h. On an interval where h* = a + βy under the survey's
// budget, with z = (h* - h)/σ, the posterior density of β is proportional to f(β) times
//
//     exp(-z²/2)                             for a worker, whose error is then η = h - h*
//     Φ(-z) = exp(-z²/2) · erfcx(z/√2)/2     for a non-worker with h* > 0, whose error is below -h*
//     1                                      for a non-worker with h* = 0, of whose error nothing is known
//
// f(β) exp(-z²/2) is a truncated normal again, and erfcx changes slowly.
import erfcx from "@stdlib/math-base-special-erfcx";
import { normalCdf, normalPdf, normalQuantile } from "../../numerics/normal.js";
import type { RandomStream } from "../../numerics/random.js";
import { findRoot } from "../../numerics/roots.js";
import { type BetaDistribution, crossings, ONE_NODE, type SolvedProblem, splitAt } from "./integration.js";
import { addCells, addErrors, type CellGrid, type HoursDistribution, upperTail } from "./observed-hours.js";
import { hoursAt, isNotWorking, type TasteInterval } from "./partition.js";
import { type Accuracy, momentsOver, nodes, placeNodes, type Taste } from "./taste.js";

/** An interval of the survey's budget, with the truncated normal on it. `taste.logMass` scales it to its share. */
interface PosteriorPiece extends TasteInterval {
  readonly taste: Taste;
  readonly share: number;
  /** Whether the household wanted work and the error took all its hours. Then erfcx multiplies the density. */
  readonly isCensored: boolean;
}

/** For a non-worker, probabilities are right only up to a common factor. */
export interface Posterior extends BetaDistribution {
  readonly hours: number;
  readonly sigma: number;
  /** The piece that holds the β just above this one, unless those are impossible. */
  pieceAt(beta: number): PosteriorPiece | undefined;
  readonly pieces: readonly PosteriorPiece[];
}

/** Undefined for a worker who wants no work at any β. `accuracy` is the least with which erfcx is integrated. */
export function posteriorOf(
  { intervals, taste }: SolvedProblem,
  hours: number,
  sigma: number,
  accuracy: Accuracy,
): Posterior | undefined {
  const possible = intervals
    .filter(({ optimum }) => hours === 0 || !isNotWorking(optimum))
    .map((interval) => {
      const r = (hours - interval.optimum.base) / sigma;
      const y = interval.optimum.slope / sigma;
      const [tilt, precision] = [taste.tilt + y * r, taste.precision + y * y];
      const { logMass } = momentsOver(tilt, precision, interval.from, interval.to);
      return { interval, tilt, precision, logMass, logShare: logMass - (r * r) / 2 };
    });
  const largest = Math.max(...possible.map(({ logShare }) => logShare));
  if (!Number.isFinite(largest)) return undefined;
  const logTotal = largest + Math.log(possible.reduce((sum, { logShare }) => sum + Math.exp(logShare - largest), 0));
  const pieces = possible.map(({ interval: { from, to, optimum, endsInTie }, tilt, precision, logMass, logShare }) => ({
    from,
    to,
    optimum,
    endsInTie,
    taste: { ...taste, tilt, precision, logMass: logMass - (logShare - logTotal) },
    share: Math.exp(logShare - logTotal),
    isCensored: hours === 0 && !isNotWorking(optimum),
  }));
  const pieceAt = (beta: number): PosteriorPiece | undefined =>
    pieces.find(({ from, to, share }) => from <= beta && beta < to && share > 0);
  return {
    hours,
    sigma,
    pieces,
    pieceAt,
    breaks: intervals.slice(1).map(({ from }) => from),
    placeNodes(from, to, detail, asked): number {
      const piece = pieceAt(from);
      if (!piece) return 0;
      const isCurved = piece.isCensored && piece.optimum.slope !== 0;
      const count = placeNodes(piece.taste, from, to, detail, isCurved && asked === ONE_NODE ? accuracy : asked);
      for (let n = 0; piece.isCensored && n < count; n++) {
        nodes.probabilities[n] *= erfcx((hoursAt(piece.optimum, nodes.betas[n]) / sigma) * Math.SQRT1_2) / 2;
      }
      return count;
    },
  };
}

/** A change of hours below this share of the observed hours and σ is rounding error. */
const UNCHANGED = 1e-9;

/** A worker's hours are h + (h*₁ - h*₀), unless that is negative or h*₁ = 0. */
function workerHours(
  posterior: Posterior,
  problem: SolvedProblem,
  accuracy: Accuracy,
  breaks: readonly number[],
): HoursDistribution {
  const { hours: observed, sigma } = posterior;
  // Not working and the observed job come first.
  const [hours, probabilities] = [
    [0, observed],
    [0, 0],
  ];
  for (const { from, to, optimum } of splitAt(problem.intervals, posterior.breaks)) {
    const before = posterior.pieceAt(from)?.optimum;
    if (!before) continue;
    const [shift, slope] = [optimum.base - before.base, optimum.slope - before.slope];
    const isUnchanged = Math.abs(shift) + Math.abs(slope * from) < UNCHANGED * (observed + sigma);
    const isConstant = isUnchanged || isNotWorking(optimum);
    const ends = [from, ...(isConstant ? [] : crossings(from, to, observed + shift, slope, [0, ...breaks])), to];
    for (let part = 1; part < ends.length; part++) {
      const count = posterior.placeNodes(
        ends[part - 1],
        ends[part],
        0,
        isConstant || slope === 0 ? ONE_NODE : accuracy,
      );
      for (let n = 0; n < count; n++) {
        const own = isNotWorking(optimum) ? 0 : observed + shift + slope * nodes.betas[n];
        if (own <= 0 || isUnchanged) probabilities[own <= 0 ? 0 : 1] += nodes.probabilities[n];
        else {
          hours.push(own);
          probabilities.push(nodes.probabilities[n]);
        }
      }
    }
  }
  return { hours, probabilities };
}

/** Desired hours, in units of σ, under the survey's budget and under another. */
interface CensoredNode {
  readonly before: number;
  readonly after: number;
  /** Its probability over Φ(-before). */
  readonly weight: number;
}

/** Φ(-z) underflows not far beyond this. Such an error is so near -h* that hours are h*₁ - h*₀ to within σ/30. */
const LARGEST_Z = 30;

/** A non-worker's hours are h*₁ + η, where η is normal if h*₀ = 0, and otherwise truncated to below -h*₀. */
function nonWorkerHours(
  posterior: Posterior,
  problem: SolvedProblem,
  accuracy: Accuracy,
  grid: CellGrid,
): HoursDistribution {
  const { sigma } = posterior;
  const entering: HoursDistribution = { hours: [], probabilities: [] };
  const censored: CensoredNode[] = [];
  let mass = 0;
  for (const { from, to, optimum } of splitAt(problem.intervals, posterior.breaks)) {
    const piece = posterior.pieceAt(from);
    if (!piece) continue;
    const { base, slope } = piece.optimum;
    const cuts = piece.isCensored ? crossings(from, to, optimum.base - base, optimum.slope - slope, [0]) : [];
    const ends = [from, ...cuts, to];
    for (let part = 1; part < ends.length; part++) {
      const isConstant = optimum.slope === 0 && (slope === 0 || isNotWorking(optimum));
      const count = posterior.placeNodes(
        ends[part - 1],
        ends[part],
        optimum.slope / sigma,
        isConstant ? ONE_NODE : accuracy,
      );
      for (let n = 0; n < count; n++) {
        const [probability, desired] = [nodes.probabilities[n], hoursAt(optimum, nodes.betas[n])];
        const rise = (desired - hoursAt(piece.optimum, nodes.betas[n])) / sigma;
        mass += probability;
        if (rise <= UNCHANGED) continue;
        if (piece.isCensored) {
          const before = Math.min(LARGEST_Z, desired / sigma - rise);
          censored.push({ before, after: before + rise, weight: probability / normalCdf(-before) });
        } else {
          entering.hours.push(desired);
          entering.probabilities.push(probability);
        }
      }
    }
  }
  const observed: HoursDistribution = { hours: [0], probabilities: [mass] };
  observed.probabilities[0] -= addErrors(observed, entering, sigma, grid);
  const most = censored.reduce((highest, { before, after }) => Math.max(highest, sigma * (after - before)), 0);
  const withCensored = addCells(observed, sigma, grid, 0, most, (hours) => {
    upperTail.fill(0);
    for (const { before, after, weight } of censored) {
      const z = after - hours / sigma;
      if (z <= before) continue;
      const probability = normalCdf(-before) - normalCdf(-z);
      upperTail[0] += weight * probability;
      upperTail[1] += weight * (z * probability - normalPdf(before) + normalPdf(z));
    }
  });
  observed.probabilities[0] = Math.max(0, observed.probabilities[0] - withCensored);
  return observed;
}

/** Scales the probabilities to sum to one. */
export function normalized({ hours, probabilities }: HoursDistribution): HoursDistribution {
  const total = probabilities.reduce((a, b) => a + b);
  return { hours, probabilities: probabilities.map((probability) => probability / total) };
}

/** The distribution of a household's hours, error included, on another budget than the survey's. */
export function calibratedHours(
  posterior: Posterior,
  problem: SolvedProblem,
  accuracy: Accuracy,
  grid: CellGrid,
): HoursDistribution {
  return normalized(
    posterior.hours > 0
      ? workerHours(posterior, problem, accuracy, grid.breaks)
      : nonWorkerHours(posterior, problem, accuracy, grid),
  );
}

/** Draws β from the truncated normals by inversion, with erfcx as the probability of acceptance, and then η. */
export function drawFromPosterior({ pieces, hours, sigma }: Posterior, random: RandomStream): [number, number] {
  for (;;) {
    let left = random.uniform();
    let n = 0;
    for (; n + 1 < pieces.length && left > pieces[n].share; n++) left -= pieces[n].share;
    const { from, to, optimum, taste, share, isCensored } = pieces[n];
    const excess = (beta: number): number =>
      Math.exp(momentsOver(taste.tilt, taste.precision, from, beta).logMass - taste.logMass) - left;
    if (!(left < share)) continue;
    const beta = findRoot(excess, { a: from, b: to, atA: -left, atB: share - left }, 1e-9 * (to - from));
    const z = hoursAt(optimum, beta) / sigma;
    if (hours > 0) return [beta, hours - sigma * z];
    if (!isCensored) return [beta, sigma * random.normal()];
    if (random.uniform() > erfcx(z * Math.SQRT1_2) / 2) continue;
    return [beta, sigma * (z < LARGEST_Z ? normalQuantile(random.uniform() * normalCdf(-z)) : -z - 1 / z)];
  }
}

/** `hours`, or the observed ones if the two differ only by rounding. */
export function snapToObserved({ hours: observed, sigma }: Posterior, hours: number): number {
  return Math.abs(hours - observed) < UNCHANGED * (observed + sigma) ? observed : hours;
}

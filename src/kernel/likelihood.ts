import type { Rows, Vector } from "../numerics/linear-algebra.js";
import { openBlockingSession, type SharedMemoryTask, sharedDoubles } from "../parallel/threads.js";
import { requireLikelihoodMemory } from "./memory-checks.js";
import { momentsFrom, momentsWidth, type ScoreMoments, triangle } from "./moments.js";

/** Each household's own log-likelihood and, for each parameter, its own score. Weights are not applied. */
export interface Contributions {
  readonly values: Float64Array;
  readonly scores: readonly Float64Array[];
}

/** What one pass gives for Newton's method. */
export interface SecondOrder {
  readonly value: number;
  readonly gradient: Vector;
  /** Minus the exact Hessian. */
  readonly information: Rows;
  /** Σ w s s′ */
  readonly scoreProducts: Rows;
}

/** All that estimation knows of a model. θ holds every parameter; the scores of fixed ones are never read. */
export interface Likelihood {
  /** The weighted sum over households. Where the model is undefined, the value is NaN or -Infinity. */
  evaluate(theta: Vector): { value: number; gradient: number[] };
  /** The arrays are overwritten by the next call. */
  contributions(theta: Vector): Contributions;
  /** Sums over the scores, where the kernel gives them faster than `contributions` would. */
  moments?(theta: Vector): ScoreMoments;
  /** Only a logit that is linear in its parameters, and so concave, has this. */
  secondOrder?(theta: Vector): SecondOrder;
  /** If the sample is large: the same likelihood with only a part of the households, the others contributing zero. */
  readonly subsample?: Likelihood;
  /** Frees the workers' copies of it. */
  close(): void;
}

/** The shared memory through which a likelihood's chunks get θ and give their results. */
export interface SharedBuffers {
  readonly households: number;
  readonly theta: Float64Array;
  /** For each chunk: its weighted log-likelihood, then its gradient. */
  readonly sums: Float64Array;
  /** On request, every household's value, then every one's first score, and so on. */
  readonly details: Float64Array;
  /** On request, each chunk's moments. */
  readonly moments: Float64Array;
  /** On request, each chunk's part of the exact Hessian, as `hessianAccumulator` gives it. */
  readonly hessians: Float64Array;
  /** What is wanted besides the sums, as its one entry. */
  readonly request: Float64Array;
}

export const [SUMS, DETAILS, MOMENTS, SECOND_ORDER] = [0, 1, 2, 3];

export interface ChunkedSetup<Data> {
  readonly task: SharedMemoryTask<{ readonly buffers: SharedBuffers; readonly data: Data }>;
  readonly data: Data;
  readonly households: number;
  readonly parameters: number;
  /** It must not depend on the number of threads: sums are added chunk by chunk, in order, to give the same bits. */
  readonly chunks: number;
  readonly threads: number;
  /** Whether the task answers a request for moments. */
  readonly takesMoments?: boolean;
  /** Whether it also answers one for the moments and the Hessian together. */
  readonly takesSecondOrder?: boolean;
}

/** A subsample takes every n-th chunk: at least so many chunks and households, for an n within these limits. */
const SUBSAMPLE = { chunks: 6, households: 5000, leastStride: 6, mostStride: 24 };

/** Adds up the chunks' sums, in order. */
function totalsOf(sums: Float64Array, width: number): number[] {
  const totals = new Array<number>(width).fill(0);
  for (let i = 0; i < sums.length; i++) totals[i % width] += sums[i];
  return totals;
}

export function chunkedLikelihood<Data>(setup: ChunkedSetup<Data>): Likelihood {
  const { households, parameters, chunks } = setup;
  const width = parameters + 1;
  requireLikelihoodMemory({ households, rows: households, bytes: 8 * households * width });
  // With few households in a chunk, its moments would take more memory than their scores.
  const hasMoments = setup.takesMoments && chunks * momentsWidth(parameters) <= households * width;
  const hasSecondOrder = hasMoments && setup.takesSecondOrder;
  const buffers: SharedBuffers = {
    households,
    theta: sharedDoubles(parameters),
    sums: sharedDoubles(chunks * width),
    details: sharedDoubles(households * width),
    moments: sharedDoubles(hasMoments ? chunks * momentsWidth(parameters) : 0),
    hessians: sharedDoubles(hasSecondOrder ? chunks * triangle(parameters) : 0),
    request: sharedDoubles(1),
  };
  const session = openBlockingSession(setup.task, { buffers, data: setup.data }, chunks, setup.threads);
  function onChunks(stride: number): Likelihood {
    function run(theta: Vector, request: number): void {
      buffers.theta.set(theta);
      buffers.sums.fill(0);
      buffers.request[0] = request;
      session.run(stride);
    }
    function valueAndGradient(): { value: number; gradient: number[] } {
      const totals = totalsOf(buffers.sums, width);
      return { value: totals[0], gradient: totals.slice(1) };
    }
    function moments(theta: Vector, request = MOMENTS): ScoreMoments {
      buffers.moments.fill(0);
      run(theta, request);
      return momentsFrom(buffers.moments, parameters);
    }
    function secondOrder(theta: Vector): SecondOrder {
      buffers.hessians.fill(0);
      const { products } = moments(theta, SECOND_ORDER);
      const lower = totalsOf(buffers.hessians, triangle(parameters));
      const information = products.map((row, k) =>
        row.map((product, l) => lower[triangle(Math.max(k, l)) + Math.min(k, l)] - product),
      );
      return { ...valueAndGradient(), information, scoreProducts: products };
    }
    return {
      evaluate(theta: Vector): { value: number; gradient: number[] } {
        run(theta, SUMS);
        return valueAndGradient();
      },
      contributions(theta: Vector): Contributions {
        if (stride > 1) buffers.details.fill(0);
        run(theta, DETAILS);
        const column = (k: number): Float64Array => buffers.details.subarray(k * households, (k + 1) * households);
        return { values: column(0), scores: theta.map((_, k) => column(k + 1)) };
      },
      ...(hasMoments && { moments }),
      ...(hasSecondOrder && { secondOrder }),
      close: session.close,
    };
  }
  const stride = Math.floor(
    Math.min(chunks / SUBSAMPLE.chunks, households / SUBSAMPLE.households, SUBSAMPLE.mostStride),
  );
  return { ...onChunks(1), ...(stride >= SUBSAMPLE.leastStride && { subsample: onChunks(stride) }) };
}

/** For a likelihood written household by household: enters one's value (`terms[0]`) and scores (the rest). */
export function addContribution(
  buffers: SharedBuffers,
  chunk: number,
  household: number,
  weight: number,
  terms: Float64Array,
): void {
  for (let k = 0; k < terms.length; k++) buffers.sums[chunk * terms.length + k] += weight * terms[k];
  if (buffers.request[0] !== DETAILS) return;
  for (let k = 0; k < terms.length; k++) buffers.details[k * buffers.households + household] = terms[k];
}

/** For a likelihood that is computed from another's contributions. */
export function likelihoodFrom(
  contributions: Likelihood["contributions"],
  weights: Float64Array,
  close: () => void,
): Likelihood {
  function total(column: Float64Array): number {
    let sum = 0;
    for (let i = 0; i < weights.length; i++) sum += weights[i] * column[i];
    return sum;
  }
  return {
    contributions,
    evaluate(theta: Vector): { value: number; gradient: number[] } {
      const { values, scores } = contributions(theta);
      return { value: total(values), gradient: scores.map(total) };
    },
    close,
  };
}

/** The likelihood's contributions, which are not computed again while θ stays the same. Nothing else may evaluate it. */
export function rememberingLast(likelihood: Likelihood): Pick<Likelihood, "contributions"> {
  let last: { readonly theta: Vector; readonly found: Contributions } | undefined;
  return {
    contributions(theta: Vector): Contributions {
      if (!last?.theta.every((value, k) => value === theta[k]))
        last = { theta: [...theta], found: likelihood.contributions(theta) };
      return last.found;
    },
  };
}

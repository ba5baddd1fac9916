import type { Vector } from "../numerics/linear-algebra.js";
import { openPool, sharedDoubles, type Task } from "./threads.js";

/** Each household's own log-likelihood and, for each parameter, its own score. Weights are not applied. */
export interface Contributions {
  readonly values: Float64Array;
  readonly scores: readonly Float64Array[];
}

/** All that estimation knows of a model. θ holds every parameter; the scores of fixed ones are never read. */
export interface Likelihood {
  /** The weighted sum over households. Where the model is undefined, the value is NaN or -Infinity. */
  evaluate(theta: Vector): { value: number; gradient: number[] };
  /** The arrays are overwritten by the next call. */
  contributions(theta: Vector): Contributions;
  /** Ends its threads. */
  close(): void;
}

/** The shared memory through which a likelihood's chunks get θ and give their results. */
export interface Ledger {
  readonly households: number;
  readonly theta: Float64Array;
  /** For each chunk: its weighted log-likelihood, then its gradient. */
  readonly sums: Float64Array;
  /** While `wantsDetails[0]` is 1, chunks also write every household's value, then every one's first score, and so on. */
  readonly details: Float64Array;
  readonly wantsDetails: Float64Array;
}

export interface ChunkedJob<Data> {
  readonly task: Task<{ readonly ledger: Ledger; readonly data: Data }>;
  readonly data: Data;
  readonly households: number;
  readonly parameters: number;
  /** It must not depend on the number of threads: sums are added chunk by chunk, in order, to give the same bits. */
  readonly chunks: number;
  readonly threads: number;
}

export function chunkedLikelihood<Data>(job: ChunkedJob<Data>): Likelihood {
  const { households, parameters, chunks } = job;
  const width = parameters + 1;
  const ledger: Ledger = {
    households,
    theta: sharedDoubles(parameters),
    sums: sharedDoubles(chunks * width),
    details: sharedDoubles(households * width),
    wantsDetails: sharedDoubles(1),
  };
  const pool = openPool(job.task, { ledger, data: job.data }, chunks, job.threads);
  function run(theta: Vector, wantsDetails: boolean): void {
    ledger.theta.set(theta);
    ledger.sums.fill(0);
    ledger.wantsDetails[0] = Number(wantsDetails);
    pool.run();
  }
  return {
    evaluate(theta: Vector): { value: number; gradient: number[] } {
      run(theta, false);
      const totals = new Array<number>(width).fill(0);
      for (let i = 0; i < ledger.sums.length; i++) totals[i % width] += ledger.sums[i];
      return { value: totals[0], gradient: totals.slice(1) };
    },
    contributions(theta: Vector): Contributions {
      run(theta, true);
      const column = (k: number): Float64Array => ledger.details.subarray(k * households, (k + 1) * households);
      return { values: column(0), scores: theta.map((_, k) => column(k + 1)) };
    },
    close: pool.close,
  };
}

/** For a likelihood written household by household: enters one's value (`terms[0]`) and scores (the rest). */
export function enter(ledger: Ledger, chunk: number, household: number, weight: number, terms: Float64Array): void {
  for (let k = 0; k < terms.length; k++) ledger.sums[chunk * terms.length + k] += weight * terms[k];
  if (!ledger.wantsDetails[0]) return;
  for (let k = 0; k < terms.length; k++) ledger.details[k * ledger.households + household] = terms[k];
}

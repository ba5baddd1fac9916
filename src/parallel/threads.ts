// A pool that the calling thread takes part in, and waits for: callers stay synchronous.
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { builtFile, type Memory, reserve } from "../kernel/machine.js";

/** Work in numbered chunks. Each chunk reads and writes shared memory, and no two write the same place. */
export interface Task<Data> {
  /** The module that exports this task as `task`, as a path below `dist/`. Other threads import it. */
  readonly module: string;
  /** Runs once in each thread. `data` arrives as a structured clone; thread 0 is the caller's. */
  setUp(data: Data, thread: number): (chunk: number) => void;
}

export interface Pool {
  /** Runs every `stride`-th chunk once, and returns when all are done. */
  run(stride: number): void;
  close(): void;
}

export interface Assignment {
  readonly module: string;
  readonly data: unknown;
  readonly thread: number;
  readonly chunks: number;
  readonly signals: Int32Array;
}

const [ROUND, UNCLAIMED, DONE, FAILED, CLOSED, STRIDE] = [0, 1, 2, 3, 4, 5];

export function defaultThreads(): number {
  return availableParallelism();
}

export function sharedDoubles(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * length));
}

/** Claims chunks until none is left. A thread that is slow, or still starting, simply claims fewer. */
function drain(signals: Int32Array, chunks: number, runChunk: (chunk: number) => void): void {
  for (let left = Atomics.sub(signals, UNCLAIMED, 1); left > 0; left = Atomics.sub(signals, UNCLAIMED, 1)) {
    try {
      if ((chunks - left) % Atomics.load(signals, STRIDE) === 0) runChunk(chunks - left);
    } catch {
      Atomics.store(signals, FAILED, chunks - left + 1);
    }
    if (Atomics.add(signals, DONE, 1) + 1 === chunks) Atomics.notify(signals, DONE);
  }
}

/** A worker thread's whole life. */
export function serve({ signals, chunks }: Assignment, runChunk: (chunk: number) => void): void {
  for (let round = Atomics.load(signals, ROUND); !Atomics.load(signals, CLOSED); round = Atomics.load(signals, ROUND)) {
    drain(signals, chunks, runChunk);
    Atomics.wait(signals, ROUND, round);
  }
}

/** What a waiting thread is told: to fault in a memory's pages, or its one assignment. */
export type Order = Assignment | { readonly memory: Memory; readonly bytes: number };

/** Threads that have been started and have no assignment yet. */
const waiting: Worker[] = [];

/** Starts threads ahead of the pool that will need them, so that they get ready while its data are made. */
export function startThreads(count: number): void {
  while (waiting.length < count) {
    const worker = new Worker(builtFile("parallel/worker.js"), { execArgv: [] });
    worker.unref();
    waiting.push(worker);
  }
}

/** The first touch of a page costs far more than filling it. A waiting thread, if there is one, shares that cost. */
export function faultIn(memory: Memory, bytes: number): void {
  if (waiting.length === 0) return;
  reserve(memory, bytes);
  waiting[0].postMessage({ memory, bytes } satisfies Order);
}

export function openPool<Data>(task: Task<Data>, data: Data, chunks: number, threads: number): Pool {
  const signals = new Int32Array(new SharedArrayBuffer(24));
  for (let thread = 1; thread < Math.min(threads, chunks); thread++) {
    startThreads(1);
    waiting.shift()?.postMessage({ module: task.module, data, thread, chunks, signals } satisfies Order);
  }
  const runChunk = task.setUp(data, 0);
  const wake = (): void => {
    Atomics.add(signals, ROUND, 1);
    Atomics.notify(signals, ROUND);
  };
  return {
    run(stride: number): void {
      Atomics.store(signals, STRIDE, stride);
      Atomics.store(signals, DONE, 0);
      Atomics.store(signals, UNCLAIMED, chunks);
      wake();
      drain(signals, chunks, runChunk);
      for (let done = Atomics.load(signals, DONE); done < chunks; done = Atomics.load(signals, DONE)) {
        Atomics.wait(signals, DONE, done);
      }
      // An exception cannot cross threads whole, so the chunk runs again here, and throws it.
      const failed = Atomics.exchange(signals, FAILED, 0);
      if (failed === 0) return;
      runChunk(failed - 1);
      throw new Error(`Chunk ${failed - 1} of ${task.module} failed on a worker thread.`);
    },
    close(): void {
      Atomics.store(signals, CLOSED, 1);
      wake();
    },
  };
}

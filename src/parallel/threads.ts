// Sessions whose chunks read and write shared memory, and whose caller blocks: an optimizer stays synchronous.
import { availableParallelism } from "node:os";
import { receiveMessageOnPort } from "node:worker_threads";
import { importTask } from "../input/built-file.js";
import { claimChunk, finishChunk, newPass, waitUntilFinished } from "./pass.js";
import { connect } from "./pool.js";
import type { ChunkRunner, ChunkTask } from "./session.js";

/** Work in numbered chunks. Each chunk reads and writes shared memory, and no two write the same place. */
export interface SharedMemoryTask<Data> {
  /** The module that exports this task as `task`, as a path below `dist/`. Other threads import it. */
  readonly module: string;
  /** Runs once in each thread. `data` arrives as a structured clone; thread 0 is the caller's. */
  setUp(data: Data, thread: number): (chunk: number) => void;
}

export interface BlockingSession {
  /** Runs every `stride`-th chunk once, and returns when all are done. */
  run(stride: number): void;
  close(): void;
}

export function defaultThreads(): number {
  return availableParallelism();
}

export function sharedDoubles(length: number): Float64Array {
  return new Float64Array(new SharedArrayBuffer(8 * length));
}

/** How a worker opens a `SharedMemoryTask`. A pass's request is its stride. */
export const task: ChunkTask<{ readonly module: string; readonly data: unknown }, number, void> = {
  module: "parallel/threads.js",
  async open({ module, data }, thread): Promise<ChunkRunner<number, void>> {
    const runChunk = (await importTask<SharedMemoryTask<unknown>>(module)).setUp(data, thread as number);
    return (n, stride) => runChunk(n * stride);
  },
};

export function openBlockingSession<Data>(
  own: SharedMemoryTask<Data>,
  data: Data,
  chunks: number,
  threads: number,
): BlockingSession {
  const runChunk = own.setUp(data, 0);
  const { ports, close } = connect(task.module, { module: own.module, data }, Math.min(threads, chunks) - 1);
  function run(stride: number): void {
    if (ports.length === 0) {
      for (let chunk = 0; chunk < chunks; chunk += stride) runChunk(chunk);
      return;
    }
    const pass = newPass(stride, Math.ceil(chunks / stride), false);
    for (const port of ports) port.postMessage(pass);
    let failed = Infinity;
    for (let n = claimChunk(pass); n !== undefined; n = claimChunk(pass)) {
      try {
        runChunk(n * stride);
      } catch {
        failed = Math.min(failed, n);
      }
      finishChunk(pass);
    }
    waitUntilFinished(pass);
    for (const port of ports) {
      for (let got = receiveMessageOnPort(port); got; got = receiveMessageOnPort(port)) {
        failed = Math.min(failed, got.message.chunk);
      }
    }
    if (failed === Infinity) return;
    // The lowest chunk that failed runs again here, to throw its own error.
    runChunk(failed * stride);
    throw new Error(`Chunk ${failed * stride} of ${own.module} failed on a worker thread.`);
  }
  return { run, close };
}

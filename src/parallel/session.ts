// Repeated passes over numbered chunks of the same data, by the calling thread and the pool's workers.
import { type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { yieldIfDue } from "./event-loop.js";
import { claimChunk, limitClaims, newPass, type Pass, type Reply, stopClaims, unclaimedChunks } from "./pass.js";
import { type Connections, connect, trySend } from "./pool.js";

/** Computes one chunk of a pass. Requests and results are plain data. */
export interface ChunkRunner<Request, Result> {
  (chunk: number, request: Request): Result;
  /** Called in a worker when the session closes. */
  close?(): void;
}

export interface ChunkTask<Input, Request, Result> {
  /** The module that exports this as `task`, as a path below `dist/`. Other threads import it. */
  readonly module: string;
  /** Runs once in each other thread, with a structured clone of the input. Those threads are numbered from 1. */
  open(input: Input, thread?: number): Promise<ChunkRunner<Request, Result>>;
}

export interface SessionSetup<Input, Request, Result> {
  /** The calling thread's own runner. */
  readonly local: ChunkRunner<Request, Result>;
  /** Called at most once, and only if the work is long enough for other threads to take part. */
  input(): Input;
  readonly threads: number;
  /**
   * For chunks known to be long, such as bootstrap replicates. Workers then join at once and serve no other session,
   * and results reach `take` as they arrive, in any order.
   */
  readonly longChunks?: boolean;
  /** With long chunks: lets the workers serve other sessions too, once they have no chunk left of this one. */
  readonly sharesWorkers?: boolean;
}

export interface Session<Request, Result> {
  /**
   * Gives each chunk's result to `take`, in the order of the chunks. If chunks throw, it rejects with the error that
   * `local` throws for the lowest of them. Several passes may be under way at once.
   */
  run(
    request: Request,
    chunks: number,
    take: (result: Result, chunk: number) => void,
    signal?: AbortSignal,
  ): Promise<void>;
  /** Frees the workers' memory. Passes under way, and later ones, are finished by the calling thread alone. */
  close(): void;
}

/**
 * Workers join once the work left in a pass would take `left` milliseconds, judged by the latest chunk after the first
 * `warmUp`, or once shorter passes have taken `spent` in all.
 */
const WORTH_WORKERS = { left: 150, warmUp: 30, spent: 600 };

/** Threads run at most this many chunks each ahead of `take`, which bounds the results that are held back. */
const CHUNKS_AHEAD = 4;

interface RunningPass<Request, Result> {
  readonly pass: Pass<Request>;
  /** What has come from workers and is not yet looked at. */
  readonly replies: Reply<Result>[];
  /** Ends the calling thread's wait for a reply. */
  wake?(): void;
}

class PooledSession<Input, Request, Result> implements Session<Request, Result> {
  private connections?: Connections;
  private readonly running = new Map<number, RunningPass<Request, Result>>();
  private spentMilliseconds = 0;
  private isClosed = false;
  /** Once a port has closed, a chunk that a worker claimed may never arrive. */
  private hasLostWorker = false;

  constructor(
    private readonly module: string,
    private readonly setup: SessionSetup<Input, Request, Result>,
  ) {
    if (setup.longChunks) this.connectWorkers();
  }

  private get ports(): readonly MessagePort[] {
    return this.connections?.ports ?? [];
  }

  async run(
    request: Request,
    chunks: number,
    take: (result: Result, chunk: number) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    signal?.throwIfAborted();
    const running: RunningPass<Request, Result> = { pass: newPass(request, chunks, true), replies: [] };
    const stop = (): void => {
      stopClaims(running.pass);
      running.wake?.();
    };
    signal?.addEventListener("abort", stop);
    this.running.set(running.pass.id, running);
    try {
      await this.collect(running, take, signal);
    } finally {
      stop();
      signal?.removeEventListener("abort", stop);
      this.running.delete(running.pass.id);
      this.holdProcessWhileRunning();
    }
  }

  close(): void {
    this.isClosed = true;
    this.connections?.close();
    this.loseWorker();
  }

  private async collect(
    running: RunningPass<Request, Result>,
    take: (result: Result, chunk: number) => void,
    signal?: AbortSignal,
  ): Promise<void> {
    const { pass, replies } = running;
    const { threads, longChunks } = this.setup;
    const ahead = longChunks ? pass.chunks : CHUNKS_AHEAD * threads;
    /** For each finished chunk from `next` on, what to do when its turn comes. */
    const finished = new Map<number, () => void>();
    let next = 0;
    const accept = (chunk: number, result: Result): void => {
      if (longChunks) take(result, chunk);
      finished.set(chunk, longChunks ? () => {} : () => take(result, chunk));
    };

    limitClaims(pass, ahead);
    this.announce(pass);
    while (next < pass.chunks) {
      await yieldIfDue();
      signal?.throwIfAborted();
      this.receiveWaitingReplies();
      for (const { chunk, failed, result } of replies.splice(0)) {
        if (chunk < next) continue;
        if (failed) finished.set(chunk, () => take(this.runLocally(pass, chunk), chunk));
        else accept(chunk, result as Result);
      }
      for (; finished.has(next); finished.delete(next++)) {
        finished.get(next)?.();
        signal?.throwIfAborted();
      }
      if (next === pass.chunks) return;
      limitClaims(pass, Math.min(pass.chunks, next + ahead));
      const chunk = claimChunk(pass) ?? (this.hasLostWorker ? next : undefined);
      if (chunk === undefined) {
        await new Promise<void>((resolve) => {
          running.wake = resolve;
        });
        continue;
      }
      let result: Result;
      try {
        result = this.runLocally(pass, chunk);
      } catch (error) {
        // A lower chunk may yet fail on a worker, and its error comes first.
        stopClaims(pass);
        finished.set(chunk, () => {
          throw error;
        });
        continue;
      }
      if (chunk > next) accept(chunk, result);
      else take(result, next++);
    }
  }

  private runLocally(pass: Pass<Request>, chunk: number): Result {
    const began = performance.now();
    const result = this.setup.local(chunk, pass.request);
    const took = performance.now() - began;
    const left = unclaimedChunks(pass);
    this.spentMilliseconds += took;
    const isLongPass = this.spentMilliseconds >= WORTH_WORKERS.warmUp && took * left >= WORTH_WORKERS.left;
    if (left > 1 && (isLongPass || this.spentMilliseconds >= WORTH_WORKERS.spent)) this.connectWorkers();
    return result;
  }

  private connectWorkers(): void {
    const { threads, longChunks, sharesWorkers } = this.setup;
    if (this.connections || this.isClosed || threads <= 1) return;
    this.connections = connect(this.module, this.setup.input(), threads - 1, { reserve: longChunks && !sharesWorkers });
    for (const port of this.ports) {
      port.on("message", (reply: Reply<Result>) => this.receive(reply)).on("close", () => this.loseWorker());
    }
    for (const { pass } of this.running.values()) this.announce(pass);
    this.holdProcessWhileRunning();
  }

  private announce(pass: Pass<Request>): void {
    for (const port of this.ports) trySend(port, pass);
    this.holdProcessWhileRunning();
  }

  private holdProcessWhileRunning(): void {
    for (const port of this.ports) port[this.running.size > 0 ? "ref" : "unref"]();
  }

  private receive(reply: Reply<Result>): void {
    const running = this.running.get(reply.pass);
    running?.replies.push(reply);
    running?.wake?.();
  }

  private receiveWaitingReplies(): void {
    for (const port of this.ports) {
      for (let got = receiveMessageOnPort(port); got; got = receiveMessageOnPort(port)) this.receive(got.message);
    }
  }

  private loseWorker(): void {
    this.hasLostWorker = true;
    for (const running of this.running.values()) running.wake?.();
  }
}

/** Each worker keeps its opened runner from pass to pass, until the session is closed. */
export function openSession<Input, Request, Result>(
  task: ChunkTask<Input, Request, Result>,
  setup: SessionSetup<Input, Request, Result>,
): Session<Request, Result> {
  return new PooledSession(task.module, setup);
}

// The one pool of worker threads. Likelihoods, simulation and bootstrap replicates all connect to the same workers.
// docs/architecture.md gives the measurements for which it is not built on piscina or tinypool.
import { isMainThread, MessageChannel, type MessagePort, Worker } from "node:worker_threads";
import { builtFile } from "../input/built-file.js";
import { ADDRESS_SPACE_LIMIT, workersThatFit } from "./address-space.js";

/** Tells a worker to open a module's `task`. The port brings its input and then its passes, until it is closed. */
export interface OpenMessage {
  readonly module: string;
  readonly port: MessagePort;
  /** From 1 up. The calling thread is 0. */
  readonly thread: number;
}

/** Tells a worker to touch a buffer's pages, and then to import a module that it will soon need. */
export interface PrefaultMessage {
  readonly module: string;
  readonly words: Int32Array;
}

/** One port to each worker that has been given a task. */
export interface Connections {
  readonly ports: readonly MessagePort[];
  close(): void;
}

interface PooledWorker {
  readonly worker: Worker;
  connections: number;
  /** Busy with long chunks, and so of no use to another task. */
  isReserved: boolean;
  idleTimer?: NodeJS.Timeout;
}

/** A worker without a task ends after this long, which frees its heap. */
const IDLE_MILLISECONDS = 10_000;

const pool = new Set<PooledWorker>();

const unreserved = (): PooledWorker[] => [...pool].filter(({ isReserved }) => !isReserved);

function endWhenIdle(pooled: PooledWorker): void {
  pooled.idleTimer = setTimeout(() => {
    pool.delete(pooled);
    void pooled.worker.terminate();
  }, IDLE_MILLISECONDS).unref();
}

/** Starts workers until `count` are free for a task. Called early, it lets them start while the task's data are made. */
export function startThreads(count: number): void {
  if (count <= unreserved().length) return;
  // A worker's own pool cannot know what the others are about to reserve.
  if (!isMainThread && ADDRESS_SPACE_LIMIT < Infinity) return;
  const most = workersThatFit(pool.size);
  while (unreserved().length < count && pool.size < most) {
    const worker = new Worker(builtFile("parallel/worker.js"), { execArgv: [] });
    const pooled: PooledWorker = { worker, connections: 0, isReserved: false };
    // A worker that dies closes its ports, and the calling thread then computes its chunks.
    const remove = (): boolean => pool.delete(pooled);
    worker.on("error", remove).on("exit", remove).unref();
    pool.add(pooled);
    endWhenIdle(pooled);
  }
}

/** The first touch of a page costs far more than filling it. An idle worker, if there is one, shares that cost. */
export function prefault(message: PrefaultMessage): void {
  unreserved()
    .find(({ connections }) => connections === 0)
    ?.worker.postMessage(message);
}

/** Sends a message, unless it holds something that cannot be cloned, such as a function. */
export function trySend(port: MessagePort, message: unknown): boolean {
  try {
    port.postMessage(message);
    return true;
  } catch (error) {
    if ((error as Error).name === "DataCloneError") return false;
    throw error;
  }
}

/** Has up to `count` workers open a module's `task`, without waiting for them. None does if the input cannot be cloned. */
export function connect(module: string, input: unknown, count: number, { reserve = false } = {}): Connections {
  const channels: MessageChannel[] = [];
  while (channels.length < count) {
    const channel = new MessageChannel();
    if (!trySend(channel.port1, input)) break;
    channels.push(channel);
  }
  startThreads(channels.length);
  const workers = unreserved().slice(0, channels.length);
  for (const { port1 } of channels.splice(workers.length)) port1.close();
  const ports = workers.map((pooled, i) => {
    const { port1, port2 } = channels[i];
    clearTimeout(pooled.idleTimer);
    pooled.connections++;
    pooled.isReserved = reserve;
    pooled.worker.postMessage({ module, port: port2, thread: i + 1 } satisfies OpenMessage, [port2]);
    return port1;
  });
  return {
    ports,
    close(): void {
      for (const port of ports.splice(0)) port.close();
      for (const pooled of workers.splice(0)) {
        if (reserve) pooled.isReserved = false;
        if (--pooled.connections === 0) endWhenIdle(pooled);
      }
    },
  };
}

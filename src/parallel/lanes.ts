// A job on this machine. Each lane is a thread that takes the next unit when it is free; the caller's is one of them.
import { setImmediate } from "node:timers/promises";
import { Worker } from "node:worker_threads";
import { builtFile } from "../kernel/machine.js";
import type { Job, Runner } from "./job.js";
import { releaseMemory } from "./memory.js";

export interface Queue {
  readonly units: readonly number[];
  /** How many of them have been taken, in shared memory. */
  readonly taken: Int32Array;
}

export interface LaneAssignment {
  readonly module: string;
  readonly input: unknown;
  readonly queue: Queue;
  readonly threads: number;
}

type Keep<Result> = (unit: number, result: Result) => void;

export function queueOf(units: readonly number[]): Queue {
  return { units, taken: new Int32Array(new SharedArrayBuffer(4)) };
}

export async function work<Result>(runner: Runner<Result>, { units, taken }: Queue, keep: Keep<Result>): Promise<void> {
  for (let i = Atomics.add(taken, 0, 1); i < units.length; i = Atomics.add(taken, 0, 1)) {
    keep(units[i], runner.run(units[i]));
    await setImmediate(); // Lets the other lanes' results in.
    releaseMemory();
  }
}

/** Input that holds a function cannot be sent to a thread, and then the caller's lane does all the work. */
function startLanes(count: number, workerData: LaneAssignment): Worker[] {
  try {
    return Array.from({ length: count }, () => new Worker(builtFile("parallel/lane.js"), { workerData, execArgv: [] }));
  } catch (error) {
    if ((error as Error).name === "DataCloneError") return [];
    throw error;
  }
}

/** Gives each unit's result to `keep`, in no set order. The threads are divided among the lanes. */
export async function runInLanes<Input, Result>(
  job: Job<Input, Result>,
  input: Input,
  units: readonly number[],
  { lanes, threads }: { readonly lanes: number; readonly threads: number },
  keep: Keep<Result>,
): Promise<void> {
  const each = Math.max(1, Math.floor(threads / lanes));
  const workerData: LaneAssignment = { module: job.module, input, queue: queueOf(units), threads: each };
  const missing = new Set(units);
  const keepOnce: Keep<Result> = (unit, result) => {
    if (missing.delete(unit)) keep(unit, result);
  };
  const workers = startLanes(lanes - 1, workerData);
  const others = new Promise<void>((resolve, reject) => {
    let running = workers.length;
    if (running === 0) resolve();
    for (const worker of workers) {
      worker.on("message", ([unit, result]: [number, Result]) => {
        try {
          keepOnce(unit, result);
        } catch (error) {
          reject(error);
        }
        if (missing.size === 0) resolve();
      });
      // An exception cannot cross threads whole, so the unit runs again below, and throws it there.
      worker.on("error", () => {});
      worker.on("exit", () => --running === 0 && resolve());
    }
  });
  others.catch(() => Atomics.store(workerData.queue.taken, 0, units.length));

  let runner: Runner<Result> | undefined;
  try {
    runner = await job.open(input, { threads: each });
    await work(runner, workerData.queue, keepOnce);
    if (missing.size > 0) await others;
    await work(runner, queueOf([...missing].sort((a, b) => a - b)), keepOnce);
  } finally {
    runner?.close?.();
    await Promise.all(workers.map((worker) => worker.terminate()));
  }
}

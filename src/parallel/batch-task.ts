import { importTask } from "../input/built-file.js";
import type { Checkpoint } from "./checkpoint.js";
import { yieldIfDue } from "./event-loop.js";
import { collectGarbageIfGrown } from "./garbage.js";
import { type ChunkRunner, type ChunkTask, openSession } from "./session.js";

/**
 * Work in numbered units, such as bootstrap replicates. A unit's result depends on the input and on its number alone,
 * so any thread or machine may compute it, in any order. Inputs and results are plain data.
 */
export interface BatchTask<Input, Result> {
  /** The module that exports this as `task`, as a path below `dist/`. Other threads and machines import it. */
  readonly module: string;
  /** What a unit is called, in the singular: "replicate". */
  readonly unit: string;
  /** Runs once in each thread or Slurm task. */
  open(input: Input, resources: UnitResources): Promise<UnitRunner<Result>>;
}

export interface UnitResources {
  /** How many threads one unit may use. */
  readonly threads: number;
  /** Where a long unit may keep its own progress. */
  readonly checkpoint?: Checkpoint;
}

export interface UnitRunner<Result> {
  /** A unit that runs passes of its own on the pool gives a promise. Such units must be run one at a time. */
  run(unit: number): Result | Promise<Result>;
  close?(): void;
}

export const unitsUpTo = (total: number): number[] => Array.from({ length: total }, (_, unit) => unit);

/** Each chunk is one unit, and a pass's request lists the units. */
function asChunks<Result>(runner: UnitRunner<Result>): ChunkRunner<readonly number[], Result> {
  const run = (chunk: number, units: readonly number[]): Result => {
    collectGarbageIfGrown();
    return runner.run(units[chunk]) as Result;
  };
  return Object.assign(run, { close: () => runner.close?.() });
}

/** How a worker opens a `BatchTask`. */
export const task: ChunkTask<{ module: string; input: unknown; threads: number }, readonly number[], unknown> = {
  module: "parallel/batch-task.js",
  async open({ module, input, threads }): Promise<ChunkRunner<readonly number[], unknown>> {
    return asChunks(await (await importTask<BatchTask<unknown, unknown>>(module)).open(input, { threads }));
  },
};

/** Gives each unit's result to `take`, in no set order. The threads are divided among the units that run `atOnce`. */
export async function runUnits<Input, Result>(
  own: BatchTask<Input, Result>,
  input: Input,
  units: readonly number[],
  { atOnce, threads, checkpoint }: UnitResources & { readonly atOnce: number },
  take: (unit: number, result: Result) => void,
): Promise<void> {
  const each = Math.max(1, Math.floor(threads / atOnce));
  let local: ChunkRunner<readonly number[], Result> | undefined;
  // The session comes first, so that the workers open the task while this thread does.
  const session = openSession(task, {
    local: (chunk, request) => local?.(chunk, request),
    input: () => ({ module: own.module, input, threads: each }),
    threads: atOnce,
    longChunks: true,
  });
  try {
    local = asChunks(await own.open(input, { threads: each, checkpoint }));
    if (atOnce > 1) await session.run(units, units.length, (result, chunk) => take(units[chunk], result as Result));
    else {
      for (const [chunk, unit] of units.entries()) {
        await yieldIfDue();
        take(unit, await local(chunk, units));
      }
    }
  } finally {
    session.close();
    local?.close?.();
  }
}

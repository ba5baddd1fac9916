// Runs a batch of units on threads or on Slurm, with the same results from either.

import { InputError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import type { ProgressListener } from "../input/progress.js";
import { requireWholeNumber } from "../input/whole-number.js";
import { unitsThatFit } from "./available-memory.js";
import { type BatchTask, runUnits, unitsUpTo } from "./batch-task.js";
import { Checkpoint, type Identity, type NoticeListener } from "./checkpoint.js";
import { runOnSlurm } from "./slurm.js";
import type { SlurmOptions } from "./slurm-commands.js";
import { defaultThreads } from "./threads.js";

export interface BatchOptions {
  /** For long work. The default is every core, and one for each Slurm task. Results do not depend on it. */
  readonly threads?: number;
  /**
   * A folder in which progress is kept, and from which an interrupted call resumes. It is yours to delete afterwards.
   * Work that ends within `afterSeconds` writes nothing.
   */
  readonly checkpoint?: string | { readonly folder: string; readonly afterSeconds: number };
  /** Runs the work as a job array. It needs a `checkpoint` in a folder that the nodes share. */
  readonly slurm?: SlurmOptions;
  readonly onProgress?: ProgressListener;
  /** Told, in a sentence, when a checkpoint is begun or resumed and when tasks are submitted. */
  readonly onNotice?: NoticeListener;
}

export interface BatchContext extends Omit<BatchOptions, "checkpoint"> {
  readonly checkpoint?: Checkpoint;
}

/** `identify` is called only if there is a checkpoint, since it may have to read the whole survey. */
export function openBatch({ checkpoint, ...options }: BatchOptions, identify: () => Identity): BatchContext {
  requireWholeNumber("threads", options.threads, 1);
  requireWholeNumber("slurm.tasks", options.slurm?.tasks, 1);
  if (checkpoint === undefined) {
    if (!options.slurm) return options;
    throw new InputError("Slurm's tasks need a folder that the nodes share. Name one with the option checkpoint.");
  }
  const { folder, afterSeconds } =
    typeof checkpoint === "string" ? { folder: checkpoint, afterSeconds: 0 } : checkpoint;
  return { ...options, checkpoint: new Checkpoint(folder, identify(), afterSeconds, options.onNotice) };
}

export interface Workload<Input> {
  /** The label of its progress. */
  readonly task: string;
  readonly total: number;
  /** A rough guess at one unit, which decides how many run side by side. */
  readonly seconds?: number;
  readonly bytes?: number;
  /** Made only if there is something left to do. */
  input(destination: "threads" | "slurm"): Input;
}

/** A worker takes about this long to open a study, so each must have at least as much work. */
const SECONDS_FOR_A_WORKER = 0.5;

/** The results of all the units, in order. Those that the checkpoint has are not computed again. */
export async function runBatch<Input, Result>(
  task: BatchTask<Input, Result>,
  { task: label, total, seconds = Infinity, bytes = 0, input }: Workload<Input>,
  { threads, checkpoint, slurm, onProgress, onNotice }: BatchContext,
): Promise<Result[]> {
  const store = checkpoint?.store<Result>(task.unit);
  const results = unitsUpTo(total).map((unit) => store?.get(unit));
  const missing = unitsUpTo(total).filter((unit) => !store?.has(unit));
  let done = total - missing.length;
  if (done > 0) onNotice?.(`The checkpoint has ${done.toLocaleString("en-US")} of ${count(total, task.unit)}.`);
  if (missing.length === 0) return results as Result[];

  if (slurm && checkpoint) {
    const onDone = (units: number): void => onProgress?.({ task: label, done: units, total });
    await runOnSlurm(task, input("slurm"), total, { slurm, checkpoint, threads: threads ?? 1, onDone, onNotice });
    return results.map((_, unit) => store?.get(unit) as Result);
  }

  const cores = threads ?? defaultThreads();
  const worthwhile = Math.ceil((missing.length * seconds) / SECONDS_FOR_A_WORKER);
  const atOnce = Math.max(1, Math.min(cores, missing.length, worthwhile, unitsThatFit(bytes)));
  await runUnits(task, input("threads"), missing, { atOnce, threads: cores }, (unit, result) => {
    results[unit] = result;
    store?.put(unit, result);
    onProgress?.({ task: label, done: ++done, total });
  });
  checkpoint?.saveAtEndOfStage();
  return results as Result[];
}

/** The same, one unit after another, for a caller that has the work open already. */
export async function runBatchLocally<Result>(
  { unit: name }: Pick<BatchTask<unknown, Result>, "unit">,
  run: (unit: number) => Promise<Result>,
  { task, total }: Pick<Workload<unknown>, "task" | "total">,
  { checkpoint, onProgress }: BatchContext,
): Promise<Result[]> {
  const store = checkpoint?.store<Result>(name);
  const results: Result[] = [];
  for (const unit of unitsUpTo(total)) {
    onProgress?.({ task, done: unit, total });
    if (store?.has(unit)) results.push(store.get(unit) as Result);
    else {
      results.push(await run(unit));
      store?.put(unit, results[unit]);
    }
  }
  checkpoint?.saveAtEndOfStage();
  return results;
}

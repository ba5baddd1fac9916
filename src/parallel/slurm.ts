// A batch as a Slurm job array. The array's tasks share only the checkpoint's folder, and one is done when its units
// are saved there, whatever state Slurm gives it.

import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { builtFile } from "../input/built-file.js";
import { InputError } from "../input/errors.js";
import { writeAtomically } from "../input/files.js";
import { count } from "../input/phrases.js";
import { shellQuoted } from "../input/shell.js";
import { type BatchTask, unitsUpTo } from "./batch-task.js";
import { type Checkpoint, hashOf, type Identity, type NoticeListener } from "./checkpoint.js";
import { serializeWithDigest } from "./checkpoint-store.js";
import {
  cancelCommand,
  hasEnded,
  rangesOf,
  readAccounting,
  readQueue,
  type SlurmOptions,
  submitArray,
  type TaskStatus,
  taskLogName,
} from "./slurm-commands.js";
import { type TaskFailure, taskFailure } from "./slurm-failures.js";

/** What each task of the array reads. Task t has the units whose number modulo `tasks` is t. */
export interface ArrayInput {
  readonly module: string;
  readonly input: unknown;
  readonly total: number;
  readonly tasks: number;
  readonly threads: number;
  /** The working directory, to which the input's paths are relative. */
  readonly directory: string;
  readonly folder: string;
  readonly identity: Identity;
}

export interface SlurmRun {
  readonly slurm: SlurmOptions;
  readonly checkpoint: Checkpoint;
  /** For each task. */
  readonly threads: number;
  onDone(units: number): void;
  readonly onNotice?: NoticeListener;
}

const DEFAULT_TASKS = 50;
const MOST_SUBMISSIONS = 3;
/** A busy controller times out now and then. */
const MOST_FAILED_POLLS = 10;
/** Reasons to wait that pass by themselves. */
const ORDINARY_WAITS = /^(None|Priority|Resources|Prolog|Cleaning|JobArrayTaskLimit|\(null\))$/;
const HOW_TO_RESUME = "What is finished is kept: run this again to do the rest.";

function scriptFor(inputFile: string, fingerprint: string): string {
  const command = [process.execPath, fileURLToPath(builtFile("cli/slurm-task.js")), inputFile, fingerprint];
  return `#!/bin/sh\nexec ${command.map(shellQuoted).join(" ")} "$SLURM_ARRAY_TASK_ID"\n`;
}

const keyOf = ({ job, tasks }: TaskStatus): string => `${job}_${tasks}`;

/**
 * Returns when no job of this name is left to run, with the last status of each task that was seen. It polls ever more
 * rarely, to spare the controller.
 */
async function waitForJobs(
  name: string,
  cluster: string | undefined,
  isComplete: () => boolean,
  onNotice?: NoticeListener,
): Promise<TaskStatus[]> {
  const began = performance.now();
  const told = new Set<string>();
  const seen = new Map<string, TaskStatus>();
  for (let failures = 0; ; ) {
    const { statuses, failure } = await readQueue(name, cluster);
    failures = failure === undefined ? 0 : failures + 1;
    if (failures >= MOST_FAILED_POLLS) {
      throw new InputError(`squeue keeps failing: ${failure}\nThe tasks go on. Run this again when Slurm answers.`);
    }
    for (const status of statuses) seen.set(keyOf(status), status);
    const wasComplete = isComplete();
    if (failures === 0 && statuses.every(hasEnded)) return [...seen.values()];
    for (const { state, reason } of statuses) {
      if (state !== "PENDING" || ORDINARY_WAITS.test(reason) || told.has(reason)) continue;
      onNotice?.(`Slurm says of ${name}: ${reason}.`);
      told.add(reason);
    }
    const pause = Math.min(30_000, Math.max(200, (performance.now() - began) / 10));
    const until = performance.now() + pause;
    do await setTimeout(Math.min(pause, 2000));
    while (performance.now() < until && isComplete() === wasComplete);
  }
}

function stopIfCancelled(failures: readonly TaskFailure[]): void {
  const tasks = failures.filter(({ cause }) => cause === "cancelled").map(({ task }) => task);
  if (tasks.length === 0) return;
  const which = tasks.length === 1 ? `task ${tasks[0]} was` : `tasks ${rangesOf(tasks)} were`;
  throw new InputError(`Slurm's ${which} cancelled, so nothing is submitted again. ${HOW_TO_RESUME}`);
}

/** One explanation for each cause. */
function explanationsOf(failures: readonly TaskFailure[]): string[] {
  const isFirst = ({ cause }: TaskFailure, i: number): boolean => failures.findIndex((f) => f.cause === cause) === i;
  return failures.filter(isFirst).map(({ explanation }) => explanation);
}

/** Fills the checkpoint's store for the task's unit with all of its `total` results. */
export async function runOnSlurm<Input, Result>(
  task: BatchTask<Input, Result>,
  input: Input,
  total: number,
  { slurm, checkpoint, threads, onDone, onNotice }: SlurmRun,
): Promise<void> {
  const store = checkpoint.store<Result>(task.unit);
  const tasks = Math.min(total, slurm.tasks ?? DEFAULT_TASKS);
  const missingUnits = (): number[] => unitsUpTo(total).filter((unit) => !store.has(unit));
  const unfinishedTasks = (): number[] =>
    [...new Set(missingUnits().map((unit) => unit % tasks))].sort((a, b) => a - b);
  const describeMissing = (): string =>
    `${count(missingUnits().length, task.unit)} in ${count(unfinishedTasks().length, "task")}`;
  const isComplete = (): boolean => {
    store.refresh();
    const left = missingUnits().length;
    onDone(total - left);
    return left === 0;
  };
  const { folder, identity, fingerprint } = checkpoint;
  const arrayFolder = checkpoint.pathOf(`slurm-${task.unit}`);
  const [inputFile, script, clusterFile] = ["input.bin", "task.sh", "cluster.txt"].map((file) =>
    join(arrayFolder, file),
  );
  // By the name and the cluster, a later run finds the tasks that an interrupted one left in the queue.
  const name = `laborlab-${task.unit}s-${hashOf([folder, fingerprint]).slice(0, 10)}`;

  async function waitForEarlierRun(): Promise<void> {
    const cluster = existsSync(clusterFile) ? readFileSync(clusterFile, "utf8") : process.env.SBATCH_CLUSTERS;
    const { statuses, failure } = await readQueue(name, cluster);
    const active = statuses.filter((status) => !hasEnded(status));
    if (active.length > 0) onNotice?.(`Waiting for the tasks of ${name}, which are still in Slurm's queue.`);
    else if (failure === undefined) return;
    const last = await waitForJobs(name, cluster, isComplete, onNotice);
    if (isComplete()) return;
    // Only what is cancelled from now on counts: by running this again, the user has asked for the rest.
    const ofActiveJobs = last.filter(({ job }) => active.some((status) => status.job === job));
    const awaited = active.flatMap((status) => status.tasks ?? []).sort((a, b) => a - b);
    stopIfCancelled(awaited.map((n) => taskFailure(n, ofActiveJobs, arrayFolder)));
  }

  /** Submits the unfinished tasks and waits for them. It gives those that are unfinished still. */
  async function submitAndWait(isFirst: boolean): Promise<TaskFailure[]> {
    const unfinished = unfinishedTasks();
    for (const n of unfinished) rmSync(join(arrayFolder, taskLogName(n)), { force: true });
    const job = await submitArray({ name, folder: arrayFolder, script, tasks: unfinished, threads }, slurm);
    writeAtomically(clusterFile, job.cluster ?? "");
    onNotice?.(
      `${isFirst ? "Submitted" : "Resubmitted the missing"} ${describeMissing()} as Slurm job ${job.id}. It goes on if this stops; "${cancelCommand(job)}" ends it.`,
    );
    const seen = (await waitForJobs(name, job.cluster, isComplete, onNotice)).filter((status) => status.job === job.id);
    if (isComplete()) return [];
    const statuses = [...(await readAccounting(job)), ...seen];
    return unfinishedTasks().map((n) => taskFailure(n, statuses, arrayFolder));
  }

  await waitForEarlierRun();
  if (isComplete()) return;
  checkpoint.save();
  const directory = process.cwd();
  const arrayInput: ArrayInput = { module: task.module, input, total, tasks, threads, directory, folder, identity };
  writeAtomically(inputFile, serializeWithDigest(fingerprint, arrayInput));
  writeAtomically(script, scriptFor(inputFile, fingerprint));

  for (let submissions = 1; ; submissions++) {
    const failures = await submitAndWait(submissions === 1);
    if (failures.length === 0) return;
    stopIfCancelled(failures);
    if (submissions === MOST_SUBMISSIONS) {
      const summary = `After ${submissions} submissions Slurm has not finished ${describeMissing()}.`;
      throw new InputError([summary, ...explanationsOf(failures), HOW_TO_RESUME].join("\n"));
    }
    for (const line of explanationsOf(failures).flatMap((text) => text.split("\n"))) onNotice?.(line);
  }
}

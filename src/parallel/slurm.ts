// A job as a Slurm array. The tasks share nothing but the checkpoint's folder, and a task is done when its units are
// on the store there, whatever Slurm says of it.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { builtFile } from "../input/built-file.js";
import { InputError } from "../input/errors.js";
import { displayPath, writeAtomically } from "../input/files.js";
import { count } from "../input/phrases.js";
import { shellQuoted } from "../input/shell.js";
import { type BatchTask, unitsUpTo } from "./batch-task.js";
import { type Checkpoint, hashOf, type Identity, type NoticeListener } from "./checkpoint.js";
import { sealed } from "./checkpoint-store.js";
import { queueFor, type SlurmOptions, submit } from "./slurm-commands.js";

/** What each task reads. Task t has the units that leave t when divided by `tasks`. */
export interface Order {
  readonly module: string;
  readonly input: unknown;
  readonly total: number;
  readonly tasks: number;
  readonly threads: number;
  /** The working directory, from which the input's paths count. */
  readonly directory: string;
  readonly folder: string;
  readonly identity: Identity;
}

export interface Cluster {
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
const MOST_FAILED_LOOKS = 10;
/** Reasons to wait that pass by themselves. */
const ORDINARY_WAITS = /^(None|Priority|Resources|Prolog|Cleaning|JobArrayTaskLimit|\(null\))$/;

function scriptFor(orderFile: string, seal: string, logs: string): string {
  const command = [process.execPath, fileURLToPath(builtFile("cli/slurm-task.js")), orderFile, seal];
  return [
    "#!/bin/sh",
    `exec ${command.map(shellQuoted).join(" ")} "$SLURM_ARRAY_TASK_ID" >${shellQuoted(logs)}/"task-$SLURM_ARRAY_TASK_ID.log" 2>&1`,
    "",
  ].join("\n");
}

/** Returns when the job has left the queue. It asks ever more rarely, to spare the controller. */
async function waitFor(name: string, isComplete: () => boolean, onNotice?: NoticeListener): Promise<void> {
  const began = performance.now();
  const told = new Set<string>();
  for (let failures = 0; ; ) {
    const { reasons, complaint } = await queueFor(name);
    failures = complaint === undefined ? 0 : failures + 1;
    if (failures >= MOST_FAILED_LOOKS) {
      throw new InputError(`squeue keeps failing: ${complaint}\nThe tasks go on. Run this again when Slurm answers.`);
    }
    const wasComplete = isComplete();
    if (failures === 0 && reasons.length === 0) return;
    for (const reason of reasons.filter((reason) => !ORDINARY_WAITS.test(reason))) {
      if (!told.has(reason)) onNotice?.(`Slurm says of ${name}: ${reason}.`);
      told.add(reason);
    }
    const pause = Math.min(30_000, Math.max(200, (performance.now() - began) / 10));
    const until = performance.now() + pause;
    do await setTimeout(Math.min(pause, 2000));
    while (performance.now() < until && isComplete() === wasComplete);
  }
}

function lastWords(log: string): string {
  if (!existsSync(log)) {
    return "It left no log, so it was cancelled before it began, or the nodes cannot see the folder. Name one that they share with --checkpoint.";
  }
  const lines = readFileSync(log, "utf8").trim().split("\n").slice(-12);
  return [
    `${displayPath(log)} ends:`,
    ...lines.map((line) => `  ${line}`),
    "If it gives no reason, the task was killed: raise --slurm-time or --slurm-memory.",
  ].join("\n");
}

/** Fills the store named by the job's unit with all of its `total` results. */
export async function runOnSlurm<Input, Result>(
  task: BatchTask<Input, Result>,
  input: Input,
  total: number,
  { slurm, checkpoint, threads, onDone, onNotice }: Cluster,
): Promise<void> {
  const store = checkpoint.store<Result>(task.unit);
  const missing = (): number[] => unitsUpTo(total).filter((unit) => !store.has(unit));
  const isComplete = (): boolean => {
    store.refresh();
    const left = missing().length;
    onDone(total - left);
    return left === 0;
  };
  const { folder, identity, seal } = checkpoint;
  // The name is how a later run finds the tasks that an interrupted one left in the queue.
  const name = `laborlab-${task.unit}s-${hashOf([folder, seal]).slice(0, 10)}`;
  const earlier = await queueFor(name);
  if (earlier.reasons.length > 0) onNotice?.(`Waiting for the tasks of ${name}, which are still in Slurm's queue.`);
  if (earlier.reasons.length > 0 || earlier.complaint !== undefined) await waitFor(name, isComplete, onNotice);
  if (isComplete()) return;

  checkpoint.save();
  const tasks = Math.min(total, slurm.tasks ?? DEFAULT_TASKS);
  const desk = checkpoint.pathOf(`slurm-${task.unit}`);
  const [orderFile, script] = [join(desk, "order.bin"), join(desk, "task.sh")];
  const order: Order = {
    module: task.module,
    input,
    total,
    tasks,
    threads,
    directory: process.cwd(),
    folder,
    identity,
  };
  writeAtomically(orderFile, sealed(seal, order));
  writeAtomically(script, scriptFor(orderFile, seal, desk));

  for (let submissions = 0; !isComplete(); submissions++) {
    const units = missing();
    const unfinished = [...new Set(units.map((unit) => unit % tasks))].sort((a, b) => a - b);
    const what = `${count(units.length, task.unit)} in ${count(unfinished.length, "task")}`;
    if (submissions === MOST_SUBMISSIONS) {
      throw new InputError(
        [
          `After ${submissions} submissions Slurm has not finished ${what}, such as task ${unfinished[0]}.`,
          lastWords(join(desk, `task-${unfinished[0]}.log`)),
          "What is finished is kept: run this again to do the rest.",
        ].join("\n"),
      );
    }
    const id = await submit({ name, folder: desk, script, tasks: unfinished, threads }, slurm);
    onNotice?.(
      submissions === 0
        ? `Submitted ${what} as Slurm job ${id}. It goes on if this stops; "scancel ${id}" ends it.`
        : `Resubmitted the missing ${what} as Slurm job ${id}.`,
    );
    await waitFor(name, isComplete, onNotice);
  }
}

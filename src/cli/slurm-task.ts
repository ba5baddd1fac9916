// One task of a job array: the program that its script starts. Its output is the task's log.
import { existsSync } from "node:fs";
import { hostname } from "node:os";
import { importTask } from "../input/built-file.js";
import { InputError } from "../input/errors.js";
import { isAllocationFailure, outOfMemory } from "../parallel/address-space.js";
import { type BatchTask, runUnits, unitsUpTo } from "../parallel/batch-task.js";
import { Checkpoint } from "../parallel/checkpoint.js";
import { readIfIntact } from "../parallel/checkpoint-store.js";
import type { ArrayInput } from "../parallel/slurm.js";
import { relaunchIfMemoryIsLimited } from "./relaunch.js";

async function runTask(inputFile: string, fingerprint: string, task: number): Promise<void> {
  const array = readIfIntact<ArrayInput>(fingerprint, inputFile);
  if (!array) throw new InputError(`${inputFile} is gone or replaced, so this task is no longer wanted.`);
  if (existsSync(array.directory)) process.chdir(array.directory);
  const checkpoint = new Checkpoint(array.folder, array.identity);
  const batchTask = await importTask<BatchTask<unknown, unknown>>(array.module);
  const store = checkpoint.store(batchTask.unit);
  const units = unitsUpTo(array.total).filter((unit) => unit % array.tasks === task && !store.has(unit));
  console.log(`Task ${task} began on ${hostname()} as process ${process.pid}, with ${units.length} to do.`);
  try {
    await runUnits(batchTask, array.input, units, { atOnce: 1, threads: array.threads, checkpoint }, (unit, result) =>
      store.put(unit, result),
    );
  } finally {
    checkpoint.save();
  }
  console.log(`Task ${task} is done.`);
}

relaunchIfMemoryIsLimited()
  .then(() => runTask(process.argv[2], process.argv[3], Number(process.argv[4])))
  .catch((thrown: unknown) => {
    const error = isAllocationFailure(thrown) ? outOfMemory() : thrown;
    console.error(error instanceof InputError ? error.message : error);
    process.exitCode = 1;
  });

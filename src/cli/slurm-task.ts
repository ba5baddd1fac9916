// One task of a job array: the program that its script starts. Its output is the task's log.
import { existsSync } from "node:fs";
import { hostname } from "node:os";
import { importTask } from "../input/built-file.js";
import { InputError } from "../input/errors.js";
import { type BatchTask, runUnits, unitsUpTo } from "../parallel/batch-task.js";
import { Checkpoint } from "../parallel/checkpoint.js";
import { unsealed } from "../parallel/checkpoint-store.js";
import type { Order } from "../parallel/slurm.js";

async function runTask(orderFile: string, seal: string, task: number): Promise<void> {
  const order = unsealed<Order>(seal, orderFile);
  if (!order) throw new InputError(`${orderFile} is gone or replaced, so this task is no longer wanted.`);
  if (existsSync(order.directory)) process.chdir(order.directory);
  const checkpoint = new Checkpoint(order.folder, order.identity);
  const batchTask = await importTask<BatchTask<unknown, unknown>>(order.module);
  const store = checkpoint.store(batchTask.unit);
  const units = unitsUpTo(order.total).filter((unit) => unit % order.tasks === task && !store.has(unit));
  console.log(`Task ${task} began on ${hostname()} as process ${process.pid}, with ${units.length} to do.`);
  try {
    await runUnits(batchTask, order.input, units, { atOnce: 1, threads: order.threads, checkpoint }, (unit, result) =>
      store.put(unit, result),
    );
  } finally {
    checkpoint.save();
  }
  console.log(`Task ${task} is done.`);
}

try {
  await runTask(process.argv[2], process.argv[3], Number(process.argv[4]));
} catch (error) {
  console.error(error instanceof InputError ? error.message : error);
  process.exitCode = 1;
}

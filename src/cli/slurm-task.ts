// One task of a job array: the program that its script starts. Its output is the task's log.
import { existsSync } from "node:fs";
import { hostname } from "node:os";
import { InputError } from "../input/errors.js";
import { Checkpoint } from "../parallel/checkpoint.js";
import { unsealed } from "../parallel/checkpoint-store.js";
import { jobIn, unitsUpTo } from "../parallel/job.js";
import { queueOf, work } from "../parallel/lanes.js";
import type { Order } from "../parallel/slurm.js";

async function runTask(orderFile: string, seal: string, task: number): Promise<void> {
  const order = unsealed<Order>(seal, orderFile);
  if (!order) throw new InputError(`${orderFile} is gone or replaced, so this task is no longer wanted.`);
  if (existsSync(order.directory)) process.chdir(order.directory);
  const checkpoint = new Checkpoint(order.folder, order.identity);
  const job = await jobIn(order.module);
  const shelf = checkpoint.shelf(job.unit);
  const units = unitsUpTo(order.total).filter((unit) => unit % order.tasks === task && !shelf.has(unit));
  console.log(`Task ${task} began on ${hostname()} as process ${process.pid}, with ${units.length} to do.`);
  const runner = await job.open(order.input, { threads: order.threads, checkpoint });
  try {
    await work(runner, queueOf(units), (unit, result) => shelf.put(unit, result));
  } finally {
    runner.close?.();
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

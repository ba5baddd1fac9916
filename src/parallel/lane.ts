// A worker thread's whole life.
import { parentPort, workerData } from "node:worker_threads";
import { jobIn } from "./job.js";
import { type LaneAssignment, work } from "./lanes.js";

const { module, input, queue, threads }: LaneAssignment = workerData;
const runner = await (await jobIn(module)).open(input, { threads });
await work(runner, queue, (unit, result) => parentPort?.postMessage([unit, result]));
runner.close?.();

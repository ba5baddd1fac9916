// The thread that elasticity-thread.ts starts.
import { parentPort, workerData } from "node:worker_threads";
import { elasticities } from "../../study/elasticities.js";

parentPort?.postMessage(await elasticities(workerData.fit, workerData.options));

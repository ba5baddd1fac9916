// A task for the sessions' tests. Its input is shared counters, through which a test can watch and pace the workers.
import { threadId } from "node:worker_threads";

export const [OPENED, CLOSED, STARTED, GATE] = [0, 1, 2, 3];

export const sleep = (milliseconds) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);

export const task = {
  module: "../test/parallel/chunk-task.mjs",
  async open({ counters, gated }) {
    if (gated) Atomics.wait(counters, GATE, 0);
    Atomics.add(counters, OPENED, 1);
    const run = (chunk, { factor = 1, failsFrom = Infinity, dies = false }) => {
      Atomics.add(counters, STARTED, 1);
      if (dies) process.exit(1);
      if (chunk >= failsFrom) throw new Error("On a worker");
      return { value: chunk * factor, threadId };
    };
    return Object.assign(run, { close: () => Atomics.add(counters, CLOSED, 1) });
  },
};

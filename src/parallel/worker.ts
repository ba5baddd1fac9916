import { type MessagePort, parentPort } from "node:worker_threads";
import type { Order, Task } from "./threads.js";

const PAGE_WORDS = 1024;

/** Goes down from the end, towards the thread that fills the memory upwards. An atomic `or` of 0 changes no value. */
function touchPages(words: Int32Array): void {
  for (let i = words.length - 1; i >= 0; i -= PAGE_WORDS) Atomics.or(words, i, 0);
}

// Nothing is imported before the first order, which may be to touch pages that are already being filled.
const port = parentPort as MessagePort;
port.on("message", async (order: Order): Promise<void> => {
  if ("memory" in order) {
    touchPages(new Int32Array(order.memory.buffer, 0, Math.floor(order.bytes / 4)));
    await import("../kernel/formula-likelihood.js");
    return;
  }
  port.close();
  const [{ builtFile }, { serve }] = await Promise.all([import("../kernel/machine.js"), import("./threads.js")]);
  const { task }: { task: Task<unknown> } = await import(builtFile(order.module).href);
  serve(order, task.setUp(order.data, order.thread));
});

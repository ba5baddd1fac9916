import { setImmediate } from "node:timers/promises";

/** How long a thread computes before it attends to timers, requests and messages. */
const SLICE_MILLISECONDS = 10;

let lastTurn = performance.now();

/** Call between chunks. It lets the event loop run, if it has not run lately. */
export async function yieldIfDue(): Promise<void> {
  if (performance.now() - lastTurn < SLICE_MILLISECONDS) return;
  await setImmediate();
  lastTurn = performance.now();
}

import { totalmem } from "node:os";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { availableBytes } from "./available-memory.js";

const SLACK_BYTES = 64 * 2 ** 20;

let collect: (() => void) | undefined;
let floor = Infinity;

/**
 * Call between units. V8 does not count shared memories toward its next collection, so those of finished likelihoods
 * pile up unseen. This collects them whenever the process has grown.
 */
export function releaseMemory(): void {
  const held = process.memoryUsage.rss();
  floor = Math.min(floor, held);
  if (held < floor + SLACK_BYTES) return;
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  collect();
  floor = process.memoryUsage.rss();
}

/** A thread's own code and heap. */
const THREAD_BYTES = 100 * 2 ** 20;

/** How many units of this size can be under way at once, within a container's or batch job's limit too. */
export function unitsThatFit(bytesEach: number): number {
  // On macOS, what is available is only an upper limit.
  const free = Math.min(availableBytes(), process.platform === "darwin" ? totalmem() / 2 : Infinity);
  return Math.max(1, Math.floor((0.7 * free) / (Math.max(0, bytesEach) + THREAD_BYTES)));
}

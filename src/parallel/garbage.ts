// V8 does not count shared memory toward its next collection, so that of finished work would pile up unseen.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const SLACK_BYTES = 64 * 2 ** 20;

let collect: (() => void) | undefined;
let leastBytes = Infinity;

export function collectGarbage(): void {
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as () => void;
  }
  collect();
}

/** Call between units of work. It collects only if the process has grown since the last collection. */
export function collectGarbageIfGrown(): void {
  const held = process.memoryUsage.rss();
  leastBytes = Math.min(leastBytes, held);
  if (held < leastBytes + SLACK_BYTES) return;
  collectGarbage();
  leastBytes = process.memoryUsage.rss();
}

// V8 does not count shared memory toward its next collection, so that of finished work would pile up unseen.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";

const SLACK_BYTES = 64 * 2 ** 20;

type Collector = (options?: { readonly type: "minor" }) => void;

let collect: Collector | undefined;
let leastBytes = Infinity;

function collector(): Collector {
  if (!collect) {
    setFlagsFromString("--expose-gc");
    collect = runInNewContext("gc") as Collector;
  }
  return collect;
}

export function collectGarbage(): void {
  collector()();
}

/**
 * Call between runs of work that leave large arrays behind, and few other objects. V8 would wait until they set off a
 * full collection, which costs far more, and would meanwhile put new arrays in pages that were never touched.
 */
export function collectYoungGarbage(): void {
  collector()({ type: "minor" });
}

/** Call between units of work. It collects only if the process has grown since the last collection. */
export function collectGarbageIfGrown(): void {
  const held = process.memoryUsage.rss();
  leastBytes = Math.min(leastBytes, held);
  if (held < leastBytes + SLACK_BYTES) return;
  collectGarbage();
  leastBytes = process.memoryUsage.rss();
}

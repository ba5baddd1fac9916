// Refuses a likelihood that cannot fit in memory, before the system kills the process for trying.
import { MemoryError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import { availableBytes } from "../parallel/available-memory.js";
import { MEMORY_BYTES } from "./wasm.js";

export interface MemoryNeed {
  readonly households: number;
  readonly rows: number;
  readonly bytes: number;
}

/** Less than this is not worth asking the system about. */
const MODEST_BYTES = 32 * 2 ** 20;

const sizeOf = (bytes: number): string =>
  bytes < 1e9 ? `${Math.round(bytes / 1e6)} MB` : `${Number((bytes / 1e9).toPrecision(3)).toLocaleString("en-US")} GB`;

export function requireMemory({ households, rows, bytes }: MemoryNeed): void {
  const available = bytes < MODEST_BYTES ? Infinity : availableBytes();
  if (bytes <= available) return;
  const each = Math.round(rows / households);
  const sample = count(households, "household") + (each > 1 ? ` with ${count(each, "alternative")} each` : "");
  const share = Number(((100 * available) / bytes).toPrecision(2));
  const fewer = each > 1 ? 'fewer alternatives (in job-choice, a smaller number under "alternatives"), ' : "";
  throw new MemoryError(
    `The likelihood of ${sample} needs ${sizeOf(bytes)} of memory, and ${sizeOf(available)} is available: ${share}% of that. Use ${fewer}fewer households (data.where) or fewer terms, or ask for more memory.`,
  );
}

/** How many of the `threads` can each have a workspace of `bytes` in one memory, after `taken`. */
export function threadsThatFit(threads: number, bytes: number, taken: number, rows: number): number {
  const most = Math.floor((MEMORY_BYTES - taken) / bytes);
  if (most >= 1) return Math.min(threads, most);
  throw new MemoryError(
    `One household, with its ${count(rows, "alternative")}, needs ${sizeOf(bytes)} of working memory, and at most ${sizeOf(MEMORY_BYTES - taken)} can be addressed. Use fewer alternatives or fewer terms; in logit, check that "group" names one choice.`,
  );
}

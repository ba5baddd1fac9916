// Refuses a likelihood that cannot fit in memory.
import { MemoryError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import { describeBytes, requireMemory } from "../parallel/required-memory.js";
import { MEMORY_BYTES } from "./wasm.js";

export interface LikelihoodSize {
  readonly households: number;
  readonly rows: number;
  readonly bytes: number;
}

export function requireLikelihoodMemory({ households, rows, bytes }: LikelihoodSize): void {
  const each = Math.round(rows / households);
  const sample = count(households, "household") + (each > 1 ? ` with ${count(each, "alternative")} each` : "");
  const fewer = each > 1 ? 'fewer alternatives (in job-choice, a smaller number under "alternatives"), ' : "";
  const remedy = `Use ${fewer}fewer households (data.where) or fewer terms`;
  requireMemory({ work: `The likelihood of ${sample}`, bytes, units: households, unit: "household", remedy });
}

/** How many of the `threads` can each have a workspace of `bytes` in one memory, after `taken`. */
export function threadsThatFit(threads: number, bytes: number, taken: number, rows: number): number {
  const most = Math.floor((MEMORY_BYTES - taken) / bytes);
  if (most >= 1) return Math.min(threads, most);
  throw new MemoryError(
    `One household, with its ${count(rows, "alternative")}, needs ${describeBytes(bytes)} of working memory, and at most ${describeBytes(MEMORY_BYTES - taken)} can be addressed. Use fewer alternatives or fewer terms; in logit, check that "group" names one choice.`,
  );
}

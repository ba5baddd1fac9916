// Results go to stdout; progress, notes and warnings to stderr.
import { once } from "node:events";
import type { ProgressListener } from "../input/progress.js";
import { plainText } from "../report/formats/escape.js";

export const EXIT = { success: 0, bug: 1, badInput: 2, untrustworthy: 3 } as const;

const CLEAR_LINE = "\r\u001b[K";
let progressShown = false;
let lastProgress = performance.now();

function clearProgress(): void {
  if (progressShown) process.stderr.write(CLEAR_LINE);
  progressShown = false;
}

export function print(content: string | Uint8Array): void {
  clearProgress();
  process.stdout.write(content);
}

/** A reader such as `head` may close the pipe early. Windows calls that EOF. */
export function isClosedPipe(error: unknown): boolean {
  return ["EPIPE", "EOF"].includes((error as NodeJS.ErrnoException).code ?? "");
}

/** For output too long to hold at once. */
export async function printPieces(pieces: Iterable<string>): Promise<void> {
  try {
    for (const piece of pieces) if (!process.stdout.write(piece)) await once(process.stdout, "drain");
  } catch (error) {
    if (!isClosedPipe(error)) throw error;
  }
}

export function jsonText(document: unknown): string {
  return `${JSON.stringify(document, null, 2)}\n`;
}

export function printJson(document: unknown): void {
  print(jsonText(document));
}

export function tell(...lines: readonly string[]): void {
  clearProgress();
  for (const line of lines) process.stderr.write(`${plainText(line)}\n`);
}

export function warn(warnings: readonly string[]): void {
  tell(...warnings.map((warning) => `Warning: ${warning}`));
}

/** One line that rewrites itself on a terminal; nothing in a pipe. */
export const showProgress: ProgressListener = ({ task, done, total }): void => {
  if (!process.stderr.isTTY || performance.now() - lastProgress < 200) return;
  lastProgress = performance.now();
  const filled = total ? Math.round((20 * Math.min(done, total)) / total) : 0;
  const state = total ? `[${"#".repeat(filled).padEnd(20)}] ${done} of ${total}` : `${done}`;
  process.stderr.write(CLEAR_LINE + `${plainText(task)} ${state}`.slice(0, (process.stderr.columns || 80) - 1));
  progressShown = true;
};

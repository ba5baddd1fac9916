// Results go to stdout; progress, notes and warnings to stderr.
import { once } from "node:events";
import type { ProgressListener } from "../input/progress.js";
import { plainText } from "../report/formats/escape.js";
import { progressWriter } from "./progress-line.js";

export const EXIT = { success: 0, bug: 1, badInput: 2, untrustworthy: 3 } as const;

const CLEAR_LINE = "\r\u001b[K";
const REDRAW_MILLISECONDS = 200;
let shownTask: string | undefined;
let lastProgress = performance.now();

function clearProgress(): void {
  if (shownTask !== undefined) process.stderr.write(CLEAR_LINE);
  shownTask = undefined;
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
  clearProgress();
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

const lineOf = progressWriter();

/** One line that rewrites itself on a terminal; nothing in a pipe. */
export const showProgress: ProgressListener = (progress): void => {
  const { isTTY, columns } = process.stderr;
  if (!isTTY || process.env.TERM === "dumb") return;
  const now = performance.now();
  const line = lineOf({ ...progress, task: plainText(progress.task) }, now / 1000, (columns || 80) - 1);
  // A new step may not report again for long, so it replaces the line at once.
  const isNewStep = shownTask !== undefined && shownTask !== progress.task;
  if (now - lastProgress < (isNewStep ? 0 : REDRAW_MILLISECONDS)) return;
  lastProgress = now;
  shownTask = progress.task;
  process.stderr.write(CLEAR_LINE + line);
};

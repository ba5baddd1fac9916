// The limits on compressed data, for every format and container.
import { InputError } from "../../input/errors.js";
import { displayPath } from "../../input/files.js";
import { LIMITS } from "../../input/limits.js";

import type { UnpackOptions } from "./source.js";

/** A decompressor that is being fed. `bytesWritten` is the compressed input that it has consumed. */
export type InflateStream = AsyncIterable<Buffer> & { readonly bytesWritten: number };

/** Data that inflate further than this are unusual for a survey. */
const USUAL_RATIO = 20;

function ratioExceeded(path: string): InputError {
  return new InputError(
    `${displayPath(path)} holds data that inflate to more than ${LIMITS.compressionRatio} times their size, the limit. Unless it is corrupt, unpack it or save it without compression.`,
  );
}

/** Refuses a file of `storedBytes` that inflates to `bytes`, if that is past the limits. */
export function checkInflatedSize(path: string, storedBytes: number, bytes: number, allowance: number): void {
  if (bytes > allowance + LIMITS.compressionRatio * storedBytes) throw ratioExceeded(path);
  if (bytes > LIMITS.decompressedBytes) {
    throw new InputError(
      `${displayPath(path)} inflates to more than ${LIMITS.decompressedBytes / 2 ** 30} GB, the limit. Unless it is corrupt, unpack it or export fewer rows or columns.`,
    );
  }
}

/** The allowance for Parquet and Arrow. The bytes that become cells take no more memory than any other table's. */
export function allowanceForCells(cells: number): number {
  return LIMITS.columnarAllowance + Math.min(8 * cells, LIMITS.cellAllowance);
}

/**
 * Returns a test, to be called with each piece of output, of whether the stream has just inflated by more than
 * `ratio` plus the allowance: excess ← max(0, excess + output − ratio × input). Because the excess is never
 * negative, ordinary data at the start of a file cannot make up for what follows.
 */
function ratioTest(stream: InflateStream, ratio: number, allowance: number): (piece: Buffer) => boolean {
  let excess = 0;
  let consumed = 0;
  return (piece) => {
    excess = Math.max(0, excess + piece.length - ratio * (stream.bytesWritten - consumed));
    consumed = stream.bytesWritten;
    return excess > allowance;
  };
}

interface InflationChecks extends UnpackOptions {
  /** Throws if a container's member cannot have this many bytes. */
  readonly checkTotal?: (bytes: number) => void;
}

async function* countedPieces(path: string, stream: InflateStream, checks: InflationChecks): AsyncGenerator<Buffer> {
  const { allowance = LIMITS.deflateAllowance, checkTotal } = checks;
  const isPastLimit = ratioTest(stream, LIMITS.compressionRatio, allowance);
  let total = 0;
  for await (const piece of stream) {
    total += piece.length;
    if (isPastLimit(piece)) throw ratioExceeded(path);
    checkInflatedSize(path, stream.bytesWritten, total, allowance);
    checkTotal?.(total);
    yield piece;
  }
}

/**
 * The output of a decompressor, counted against the limits while it inflates. Parsing takes far more time and memory
 * than inflating, so once the data inflate unusually far, all of them are counted before any more are passed on.
 * Only one stream is open at a time.
 */
export async function* inflateWithinLimits(
  path: string,
  open: () => InflateStream | Promise<InflateStream>,
  checks: InflationChecks = {},
): AsyncGenerator<Buffer> {
  const stream = await open();
  const isUnusual = ratioTest(stream, USUAL_RATIO, LIMITS.deflateAllowance);
  let passed = 0;
  let needsCounting = false;
  for await (const piece of countedPieces(path, stream, checks)) {
    needsCounting = isUnusual(piece);
    if (needsCounting) break;
    passed += piece.length;
    yield piece;
  }
  if (!needsCounting) return;
  for await (const piece of countedPieces(path, await open(), checks)) checks.inspect?.(piece);
  for await (const piece of countedPieces(path, await open(), checks)) {
    if (passed < piece.length) yield piece.subarray(passed);
    passed = Math.max(0, passed - piece.length);
  }
}

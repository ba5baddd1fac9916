// The limits on compressed data, for every format and container.
import type { Readable } from "node:stream";
import { InputError } from "../../input/errors.js";
import { displayPath } from "../../input/files.js";
import { LIMITS } from "../../input/limits.js";

/** A zlib stream that is being fed. `bytesWritten` is the compressed input that it has consumed. */
export type InflateStream = Readable & { readonly bytesWritten: number };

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

/**
 * Returns a test, to be called with each piece of output, of whether the stream has just inflated by more than
 * `ratio` plus the allowance: excess ← max(0, excess + output − ratio × input). Because the excess is never
 * negative, ordinary data at the start of a file cannot make up for what follows.
 */
function ratioTest(stream: InflateStream, ratio: number): (piece: Buffer) => boolean {
  let excess = 0;
  let consumed = 0;
  return (piece) => {
    excess = Math.max(0, excess + piece.length - ratio * (stream.bytesWritten - consumed));
    consumed = stream.bytesWritten;
    return excess > LIMITS.deflateAllowance;
  };
}

async function* countedPieces(path: string, stream: InflateStream, checkTotal: SizeCheck): AsyncGenerator<Buffer> {
  const isPastLimit = ratioTest(stream, LIMITS.compressionRatio);
  let total = 0;
  for await (const piece of stream) {
    total += piece.length;
    if (isPastLimit(piece)) throw ratioExceeded(path);
    checkInflatedSize(path, stream.bytesWritten, total, LIMITS.deflateAllowance);
    checkTotal(total);
    yield piece;
  }
}

/** Throws if a container's member cannot have this many bytes. */
type SizeCheck = (bytes: number) => void;

interface InflationChecks {
  readonly checkTotal?: SizeCheck;
  /** Sees every piece of the counting pass, if there is one. */
  readonly inspect?: (piece: Buffer) => void;
}

/**
 * The output of a zlib stream, counted against the limits while it inflates. Parsing takes far more time and memory
 * than inflating, so once the data inflate unusually far, all of them are counted before any more are passed on.
 */
export async function* inflateWithinLimits(
  path: string,
  open: () => InflateStream | Promise<InflateStream>,
  { checkTotal = () => {}, inspect }: InflationChecks,
): AsyncGenerator<Buffer> {
  const stream = await open();
  const isUnusual = ratioTest(stream, USUAL_RATIO);
  let isCounted = false;
  for await (const piece of countedPieces(path, stream, checkTotal)) {
    if (!isCounted && isUnusual(piece)) {
      for await (const counted of countedPieces(path, await open(), checkTotal)) inspect?.(counted);
      isCounted = true;
    }
    yield piece;
  }
}

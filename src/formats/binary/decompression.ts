// Each function gives exactly `size` bytes or throws, and first checks that its input could hold that many.
import { decompress } from "fzstd";
import lz4 from "lz4js";
import { unsignedAt, viewOf } from "./file.js";

/** No LZ4, Snappy or deflate stream expands further. */
export const BYTE_CODEC_RATIO = 1032;
/** A Zstandard block of 4 bytes can stand for 128 KB. */
const ZSTD_RATIO = 2 ** 15;

export function checkExpansion(stored: Uint8Array, size: number, ratio: number): void {
  if (!(size >= 0 && size < 2 ** 31 && size <= ratio * stored.length)) {
    throw new Error(`${stored.length} compressed bytes cannot hold ${size}`);
  }
}

/** Where the Zstandard frame that begins at `start` ends, and the size of its content if it states one. */
function zstdFrameAt(stored: Uint8Array, start: number): { end: number; size?: number } {
  const flags = stored[start + 4];
  const isOneSegment = (flags >> 5) & 1;
  const sizeBytes = flags >> 6 ? 1 << (flags >> 6) : isOneSegment;
  let at = start + 6 - isOneSegment + [0, 1, 2, 4][flags & 3];
  const size = sizeBytes ? unsignedAt(stored, at, sizeBytes, true) + (sizeBytes === 2 ? 256 : 0) : undefined;
  at += sizeBytes;
  for (let isLast = 0; !isLast; ) {
    if (at + 3 > stored.length) throw new Error("a Zstandard frame ends too soon");
    const header = unsignedAt(stored, at, 3, true);
    const isRun = ((header >> 1) & 3) === 1;
    isLast = header & 1;
    at += 3 + (isRun ? 1 : header >> 3);
  }
  return { end: at + (flags & 4), size };
}

/** Given an output buffer, fzstd checks no size and writes each frame over the last, so it gets one at a time. */
export function decompressZstd(stored: Uint8Array, size: number): Uint8Array {
  checkExpansion(stored, size, ZSTD_RATIO);
  const bytes = new Uint8Array(size);
  for (let start = 0, written = 0; written < size; ) {
    const frame = zstdFrameAt(stored, start);
    const end = written + (frame.size ?? size - written);
    const isLast = stored.subarray(frame.end).every((byte) => byte === 0);
    if (end > size || isLast !== (end === size)) throw new Error("a Zstandard frame has the wrong size");
    const input = new Uint8Array(stored.buffer, stored.byteOffset + start, Math.min(frame.end, stored.length) - start);
    // fzstd tests `output == 1`, which would convert the whole array to a string and take most of the time.
    decompress(input, Object.assign(bytes.subarray(written, end), { valueOf: () => 0 }));
    [start, written] = [frame.end, end];
  }
  return bytes;
}

/** lz4js's own frame decoder trusts the lengths of its blocks, and misplaces their checksums. */
export function decompressLz4Frame(stored: Uint8Array, size: number): Uint8Array {
  checkExpansion(stored, size, BYTE_CODEC_RATIO);
  const view = viewOf(stored);
  if (view.getUint32(0, true) !== 0x184d2204) throw new Error("an LZ4 frame is missing");
  const [hasBlockChecksums, statesSize] = [stored[4] & 0x10, stored[4] & 0x08];
  const bytes = new Uint8Array(size);
  let written = 0;
  for (let at = statesSize ? 15 : 7; view.getUint32(at, true) !== 0; ) {
    const word = view.getInt32(at, true);
    const block = stored.subarray(at + 4, at + 4 + (word & 0x7fffffff));
    if (word < 0) bytes.set(block, written);
    written = word < 0 ? written + block.length : lz4.decompressBlock(block, bytes, 0, block.length, written);
    at += 4 + block.length + (hasBlockChecksums ? 4 : 0);
  }
  if (written !== size) throw new Error("an LZ4 frame has the wrong size");
  return bytes;
}

// Each function gives exactly `size` bytes or throws, and first checks that its input could hold that many.
import { decompress } from "fzstd";
import lz4 from "lz4js";
import { viewOf } from "./file.js";

/** No LZ4, Snappy or deflate stream expands further. */
export const BYTE_CODEC_RATIO = 1032;
/** A Zstandard block of 4 bytes can stand for 128 KB. */
const ZSTD_RATIO = 2 ** 15;

export function checkExpansion(stored: Uint8Array, size: number, ratio: number): void {
  if (!(size >= 0 && size < 2 ** 31 && size <= ratio * stored.length)) {
    throw new Error(`${stored.length} compressed bytes cannot hold ${size}`);
  }
}

export function decompressZstd(stored: Uint8Array, size: number): Uint8Array {
  checkExpansion(stored, size, ZSTD_RATIO);
  const bytes = new Uint8Array(size);
  if (size > 0) decompress(stored, bytes);
  return bytes;
}

/** lz4js's own walk over a frame trusts the lengths of its blocks, and misplaces their checksums. */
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

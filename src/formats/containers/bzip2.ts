// unbzip2-stream's own stream decodes all the input that it is given at once, so its decoder is called block by block.
import bzip2 from "unbzip2-stream/lib/bzip2.js";
import type { InflateStream } from "./inflation.js";
import { PIECE_BYTES } from "./source.js";

/** No block of 900 KB takes more than this when it is compressed. */
const LARGEST_BLOCK = 1_200_000;

/** The contents of bzip2 streams that follow one another. */
export function bzip2Stream(source: AsyncIterable<Buffer>): InflateStream {
  let input = Buffer.alloc(0);
  let [dropped, at, usedBits] = [0, 0, 0];

  function readBits(wanted: number | null): number {
    let value = 0;
    for (let left = wanted ?? (8 - usedBits) & 7; left > 0; ) {
      if (at >= input.length) throw new Error("unexpected end of file");
      const taken = Math.min(left, 8 - usedBits);
      usedBits += taken;
      value = (value << taken) | ((input[at] >> (8 - usedBits)) & ((1 << taken) - 1));
      left -= taken;
      at += usedBits >> 3;
      usedBits &= 7;
    }
    return value;
  }

  async function* pieces(): AsyncGenerator<Buffer> {
    // The decoder keeps its tables in `this`.
    const decoder: typeof bzip2 = Object.create(bzip2);
    let work = new Int32Array(0);
    let crc: number | null = null;

    function nextBlock(): Buffer[] {
      if (crc === null) work = new Int32Array(100_000 * decoder.header(readBits));
      const full: Buffer[] = [];
      let piece = Buffer.allocUnsafe(PIECE_BYTES);
      let filled = 0;
      function write(byte: number): void {
        piece[filled++] = byte;
        if (filled < PIECE_BYTES) return;
        full.push(piece);
        piece = Buffer.allocUnsafe(PIECE_BYTES);
        filled = 0;
      }
      crc = decoder.decompress(readBits, write, work, work.length, crc ?? 0);
      return filled > 0 ? [...full, piece.subarray(0, filled)] : full;
    }

    for await (const more of source) {
      input = Buffer.concat([input.subarray(at), more]);
      [dropped, at] = [dropped + at, 0];
      while (input.length - at > LARGEST_BLOCK) yield* nextBlock();
    }
    while (at < input.length || crc !== null) yield* nextBlock();
  }

  return {
    [Symbol.asyncIterator]: pieces,
    get bytesWritten(): number {
      return dropped + at;
    },
  };
}

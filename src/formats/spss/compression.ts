// A compressed .sav file is a stream of 8-byte words: eight one-byte codes, then the values that they call for.
// A .zsav file holds the same stream in zlib blocks.
import { inflateSync } from "node:zlib";
import { LIMITS } from "../../input/limits.js";
import { type BinaryFile, viewOf } from "../binary/file.js";
import { blockBytes } from "../binary/rows.js";
import { checkInflatedSize } from "../containers/inflation.js";
import type { SpssRecords } from "./records.js";

const PADDING = 0;
const END = 252;
const VERBATIM = 253;
const SPACES = 254;
const SYSTEM_MISSING = 255;
/** SPSS writes blocks of 4 MB. */
const LARGEST_ZLIB_BLOCK = 2 ** 27;

function* inflatedBlocks(file: BinaryFile): Generator<Buffer> {
  const start = file.position;
  if (file.unsigned(8) !== start) throw file.damaged("its compressed data do not begin where it says");
  const trailer = file.unsigned(8);
  file.position = trailer;
  file.skip(20);
  const blocks: { start: number; size: number; storedSize: number }[] = [];
  let end = start + 24;
  for (let left = file.unsigned(4); left > 0; left--) {
    file.skip(8);
    const block = { start: file.unsigned(8), size: file.unsigned(4), storedSize: file.unsigned(4) };
    if (block.start !== end) throw file.damaged("its compressed blocks do not follow one another");
    end += block.storedSize;
    blocks.push(block);
  }
  if (end !== trailer) throw file.damaged("a compressed block is missing");
  const total = blocks.reduce((sum, { size }) => sum + size, 0);
  checkInflatedSize(file.path, file.size, total, LIMITS.statedAllowance);
  for (const block of blocks) yield inflate(file, file.bytesAt(block.start, block.storedSize), block.size);
}

function inflate(file: BinaryFile, stored: Buffer, size: number): Buffer {
  try {
    const bytes = inflateSync(stored, { maxOutputLength: Math.min(size + 1, LARGEST_ZLIB_BLOCK), chunkSize: 2 ** 18 });
    if (bytes.length === size) return bytes;
  } catch {
    // Reported below, like a block of the wrong size.
  }
  throw file.damaged("a compressed block cannot be decompressed");
}

/** The 8 bytes that each code stands for, as two 32-bit halves. */
function slotsOfCodes(bias: number, littleEndian: boolean): Int32Array {
  const bytes = new Uint8Array(256 * 8);
  const view = viewOf(bytes);
  for (let code = 1; code < END; code++) view.setFloat64(8 * code, code - bias, littleEndian);
  view.setFloat64(8 * SYSTEM_MISSING, -Number.MAX_VALUE, littleEndian);
  bytes.fill(0x20, 8 * SPACES, 8 * SPACES + 8);
  return new Int32Array(bytes.buffer);
}

/** Expands codes into a block of slots, and can stop anywhere when the block is full or the input runs out. */
class BytecodeDecoder {
  readonly halves: Int32Array;
  filled = 0;
  hasEnded = false;
  private readonly codeWord = new Int32Array(2);
  private readonly codes = new Uint8Array(this.codeWord.buffer);
  private nextCode = 8;

  constructor(
    private readonly slotOfCode: Int32Array,
    bytes: number,
  ) {
    this.halves = new Int32Array(bytes / 4);
  }

  get awaitsValue(): boolean {
    return !this.hasEnded && this.nextCode < 8;
  }

  /** Returns the index of the first word that it did not consume. */
  expand(words: Int32Array, from: number): number {
    const { halves, codes, codeWord, slotOfCode } = this;
    let { filled, nextCode } = this;
    let at = from;
    while (filled < halves.length) {
      if (nextCode === 8) {
        if (at === words.length) break;
        codeWord[0] = words[at++];
        codeWord[1] = words[at++];
        nextCode = 0;
      }
      const code = codes[nextCode];
      if (code === VERBATIM) {
        if (at === words.length) break;
        halves[filled++] = words[at++];
        halves[filled++] = words[at++];
      } else if (code === END) {
        this.hasEnded = true;
        break;
      } else if (code !== PADDING) {
        halves[filled++] = slotOfCode[2 * code];
        halves[filled++] = slotOfCode[2 * code + 1];
      }
      nextCode++;
    }
    this.filled = filled;
    this.nextCode = nextCode;
    return at;
  }
}

/** The rows of a compressed file, in blocks laid out as an uncompressed file has them. */
export function* expandedRows(file: BinaryFile, { compression, bias, slots }: SpssRecords): Generator<Buffer> {
  const pieces = compression === "zlib" ? inflatedBlocks(file) : file.pieces(file.position, file.size, 2 ** 20);
  const decoder = new BytecodeDecoder(slotsOfCodes(bias, file.littleEndian), blockBytes(8 * slots));
  const block = Buffer.from(decoder.halves.buffer);
  let carried: Uint8Array = new Uint8Array(0);
  for (const piece of pieces) {
    const bytes = new Uint8Array(carried.length + piece.length);
    bytes.set(carried);
    bytes.set(piece, carried.length);
    const words = new Int32Array(bytes.buffer, 0, 2 * Math.floor(bytes.length / 8));
    carried = bytes.subarray(words.byteLength);
    for (let at = decoder.expand(words, 0); 4 * decoder.filled === block.length; at = decoder.expand(words, at)) {
      yield block;
      decoder.filled = 0;
    }
    if (decoder.hasEnded) break;
  }
  if (decoder.awaitsValue || (carried.length > 0 && !decoder.hasEnded)) {
    throw file.damaged("it ends in the middle of a row");
  }
  yield block.subarray(0, 4 * decoder.filled);
}

// Each string of R is its flags, its length in bytes or -1 for NA, and its bytes.
import { type BinaryFile, viewOf } from "../binary/file.js";

const CHARACTERS = 9;
const BLOCK_BYTES = 2 ** 18;
/** A string states its encoding in its flags, or else has that of the session that wrote it. */
export const [IS_LATIN1, IS_UTF8] = [1 << 14, 1 << 15];

/** Called with the bytes from `start` to `end` of `block`, which the next call may overwrite. NA has no bytes. */
type StringVisitor = (index: number, block: Buffer, start: number, end: number, flags: number) => void;

/** Goes through the strings that begin at `position`, and returns where they end. */
export function visitStrings(file: BinaryFile, position: number, strings: number, visit?: StringVisitor): number {
  const { littleEndian } = file;
  let block: Buffer = Buffer.alloc(0);
  let view = viewOf(block);
  let [blockStart, at] = [position, 0];
  function load(least: number, stringsLeft: number): void {
    blockStart += at;
    const likely = Math.min(BLOCK_BYTES, 64 * stringsLeft, file.size - blockStart);
    block = file.bytesAt(blockStart, Math.max(least, likely));
    view = viewOf(block);
    at = 0;
  }
  for (let i = 0; i < strings; i++) {
    if (at + 8 > block.length) load(8, strings - i);
    const flags = view.getInt32(at, littleEndian);
    const stated = view.getInt32(at + 4, littleEndian);
    if ((flags & 255) !== CHARACTERS || stated < -1) throw file.damaged("a column of text holds something else");
    const length = Math.max(stated, 0);
    at += 8;
    if (visit && at + length > block.length) load(length, strings - i);
    visit?.(i, block, at, at + length, flags);
    at += length;
  }
  file.require(blockStart, at);
  return blockStart + at;
}

export function skipStrings(file: BinaryFile, strings: number): void {
  file.position = visitStrings(file, file.position, strings);
}

// Text files are parsed as bytes, or as "raw" strings of one character a byte. Delimiters and digits are ASCII in
// UTF-8 and in the legacy code pages alike, so only the names and the distinct texts ever need decoding.
import { decodeUnmarked, markedEncoding, streamDecoder } from "../input/encoding.js";
import { InputError } from "../input/errors.js";
import { displayPath } from "../input/files.js";
import { LIMITS } from "../input/limits.js";
import { PIECE_BYTES, streamBytes } from "./containers/source.js";
import type { ReadRequest } from "./reader.js";

/** A byte-order mark overrules `encoding`. */
type TextSource = Pick<ReadRequest, "path" | "unpack" | "encoding">;

export const LINE_FEED = 10;
export const CARRIAGE_RETURN = 13;

export function decodeRaw(raw: string): string {
  return /[\x80-\xff]/.test(raw) ? decodeUnmarked(Buffer.from(raw, "latin1")) : raw;
}

/** Gathers small pieces, so that the first block is enough to infer the file's layout. */
async function* inBlocks(pieces: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer | undefined;
  for await (const piece of pieces) {
    held = held ? Buffer.concat([held, piece]) : piece;
    if (held.length < PIECE_BYTES) continue;
    yield held;
    held = undefined;
  }
  if (held) yield held;
}

/** The file's bytes, in UTF-8 if its encoding is marked or declared, and otherwise as they stand. */
async function* transcoded(source: TextSource): AsyncGenerator<Buffer> {
  const { path, encoding } = source;
  let decoder: ReturnType<typeof streamDecoder> | undefined;
  let isFirst = true;
  for await (let bytes of inBlocks(streamBytes(source))) {
    if (isFirst) {
      const marked = markedEncoding(bytes);
      const stated = marked ?? encoding;
      if (marked === "utf-8") bytes = bytes.subarray(3);
      if (stated !== undefined && !/^utf-?8$/i.test(stated)) decoder = streamDecoder(stated);
      isFirst = false;
    }
    yield decoder ? Buffer.from(decoder.write(bytes)) : bytes;
  }
  if (decoder?.end()) throw new InputError(`${displayPath(path)} ends in the middle of a character. Copy it again.`);
}

export function lineTooLong(path: string): InputError {
  return new InputError(
    `${displayPath(path)} has a row longer than ${LIMITS.lineBytes / 2 ** 20} MB, the limit. Look for a quote that is never closed, or for missing line ends.`,
  );
}

export function tooManyCells(fileName: string): InputError {
  return new InputError(
    `${fileName} has more than ${LIMITS.surveyCells.toLocaleString("en-US")} cells to read, the limit. Save an extract with fewer rows or columns.`,
  );
}

/** The source, with its lines checked against the limit on cells when a container is counted before it is parsed. */
export function withCellLimit(source: TextSource, wantedColumns: number): TextSource {
  const { path, unpack } = source;
  if (!unpack) return source;
  function lineCounter(): (piece: Buffer) => void {
    let lines = 0;
    return (piece) => {
      lines += countLineFeeds(piece);
      if (lines * wantedColumns > LIMITS.surveyCells) throw tooManyCells(displayPath(path));
    };
  }
  return { ...source, unpack: () => unpack({ inspect: lineCounter() }) };
}

function countLineFeeds(bytes: Buffer): number {
  const { length } = bytes;
  let found = 0;
  for (let at = 0; at < length; at++) if (bytes[at] === LINE_FEED) found++;
  return found;
}

/** The file in blocks of whole lines. Every block ends with a line end, the last one too. */
async function* lineBlocks(source: TextSource): AsyncGenerator<Buffer> {
  let rest: Buffer[] = [];
  let held: Buffer | undefined;
  for await (const piece of transcoded(source)) {
    if (piece.includes(0)) {
      throw new InputError(
        `${displayPath(source.path)} holds zero bytes, so it is corrupt or no text file. Save it as CSV, Stata, SPSS, SAS transport, Parquet, Arrow or xlsx.`,
      );
    }
    if (held) yield held;
    // A final carriage return waits for the line feed that may follow it.
    const end = 1 + Math.max(piece.lastIndexOf(LINE_FEED), piece.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN));
    held = end > 0 ? Buffer.concat([...rest, piece.subarray(0, end)]) : undefined;
    rest = end > 0 ? [piece.subarray(end)] : [...rest, piece];
    if (rest.reduce((total, bytes) => total + bytes.length, 0) > LIMITS.lineBytes) throw lineTooLong(source.path);
  }
  if (rest.some((bytes) => bytes.length > 0))
    held = Buffer.concat([...(held ? [held] : []), ...rest, Buffer.of(LINE_FEED)]);
  if (held) yield held;
}

/** A block as a raw string, with every line end as \n. */
export function rawText(block: Buffer): string {
  return block.toString("latin1").replace(/\r\n?/g, "\n");
}

/** The raw text of the first block, from which the layout is inferred. */
export async function firstBlockText(source: TextSource): Promise<string> {
  for await (const block of lineBlocks(source)) return rawText(block);
  return "";
}

/** The blocks after the first `lines` lines. */
export async function* blocksAfter(source: TextSource, lines: number): AsyncGenerator<Buffer> {
  let toSkip = lines;
  for await (const block of lineBlocks(source)) {
    let at = 0;
    for (; toSkip > 0 && at < block.length; at++) {
      if (block[at] === LINE_FEED || (block[at] === CARRIAGE_RETURN && block[at + 1] !== LINE_FEED)) toSkip--;
    }
    if (at < block.length) yield block.subarray(at);
  }
}

/** Trims ASCII blanks and control characters only: in a raw string, other blanks may be half of a character. */
export function trimRaw(raw: string): string {
  let [start, end] = [0, raw.length];
  while (start < end && raw.charCodeAt(start) <= 32) start++;
  while (end > start && raw.charCodeAt(end - 1) <= 32) end--;
  return raw.slice(start, end);
}

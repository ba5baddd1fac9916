// A workbook is a zip archive of XML files.
import { Readable } from "node:stream";
import { createInflateRaw } from "node:zlib";
import { checksum } from "../binary/checksum.js";
import { checkDecompressedSize } from "../binary/contents.js";
import { type BinaryFile, unsignedAt } from "../binary/file.js";

export interface ZipEntry {
  readonly name: string;
  readonly isDeflated: boolean;
  readonly crc: number;
  readonly size: number;
  readonly storedSize: number;
  readonly start: number;
}

/** Stands for a number that is in the record's Zip64 extension. */
const OVERFLOW = 0xffffffff;
const PIECE_BYTES = 2 ** 18;

/** Moves the cursor to the archive's directory. */
function seekDirectory(file: BinaryFile): void {
  const tailStart = Math.max(0, file.size - 22 - 0xffff);
  const end = file.bytesAt(tailStart, file.size - tailStart).lastIndexOf("PK\x05\x06");
  if (end < 0) throw file.damaged("its list of contents is missing");
  file.position = tailStart + end + 16;
  file.position = file.unsigned(4);
  if (file.position !== OVERFLOW) return;
  file.position = tailStart + end - 12;
  file.position = file.unsigned(8) + 48;
  file.position = file.unsigned(8);
}

function zip64Numbers(extras: Buffer): number[] {
  for (let at = 0; at + 4 <= extras.length; at += 4 + extras.readUInt16LE(at + 2)) {
    if (extras.readUInt16LE(at) === 1) return [0, 1, 2].map((i) => unsignedAt(extras, at + 4 + 8 * i, 8, true));
  }
  return [];
}

/** The archive's files, by their names in lower case. */
export function readDirectory(file: BinaryFile): Map<string, ZipEntry> {
  seekDirectory(file);
  const entries = new Map<string, ZipEntry>();
  let total = 0;
  while (file.accept("PK\x01\x02")) {
    const record = file.bytes(42);
    if (record[4] & 1) throw file.fault("This archive is protected by a password. Save a copy without one.");
    const name = file.bytes(record.readUInt16LE(24)).toString("utf8").replaceAll("\\", "/");
    const wide = zip64Numbers(file.bytes(record.readUInt16LE(26)));
    file.skip(record.readUInt16LE(28));
    const [size, storedSize, start] = [20, 16, 38].map((at) =>
      record.readUInt32LE(at) === OVERFLOW ? (wide.shift() ?? Number.NaN) : record.readUInt32LE(at),
    );
    total += size;
    const isDeflated = record.readUInt16LE(6) !== 0;
    entries.set(name.toLowerCase(), { name, isDeflated, crc: record.readUInt32LE(12), size, storedSize, start });
  }
  checkDecompressedSize(file, total);
  return entries;
}

function* storedPieces(file: BinaryFile, entry: ZipEntry): Generator<Buffer> {
  const header = file.bytesAt(entry.start, 30);
  const start = entry.start + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
  for (const piece of file.pieces(start, start + entry.storedSize, PIECE_BYTES)) yield Buffer.from(piece);
}

/** An entry's bytes, a piece at a time, held to the size and checksum that the directory states. */
export async function* unzip(file: BinaryFile, entry: ZipEntry): AsyncGenerator<Buffer> {
  const stored = Readable.from(storedPieces(file, entry), { highWaterMark: 1 });
  const pieces = entry.isDeflated ? stored.pipe(createInflateRaw({ chunkSize: PIECE_BYTES })) : stored;
  stored.on("error", (error) => pieces.destroy(error));
  let size = 0;
  let crc: number | undefined = 0;
  try {
    for await (const piece of pieces) {
      size += piece.length;
      if (size > entry.size) break;
      crc = checksum(piece, crc);
      yield piece;
    }
  } finally {
    stored.destroy();
  }
  if (size !== entry.size || (crc ?? entry.crc) !== entry.crc) throw file.damaged(`${entry.name} fails its checksum`);
}

// Zip archives, through yauzl. A workbook is one.
import { pipeline, Readable } from "node:stream";
import { createInflateRaw } from "node:zlib";
import yauzl from "yauzl";
import { InputError } from "../../input/errors.js";
import { LIMITS } from "../../input/limits.js";
import { checksum } from "../binary/checksum.js";
import type { BinaryFile } from "../binary/file.js";
import { checkInflatedSize, type InflateStream, inflateWithinLimits } from "./inflation.js";
import { type ByteSource, PIECE_BYTES, type UnpackOptions } from "./source.js";

export interface ZipMember {
  /** Its path in the archive, with forward slashes and none at the start. */
  readonly name: string;
  readonly size: number;
  /** Streams its contents, checked against the size and checksum that the archive states. */
  readonly unpack: NonNullable<ByteSource["unpack"]>;
}

const [STORED, DEFLATED] = [0, 8];

/** Lets yauzl read from a file that is already open, and leaves it open. */
class OpenFileReader extends yauzl.RandomAccessReader {
  constructor(private readonly file: BinaryFile) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    const { file } = this;
    function* pieces(): Generator<Buffer> {
      for (let at = start; at < end; at += PIECE_BYTES) yield file.bytesAt(at, Math.min(PIECE_BYTES, end - at));
    }
    return Readable.from(pieces(), { objectMode: false });
  }

  override read(into: Buffer, offset: number, length: number, at: number, done: (error: Error | null) => void): void {
    try {
      this.file.bytesAt(at, length, into.subarray(offset));
      queueMicrotask(() => done(null));
    } catch (error) {
      queueMicrotask(() => done(error as Error));
    }
  }
}

function memberOf(
  file: BinaryFile,
  reader: OpenFileReader,
  archive: yauzl.ZipFile,
  entry: yauzl.Entry,
  allowance: number,
): ZipMember {
  const { generalPurposeBitFlag: flags, fileNameRaw, extraFields, compressionMethod: method } = entry;
  const name = yauzl.getFileNameLowLevel(flags, fileNameRaw, extraFields, false).replace(/^(\.?\/)+/, "");
  function checkSize(bytes: number): void {
    if (bytes > entry.uncompressedSize) throw file.damaged(`${name} is longer than the archive states`);
  }
  async function* checkedPieces(options?: UnpackOptions): AsyncGenerator<Buffer> {
    if (entry.isEncrypted()) throw file.fault("This archive is protected by a password. Save a copy without one.");
    if (method !== STORED && method !== DEFLATED) {
      throw file.fault(`${name} is compressed by zip method ${method}. Compress it again with deflate, the usual one.`);
    }
    // yauzl's own inflating stream does not say how much input it has consumed, which the limits need.
    const { fileDataStart: start } = await archive.readLocalFileHeaderPromise(entry, { minimal: true });
    const stored = (): Readable => reader._readStreamForRange(start, start + entry.compressedSize);
    const inflate = (): InflateStream => pipeline(stored(), createInflateRaw({ chunkSize: PIECE_BYTES }), () => {});
    let size = 0;
    let crc: number | undefined = 0;
    for await (const piece of method === STORED
      ? stored()
      : inflateWithinLimits(file.path, inflate, { allowance, ...options, checkTotal: checkSize })) {
      size += piece.length;
      crc = checksum(piece, crc);
      yield piece;
    }
    if (size !== entry.uncompressedSize || (crc ?? entry.crc32) !== entry.crc32) {
      throw file.damaged(`${name} fails its checksum`);
    }
  }
  async function* unpack(options?: UnpackOptions): AsyncGenerator<Buffer> {
    try {
      yield* checkedPieces(options);
    } catch (error) {
      throw error instanceof InputError
        ? error
        : file.damaged(`${name} cannot be decoded (${(error as Error).message})`);
    }
  }
  return { name, size: entry.uncompressedSize, unpack };
}

/** The members of an archive. They can be read for as long as `file` is open. */
export async function listZipMembers(
  file: BinaryFile,
  allowance: number = LIMITS.deflateAllowance,
): Promise<ZipMember[]> {
  const reader = new OpenFileReader(file);
  // With decodeStrings, yauzl refuses names that begin with a slash. Nothing here is extracted under its name.
  const archive = await yauzl.fromRandomAccessReaderPromise(reader, file.size, {
    autoClose: false,
    decodeStrings: false,
  });
  const members: ZipMember[] = [];
  let total = 0;
  for await (const entry of archive.eachEntry()) {
    total += entry.uncompressedSize;
    checkInflatedSize(file.path, file.size, total, LIMITS.statedAllowance);
    members.push(memberOf(file, reader, archive, entry, allowance));
  }
  return members;
}

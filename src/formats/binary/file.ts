import { closeSync, fstatSync, readSync } from "node:fs";
import { InputError } from "../../input/errors.js";
import { displayPath } from "../../input/files.js";
import type { ProgressListener } from "../../input/progress.js";
import { type ByteSource, openDescriptor } from "../containers/source.js";

const BUFFER_BYTES = 2 ** 16;
/** No header, page or buffer of a real file comes near this, and Node reads no more in one call. */
const LARGEST_READ = 2 ** 31 - 1;

/** Words the faults of one file. */
export class FileFaults {
  constructor(
    readonly path: string,
    readonly format: string,
  ) {}

  fault(message: string): InputError {
    return new InputError(`${displayPath(this.path)}: ${message}`);
  }

  damaged(sign: string): InputError {
    return this.fault(`This ${this.format} file is truncated or corrupt: ${sign}. Copy or export it again.`);
  }
}

/** A cursor over a file. Every length is checked against the file's size before anything is allocated for it. */
export class BinaryFile extends FileFaults {
  position = 0;
  littleEndian = true;
  private buffer: Buffer = Buffer.alloc(0);
  private bufferStart = 0;

  constructor(
    path: string,
    format: string,
    readonly size: number,
    readonly descriptor: number,
    readonly onProgress?: ProgressListener,
  ) {
    super(path, format);
  }

  get remaining(): number {
    return this.size - this.position;
  }

  /** Refuses the file unless it has `length` bytes at `start`. */
  require(start: number, length: number): void {
    if (!(start >= 0 && length >= 0)) throw this.damaged("it states a negative length or position");
    if (start + length > this.size) {
      throw this.damaged(`it ends after ${this.size.toLocaleString("en-US")} bytes, before its contents do`);
    }
  }

  /** Bytes from anywhere in the file, in memory of their own unless `into` is given. The cursor stays. */
  bytesAt(start: number, length: number, into?: Buffer): Buffer {
    this.require(start, length);
    if (length > LARGEST_READ) throw this.fault("One part of the file is larger than 2 GB. Save it in smaller parts.");
    const bytes = into?.subarray(0, length) ?? Buffer.allocUnsafeSlow(length);
    for (let filled = 0; filled < length; ) {
      const read = readSync(this.descriptor, bytes, filled, length - filled, start + filled);
      if (read === 0) throw this.damaged("it shrank while it was read");
      filled += read;
    }
    return bytes;
  }

  /** The bytes from `start` to `end`, a piece at a time. Each piece overwrites the one before. */
  *pieces(start: number, end: number, pieceBytes: number): Generator<Buffer> {
    this.require(start, end - start);
    const buffer = Buffer.allocUnsafeSlow(Math.min(pieceBytes, end - start));
    for (let at = start; at < end; at += pieceBytes) yield this.bytesAt(at, Math.min(pieceBytes, end - at), buffer);
  }

  skip(length: number): void {
    this.require(this.position, length);
    this.position += length;
  }

  /** Steps over the next bytes, and returns where they lie in the buffer. */
  private take(length: number): number {
    const start = this.position;
    this.skip(length);
    if (start < this.bufferStart || start + length > this.bufferStart + this.buffer.length) {
      this.buffer = this.bytesAt(start, Math.min(Math.max(length, BUFFER_BYTES), this.size - start));
      this.bufferStart = start;
    }
    return start - this.bufferStart;
  }

  bytes(length: number): Buffer {
    const at = this.take(length);
    return this.buffer.subarray(at, at + length);
  }

  ascii(length: number): string {
    return this.bytes(length).toString("latin1");
  }

  /** Steps over `mark` if it comes next. */
  accept(mark: string): boolean {
    if (this.remaining < mark.length) return false;
    const found = this.ascii(mark.length) === mark;
    if (!found) this.position -= mark.length;
    return found;
  }

  expect(mark: string): void {
    this.require(this.position, mark.length);
    if (!this.accept(mark)) throw this.damaged(`"${mark}" is missing at byte ${this.position}`);
  }

  /** An unsigned integer of 1 to 8 bytes. */
  unsigned(length: number): number {
    const at = this.take(length);
    return unsignedAt(this.buffer, at, length, this.littleEndian);
  }

  int32(): number {
    return this.unsigned(4) | 0;
  }

  float64(): number {
    return viewOf(this.bytes(8)).getFloat64(0, this.littleEndian);
  }
}

export function unsignedAt(bytes: Uint8Array, at: number, length: number, littleEndian: boolean): number {
  let value = 0;
  for (let i = 0; i < length; i++) value = value * 256 + bytes[at + (littleEndian ? length - 1 - i : i)];
  return value;
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export async function withBinaryFile<Result>(
  source: ByteSource & { readonly onProgress?: ProgressListener },
  format: string,
  read: (file: BinaryFile) => Result | Promise<Result>,
): Promise<Result> {
  const descriptor = await openDescriptor(source);
  try {
    return await read(new BinaryFile(source.path, format, fstatSync(descriptor).size, descriptor, source.onProgress));
  } finally {
    closeSync(descriptor);
  }
}

/** Runs a library's decoder, and reports whatever it throws as damage to the file. */
export async function withDecodingErrors<Result>(
  file: BinaryFile,
  decode: () => Result | Promise<Result>,
): Promise<Result> {
  try {
    return await decode();
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw file.damaged(`it cannot be decoded (${error instanceof Error ? error.message : String(error)})`);
  }
}

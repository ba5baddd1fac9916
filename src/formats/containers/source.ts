// Readers take their bytes from a source: a file on disk, or what a container such as gzip holds.
import { randomUUID } from "node:crypto";
import { closeSync, createReadStream, existsSync, openSync, statSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { InputError } from "../../input/errors.js";
import { displayPath } from "../../input/files.js";

export interface UnpackOptions {
  /** If the contents inflate unusually far, they are counted first. This then sees every piece, and may refuse the file. */
  readonly inspect?: (piece: Buffer) => void;
  /** What they may inflate to beyond the limit on the ratio. The default is `deflateAllowance`. */
  readonly allowance?: number;
}

export interface ByteSource {
  /** What messages name: the file on disk, followed by the member's name if that is an archive. */
  readonly path: string;
  /** Present if the file is a container. Each call streams the contents from their start. */
  readonly unpack?: (options?: UnpackOptions) => AsyncIterable<Buffer>;
  /** For a member of an archive: its size, and the member of a given name in the same folder. */
  readonly size?: number;
  readonly sibling?: (name: string) => ByteSource | undefined;
}

/** The file of this name beside the source, on disk or in its archive. */
export function siblingOf(source: ByteSource, name: string): ByteSource | undefined {
  if (source.sibling) return source.sibling(name);
  const path = join(dirname(source.path), name);
  return existsSync(path) && statSync(path).isFile() ? { path } : undefined;
}

export const PIECE_BYTES = 2 ** 19;

export function streamBytes({ path, unpack }: ByteSource): AsyncIterable<Buffer> {
  return unpack?.() ?? createReadStream(path, { highWaterMark: PIECE_BYTES });
}

/** The first `length` bytes, or all of them if there are fewer. */
export async function firstBytes(source: ByteSource, length: number): Promise<Buffer> {
  let bytes = Buffer.alloc(0);
  for await (const piece of streamBytes(source)) {
    bytes = Buffer.concat([bytes, piece.subarray(0, length - bytes.length)]);
    if (bytes.length === length) break;
  }
  return bytes;
}

/**
 * A file descriptor for random access, which the caller closes. A container is unpacked into a temporary file.
 * That file is unlinked before it is written, so no microdata stay behind even if the process is killed.
 */
export async function openDescriptor({ path, unpack }: ByteSource): Promise<number> {
  if (!unpack) return openSync(path, "r");
  const temporary = join(tmpdir(), `laborlab-${randomUUID()}`);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(temporary, "wx+", 0o600);
    unlinkSync(temporary);
    for await (const piece of unpack()) writeFileSync(descriptor, piece);
    return descriptor;
  } catch (error) {
    if (descriptor !== undefined) closeSync(descriptor);
    const { code } = error as NodeJS.ErrnoException;
    if (code === undefined) throw error;
    throw new InputError(
      `Cannot unpack ${displayPath(path)} in ${tmpdir()} (${code}). Set ${process.platform === "win32" ? "TEMP" : "TMPDIR"} to a folder that has room, or unpack the file first.`,
    );
  }
}

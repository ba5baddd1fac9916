// Readers take their bytes from a source: a file on disk, or what a container such as gzip holds.
import { randomUUID } from "node:crypto";
import { closeSync, createReadStream, openSync, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { InputError } from "../../input/errors.js";
import { displayPath } from "../../input/files.js";

export interface ByteSource {
  /** The file on disk, which messages name. */
  readonly path: string;
  /**
   * Present if the file is a container. Each call streams the contents from their start. If they inflate unusually
   * far, they are counted first, and `inspect` then sees every piece and may refuse the file.
   */
  readonly unpack?: (inspect?: (piece: Buffer) => void) => AsyncIterable<Buffer>;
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
      `Cannot unpack ${displayPath(path)} in ${tmpdir()} (${code}). Set TMPDIR to a folder that has room, or unpack the file first.`,
    );
  }
}

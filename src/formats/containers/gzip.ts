import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../../input/errors.js";
import { displayPath } from "../../input/files.js";
import { type InflateStream, inflateWithinLimits } from "./inflation.js";
import { type ByteSource, PIECE_BYTES, streamBytes } from "./source.js";

/** The contents of a gzip file. Several members, as `cat` and bgzip make them, are one stream. */
export function gunzipped(source: ByteSource): ByteSource {
  const { path } = source;
  // An error in either stream reaches whoever reads the output, so the callback has nothing to do.
  const open = (): InflateStream => pipeline(streamBytes(source), createGunzip({ chunkSize: PIECE_BYTES }), () => {});
  async function* unpack(inspect?: (piece: Buffer) => void): AsyncGenerator<Buffer> {
    try {
      yield* inflateWithinLimits(path, open, { inspect });
    } catch (error) {
      if (!(error as NodeJS.ErrnoException).code?.startsWith("Z_")) throw error;
      throw new InputError(
        `${displayPath(path)} is a truncated or corrupt gzip file (${(error as Error).message}). Copy or compress it again.`,
      );
    }
  }
  return { path, unpack };
}

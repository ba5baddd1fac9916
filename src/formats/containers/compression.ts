// Files that are compressed as a whole.
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { InputError } from "../../input/errors.js";
import { displayPath } from "../../input/files.js";
import { type InflateStream, inflateWithinLimits } from "./inflation.js";
import { type ByteSource, PIECE_BYTES, streamBytes, type UnpackOptions } from "./source.js";

export type Compression = "gzip" | "bzip2" | "xz";

async function inflateStream(source: ByteSource, compression: Compression): Promise<InflateStream> {
  if (compression === "bzip2") return (await import("./bzip2.js")).bzip2Stream(streamBytes(source));
  if (compression === "xz") return (await import("./xz.js")).xzStream(streamBytes(source));
  // An error in either stream reaches whoever reads the output, so the callback has nothing to do.
  return pipeline(streamBytes(source), createGunzip({ chunkSize: PIECE_BYTES }), () => {});
}

/** The contents of a compressed file. Several members of gzip or bzip2, as `cat` and bgzip make them, are one stream. */
export function uncompressed(source: ByteSource, compression: Compression): ByteSource {
  const { path } = source;
  async function* unpack(options?: UnpackOptions): AsyncGenerator<Buffer> {
    try {
      yield* inflateWithinLimits(path, () => inflateStream(source, compression), options);
    } catch (error) {
      const { code = "Z_", message } = error as NodeJS.ErrnoException;
      if (error instanceof InputError || !code.startsWith("Z_")) throw error;
      // The bzip2 decoder's messages are jokes as often as not.
      const cause = compression === "bzip2" && !message.includes("end of file") ? "invalid data" : message;
      throw new InputError(
        `${displayPath(path)} is a truncated or corrupt ${compression} file (${cause}). Copy or compress it again.`,
      );
    }
  }
  return { path, unpack };
}

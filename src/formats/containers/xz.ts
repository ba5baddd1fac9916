import xz from "xz-decompress";
import type { InflateStream } from "./inflation.js";
import { PIECE_BYTES } from "./source.js";

const SIGNATURE = Buffer.from("fd377a585a00", "hex");
/** The decoder does not say how much it has consumed, so it is fed in small portions. */
const PORTION_BYTES = 2 ** 14;

/** The decoder stops silently after the first of several streams, which would lose the rest of the survey. */
async function* portionsOfOneStream(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let tail: Buffer | undefined;
  for await (const piece of source) {
    const searched = tail ? Buffer.concat([tail, piece]) : piece.subarray(1);
    if (searched.includes(SIGNATURE)) throw new Error("it joins several xz files, and only one can be read");
    tail = searched.subarray(1 - SIGNATURE.length);
    for (let at = 0; at < piece.length; at += PORTION_BYTES) yield piece.subarray(at, at + PORTION_BYTES);
  }
}

/** The contents of an xz file. The decoder serves one stream at a time: a second waits until the first is closed. */
export function xzStream(source: AsyncIterable<Buffer>): InflateStream {
  let consumed = 0;

  async function* pieces(): AsyncGenerator<Buffer> {
    const portions = portionsOfOneStream(source);
    let hasEnded = false;
    const input = new ReadableStream<Uint8Array>(
      {
        async pull(controller): Promise<void> {
          const { done, value } = await portions.next();
          hasEnded = done === true;
          if (done) return controller.close();
          consumed += value.length;
          controller.enqueue(value);
        },
      },
      { highWaterMark: 0 },
    );
    const output = new xz.XzReadableStream(input).getReader();
    let isOpen = true;
    try {
      let held: Uint8Array[] = [];
      let heldBytes = 0;
      for (let next = await output.read(); !next.done; next = await output.read()) {
        held.push(next.value);
        heldBytes += next.value.length;
        if (heldBytes < PIECE_BYTES) continue;
        yield Buffer.concat(held);
        [held, heldBytes] = [[], 0];
      }
      isOpen = false;
      for await (const rest of portions) consumed += rest.length;
      yield Buffer.concat(held);
    } catch (error) {
      isOpen = false;
      if (!/error code/.test(String(error))) throw error;
      throw new Error(hasEnded ? "unexpected end of file" : "invalid data, or a filter other than LZMA2");
    } finally {
      // To cancel while the decoder reads ahead would free its memory twice, so its input is made to fail instead.
      await portions.return(undefined);
      if (isOpen) await drain(output);
    }
  }

  return {
    [Symbol.asyncIterator]: pieces,
    get bytesWritten(): number {
      return consumed;
    },
  };
}

async function drain(output: ReadableStreamDefaultReader<Uint8Array>): Promise<void> {
  try {
    while (!(await output.read()).done);
  } catch {
    // The decoder has met the end of its input, and has closed itself.
  }
}

// Text as other systems save it. Node's own windows-1252 decoder is wrong, so code pages go through iconv-lite.
import { isUtf8 } from "node:buffer";
import { createRequire } from "node:module";
import type iconv from "iconv-lite";

/** The code page assumed for text that is not Unicode and does not state its encoding. */
export const LEGACY_ENCODING = "windows-1252";

/** Loaded on first use, since most files never need it. */
function converter(): typeof iconv {
  return createRequire(import.meta.url)("iconv-lite");
}

export function isKnownEncoding(name: string): boolean {
  return converter().encodingExists(name);
}

const BYTE_ORDER_MARKS = [
  ["efbbbf", "utf-8"],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
] as const;

/** The encoding that a file's first bytes show: by a byte-order mark, or by the zero bytes of unmarked UTF-16. */
export function markedEncoding(start: Buffer): string | undefined {
  const first = start.toString("hex", 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => first.startsWith(mark));
  if (marked) return marked[1];
  const pairs = Math.min(start.length, 512) >> 1;
  const zeros = [0, 0];
  for (let i = 0; i < 2 * pairs; i++) if (start[i] === 0) zeros[i & 1]++;
  if (zeros[1] > pairs / 3 && zeros[0] <= pairs / 50) return "utf-16le";
  return zeros[0] > pairs / 3 && zeros[1] <= pairs / 50 ? "utf-16be" : undefined;
}

/** Decodes a stream piece by piece, and drops its byte-order mark. */
export function streamDecoder(encoding: string): { write(bytes: Buffer): string; end(): string | undefined } {
  return converter().getDecoder(encoding as Parameters<typeof iconv.getDecoder>[0]);
}

/** UTF-8 if the bytes are valid as that, and otherwise the legacy code page. */
export function decodeUnmarked(bytes: Buffer): string {
  return isUtf8(bytes) ? bytes.toString("utf8") : converter().decode(bytes, LEGACY_ENCODING);
}

/** The text of a whole file. */
export function decodeText(bytes: Buffer): string {
  const encoding = markedEncoding(bytes);
  if (encoding === undefined) return decodeUnmarked(bytes);
  return encoding === "utf-8" ? decodeUnmarked(bytes.subarray(3)) : converter().decode(bytes, encoding);
}

import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import { isKnownEncoding, LEGACY_ENCODING } from "../../input/encoding.js";
import type { FileFaults } from "./file.js";

/** Decodes the padded names, labels and cells of one file. */
export interface TextFieldDecoder {
  decode(bytes: Buffer): string;
  notes(): string[];
}

/**
 * Writers cut UTF-8 text to its field's width, even in the middle of a character. But the last letter of Latin-1
 * text such as "Umeå" also looks like the first byte of a character. So a cut is assumed only with further evidence
 * of UTF-8: an earlier character of several bytes, or a second byte of the cut one.
 */
function withoutCutCharacter(bytes: Buffer): Buffer | undefined {
  const start = bytes.findLastIndex((byte) => byte < 0x80 || byte >= 0xc0);
  const [first, kept] = [bytes[start], bytes.length - start];
  const needed = first > 0xf4 ? 0 : first >= 0xf0 ? 4 : first >= 0xe0 ? 3 : first >= 0xc2 ? 2 : 0;
  const whole = bytes.subarray(0, start);
  return kept < needed && isUtf8(whole) && (kept > 1 || !isAscii(whole)) ? whole : undefined;
}

/** `stated` is the encoding that the file states, and `given` the schema's. With neither, UTF-8 is tried first. */
export function textFieldDecoder(
  file: FileFaults,
  stated: string | undefined,
  given: string | undefined,
): TextFieldDecoder {
  const isUnicode = (name: string | undefined): boolean => /^utf/i.test(name ?? "");
  const encoding = stated !== undefined && (isKnownEncoding(stated) || given === undefined) ? stated : given;
  if (encoding !== undefined && !isKnownEncoding(encoding)) {
    throw file.fault(`The encoding "${encoding}" is unknown. Set encoding in the schema, such as windows-1252.`);
  }
  const second = given !== undefined && !isUnicode(given) && isKnownEncoding(given) ? given : undefined;
  let guessed = false;

  function decodeBeyondAscii(bytes: Buffer): string {
    if (encoding !== undefined && !isUnicode(encoding)) return iconv.decode(bytes, encoding);
    const whole = isUtf8(bytes) ? bytes : isUnicode(stated) ? withoutCutCharacter(bytes) : undefined;
    if (whole) return whole.toString("utf8");
    guessed ||= second === undefined;
    return iconv.decode(bytes, second ?? LEGACY_ENCODING);
  }

  return {
    decode(padded: Buffer): string {
      const end = padded.indexOf(0);
      const bytes = end < 0 ? padded : padded.subarray(0, end);
      if (isAscii(bytes)) return bytes.toString("latin1").trim();
      let length = bytes.length;
      while (bytes[length - 1] === 0x20) length--;
      return decodeBeyondAscii(bytes.subarray(0, length)).trim();
    },
    notes: () =>
      guessed
        ? [`Text that is not UTF-8 was read as ${LEGACY_ENCODING}. If letters look wrong, set encoding in the schema.`]
        : [],
  };
}

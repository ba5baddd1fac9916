// A .sas7bdat file is a header and then pages of one size. SAS publishes no description of it.
import type { BinaryFile } from "../binary/file.js";

export interface SasHeader {
  /** The size of offsets and counts: 4 or 8 bytes. */
  readonly wordBytes: number;
  readonly headerBytes: number;
  readonly pageBytes: number;
  readonly pages: number;
  /** Absent if the file states none, or only ASCII. */
  readonly encoding?: string;
  /** Stat/Transfer writes a release that SAS never had, and does not always align rows. */
  readonly isFromStatTransfer: boolean;
}

const numbered = (first: number, prefix: string, numbers: readonly number[]): [number, string][] =>
  numbers.map((number, i) => [first + i, `${prefix}${number}`]);

/** By SAS's code. 0, 28 (ASCII) and 204 (any) state nothing. */
const ENCODINGS = new Map<number, string | undefined>([
  ...[0, 28, 204].map((code) => [code, undefined] as const),
  [20, "utf-8"],
  ...numbered(29, "iso-8859-", [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 15]),
  ...numbered(
    41,
    "cp",
    [437, 850, 852, 857, 858, 862, 864, 865, 866, 869, 874, 921, 922, 1129, 720, 737, 775, 860, 863],
  ),
  ...numbered(60, "windows-", [1250, 1251, 1252, 1253, 1254, 1255, 1256, 1257, 1258]),
  ...Object.entries({
    69: "macroman",
    72: "macgreek",
    73: "macthai",
    75: "macturkish",
    76: "macukraine",
    118: "cp950",
    123: "big5",
    125: "gb18030",
    126: "cp936",
    134: "euc-jp",
    136: "shift_jis",
    138: "shift_jis",
    140: "euc-kr",
    141: "cp949",
    142: "cp949",
    163: "maciceland",
    205: "gb18030",
    227: "iso-8859-14",
    242: "iso-8859-13",
    245: "maccroatian",
    246: "maccyrillic",
    247: "macromania",
  }).map(([code, name]) => [Number(code), name] as const),
]);

/** Marks a field that is 4 bytes longer. */
const WIDE = 0x33;
const [SMALLEST_PAGE, LARGEST_PAGE] = [512, 2 ** 26];

/** Also sets the file's byte order. */
export function readSasHeader(file: BinaryFile): SasHeader {
  const start = file.bytesAt(0, 240);
  const wordBytes = start[32] === WIDE ? 8 : 4;
  if (start[37] > 1) throw file.damaged("it states no byte order");
  file.littleEndian = start[37] === 1;
  file.position = start[35] === WIDE ? 200 : 196;
  const [headerBytes, pageBytes, pages] = [file.unsigned(4), file.unsigned(4), file.unsigned(wordBytes)];
  if (headerBytes < start.length || pageBytes < SMALLEST_PAGE || pageBytes > LARGEST_PAGE) {
    throw file.damaged("it states no valid size of its pages");
  }
  file.require(headerBytes, pages * pageBytes);
  file.skip(8);
  return {
    wordBytes,
    headerBytes,
    pageBytes,
    pages,
    encoding: ENCODINGS.has(start[70]) ? ENCODINGS.get(start[70]) : `SAS code ${start[70]}`,
    isFromStatTransfer: /^[89]\.0000M0/.test(file.ascii(8)),
  };
}

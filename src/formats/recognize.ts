// Tells a file's format from its first bytes, whatever it is called, and loads only the reader that it needs.
import { closeSync, openSync, readSync, statSync } from "node:fs";
import { constants, gunzipSync } from "node:zlib";
import { InputError } from "../input/errors.js";
import { displayPath, requireFile } from "../input/files.js";
import { LIMITS } from "../input/limits.js";
import type { Place } from "../input/place.js";
import type { FileContents, ReadOptions, ReadRequest } from "./reader.js";

type Reader = (request: ReadRequest) => Promise<FileContents>;

/** Signatures are matched against the first bytes written in hexadecimal. */
const hex = (text: string): string => Buffer.from(text, "latin1").toString("hex");
const signature = (...patterns: readonly string[]): RegExp => new RegExp(`^(?:${patterns.join("|")})`);

const GZIP = signature("1f8b");
const ZIP = "504b0304";

const BINARY_FORMATS: readonly (readonly [signature: RegExp, load: () => Promise<Reader>])[] = [
  // Before release 117, a Stata file begins with its release, its byte order and a 1.
  [signature(hex("<stata_dta>"), "(?:6[6-9a-f]|7[0-3])0[12]01"), async () => (await import("./stata.js")).readStata],
  [signature(hex("$FL2"), hex("$FL3")), async () => (await import("./spss.js")).readSpss],
  [signature(hex("HEADER RECORD*******")), async () => (await import("./sas-transport.js")).readSasTransport],
  [
    signature(`${hex("PAR")}(?:31|45)(?:..){0,15}(?:0[0-8]|1[5-9a-f])`),
    async () => (await import("./parquet.js")).readParquet,
  ],
  [signature(hex("ARROW1\0"), hex("FEA1\0"), "ffffffff"), async () => (await import("./arrow.js")).readArrow],
  [signature(ZIP), async () => (await import("./xlsx.js")).readXlsx],
];

const UNPACK = "Unpack it, and name the survey file inside. Only gzipped text is read as it is.";

const UNREADABLE: readonly (readonly [signature: RegExp, advice: string])[] = [
  [
    signature("(?:00){12}c2ea8160"),
    'is a SAS data set (.sas7bdat), which laborlab does not read. Convert it: in SAS, with proc export and dbms=dta; or in R, with haven::write_dta(haven::read_sas("in.sas7bdat"), "out.dta").',
  ],
  [
    signature(hex("**COMPRESSED**"), hex("LIB CONTROL")),
    "was written by SAS's proc cport, which only SAS reads. Restore it with proc cimport, and save it with proc export and dbms=dta.",
  ],
  [
    signature("d0cf11e0a1b11ae1"),
    "is an old Excel workbook (.xls), or one with a password. Save it from Excel as xlsx or CSV, without a password.",
  ],
  [
    signature("580a000000", `${hex("RD")}(?:58|41|42)3[23]0a`),
    'holds R objects (.rds or .RData). Load it in R, and save the data frame with haven::write_dta(survey, "out.dta") or write.csv.',
  ],
  [
    signature(`(?:..){40,300}${hex("SPSS PORT FILE")}`),
    "is an SPSS portable file (.por). Save it as .sav from SPSS or PSPP, or in R with haven::write_sav(haven::read_por(...), ...).",
  ],
  [
    signature(`${ZIP}.*${hex("opendocument.spreadsheet")}`),
    "is an OpenDocument spreadsheet (.ods). Save it as xlsx or CSV.",
  ],
  [signature(ZIP, "504b0506"), `is a zip archive. ${UNPACK}`],
  [
    signature(
      "425a683.314159",
      "fd377a585a00",
      "28b52ffd",
      "377abcaf271c",
      "526172211a07",
      `(?:..){257}${hex("ustar")}`,
    ),
    `is an archive (bzip2, xz, zstd, 7z, rar or tar). ${UNPACK}`,
  ],
  [signature(hex("SQLite format 3")), "is an SQLite database. Export the survey's table as CSV."],
  [signature(hex("%PDF-")), "is a PDF document, not a table. Name the survey's data file."],
  [
    signature(hex("version https://git-lfs")),
    'is only a Git LFS pointer to the survey. Fetch the file with "git lfs pull".',
  ],
];

function bytesAt(path: string, position: number, length: number): Buffer {
  const file = openSync(path, "r");
  try {
    const bytes = Buffer.alloc(length);
    return bytes.subarray(0, readSync(file, bytes, 0, length, position));
  } finally {
    closeSync(file);
  }
}

/** The start of what a gzip file holds. A corrupt one gives nothing here, and its fault when it is read. */
function unpackedStart(start: Buffer): Buffer {
  try {
    return gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return Buffer.alloc(0);
  }
}

/** A zip file lists its members at its end. */
function isWorkbook(path: string, size: number): boolean {
  const length = Math.min(size, 2 ** 20);
  return [0, size - length].some((at) =>
    /xl\/(workbook\.xml|worksheets\/\w+\.xml)/.test(bytesAt(path, at, length).toString("latin1")),
  );
}

function requireSurveyFile(path: string, namedAt?: Place): number {
  const status = statSync(path, { throwIfNoEntry: false });
  if (status?.isFIFO() || status?.isCharacterDevice() || status?.isSocket()) {
    throw new InputError(
      `${displayPath(path)} is a pipe or a device, which cannot be read twice. Save the survey as a file.`,
    );
  }
  const size = requireFile(path, namedAt);
  if (size <= LIMITS.surveyBytes) return size;
  throw new InputError(
    `${displayPath(path)} is larger than ${LIMITS.surveyBytes / 2 ** 30} GB, the limit for a survey. Save an extract with fewer rows or columns.`,
  );
}

/** Reads a survey file of any format. `namedAt` is where another file refers to it. */
export async function readSurveyFile(
  path: string,
  wanted: (name: string) => boolean,
  options: ReadOptions,
  namedAt?: Place,
): Promise<FileContents> {
  const size = requireSurveyFile(path, namedAt);
  const outer = bytesAt(path, 0, 4096);
  const isGzipped = GZIP.test(outer.toString("hex", 0, 2));
  const start = (isGzipped ? unpackedStart(outer) : outer).toString("hex", 0, 512);

  const isPlainZip = start.startsWith(ZIP) && (isGzipped || !isWorkbook(path, size));
  const load = isPlainZip ? undefined : BINARY_FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  if (load && isGzipped) throw new InputError(`${displayPath(path)} is a gzipped binary file. ${UNPACK}`);
  if (load) return (await load())({ ...options, path, wanted });
  const advice = UNREADABLE.find(([pattern]) => pattern.test(start))?.[1];
  if (advice) throw new InputError(`${displayPath(path)} ${advice}`);

  const read = options.fields?.length
    ? (await import("./fixed-width.js")).readFixedWidth
    : (await import("./csv.js")).readCsv;
  return read({ ...options, path, isGzipped, wanted });
}

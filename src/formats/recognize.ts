// Recognizes a file's format by its first bytes, whatever its name, and loads only the reader that it needs.
import { statSync } from "node:fs";
import { InputError } from "../input/errors.js";
import { displayPath, requireFile } from "../input/files.js";
import { LIMITS } from "../input/limits.js";
import type { Place } from "../input/place.js";
import { explainIfOutOfMemory } from "../parallel/address-space.js";
import { gunzipped } from "./containers/gzip.js";
import { firstBytes } from "./containers/source.js";
import type { FileContents, ReadOptions, ReadRequest } from "./reader.js";

type Reader = (request: ReadRequest) => Promise<FileContents>;

/** Signatures are matched against the first bytes written in hexadecimal. */
const hex = (text: string): string => Buffer.from(text, "latin1").toString("hex");
const signature = (...patterns: readonly string[]): RegExp => new RegExp(`^(?:${patterns.join("|")})`);

const GZIP = signature("1f8b");
const ZIP = "504b0304";
const OPEN_DOCUMENT = signature(`${ZIP}.*${hex("opendocument.spreadsheet")}`);
const SIGNATURE_BYTES = 512;
/** A web server may gzip a file that is gzipped already. */
const MAX_GZIP_LAYERS = 2;

const BINARY_FORMATS: readonly (readonly [signature: RegExp, load: () => Promise<Reader>])[] = [
  // Before release 117, a Stata file begins with its release, its byte order and a 1.
  [signature(hex("<stata_dta>"), "(?:6[6-9a-f]|7[0-3])0[12]01"), async () => (await import("./stata.js")).readStata],
  [signature(hex("$FL2"), hex("$FL3")), async () => (await import("./spss.js")).readSpss],
  [signature(hex("HEADER RECORD*******")), async () => (await import("./sas-transport.js")).readSasTransport],
  [
    signature(`${hex("PAR")}(?:31|45)(?:..){0,15}(?:0[0-8]|1[5-9a-f])`),
    // Its decompressor allocates WebAssembly memory as it loads.
    async () => (await import("./parquet.js").catch(explainIfOutOfMemory)).readParquet,
  ],
  [signature(hex("ARROW1\0"), hex("FEA1\0"), "ffffffff"), async () => (await import("./arrow.js")).readArrow],
  [signature(ZIP), async () => (await import("./xlsx.js")).readXlsx],
];

const UNPACK = "Unpack it, and name the survey file inside. Only gzip is read as it is.";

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
  [OPEN_DOCUMENT, "is an OpenDocument spreadsheet (.ods). Save it as xlsx or CSV."],
  [signature("504b0506"), "is an empty zip archive. Name the survey's data file."],
  [GZIP, `is gzipped more than twice. ${UNPACK}`],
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

function requireSurveyFile(path: string, namedAt?: Place): void {
  const status = statSync(path, { throwIfNoEntry: false });
  if (status?.isFIFO() || status?.isCharacterDevice() || status?.isSocket()) {
    throw new InputError(
      `${displayPath(path)} is a pipe or a device, which cannot be read twice. Save the survey as a file.`,
    );
  }
  if (requireFile(path, namedAt) <= LIMITS.surveyBytes) return;
  throw new InputError(
    `${displayPath(path)} is larger than ${LIMITS.surveyBytes / 2 ** 30} GB, the limit for a survey. Save an extract with fewer rows or columns.`,
  );
}

async function readerFor(start: string, { path, fields }: ReadRequest): Promise<Reader> {
  const load = BINARY_FORMATS.find(([pattern]) => pattern.test(start))?.[1];
  const advice = UNREADABLE.find(([pattern]) => pattern.test(start))?.[1];
  if (load && !OPEN_DOCUMENT.test(start)) return load();
  if (advice) throw new InputError(`${displayPath(path)} ${advice}`);
  return fields?.length ? (await import("./fixed-width.js")).readFixedWidth : (await import("./csv.js")).readCsv;
}

/** Opens any containers around the survey, and reads it with the reader of its format. */
async function readSource(request: ReadRequest, gzipLayers: number): Promise<FileContents> {
  const start = (await firstBytes(request, SIGNATURE_BYTES)).toString("hex");
  if (!GZIP.test(start) || gzipLayers === MAX_GZIP_LAYERS) return (await readerFor(start, request))(request);
  const contents = await readSource({ ...request, ...gunzipped(request) }, gzipLayers + 1);
  return { ...contents, format: `${contents.format}, gzipped` };
}

/** Reads a survey file of any format. `namedAt` is where another file refers to it. */
export async function readSurveyFile(
  path: string,
  wanted: (name: string) => boolean,
  options: ReadOptions,
  namedAt?: Place,
): Promise<FileContents> {
  requireSurveyFile(path, namedAt);
  return readSource({ ...options, path, wanted }, 0);
}

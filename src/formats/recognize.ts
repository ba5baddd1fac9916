// Recognizes a file's format by its first bytes, whatever its name, and loads only the reader that it needs.
import { statSync } from "node:fs";
import { InputError } from "../input/errors.js";
import { displayPath, requireFile } from "../input/files.js";
import { LIMITS } from "../input/limits.js";
import type { Place } from "../input/place.js";
import { explainIfOutOfMemory } from "../parallel/address-space.js";
import { type Compression, uncompressed } from "./containers/compression.js";
import { firstBytes } from "./containers/source.js";
import type { Codebook } from "./ipums/codebook.js";
import type { FileContents, ReadOptions, ReadRequest } from "./reader.js";

type Reader = (request: ReadRequest) => Promise<FileContents>;

/** Signatures are matched against the first bytes written in hexadecimal. */
const hex = (text: string): string => Buffer.from(text, "latin1").toString("hex");
const signature = (...patterns: readonly string[]): RegExp => new RegExp(`^(?:${patterns.join("|")})`);

const COMPRESSIONS: readonly (readonly [signature: RegExp, name: Compression])[] = [
  [signature("1f8b"), "gzip"],
  [signature("425a683.(?:314159|177245)"), "bzip2"],
  [signature("fd377a585a00"), "xz"],
];
/** XML, in UTF-8 or UTF-16. */
const MARKUP = signature("(?:efbbbf|fffe|feff|00|0[9ad]|20)*3c");
const ZIP = "504b0304";
const OPEN_DOCUMENT = signature(`${ZIP}.*${hex("opendocument.spreadsheet")}`);
const SIGNATURE_BYTES = 512;
/** A web server may gzip a file that is gzipped already. */
const MAX_COMPRESSIONS = 2;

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
  [signature("(?:00){12}c2ea8160"), async () => (await import("./sas.js")).readSas],
  [
    signature(`(?:${hex("RD")}(?:58|42)3[23]0a)?(?:580a000000|420a0[23]000000)`),
    async () => (await import("./r.js")).readR,
  ],
  [signature(ZIP), async () => (await import("./xlsx.js")).readXlsx],
];

const UNPACK = "Unpack it, and name the survey file inside. Only zip, gzip, bzip2 and xz are read as they are.";

const UNREADABLE: readonly (readonly [signature: RegExp, advice: string])[] = [
  [
    signature("(?:00){12}c2ea8163"),
    "is a SAS catalog of formats (.sas7bcat), which holds no data. Name the .sas7bdat file.",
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
    signature(`${hex("RDA")}3[23]0a410a`, "410a3[23]0a(?:(?:3.){6}0a){2}"),
    "holds R objects that were written with ascii = TRUE. Load it in R, and save it again without that.",
  ],
  [
    signature(`(?:..){40,300}${hex("SPSS PORT FILE")}`),
    "is an SPSS portable file (.por). Save it as .sav from SPSS or PSPP, or in R with haven::write_sav(haven::read_por(...), ...).",
  ],
  [OPEN_DOCUMENT, "is an OpenDocument spreadsheet (.ods). Save it as xlsx or CSV."],
  [signature("504b0506"), "is an empty zip archive. Name the survey's data file."],
  [
    signature("28b52ffd", "377abcaf271c", "526172211a07", `(?:..){257}${hex("ustar")}`),
    `is an archive (zstd, 7z, rar or tar). ${UNPACK}`,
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

/** What has been opened on the way to a source. */
interface Route {
  readonly compressions: readonly Compression[];
  readonly isInArchive?: boolean;
  /** The codebook that was named in place of the data. */
  readonly codebook?: Codebook;
}

async function readText(request: ReadRequest, start: string, route: Route): Promise<FileContents> {
  if (MARKUP.test(start) && !route.codebook) {
    const found = await (await import("./ipums.js")).dataOfCodebook(request);
    const inner = { ...route, compressions: [], codebook: found?.codebook };
    if (found) return readSource({ ...request, unpack: undefined, ...found.data }, inner);
  }
  const { path, fields, delimiter, headerLine } = request;
  const isNamed = route.codebook !== undefined || request.codebook !== undefined;
  if (fields?.length && !isNamed) return (await import("./fixed-width.js")).readFixedWidth(request);
  if (isNamed || (/\.dat(\.\w+)?$/i.test(path) && delimiter === undefined && headerLine === undefined)) {
    const { codebookOfData, readIpums } = await import("./ipums.js");
    const codebook = route.codebook ?? (await codebookOfData(request));
    if (codebook) return readIpums(request, codebook);
  }
  return (await import("./csv.js")).readCsv(request);
}

async function readCompressed(request: ReadRequest, compression: Compression, route: Route): Promise<FileContents> {
  const { compressions } = route;
  // The xz decoder serves one stream at a time.
  if (compressions.length === MAX_COMPRESSIONS || (compression === "xz" && compressions.includes("xz"))) {
    throw new InputError(`${displayPath(request.path)} is compressed again and again. ${UNPACK}`);
  }
  const inner = { ...route, compressions: [...compressions, compression] };
  const contents = await readSource({ ...request, ...uncompressed(request, compression) }, inner);
  return { ...contents, format: `${contents.format}, ${compression === "gzip" ? "gzipped" : compression}` };
}

/** Opens any containers around the survey, and reads it with the reader of its format. */
async function readSource(request: ReadRequest, route: Route): Promise<FileContents> {
  const start = (await firstBytes(request, SIGNATURE_BYTES)).toString("hex");
  const matchIn = <Value>(table: readonly (readonly [RegExp, Value])[]): Value | undefined =>
    table.find(([pattern]) => pattern.test(start))?.[1];
  const [compression, advice] = [matchIn(COMPRESSIONS), matchIn(UNREADABLE)];
  if (compression) return readCompressed(request, compression, route);
  const load = OPEN_DOCUMENT.test(start) ? undefined : matchIn(BINARY_FORMATS);
  if (load && start.startsWith(ZIP) && !route.isInArchive) {
    const { readArchive } = await import("./containers/archive.js");
    const contents = await readArchive(request, (member) =>
      readSource(member, { compressions: [], isInArchive: true }),
    );
    if (contents) return contents;
  }
  if (load) return (await load())(request);
  if (advice) throw new InputError(`${displayPath(request.path)} ${advice}`);
  return readText(request, start, route);
}

/** Reads a survey file of any format. `namedAt` is where another file refers to it. */
export async function readSurveyFile(
  path: string,
  wanted: (name: string) => boolean,
  options: ReadOptions,
  namedAt?: Place,
): Promise<FileContents> {
  requireSurveyFile(path, namedAt);
  return readSource({ ...options, path, wanted }, { compressions: [] });
}

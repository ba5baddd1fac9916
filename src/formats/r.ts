import { isKnownEncoding, LEGACY_ENCODING } from "../input/encoding.js";
import { LIMITS } from "../input/limits.js";
import { count, listSome } from "../input/phrases.js";
import { checkRowsToRead, finishContents, unsupportedColumnNotes, wantedVariables } from "./binary/contents.js";
import { type BinaryFile, withBinaryFile } from "./binary/file.js";
import { namedSheet, onlySheet } from "./binary/sheets.js";
import { type TextFieldDecoder, textFieldDecoder } from "./binary/strings.js";
import { checkInflatedSize } from "./containers/inflation.js";
import { type RColumn, readRColumn } from "./r/columns.js";
import { isVector, type RObject, RParser } from "./r/objects.js";
import { IS_LATIN1, IS_UTF8 } from "./r/strings.js";
import { decodedTexts, numbersIn, type RFile } from "./r/vectors.js";
import type { FileContents, ReadRequest } from "./reader.js";

interface DataFrame {
  readonly name: string;
  readonly list: Extract<RObject, { kind: "list" }>;
}

/** Sets the byte order, and returns the encoding of the session that wrote the file, which version 3 states. */
function readHeader(file: BinaryFile): { readonly format: string; readonly encoding?: string } {
  const isWorkspace = file.accept("RD");
  if (isWorkspace) file.skip(3);
  file.littleEndian = file.accept("B\n");
  if (!file.littleEndian) file.expect("X\n");
  const version = file.int32();
  if (version !== 2 && version !== 3) throw file.damaged(`it states version ${version}, and only 2 and 3 exist`);
  file.skip(8);
  const encoding = version === 3 ? file.ascii(file.int32()) : "";
  const isStated = isKnownEncoding(encoding) && !/ascii|ansi_x3/i.test(encoding);
  return { format: `R ${isWorkspace ? "RData" : "rds"} ${version}`, encoding: isStated ? encoding : undefined };
}

/** The file's one object if it is a data frame; or else those among its objects, or in its list. */
function dataFramesIn(source: RFile, root: RObject): DataFrame[] {
  const frame = (object: RObject, name: string): DataFrame[] =>
    object.kind === "list" && decodedTexts(source, object.attributes?.get("class")).includes("data.frame")
      ? [{ name, list: object }]
      : [];
  const within = (object: RObject, prefix: string): DataFrame[] => {
    if (object.kind !== "list") return [];
    const names = decodedTexts(source, object.attributes?.get("names"));
    return object.items.flatMap((item, i) => frame(item, prefix + (names[i] || i + 1)));
  };
  const objects =
    root.kind === "pairs" ? root.items.map((item, i) => [item, root.tags[i] ?? ""] as const) : [[root, ""] as const];
  const plain = objects.flatMap(([object, name]) => frame(object, name));
  return plain.length > 0 ? plain : objects.flatMap(([object, name]) => within(object, name && `${name}$`));
}

/** Automatic row names are stored as NA and their number, with either sign. */
function rowCountOf(source: RFile, { list }: DataFrame): number {
  const names = list.attributes?.get("row.names");
  if (!isVector(names)) return list.items.find(isVector)?.length ?? 0;
  const [first, stated] = names.length === 2 ? numbersIn(source, names) : [];
  return Number.isNaN(first) ? Math.abs(stated) : names.length;
}

function notesOf(columns: readonly RColumn[]): string[] {
  const blanked = columns.flatMap(({ builder, declaredMissing }) =>
    declaredMissing > 0 ? `${builder.name} (${count(declaredMissing, "row")})` : [],
  );
  const coded = columns.flatMap(({ builder, hasLabelledText }) => (hasLabelledText ? builder.name : []));
  return [
    blanked.length > 0 && `Values that the file declares missing were read as missing: ${listSome(blanked)}.`,
    coded.length > 0 && `These columns of text hold their codes, not their labels: ${listSome(coded)}.`,
  ].filter((note) => note !== false);
}

function readDataFrame(source: RFile, frame: DataFrame, request: ReadRequest, format: string): FileContents {
  const { file } = source;
  const { items, attributes } = frame.list;
  const rows = rowCountOf(source, frame);
  const names = decodedTexts(source, attributes?.get("names"));
  // The packages foreign and readstata13 keep the labels of all columns together.
  const labels = decodedTexts(source, attributes?.get("variable.labels") ?? attributes?.get("var.labels"));
  const variables = items.map((item, j) => {
    const name = names[j] || `column_${j + 1}`;
    if (!isVector(item) || (item.attributes?.has("dim") && item.length !== rows)) return { name };
    if (item.length !== rows) throw file.damaged(`"${name}" does not have the rows that its data frame states`);
    return { name, vector: item, label: labels.length === items.length ? labels[j] : undefined };
  });
  const wanted = wantedVariables(file, variables, request);
  checkRowsToRead(file, rows, wanted.length);
  // A sequence of any length is stored in a few bytes.
  checkInflatedSize(file.path, file.size, 8 * rows * Math.max(1, wanted.length), LIMITS.columnarAllowance);
  const columns = wanted.flatMap(({ name, vector, label }) => (vector ? readRColumn(source, name, vector, label) : []));
  const unread = wanted.filter(({ vector }) => !vector).map(({ name }) => name);
  const offered = variables.filter(({ vector }) => vector);
  const builders = columns.map(({ builder }) => builder);
  return finishContents(format, rows, offered, builders, [...notesOf(columns), ...unsupportedColumnNotes(unread)]);
}

/** Reads a data frame from an .rds or .RData file. Among several, `sheet` chooses. Nothing in the file is evaluated. */
export async function readR(request: ReadRequest): Promise<FileContents> {
  const { path, sheet, unpack } = request;
  // R stores column after column, so a constant one is a long stretch that compresses to almost nothing.
  const stored = { path, unpack: unpack && (() => unpack({ allowance: LIMITS.columnarAllowance })) };
  return withBinaryFile(stored, "R", (file) => {
    const { format, encoding } = readHeader(file);
    const decoderFor = (stated?: string): TextFieldDecoder => textFieldDecoder(file, stated, request.encoding);
    // R takes latin1 for windows-1252.
    const [native, unicode, latin] = [encoding, "utf-8", LEGACY_ENCODING].map(decoderFor);
    const source: RFile = {
      file,
      decode: (bytes, flags) => (flags & IS_UTF8 ? unicode : flags & IS_LATIN1 ? latin : native).decode(bytes),
    };
    const frames = dataFramesIn(source, new RParser(file, native.decode).read());
    if (frames.length === 0) {
      throw file.fault(
        "The file holds no data frame. In R, save the survey with saveRDS(as.data.frame(survey), FILE).",
      );
    }
    const frame =
      sheet === undefined || frames.length === 1
        ? onlySheet(file, "data frame", frames)
        : namedSheet(file, "data frame", frames, sheet);
    const contents = readDataFrame(source, frame, request, format);
    // A list may be a fitted model or a survey design, whose data frame is only part of the survey.
    const choice =
      frames.length === 1 && frame.name !== "" ? [`Read "${frame.name}", the file's only data frame.`] : [];
    return { ...contents, notes: [...choice, ...contents.notes, ...new Set([...native.notes(), ...unicode.notes()])] };
  });
}

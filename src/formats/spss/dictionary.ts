// Joins the variable records with the extensions that later versions of SPSS added to them.
import { type BinaryFile, unsignedAt, viewOf } from "../binary/file.js";
import { type TextFieldDecoder, textFieldDecoder } from "../binary/strings.js";
import type { SpssRecords, VariableRecord } from "./records.js";

export interface SpssVariable {
  readonly name: string;
  readonly record: VariableRecord;
  /** The record's own, and those that an extension gives a string of more than 8 bytes. */
  readonly missing: readonly Buffer[];
  /** A string of more than 255 bytes is stored as several variables. This holds them all, `record` first. */
  readonly segments: readonly VariableRecord[];
  readonly hasValueLabels: boolean;
}

export interface SpssDictionary {
  readonly variables: readonly SpssVariable[];
  readonly strings: TextFieldDecoder;
  readonly systemMissing: number;
}

const MACHINE_INTEGERS = 3;
const MACHINE_FLOATS = 4;
const LONG_NAMES = 13;
const VERY_LONG_STRINGS = 14;
const ENCODING = 20;
const LONG_STRING_LABELS = 21;
const LONG_STRING_MISSING = 22;
const ASCII_NAMES = /^((us-?)?ascii|ansi_x3\.4-19\d\d|(iso-?)?646(-us)?|(cp|ibm|windows-)(367|20127))$/i;

function statedEncoding(file: BinaryFile, { extensions }: SpssRecords): string | undefined {
  const integers = extensions.get(MACHINE_INTEGERS);
  const integer = (i: number): number =>
    integers?.length === 32 ? unsignedAt(integers, 4 * i, 4, file.littleEndian) : 0;
  if (integer(4) === 2 || integer(4) === 3) {
    throw file.fault("The file holds IBM or VAX floating-point numbers. Open it in SPSS or PSPP and save it again.");
  }
  const named = extensions.get(ENCODING)?.toString("latin1").replaceAll("\0", "").trim();
  // Writers name ASCII when their locale is unset, whatever bytes they then write.
  if (named && !ASCII_NAMES.test(named)) return named;
  const codePage = integer(7);
  if (codePage === 65001) return "utf-8";
  if (codePage > 28590 && codePage <= 28605) return `iso-8859-${codePage - 28590}`;
  // Old versions write 2 or 3, for ASCII, whatever the encoding.
  return codePage >= 437 && codePage <= 1258 ? `cp${codePage}` : undefined;
}

/** `SHORT=value`, separated by tabs. Keys stay bytes, since a short name may end in half a character. */
function assignments(record: Buffer | undefined): Map<string, Buffer> {
  const pairs = (record?.toString("latin1") ?? "").split("\t").map((pair) => pair.replaceAll("\0", "").split("="));
  return new Map(pairs.map(([key, value = ""]) => [keyOf(key), Buffer.from(value, "latin1")]));
}

function keyOf(shortName: string): string {
  return shortName
    .slice(0, 8)
    .replace(/[ \0]+$/, "")
    .replace(/[a-z]/g, (letter) => letter.toUpperCase());
}

interface Cursor {
  take(length: number): Buffer;
  length(): number;
  /** Steps over a length if it is this one. */
  accept(length: number): void;
}

/** The entries of an extension that lists long strings by name. */
function entriesByName<Entry>(
  file: BinaryFile,
  strings: TextFieldDecoder,
  record: Buffer | undefined,
  read: (cursor: Cursor) => Entry,
): Map<string, Entry> {
  const entries = new Map<string, Entry>();
  if (!record) return entries;
  let at = 0;
  const cursor: Cursor = {
    take(length: number): Buffer {
      at += length;
      if (at > record.length) throw file.damaged("a record on long strings ends too soon");
      return record.subarray(at - length, at);
    },
    length: () => unsignedAt(cursor.take(4), 0, 4, file.littleEndian),
    accept(length: number): void {
      if (unsignedAt(record, at, 4, file.littleEndian) === length) at += 4;
    },
  };
  while (at < record.length) entries.set(strings.decode(cursor.take(cursor.length())).toLowerCase(), read(cursor));
  return entries;
}

function readLongMissing(cursor: Cursor): Buffer[] {
  const [values] = cursor.take(1);
  const width = cursor.length();
  return Array.from({ length: values }, (_, i) => {
    if (i > 0) cursor.accept(width); // Old versions of PSPP repeat the width.
    return cursor.take(width);
  });
}

function skipLongLabels(cursor: Cursor): void {
  cursor.take(4);
  for (let left = 2 * cursor.length(); left > 0; left--) cursor.take(cursor.length());
}

export function dictionaryOf(file: BinaryFile, records: SpssRecords, encoding: string | undefined): SpssDictionary {
  const { extensions } = records;
  const strings = textFieldDecoder(file, statedEncoding(file, records), encoding);
  const longNames = assignments(extensions.get(LONG_NAMES));
  const longWidths = assignments(extensions.get(VERY_LONG_STRINGS));
  const longMissing = entriesByName(file, strings, extensions.get(LONG_STRING_MISSING), readLongMissing);
  const longLabelled = entriesByName(file, strings, extensions.get(LONG_STRING_LABELS), skipLongLabels);

  const variables: SpssVariable[] = [];
  for (let next = 0; next < records.variables.length; ) {
    const record = records.variables[next];
    const key = keyOf(record.shortName.toString("latin1"));
    const name = strings.decode(longNames.get(key) ?? record.shortName);
    const longWidth = Number(longWidths.get(key)?.toString("latin1") ?? 0);
    const segmentCount = longWidth > 255 ? Math.ceil(longWidth / 252) : 1;
    const segments = records.variables.slice(next, next + segmentCount);
    if (segmentCount > 1 && (segments.length < segmentCount || segments.some(({ width }) => width === 0))) {
      throw file.damaged(`a part of the long string "${name}" is missing`);
    }
    next += segmentCount;
    const missing = [...record.missing, ...((record.width > 0 && longMissing.get(name.toLowerCase())) || [])];
    const hasValueLabels = record.valueLabels.length > 0 || longLabelled.has(name.toLowerCase());
    variables.push({ name, record, missing, segments, hasValueLabels });
  }
  const floats = extensions.get(MACHINE_FLOATS);
  const systemMissing = floats?.length === 24 ? viewOf(floats).getFloat64(0, file.littleEndian) : -Number.MAX_VALUE;
  return { variables, strings, systemMissing };
}

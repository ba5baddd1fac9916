import { count, listSome } from "../input/phrases.js";
import { ColumnBuilder } from "./binary/column-builder.js";
import { finishContents, wantedVariables } from "./binary/contents.js";
import { type DateScale, SECONDS_PER_DAY } from "./binary/dates.js";
import { type BinaryFile, viewOf, withBinaryFile } from "./binary/file.js";
import { fillFromBlocks, fillFromRows, type RowField } from "./binary/rows.js";
import type { FileContents, ReadRequest } from "./reader.js";
import { expandedRows } from "./spss/compression.js";
import { dictionaryOf, type SpssDictionary, type SpssVariable } from "./spss/dictionary.js";
import { readRecords, type SpssRecords } from "./spss/records.js";

/** SPSS counts seconds from 1582-10-14. */
const EPOCH_DAY = -141_428;
const DATE_FORMATS: readonly (readonly [DateScale["kind"], readonly number[]])[] = [
  ["date", [20, 23, 24, 28, 29, 30, 38, 39]], // DATE, ADATE, JDATE, MOYR, QYR, WKYR, EDATE, SDATE
  ["datetime", [22, 41]], // DATETIME, YMDHMS
  ["time", [21, 25, 40]], // TIME, DTIME, MTIME
];

interface SpssField extends RowField {
  /** How many cells held a user-defined missing value. */
  readonly counts: { declaredMissing: number };
}

function numberField(file: BinaryFile, { strings, systemMissing }: SpssDictionary, variable: SpssVariable): SpssField {
  const { name, record } = variable;
  const { littleEndian } = file;
  const numberOf = (bytes: Buffer): number => viewOf(bytes).getFloat64(0, littleEndian);
  const codes = variable.missing.map(numberOf);
  const [low, high] = record.hasMissingRange ? codes.splice(0, 2) : [1, 0];
  // ReadStat writes an open end of a range as NaN.
  const isDeclared = (value: number): boolean => !(value < low || value > high) || codes.includes(value);

  const [kind] = DATE_FORMATS.find(([, types]) => types.includes(record.formatType)) ?? [];
  const cellType = kind ? { kind, unitsPerDay: SECONDS_PER_DAY, epochDay: EPOCH_DAY } : "number";
  const builder = new ColumnBuilder(file, name, cellType, strings.decode(record.label));
  builder.valueLabels = record.valueLabels
    .flat()
    .map(([value, label]) => [strings.decode(label), numberOf(value)] as const)
    .filter(([label, code]) => label !== "" && Math.abs(code) < Number.MAX_VALUE && !isDeclared(code));

  const counts = { declaredMissing: 0 };
  const declaresAny = variable.missing.length > 0;
  const cellAt = (view: DataView, at: number): number => {
    const value = view.getFloat64(at, littleEndian);
    if (value === systemMissing || !(Math.abs(value) < Number.MAX_VALUE)) return Number.NaN;
    if (!declaresAny || !isDeclared(value)) return value;
    counts.declaredMissing++;
    return Number.NaN;
  };
  return { builder, offset: 8 * record.slot, cellAt, counts };
}

function textField(file: BinaryFile, { strings }: SpssDictionary, variable: SpssVariable): SpssField {
  const { name, record, segments } = variable;
  const builder = new ColumnBuilder(file, name, "text", strings.decode(record.label));
  const codes = variable.missing.map((bytes) => strings.decode(bytes));
  const counts = { declaredMissing: 0 };
  const cellAt = (_: DataView, at: number, block: Buffer): number => {
    const parts = segments.map(({ slot, width }) => {
      const start = at + 8 * (slot - record.slot);
      return block.subarray(start, start + width);
    });
    const text = strings.decode(parts.length === 1 ? parts[0] : Buffer.concat(parts));
    if (text === "" || !codes.includes(text)) return builder.text(text);
    counts.declaredMissing++;
    return Number.NaN;
  };
  return { builder, offset: 8 * record.slot, cellAt, counts };
}

function fillCompressed(file: BinaryFile, records: SpssRecords, fields: readonly RowField[]): number {
  const start = file.position;
  const readInto = (wanted: readonly RowField[], expectedRows: number): number => {
    file.position = start;
    return fillFromBlocks(file, expandedRows(file, records), 8 * records.slots, wanted, expectedRows);
  };
  // If the file states no number of rows, they are counted first, so that the limits apply before any are kept.
  const rows = records.rows >= 0 ? records.rows : readInto([], 0);
  return readInto(fields, rows);
}

function fill(file: BinaryFile, records: SpssRecords, fields: readonly RowField[]): number {
  const rowBytes = 8 * records.slots;
  const isStated = records.rows >= 0;
  let rows = Math.floor(file.remaining / rowBytes);
  if (records.compression === "none") {
    if (!isStated && file.remaining % rowBytes !== 0) throw file.damaged("it ends in the middle of a row");
    fillFromRows(file, file.position, rows, rowBytes, fields);
  } else rows = fillCompressed(file, records, fields);
  if (isStated && rows !== records.rows) {
    throw file.damaged(`it states ${count(records.rows, "row")} but holds ${rows.toLocaleString("en-US")}`);
  }
  return rows;
}

function notesOn(fields: readonly SpssField[], wanted: readonly SpssVariable[], weight?: SpssVariable): string[] {
  const blanked = fields
    .filter(({ counts }) => counts.declaredMissing > 0)
    .map(({ builder, counts }) => `${builder.name} (${count(counts.declaredMissing, "row")})`);
  const labelled = wanted.filter(({ record, hasValueLabels }) => record.width > 0 && hasValueLabels);
  return [
    blanked.length > 0 && `Values that the file declares missing were read as missing: ${listSome(blanked)}.`,
    labelled.length > 0 &&
      `Text columns hold their codes, not their value labels: ${listSome(labelled.map(({ name }) => name))}.`,
    weight && `SPSS weights this file by ${weight.name}. Weights apply here only if the spec's data.weight names them.`,
  ].filter((note) => typeof note === "string");
}

/** Reads an SPSS .sav or .zsav file. User-defined missing values become missing. */
export async function readSpss(request: ReadRequest): Promise<FileContents> {
  return withBinaryFile(request, "SPSS", (file) => {
    const records = readRecords(file);
    const dictionary = dictionaryOf(file, records, request.encoding);
    const { variables, strings } = dictionary;
    const wanted = wantedVariables(file, variables, request);
    const fields = wanted.map((variable) =>
      (variable.record.width === 0 ? numberField : textField)(file, dictionary, variable),
    );
    const rows = fill(file, records, fields);
    const weight = variables.find(({ record }) => record === records.weight);
    const builders = fields.map(({ builder }) => builder);
    const notes = [...notesOn(fields, wanted, weight), ...strings.notes()];
    return finishContents(records.compression === "zlib" ? "SPSS zsav" : "SPSS", rows, variables, builders, notes);
  });
}

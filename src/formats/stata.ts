import { type Calendar, DAY_OF_1960, SECONDS_PER_DAY } from "./binary/calendar.js";
import { contentsOf, wantedOf } from "./binary/contents.js";
import { ColumnDraft } from "./binary/draft.js";
import { type BinaryFile, withBinaryFile } from "./binary/file.js";
import { fillFromRows, type RowField } from "./binary/rows.js";
import { decimalOfFloat } from "./binary/single-precision.js";
import type { FileContents, ReadRequest } from "./reader.js";
import { readHeader, type StataHeader, type StataVariable } from "./stata/header.js";
import { longStringReader } from "./stata/long-strings.js";
import { LARGEST_LONG, readTrailer, type StataTrailer } from "./stata/trailer.js";

/** Weeks, months, quarters and years (%tw, %tm, %tq, %ty) stay numbers, as does %tC with its leap seconds. */
function calendarOf(displayFormat: string): Calendar | undefined {
  if (/^%-?t?d/.test(displayFormat)) return { shows: "date", unitsPerDay: 1, epochDay: DAY_OF_1960 };
  if (!/^%-?tc/.test(displayFormat)) return undefined;
  return { shows: "datetime", unitsPerDay: 1000 * SECONDS_PER_DAY, epochDay: DAY_OF_1960 };
}

const upTo = (largest: number, value: number): number => (value <= largest ? value : Number.NaN);
const below = (bound: number, value: number): number => (Math.abs(value) < bound ? value : Number.NaN);

/** Each numeric type keeps its 27 largest values for `.` and `.a` to `.z`. */
function fieldOf(file: BinaryFile, header: StataHeader, trailer: StataTrailer, variable: StataVariable): RowField {
  const { name, label, storage, offset, width } = variable;
  const { littleEndian } = file;
  const holds = storage.startsWith("str") ? "text" : (calendarOf(variable.displayFormat) ?? "number");
  const draft = new ColumnDraft(file, name, holds, label);
  draft.valueLabels = trailer.labelSets.get(variable.labelSet);
  const field = (cellAt: RowField["cellAt"]): RowField => ({ draft, offset, cellAt });
  switch (storage) {
    case "byte":
      return field((view, at) => upTo(100, view.getInt8(at)));
    case "int":
      return field((view, at) => upTo(32_740, view.getInt16(at, littleEndian)));
    case "long":
      return field((view, at) => upTo(LARGEST_LONG, view.getInt32(at, littleEndian)));
    case "float":
      return field((view, at) => decimalOfFloat(below(2 ** 127, view.getFloat32(at, littleEndian))));
    case "double":
      return field((view, at) => below(2 ** 1023, view.getFloat64(at, littleEndian)));
    case "str":
      return field((_, at, block) => draft.text(header.strings.decode(block.subarray(at, at + width))));
    case "strL":
      return field(longStringReader(file, header, trailer.longStrings, draft));
  }
}

/** Reads a Stata .dta file of format 113 to 119, in either byte order. */
export async function readStata(request: ReadRequest): Promise<FileContents> {
  return withBinaryFile(request.path, "Stata", (file) => {
    const header = readHeader(file, request.encoding);
    const { release, start, rows, rowBytes, variables, strings } = header;
    const wanted = wantedOf(file, variables, request);
    file.skip(rows * rowBytes);
    const wantsLongStrings = wanted.some(({ storage }) => storage === "strL");
    const trailer = readTrailer(file, header, wantsLongStrings);
    const fields = wanted.map((variable) => fieldOf(file, header, trailer, variable));
    fillFromRows(file, start, rows, rowBytes, fields);
    const drafts = fields.map(({ draft }) => draft);
    return contentsOf(`Stata ${release}`, rows, variables, drafts, strings.notes());
  });
}

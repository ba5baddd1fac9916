import { ColumnBuilder } from "./binary/column-builder.js";
import { finishContents, wantedVariables } from "./binary/contents.js";
import { DAY_OF_1960, type DateScale, SECONDS_PER_DAY } from "./binary/dates.js";
import { type BinaryFile, withBinaryFile } from "./binary/file.js";
import { fillFromRows, type RowField } from "./binary/rows.js";
import { decimalOfFloat } from "./binary/single-precision.js";
import type { FileContents, ReadRequest } from "./reader.js";
import { readHeader, type StataHeader, type StataVariable } from "./stata/header.js";
import { longStringReader } from "./stata/long-strings.js";
import { readTrailer, type StataTrailer } from "./stata/trailer.js";

/** Weeks, months, quarters and years (%tw, %tm, %tq, %ty) stay numbers, as does %tC with its leap seconds. */
function dateScaleOf(displayFormat: string): DateScale | undefined {
  if (/^%-?t?d/.test(displayFormat)) return { kind: "date", unitsPerDay: 1, epochDay: DAY_OF_1960 };
  if (!/^%-?tc/.test(displayFormat)) return undefined;
  return { kind: "datetime", unitsPerDay: 1000 * SECONDS_PER_DAY, epochDay: DAY_OF_1960 };
}

const validInteger = (firstMissing: number, value: number): number => (value < firstMissing ? value : Number.NaN);
const validFloat = (bound: number, value: number): number => (Math.abs(value) < bound ? value : Number.NaN);

/** Each numeric type keeps its largest values for missing. */
function fieldOf(file: BinaryFile, header: StataHeader, trailer: StataTrailer, variable: StataVariable): RowField {
  const { name, label, storage, offset, width } = variable;
  const { littleEndian } = file;
  const [byte, int, long] = [7, 15, 31].map((bits) => 2 ** bits - header.missingCodes);
  const cellType = storage.startsWith("str") ? "text" : (dateScaleOf(variable.displayFormat) ?? "number");
  const builder = new ColumnBuilder(file, name, cellType, label);
  builder.valueLabels = trailer.labelSets.get(variable.labelSet);
  const field = (cellAt: RowField["cellAt"]): RowField => ({ builder, offset, cellAt });
  switch (storage) {
    case "byte":
      return field((view, at) => validInteger(byte, view.getInt8(at)));
    case "int":
      return field((view, at) => validInteger(int, view.getInt16(at, littleEndian)));
    case "long":
      return field((view, at) => validInteger(long, view.getInt32(at, littleEndian)));
    case "float":
      return field((view, at) => decimalOfFloat(validFloat(2 ** 127, view.getFloat32(at, littleEndian))));
    case "double":
      return field((view, at) => validFloat(2 ** 1023, view.getFloat64(at, littleEndian)));
    case "str":
      return field((_, at, block) => builder.textAt(block, at, at + width, header.strings));
    case "strL":
      return field(longStringReader(file, header, trailer.longStrings, builder));
  }
}

/** Reads a Stata .dta file of format 108 to 119, in either byte order. */
export async function readStata(request: ReadRequest): Promise<FileContents> {
  return withBinaryFile(request, "Stata", (file) => {
    const header = readHeader(file, request.encoding);
    const { release, start, rows, rowBytes, variables, strings } = header;
    const wanted = wantedVariables(file, variables, request);
    file.skip(rows * rowBytes);
    const wantsLongStrings = wanted.some(({ storage }) => storage === "strL");
    const trailer = readTrailer(file, header, wantsLongStrings);
    const fields = wanted.map((variable) => fieldOf(file, header, trailer, variable));
    fillFromRows(file, start, rows, rowBytes, fields);
    const builders = fields.map(({ builder }) => builder);
    return finishContents(`Stata ${release}`, rows, variables, builders, strings.notes());
  });
}

import { LIMITS } from "../input/limits.js";
import { count } from "../input/phrases.js";
import { ColumnBuilder } from "./binary/column-builder.js";
import { finishContents, wantedVariables } from "./binary/contents.js";
import { type BinaryFile, withBinaryFile } from "./binary/file.js";
import { fillFromBlocks, type RowField } from "./binary/rows.js";
import { type TextFieldDecoder, textFieldDecoder } from "./binary/strings.js";
import { checkInflatedSize } from "./containers/inflation.js";
import type { FileContents, ReadRequest } from "./reader.js";
import { sasNumberType } from "./sas/formats.js";
import { readSasHeader } from "./sas/header.js";
import { readSasMetadata } from "./sas/metadata.js";
import { sasRowBlocks } from "./sas/rows.js";
import type { SasVariable } from "./sas-transport/members.js";

/** A number is a double, perhaps without its last bytes. The missing values `.`, `._` and `.A` to `.Z` are all NaNs. */
function numberReaderOf(width: number, littleEndian: boolean): RowField["cellAt"] {
  const valid = (value: number): number => (Number.isFinite(value) ? value : Number.NaN);
  if (width === 8) return (view, at) => valid(view.getFloat64(at, littleEndian));
  const whole = new DataView(new ArrayBuffer(8));
  const first = littleEndian ? 8 - width : 0;
  return (_, at, block) => {
    for (let i = 0; i < width; i++) whole.setUint8(first + i, block[at + i]);
    return valid(whole.getFloat64(0, littleEndian));
  };
}

function fieldOf(file: BinaryFile, strings: TextFieldDecoder, variable: SasVariable): RowField {
  const { name, label, isText, offset, width, displayFormat } = variable;
  const builder = new ColumnBuilder(file, name, isText ? "text" : sasNumberType(displayFormat), label);
  if (!isText) return { builder, offset, cellAt: numberReaderOf(width, file.littleEndian) };
  return { builder, offset, cellAt: (_, at, block) => builder.textAt(block, at, at + width, strings) };
}

/** Reads a SAS data set (.sas7bdat) of 32 or 64 bits, in either byte order, compressed or not. */
export async function readSas(request: ReadRequest): Promise<FileContents> {
  return withBinaryFile(request, "SAS", (file) => {
    const header = readSasHeader(file);
    const strings = textFieldDecoder(file, header.encoding, request.encoding);
    const metadata = readSasMetadata(file, header, strings);
    const { rows, deletedRows, rowBytes, compression, variables } = metadata;
    const mismatch = (held: string): Error => file.damaged(`it states ${count(rows, "row")} but holds ${held}`);
    if (rows > file.size) throw mismatch("fewer");
    if (rows * rowBytes > file.size) checkInflatedSize(file.path, file.size, rows * rowBytes, LIMITS.columnarAllowance);
    const fields = wantedVariables(file, variables, request).map((variable) => fieldOf(file, strings, variable));
    const counts = { moved: 0 };
    const held = fillFromBlocks(file, sasRowBlocks(file, header, metadata, counts), rowBytes, fields, rows);
    if (held !== rows) throw mismatch(held.toLocaleString("en-US"));
    const notes = [
      deletedRows > 0 && `Left out ${count(deletedRows, "row")} that SAS has marked as deleted.`,
      counts.moved > 0 &&
        `SAS moved ${count(counts.moved, "row")} in an update, so the order of rows differs from the one that SAS shows.`,
    ].filter((note) => note !== false);
    const format = `SAS data set${compression ? `, ${compression} compression` : ""}`;
    const builders = fields.map(({ builder }) => builder);
    return finishContents(format, rows, variables, builders, [...notes, ...strings.notes()]);
  });
}

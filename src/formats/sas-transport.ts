import { ColumnBuilder } from "./binary/column-builder.js";
import { finishContents, wantedVariables } from "./binary/contents.js";
import { type BinaryFile, withBinaryFile } from "./binary/file.js";
import { fillFromRows, type RowField } from "./binary/rows.js";
import { namedSheet, onlySheet } from "./binary/sheets.js";
import { type TextFieldDecoder, textFieldDecoder } from "./binary/strings.js";
import type { FileContents, ReadRequest } from "./reader.js";
import { sasNumberType } from "./sas/formats.js";
import { countRows, readLibrary, type SasVariable } from "./sas-transport/members.js";

/** By a number's first byte: ±16^(exponent - 64). */
const SCALES = Float64Array.from({ length: 256 }, (_, byte) => (byte < 128 ? 1 : -1) * 2 ** (4 * ((byte & 127) - 64)));

/**
 * An IBM hexadecimal float, cut to `width` bytes: ±16^(exponent - 64) × fraction.
 * The missing values `.`, `._` and `.A` to `.Z` are that character and a fraction of zero.
 */
function ibmFloatAt(bytes: Buffer, at: number, width: number): number {
  let high = 0;
  let low = 0;
  for (let i = 1; i < 4; i++) high = (high << 8) | (i < width ? bytes[at + i] : 0);
  for (let i = 4; i < 8; i++) low = (low << 8) | (i < width ? bytes[at + i] : 0);
  const first = bytes[at];
  if ((high | low) !== 0) return SCALES[first] * (high / 2 ** 24 + (low >>> 0) / 2 ** 56);
  return first === 0x2e || first === 0x5f || (first >= 0x41 && first <= 0x5a) ? Number.NaN : 0;
}

function fieldOf(file: BinaryFile, strings: TextFieldDecoder, variable: SasVariable): RowField {
  const { name, label, isText, offset, width, displayFormat } = variable;
  if (isText) {
    const builder = new ColumnBuilder(file, name, "text", label);
    return { builder, offset, cellAt: (_, at, block) => builder.textAt(block, at, at + width, strings) };
  }
  const builder = new ColumnBuilder(file, name, sasNumberType(displayFormat), label);
  return { builder, offset, cellAt: (_, at, block) => ibmFloatAt(block, at, width) };
}

/** Reads a SAS transport file of version 5 or 8. Among several data sets, `sheet` chooses. */
export async function readSasTransport(request: ReadRequest): Promise<FileContents> {
  return withBinaryFile(request, "SAS transport", (file) => {
    const strings = textFieldDecoder(file, undefined, request.encoding);
    const { version, members } = readLibrary(file, strings);
    // A schema written for a workbook also serves the same survey exported as one data set.
    const member =
      request.sheet === undefined || members.length === 1
        ? onlySheet(file, "data set", members)
        : namedSheet(file, "data set", members, request.sheet);
    const fields = wantedVariables(file, member.variables, request).map((variable) => fieldOf(file, strings, variable));
    const rows = countRows(file, member);
    fillFromRows(file, member.start, rows, member.rowBytes, fields);
    const builders = fields.map(({ builder }) => builder);
    return finishContents(`SAS transport ${version}`, rows, member.variables, builders, strings.notes());
  });
}

// A cell of type strL only refers to its text, which is stored after the data.
import { LIMITS } from "../../input/limits.js";
import { count } from "../../input/phrases.js";
import type { ColumnBuilder } from "../binary/column-builder.js";
import { type BinaryFile, unsignedAt } from "../binary/file.js";
import type { RowField } from "../binary/rows.js";
import type { StataHeader } from "./header.js";

/** A long string is known by the variable and row where it first appears. The key 0 is the empty string. */
function longStringKey(variable: number, row: number): number {
  return row * (LIMITS.surveyColumns + 1) + variable;
}

/** Where each long string's length is in the file, by its key. */
export function indexLongStrings(file: BinaryFile, release: number, isWanted: boolean): Map<number, number> {
  const positions = new Map<number, number>();
  while (file.accept("GSO")) {
    const key = longStringKey(file.unsigned(4), file.unsigned(release === 117 ? 4 : 8));
    file.skip(1);
    if (positions.size >= LIMITS.distinctTexts) {
      throw file.fault(
        `The file has more than ${count(LIMITS.distinctTexts, "long string")}, the limit. Drop its strLs.`,
      );
    }
    if (isWanted) positions.set(key, file.position);
    file.skip(file.unsigned(4));
  }
  return positions;
}

function keyAt(bytes: Buffer, at: number, variableBytes: number, littleEndian: boolean): number {
  const row = unsignedAt(bytes, at + variableBytes, 8 - variableBytes, littleEndian);
  return longStringKey(unsignedAt(bytes, at, variableBytes, littleEndian), row);
}

/**
 * How many of a cell's 8 bytes name the variable. Format 119 prescribes 3, but haven writes 2.
 * The cell in which a string first appears refers to itself, which tells them apart.
 */
function variableBytesOf(file: BinaryFile, header: StataHeader, positions: ReadonlyMap<number, number>): number {
  if (header.release !== 119) return header.release === 117 ? 4 : 2;
  const [first = 0] = positions.keys();
  const variable = header.variables[(first % (LIMITS.surveyColumns + 1)) - 1];
  const row = Math.floor(first / (LIMITS.surveyColumns + 1)) - 1;
  if (!variable || row < 0 || row >= header.rows) return 3;
  const cell = file.bytesAt(header.start + row * header.rowBytes + variable.offset, 8);
  return keyAt(cell, 0, 2, file.littleEndian) === first ? 2 : 3;
}

export function longStringReader(
  file: BinaryFile,
  header: StataHeader,
  positions: ReadonlyMap<number, number>,
  builder: ColumnBuilder,
): RowField["cellAt"] {
  const variableBytes = variableBytesOf(file, header, positions);
  const cells = new Map<number, number>([[0, Number.NaN]]);
  return (_, at, block) => {
    const key = keyAt(block, at, variableBytes, file.littleEndian);
    if (!cells.has(key)) {
      const position = positions.get(key);
      if (position === undefined) throw file.damaged(`"${builder.name}" refers to a long string that is not there`);
      file.position = position;
      cells.set(key, builder.text(header.strings.decode(file.bytes(file.unsigned(4)))));
    }
    return cells.get(key) as number;
  };
}

// From Arrow's types to cells.
import { type Data, DataType, DateUnit, type Field, Precision, util, Vector } from "apache-arrow";
import { z } from "zod";
import { type CellType, ColumnBuilder } from "../binary/column-builder.js";
import { SECONDS_PER_DAY } from "../binary/dates.js";
import type { BinaryFile } from "../binary/file.js";
import { type CellReader, numberReader, signedIntegerOf } from "../binary/typed-cells.js";

const isText = (type: DataType): boolean =>
  DataType.isUtf8(type) || DataType.isLargeUtf8(type) || DataType.isUtf8View(type);

/** Undefined for lists, records and bytes. */
export function arrowCellType(type: DataType): CellType | undefined {
  if (DataType.isDictionary(type)) return arrowCellType(type.dictionary);
  if (DataType.isDate(type)) {
    return { kind: "date", unitsPerDay: type.unit === DateUnit.DAY ? 1 : 1000 * SECONDS_PER_DAY, epochDay: 0 };
  }
  if (DataType.isTimestamp(type) || DataType.isTime(type) || DataType.isDuration(type)) {
    const kind = DataType.isTimestamp(type) ? "datetime" : "time";
    return { kind, unitsPerDay: SECONDS_PER_DAY * 1000 ** type.unit, epochDay: 0 };
  }
  if (isText(type)) return "text";
  const numeric = [DataType.isInt, DataType.isFloat, DataType.isBool, DataType.isDecimal, DataType.isNull];
  return numeric.some((is) => is(type)) ? "number" : undefined;
}

const labelsSchema = z.array(z.tuple([z.string(), z.number()]));

/** A builder with the labels that an Arrow field carries, in the form that laborlab's own tables have them. */
export function labelledBuilder(
  file: BinaryFile,
  name: string,
  cellType: CellType,
  field: Field | undefined,
): ColumnBuilder {
  const builder = new ColumnBuilder(file, name, cellType, field?.metadata.get("label"));
  try {
    builder.valueLabels = labelsSchema.parse(JSON.parse(field?.metadata.get("value_labels") ?? "[]"));
  } catch {
    // Another program's use of the same key.
  }
  return builder;
}

function requireValues(held: number, needed: number): void {
  if (held < needed) throw new Error("a column has fewer values than rows");
}

function textReader(data: Data, builder: ColumnBuilder): CellReader {
  const { length, values, valueOffsets } = data;
  if (DataType.isUtf8View(data.type)) requireValues(values.length, 16 * length);
  else {
    for (let i = 0; i < length; i++) {
      const isInside =
        valueOffsets[i] >= 0 && valueOffsets[i + 1] >= valueOffsets[i] && valueOffsets[i + 1] <= values.length;
      if (!isInside) throw new Error("a text lies outside its buffer");
    }
  }
  const vector = new Vector([data]);
  return (i) => builder.text(String(vector.get(i)).trim());
}

function valueReader(data: Data, builder: ColumnBuilder, entries: readonly number[]): CellReader {
  const { type, length, values } = data;
  if (DataType.isNull(type)) return () => Number.NaN;
  if (isText(type)) return textReader(data, builder);
  if (DataType.isBool(type)) {
    requireValues(8 * values.length, length);
    return (i) => (values[i >> 3] >> (i & 7)) & 1;
  }
  if (DataType.isDecimal(type)) {
    const width = type.bitWidth / 8;
    if (![4, 8, 16, 32].includes(width)) throw new Error("a decimal has no valid width");
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    requireValues(bytes.length, width * length);
    return (i) => builder.decimal(signedIntegerOf(bytes.subarray(width * i, width * (i + 1)), true), type.scale);
  }
  requireValues(values.length, length);
  if (DataType.isFloat(type) && type.precision === Precision.HALF) return (i) => util.uint16ToFloat64(values[i]);
  if (!DataType.isDictionary(type)) return numberReader(values, builder);
  return (i) => {
    const cell = entries[Number(values[i])];
    if (cell === undefined) throw new Error("a value is not in its dictionary");
    return cell;
  };
}

/** The cells of one batch of a column, whose buffers are first checked. `entries` are its dictionary's cells. */
export function arrowCellReader(data: Data, builder: ColumnBuilder, entries: readonly number[] = []): CellReader {
  const valueAt = valueReader(data, builder, entries);
  if (DataType.isNull(data.type) || data.nullCount === 0) return valueAt;
  const { nullBitmap } = data;
  requireValues(8 * nullBitmap.length, data.length);
  return (i) => ((nullBitmap[i >> 3] >> (i & 7)) & 1 ? valueAt(i) : Number.NaN);
}

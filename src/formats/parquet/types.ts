// From Parquet's types to cells. A column states its meaning as a logical type, an older converted type, or both.
import { util } from "apache-arrow";
import type { DecodedArray, SchemaElement, SchemaTree } from "hyparquet";
import type { CellType, ColumnBuilder } from "../binary/column-builder.js";
import { SECONDS_PER_DAY } from "../binary/dates.js";
import type { TextFieldDecoder } from "../binary/strings.js";
import { type CellReader, numberReader, signedIntegerOf } from "../binary/typed-cells.js";

const UNITS_PER_SECOND: Readonly<Record<string, number>> = { MILLIS: 1e3, MICROS: 1e6, NANOS: 1e9 };

const meaningOf = ({ logical_type, converted_type }: SchemaElement): string =>
  logical_type?.type ?? converted_type ?? "";

/** Undefined for lists, records and bytes. */
export function parquetCellType({ element, children }: SchemaTree): CellType | undefined {
  const { type, logical_type: logical } = element;
  if (children.length > 0 || element.repetition_type === "REPEATED" || type === undefined) return undefined;
  const meaning = meaningOf(element);
  if (type === "INT96") return { kind: "datetime", unitsPerDay: SECONDS_PER_DAY, epochDay: 0 };
  if (meaning === "DATE") return { kind: "date", unitsPerDay: 1, epochDay: 0 };
  if (meaning.startsWith("TIME")) {
    const unit = logical && "unit" in logical ? logical.unit : meaning.split("_")[1];
    const kind = meaning.startsWith("TIMESTAMP") ? "datetime" : "time";
    return { kind, unitsPerDay: SECONDS_PER_DAY * UNITS_PER_SECOND[unit], epochDay: 0 };
  }
  if (!type.endsWith("BYTE_ARRAY") || ["DECIMAL", "FLOAT16", "NULL"].includes(meaning)) return "number";
  // Impala and old versions of Spark leave text unmarked.
  return ["", "STRING", "UTF8", "ENUM", "JSON", "UUID"].includes(meaning) ? "text" : undefined;
}

export function isMarkedAsText(element: SchemaElement): boolean {
  return element.type === "BYTE_ARRAY" && ["STRING", "UTF8", "ENUM", "JSON"].includes(meaningOf(element));
}

function areSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a.length !== b.length) return false;
  for (let i = a.length - 1; i >= 0; i--) if (a[i] !== b[i]) return false;
  return true;
}

function asUnsigned(values: DecodedArray): DecodedArray {
  if (values instanceof Int32Array) return new Uint32Array(values.buffer, values.byteOffset, values.length);
  return values instanceof BigInt64Array ? new BigUint64Array(values.buffer, values.byteOffset, values.length) : values;
}

/** The cells for a page's values, as they are stored. */
export function parquetCellReader(
  element: SchemaElement,
  values: DecodedArray,
  builder: ColumnBuilder,
  strings: TextFieldDecoder,
): CellReader {
  const { type, logical_type: logical } = element;
  const meaning = meaningOf(element);
  const holdsBytes = type?.endsWith("BYTE_ARRAY");
  const bytesAt = (i: number): Buffer => Buffer.from(values[i].buffer, values[i].byteOffset, values[i].length);
  if (meaning === "DECIMAL") {
    const scale = logical?.type === "DECIMAL" ? logical.scale : (element.scale ?? 0);
    return (i) => builder.decimal(holdsBytes ? signedIntegerOf(values[i], false) : BigInt(values[i]), scale);
  }
  if (type === "INT96") return (i) => Number(values[i] / 1000n) / 1e6;
  if (meaning === "FLOAT16") return (i) => util.uint16ToFloat64(bytesAt(i).readUInt16LE(0));
  if (meaning === "UUID") {
    return (i) =>
      builder.text(
        bytesAt(i)
          .toString("hex")
          .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
      );
  }
  if (holdsBytes) {
    const cellAt = (i: number): number => {
      const bytes = bytesAt(i);
      // Unmarked bytes may be a binary id, which would be cut at its first zero if it were taken for text.
      return builder.text(meaning === "" && bytes.includes(0) ? bytes.toString("hex") : strings.decode(bytes));
    };
    // A household's id repeats in consecutive rows, and comparing bytes is faster than decoding them.
    let previous: Uint8Array | undefined;
    let cell = Number.NaN;
    return (i) => {
      if (!previous || !areSameBytes(previous, values[i])) cell = cellAt(i);
      previous = values[i];
      return cell;
    };
  }
  const isUnsigned = logical?.type === "INTEGER" ? !logical.isSigned : meaning.startsWith("UINT");
  return numberReader(isUnsigned ? asUnsigned(values) : values, builder);
}

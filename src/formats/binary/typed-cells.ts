// Parquet and Arrow store each column as arrays of one type.
import type { ColumnBuilder } from "./column-builder.js";
import { decimalOfFloat } from "./single-precision.js";

export type CellReader = (index: number) => number;

/** 64-bit integers are read as two halves, since making a BigInt of each would take most of the time. */
function wideReader(values: BigInt64Array | BigUint64Array, builder: ColumnBuilder): CellReader {
  const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
  const isSigned = values instanceof BigInt64Array;
  return (i) => {
    const high = halves[2 * i + 1];
    if (high >= 2 ** 21 || high <= (isSigned ? -(2 ** 21) : -1)) return builder.integer(values[i]);
    return high * 2 ** 32 + (halves[2 * i] >>> 0);
  };
}

/** The cells for an array of integers, floats or booleans. */
export function numberReader(values: ArrayLike<number | bigint | boolean>, builder: ColumnBuilder): CellReader {
  if (values instanceof Float64Array) return (i) => values[i];
  if (values instanceof Float32Array) return (i) => decimalOfFloat(values[i]);
  if (values instanceof Int32Array) return (i) => values[i];
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) return wideReader(values, builder);
  return (i) => Number(values[i]);
}

/** A two's-complement integer of any width. */
export function signedIntegerOf(bytes: Uint8Array, littleEndian: boolean): bigint {
  let value = 0n;
  for (let i = 0; i < bytes.length; i++) value = (value << 8n) | BigInt(bytes[littleEndian ? bytes.length - 1 - i : i]);
  return BigInt.asIntN(8 * bytes.length, value);
}

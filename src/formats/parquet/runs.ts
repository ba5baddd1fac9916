/**
 * Fills `values` with small integers of `width` bits from Parquet's mix of repeated and bit-packed runs, which holds
 * dictionary indices and the marks of missing values. hyparquet's decoder is slower, and trusts a run's length.
 */
export function decodeRuns(bytes: Uint8Array, width: number, values: Int32Array): Int32Array {
  if (!(width <= 32)) throw new Error("a page has no valid bit width");
  const count = values.length;
  if (width === 0) return values.fill(0);
  let at = 0;
  for (let filled = 0; filled < count; ) {
    let header = 0;
    for (let shift = 0, more = 0x80; more; shift += 7) {
      more = bytes[at] & 0x80;
      header |= (bytes[at++] & 0x7f) << shift;
    }
    const isPacked = header & 1;
    const length = Math.min((header >>> 1) * (isPacked ? 8 : 1), count - filled);
    const runBytes = Math.ceil(((isPacked ? length : 1) * width) / 8);
    if (at + runBytes > bytes.length) throw new Error("a page has fewer values than it states");
    if (isPacked) unpack(bytes, at, width, values, filled, filled + length);
    else {
      let value = 0;
      for (let i = 0; i < runBytes; i++) value |= bytes[at + i] << (8 * i);
      for (let i = filled; i < filled + length; i++) values[i] = value;
    }
    at += runBytes;
    filled += length;
  }
  return values;
}

/** Whether the first run is `count` ones of one bit, as in a page without missing values. */
export function isRunOfOnes(bytes: Uint8Array, count: number): boolean {
  let at = 0;
  let header = 2 * count;
  for (; header >= 128; header = Math.floor(header / 128)) if (bytes[at++] !== (header % 128) + 128) return false;
  return bytes[at] === header && bytes[at + 1] === 1;
}

function unpack(bytes: Uint8Array, start: number, width: number, values: Int32Array, from: number, to: number): void {
  const mask = -1 >>> (32 - width);
  let at = start;
  let spare = 0; // The high bits of the last byte read, which the next value begins with.
  for (let i = from; i < to; i++) {
    let value = spare > 0 ? bytes[at - 1] >>> (8 - spare) : 0;
    for (; spare < width; spare += 8) value |= bytes[at++] << spare;
    spare -= width;
    values[i] = value & mask;
  }
}

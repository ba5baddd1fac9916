// Page headers, in Thrift's compact protocol. hyparquet's public interface does not show them, but they hold the
// sizes and checksums that must be checked before a page is decompressed.

type Struct = Map<number, number | Struct>;

export interface PageHeader {
  readonly kind: "data" | "index" | "dictionary" | "data-v2";
  /** The header's own length. */
  readonly headerBytes: number;
  readonly storedBytes: number;
  readonly inflatedBytes: number;
  readonly crc?: number;
  /** Rows, or a dictionary's entries. */
  readonly values: number;
  readonly encoding: number;
  /** In a page of kind "data", the encoding of the marks for missing values. */
  readonly levelEncoding: number;
  /** A page of kind "data-v2" begins with its levels, which are never compressed. */
  readonly repetitionBytes: number;
  readonly definitionBytes: number;
  readonly isCompressed: boolean;
}

/** Codes of parquet.thrift's Encoding. */
export const ENCODING = { plain: 0, plainDictionary: 2, rle: 3, rleDictionary: 8, byteStreamSplit: 9 } as const;

const KINDS = ["data", "index", "dictionary", "data-v2"] as const;
const THRIFT = { true: 1, false: 2, i16: 4, i32: 5, i64: 6, binary: 8, struct: 12 } as const;

function readStruct(bytes: Buffer, cursor: { at: number }): Struct {
  function varint(): number {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 128) {
      byte = bytes.readUInt8(cursor.at++);
      value += scale * (byte & 0x7f);
    }
    return value;
  }
  function zigzag(): number {
    const value = varint();
    return value % 2 ? -(value + 1) / 2 : value / 2;
  }
  const fields: Struct = new Map();
  for (let id = 0; ; ) {
    const byte = bytes.readUInt8(cursor.at++);
    const type = byte & 15;
    if (type === 0) return fields;
    id = byte >> 4 ? id + (byte >> 4) : zigzag();
    if (type === THRIFT.true || type === THRIFT.false) fields.set(id, Number(type === THRIFT.true));
    else if (type >= THRIFT.i16 && type <= THRIFT.i64) fields.set(id, zigzag());
    else if (type === THRIFT.struct) fields.set(id, readStruct(bytes, cursor));
    else if (type === THRIFT.binary) cursor.at = varint() + cursor.at;
    else throw new Error("a page's header is invalid");
  }
}

/** The header at the start of `bytes`. Fields are numbered as in parquet.thrift. */
export function readPageHeader(bytes: Buffer): PageHeader {
  const cursor = { at: 0 };
  const page = readStruct(bytes, cursor);
  const type = Number(page.get(1));
  const kind = KINDS[type];
  const details = kind === "index" ? new Map() : page.get(5 + type);
  if (!kind || !(details instanceof Map)) throw new Error("a page has no header");
  return {
    kind,
    headerBytes: cursor.at,
    inflatedBytes: Number(page.get(2)),
    storedBytes: Number(page.get(3)),
    crc: page.has(4) ? Number(page.get(4)) : undefined,
    values: Number(details.get(1) ?? 0),
    encoding: Number(details.get(kind === "data-v2" ? 4 : 2)),
    levelEncoding: Number(details.get(3)),
    definitionBytes: Number(details.get(5)),
    repetitionBytes: Number(details.get(6)),
    isCompressed: details.get(7) !== 0,
  };
}

/** A 32-bit field whose number follows that of the field before. */
function nextField(value: number): number[] {
  const bytes = [0x10 | THRIFT.i32];
  let rest = 2 * value;
  for (; rest >= 128; rest = Math.floor(rest / 128)) bytes.push((rest % 128) | 0x80);
  return [...bytes, rest];
}

/** The header of an uncompressed data page. */
export function writePageHeader(size: number, values: number, encoding: number): Uint8Array {
  const details = [values, encoding, ENCODING.rle, ENCODING.rle].flatMap(nextField);
  return Uint8Array.from([...[0, size, size].flatMap(nextField), 0x20 | THRIFT.struct, ...details, 0, 0]);
}

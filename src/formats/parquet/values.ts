import { type DecodedArray, type FileMetaData, parquetRead, type SchemaElement } from "hyparquet";
import { ENCODING, writePageHeader } from "./page-header.js";
import { decodeRuns } from "./runs.js";

/** The footer of a file that is one page of one column. With no logical type, values are returned as stored. */
function onePageMetadata({ type, type_length }: SchemaElement, size: number, count: number): FileMetaData {
  if (!type) throw new Error("a column has no type");
  const [bytes, rows] = [BigInt(size), BigInt(count)];
  const chunk = {
    type,
    encodings: [],
    path_in_schema: ["values"],
    codec: "UNCOMPRESSED" as const,
    num_values: rows,
    total_uncompressed_size: bytes,
    total_compressed_size: bytes,
    data_page_offset: 0n,
  };
  return {
    version: 2,
    schema: [
      { name: "root", num_children: 1 },
      { name: "values", type, type_length, repetition_type: "REQUIRED" },
    ],
    num_rows: rows,
    row_groups: [{ columns: [{ file_offset: 0n, meta_data: chunk }], total_byte_size: bytes, num_rows: rows }],
    metadata_length: 0,
  };
}

const NUMBER_ARRAYS = { INT32: Int32Array, INT64: BigInt64Array, FLOAT: Float32Array, DOUBLE: Float64Array } as const;

export function isStoredAsNumbers({ type }: SchemaElement): boolean {
  return type !== undefined && Object.hasOwn(NUMBER_ARRAYS, type);
}

/** The `count` values of a plain page, if they are integers or floats. */
export function plainNumbers(element: SchemaElement, bytes: Uint8Array, count: number): DecodedArray | undefined {
  if (!isStoredAsNumbers(element)) return undefined;
  const Numbers = NUMBER_ARRAYS[element.type as keyof typeof NUMBER_ARRAYS];
  const length = count * Numbers.BYTES_PER_ELEMENT;
  if (!(length >= 0 && length <= bytes.length)) throw new Error("a page has fewer values than it states");
  const values = new Numbers(count);
  new Uint8Array(values.buffer).set(bytes.subarray(0, length));
  return values;
}

/**
 * Decodes the `count` values of a decompressed page. INT96 timestamps become nanoseconds since 1970.
 *
 * hyparquet reads only whole files, so it is given the page as one. Given the real file, it would check no
 * checksums, and would make a JavaScript array of every column that may have missing values.
 */
export async function decodeValues(
  element: SchemaElement,
  bytes: Uint8Array,
  encoding: number,
  count: number,
): Promise<DecodedArray> {
  if (count === 0) return [];
  if (encoding === ENCODING.rle) return decodeRuns(bytes.subarray(4), 1, new Int32Array(count));
  const fixedBytes = (element.type === "FIXED_LEN_BYTE_ARRAY" && element.type_length) || 4;
  const leastBits = element.type === "BOOLEAN" ? 1 : 8 * fixedBytes;
  const isPlain = encoding === ENCODING.plain || encoding === ENCODING.byteStreamSplit;
  if (!(count > 0) || (isPlain && count * leastBits > 8 * bytes.length)) {
    throw new Error("a page has fewer values than it states");
  }
  const header = writePageHeader(bytes.length, count, encoding);
  const page = new Uint8Array(header.length + bytes.length);
  page.set(header);
  page.set(bytes, header.length);
  const chunks: DecodedArray[] = [];
  await parquetRead({
    file: { byteLength: page.length, slice: (start, end) => page.buffer.slice(start, end) },
    metadata: onePageMetadata(element, page.length, count),
    utf8: false,
    parsers: { timestampFromNanoseconds: (nanoseconds: bigint) => nanoseconds },
    onChunk: ({ columnData }) => chunks.push(columnData),
  });
  if (chunks.length !== 1 || chunks[0].length < count) throw new Error("a page has fewer values than it states");
  return chunks[0];
}

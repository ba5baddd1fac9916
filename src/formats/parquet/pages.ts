// One column of one row group is a chunk of pages: perhaps a dictionary, then the values.
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { ColumnMetaData, CompressionCodec, DecodedArray, Encoding, PageHeader, SchemaElement } from "hyparquet";
import { parquetHeader } from "hyparquet/src/column.js";
import { decompressPage, readDataPage } from "hyparquet/src/datapage.js";
import type { ColumnDecoder } from "hyparquet/src/types.js";
import { compressors } from "hyparquet-compressors";
import { checksum } from "../binary/checksum.js";
import { BYTE_CODEC_RATIO, checkExpansion, decompressZstd } from "../binary/decompression.js";
import type { ColumnDraft } from "../binary/draft.js";
import { type BinaryFile, viewOf } from "../binary/file.js";
import type { Strings } from "../binary/strings.js";
import type { CellReader } from "../binary/typed-cells.js";
import { decodeRuns } from "./runs.js";
import { cellReader } from "./types.js";

export interface Page {
  readonly header: PageHeader;
  readonly stored: Uint8Array;
  readonly codec: CompressionCodec;
  /** 0 for a dictionary. */
  readonly rows: number;
}

export interface ParquetColumn {
  readonly element: SchemaElement;
  readonly draft: ColumnDraft;
  readonly strings: Strings;
}

/** A chunk's pages, still compressed, once they are seen to hold exactly the row group's rows. */
export function readPages(file: BinaryFile, chunk: ColumnMetaData, groupRows: number): Page[] {
  const { dictionary_page_offset: dictionary, data_page_offset: data, total_compressed_size: size, codec } = chunk;
  const bytes = file.bytesAt(Number(dictionary && dictionary < data ? dictionary : data), Number(size));
  const reader = { view: viewOf(bytes), offset: 0 };
  const pages: Page[] = [];
  let found = 0;
  while (found < groupRows && reader.offset < bytes.length) {
    const header = parquetHeader(reader);
    const stored = bytes.subarray(reader.offset, reader.offset + header.compressed_page_size);
    const rows = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    if (stored.length !== header.compressed_page_size || !(rows >= 0 && header.uncompressed_page_size >= 0)) {
      throw file.damaged("a page has no valid size");
    }
    if (header.crc !== undefined && (checksum(stored) ?? header.crc) >>> 0 !== header.crc >>> 0) {
      throw file.damaged("a page fails its checksum");
    }
    reader.offset += stored.length;
    found += rows;
    pages.push({ header, stored, codec, rows });
  }
  if (found !== groupRows)
    throw file.damaged(`"${chunk.path_in_schema[0]}" does not have the rows that the file states`);
  return pages;
}

const CODECS = {
  ...compressors,
  GZIP: (stored: Uint8Array, size: number): Uint8Array => gunzipSync(stored, { maxOutputLength: size }),
  BROTLI: (stored: Uint8Array, size: number): Uint8Array => brotliDecompressSync(stored, { maxOutputLength: size }),
  ZSTD: decompressZstd,
};

/** In memory of its own, because hyparquet reads values up to the end of the memory and not of the page. */
function decompressed(stored: Uint8Array, size: number, codec: CompressionCodec): Uint8Array {
  if (size === 0) return new Uint8Array(0);
  if (codec !== "ZSTD" && codec !== "BROTLI") checkExpansion(stored, size, BYTE_CODEC_RATIO);
  const bytes = decompressPage(stored, size, codec, CODECS);
  return bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}

interface PageParts {
  /** 1 for a row that has a value, and 0 for one that is missing. Absent if the column is never missing. */
  readonly presence?: Int32Array;
  readonly bytes: Uint8Array;
  readonly encoding: Encoding;
}

function partsOf({ header, stored, codec, rows }: Page, isOptional: boolean): PageParts {
  const { data_page_header: first, data_page_header_v2: second, uncompressed_page_size: size } = header;
  if (second) {
    const start = second.repetition_levels_byte_length;
    const end = start + second.definition_levels_byte_length;
    const presence = isOptional ? decodeRuns(stored.subarray(start, end), 1, rows) : undefined;
    const bytes = decompressed(
      stored.subarray(end),
      size - end,
      second.is_compressed === false ? "UNCOMPRESSED" : codec,
    );
    return { presence, bytes, encoding: second.encoding };
  }
  if (!first) throw new Error("a page has no header");
  const bytes = decompressed(stored, size, codec);
  if (!isOptional) return { bytes, encoding: first.encoding };
  if (first.definition_level_encoding !== "RLE") throw new Error("missing values are marked in an obsolete way");
  const end = 4 + viewOf(bytes).getUint32(0, true);
  return {
    presence: decodeRuns(bytes.subarray(4, end), 1, rows),
    bytes: bytes.subarray(end),
    encoding: first.encoding,
  };
}

function storedValues(element: SchemaElement, bytes: Uint8Array, encoding: Encoding, count: number): DecodedArray {
  if (count === 0) return [];
  if (encoding === "RLE") return decodeRuns(bytes.subarray(4), 1, count);
  const isPlain = encoding === "PLAIN" || encoding === "BYTE_STREAM_SPLIT";
  const leastBits =
    element.type === "BOOLEAN"
      ? 1
      : element.type_length && element.type === "FIXED_LEN_BYTE_ARRAY"
        ? 8 * element.type_length
        : 32;
  if (!(count > 0) || (isPlain && count * leastBits > 8 * bytes.length)) {
    throw new Error("a page has fewer values than it states");
  }
  // With an empty path in the schema, hyparquet takes the bytes for values alone.
  const decoder = { type: element.type, element, schemaPath: [] } as unknown as ColumnDecoder;
  const levels = { definition_level_encoding: "RLE", repetition_level_encoding: "RLE" } as const;
  return readDataPage(bytes, { num_values: count, encoding, ...levels }, decoder).dataPage;
}

function dictionaryOf({ element, draft, strings }: ParquetColumn, { header, stored, codec }: Page): Float64Array {
  const count = header.dictionary_page_header?.num_values ?? 0;
  const values = storedValues(element, decompressed(stored, header.uncompressed_page_size, codec), "PLAIN", count);
  const cellAt = cellReader(element, values, draft, strings);
  const cells = new Float64Array(count);
  for (let i = 0; i < count; i++) cells[i] = cellAt(i);
  return cells;
}

function entryReader(dictionary: Float64Array, bytes: Uint8Array, count: number): CellReader {
  const indices = decodeRuns(bytes.subarray(1), bytes[0] ?? 0, count);
  return (i) => {
    if (indices[i] >>> 0 >= dictionary.length) throw new Error("a value is not in its dictionary");
    return dictionary[indices[i]];
  };
}

function countPresent(presence: Int32Array): number {
  let present = 0;
  for (let i = 0; i < presence.length; i++) {
    if (presence[i] > 1) throw new Error("a missing value has no valid mark");
    present += presence[i];
  }
  return present;
}

function spread(cells: Float64Array, presence: Int32Array | undefined, cellAt: CellReader): void {
  if (!presence) for (let i = 0; i < cells.length; i++) cells[i] = cellAt(i);
  else for (let i = 0, next = 0; i < cells.length; i++) cells[i] = presence[i] ? cellAt(next++) : Number.NaN;
}

/** Decodes a chunk's pages into the column's draft, from the row `first` on. */
export function fillFromPages(column: ParquetColumn, pages: readonly Page[], first: number): void {
  const { element, draft, strings } = column;
  let dictionary: Float64Array = new Float64Array(0);
  let row = first;
  for (const page of pages) {
    if (page.header.type === "DICTIONARY_PAGE") dictionary = dictionaryOf(column, page);
    if (page.rows === 0) continue;
    const { presence, bytes, encoding } = partsOf(page, element.repetition_type !== "REQUIRED");
    const count = presence ? countPresent(presence) : page.rows;
    const cellAt = encoding.endsWith("_DICTIONARY")
      ? entryReader(dictionary, bytes, count)
      : cellReader(element, storedValues(element, bytes, encoding, count), draft, strings);
    spread(draft.values.subarray(row, row + page.rows), count < page.rows ? presence : undefined, cellAt);
    row += page.rows;
  }
}

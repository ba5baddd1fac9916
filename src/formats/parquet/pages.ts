// One column of one row group is a chunk of pages: perhaps a dictionary, then the values.
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { ColumnMetaData, CompressionCodec, Compressors, DecodedArray, SchemaElement } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { checksum } from "../binary/checksum.js";
import type { ColumnBuilder } from "../binary/column-builder.js";
import { BYTE_CODEC_RATIO, checkExpansion, decompressZstd } from "../binary/decompression.js";
import { type BinaryFile, viewOf } from "../binary/file.js";
import type { TextFieldDecoder } from "../binary/strings.js";
import { ENCODING, type PageHeader, readPageHeader } from "./page-header.js";
import { plainTextCells } from "./plain-text.js";
import { decodeRuns, isRunOfOnes } from "./runs.js";
import { isMarkedAsText, parquetCellReader } from "./types.js";
import { decodeValues, plainNumbers } from "./values.js";

export interface ParquetPage {
  readonly header: PageHeader;
  readonly stored: Uint8Array;
  readonly codec: CompressionCodec;
  /** 0 for a dictionary. */
  readonly rows: number;
}

export interface ParquetColumn {
  readonly element: SchemaElement;
  readonly builder: ColumnBuilder;
  readonly strings: TextFieldDecoder;
}

/** A chunk's pages, still compressed, once they are seen to hold exactly the row group's rows. */
export function readPages(file: BinaryFile, chunk: ColumnMetaData, groupRows: number): ParquetPage[] {
  const { dictionary_page_offset: dictionary, data_page_offset: data, total_compressed_size: size, codec } = chunk;
  const bytes = file.bytesAt(Number(dictionary && dictionary < data ? dictionary : data), Number(size));
  const pages: ParquetPage[] = [];
  let found = 0;
  for (let at = 0; found < groupRows && at < bytes.length; ) {
    const header = readPageHeader(bytes.subarray(at));
    at += header.headerBytes;
    const stored = bytes.subarray(at, at + header.storedBytes);
    const rows = header.kind === "dictionary" ? 0 : header.values;
    if (stored.length !== header.storedBytes || !(rows >= 0 && header.inflatedBytes >= 0)) {
      throw file.damaged("a page has no valid size");
    }
    if (header.crc !== undefined && (checksum(stored) ?? header.crc) >>> 0 !== header.crc >>> 0) {
      throw file.damaged("a page fails its checksum");
    }
    at += stored.length;
    found += rows;
    pages.push({ header, stored, codec, rows });
  }
  if (found !== groupRows)
    throw file.damaged(`"${chunk.path_in_schema[0]}" does not have the rows that the file states`);
  return pages;
}

const CODECS: Compressors = {
  ...compressors,
  UNCOMPRESSED: (stored: Uint8Array): Uint8Array => stored,
  GZIP: (stored: Uint8Array, size: number): Uint8Array => gunzipSync(stored, { maxOutputLength: size }),
  BROTLI: (stored: Uint8Array, size: number): Uint8Array => brotliDecompressSync(stored, { maxOutputLength: size }),
  ZSTD: decompressZstd,
};

function decompressed(stored: Uint8Array, size: number, codec: CompressionCodec): Uint8Array {
  if (size === 0) return new Uint8Array(0);
  if (codec !== "ZSTD" && codec !== "BROTLI") checkExpansion(stored, size, BYTE_CODEC_RATIO);
  const decompress = CODECS[codec];
  if (!decompress) throw new Error(`its compression, ${codec}, is not supported`);
  const bytes = decompress(stored, size);
  if (bytes.length !== size) throw new Error("a page does not have the size that it states");
  return bytes;
}

interface PageParts {
  /** Runs of 1 for a row that has a value, and 0 for one that is missing. Absent if the column is never missing. */
  readonly levels?: Uint8Array;
  readonly bytes: Uint8Array;
}

function partsOf({ header, stored, codec }: ParquetPage, isOptional: boolean): PageParts {
  if (header.kind === "data-v2") {
    const start = header.repetitionBytes;
    const end = start + header.definitionBytes;
    return {
      levels: isOptional ? stored.subarray(start, end) : undefined,
      bytes: decompressed(
        stored.subarray(end),
        header.inflatedBytes - end,
        header.isCompressed ? codec : "UNCOMPRESSED",
      ),
    };
  }
  const bytes = decompressed(stored, header.inflatedBytes, codec);
  if (!isOptional) return { bytes };
  if (header.levelEncoding !== ENCODING.rle) throw new Error("missing values are marked in an obsolete way");
  const end = 4 + viewOf(bytes).getUint32(0, true);
  return { levels: bytes.subarray(4, end), bytes: bytes.subarray(end) };
}

/** The `count` values that a page stores itself. */
interface StoredValues {
  readonly bytes: Uint8Array;
  readonly encoding: number;
  readonly count: number;
}

function cellsOf({ element, builder, strings }: ParquetColumn, values: DecodedArray, count: number): Float64Array {
  const cellAt = parquetCellReader(element, values, builder, strings);
  const cells = new Float64Array(count);
  for (let i = 0; i < count; i++) cells[i] = cellAt(i);
  return cells;
}

/** The cells of plainly stored numbers and text. Other values need hyparquet, which is asynchronous. */
function plainCells(column: ParquetColumn, { bytes, encoding, count }: StoredValues): Float64Array | undefined {
  const { element, builder, strings } = column;
  if (encoding !== ENCODING.plain) return undefined;
  if (isMarkedAsText(element)) return plainTextCells(bytes, count, builder, strings);
  const numbers = plainNumbers(element, bytes, count);
  return numbers && cellsOf(column, numbers, count);
}

function lookUp(dictionary: Float64Array, indices: Int32Array, cells: Float64Array): void {
  const { length } = dictionary;
  for (let i = 0; i < indices.length; i++) {
    const index = indices[i];
    if (index < 0 || index >= length) throw new Error("a value is not in its dictionary");
    cells[i] = dictionary[index];
  }
}

function countPresent(presence: Int32Array): number {
  let present = 0;
  let marks = 0;
  for (let i = 0; i < presence.length; i++) {
    marks |= presence[i];
    present += presence[i];
  }
  if (marks > 1) throw new Error("a missing value has no valid mark");
  return present;
}

/** Moves the first `count` cells to the rows that are present, from the last one back. */
function spread(cells: Float64Array, presence: Int32Array, count: number): void {
  for (let row = cells.length - 1, left = count; row >= left; row--)
    cells[row] = presence[row] ? cells[--left] : Number.NaN;
}

/** Decodes a chunk's pages from the row `first` on. It yields what a page stores, and is given the cells for that. */
function* decodePages(
  { element, builder }: ParquetColumn,
  pages: readonly ParquetPage[],
  first: number,
): Generator<StoredValues, void, Float64Array> {
  let dictionary: Float64Array = new Float64Array(0);
  // Fresh memory for each page would cost more than decoding it.
  const most = pages.reduce((rows, page) => Math.max(rows, page.rows), 0);
  const [marks, indices] = [new Int32Array(most), new Int32Array(most)];
  let row = first;
  for (const page of pages) {
    const { kind, encoding, inflatedBytes, values } = page.header;
    if (kind === "dictionary") {
      const bytes = decompressed(page.stored, inflatedBytes, page.codec);
      dictionary = yield { bytes, encoding: ENCODING.plain, count: values };
    }
    if (page.rows === 0) continue;
    const { levels, bytes } = partsOf(page, element.repetition_type !== "REQUIRED");
    const presence =
      levels && !isRunOfOnes(levels, page.rows) ? decodeRuns(levels, 1, marks.subarray(0, page.rows)) : undefined;
    const count = presence ? countPresent(presence) : page.rows;
    const cells = builder.values.subarray(row, row + page.rows);
    if (encoding === ENCODING.plainDictionary || encoding === ENCODING.rleDictionary) {
      lookUp(dictionary, decodeRuns(bytes.subarray(1), bytes[0] ?? 0, indices.subarray(0, count)), cells);
    } else cells.set(yield { bytes, encoding, count });
    if (presence) spread(cells, presence, count);
    row += page.rows;
  }
}

/** Decodes a chunk's pages into the column's builder, from the row `first` on. */
export async function fillFromPages(
  column: ParquetColumn,
  pages: readonly ParquetPage[],
  first: number,
): Promise<void> {
  const decoding = decodePages(column, pages, first);
  for (let next = decoding.next(); !next.done; ) {
    const { bytes, encoding, count } = next.value;
    const cells =
      plainCells(column, next.value) ??
      cellsOf(column, await decodeValues(column.element, bytes, encoding, count), count);
    next = decoding.next(cells);
  }
}

/** The same at once. It gives up, and returns false, at a page whose values are not stored plainly. */
export function fillFromPlainPages(column: ParquetColumn, pages: readonly ParquetPage[], first: number): boolean {
  const decoding = decodePages(column, pages, first);
  for (let next = decoding.next(); !next.done; ) {
    const cells = plainCells(column, next.value);
    if (!cells) return false;
    next = decoding.next(cells);
  }
  return true;
}

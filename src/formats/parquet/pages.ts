// One column of one row group is a chunk of pages: perhaps a dictionary, then the values.
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { ColumnMetaData, CompressionCodec, Compressors, SchemaElement } from "hyparquet";
import { compressors } from "hyparquet-compressors";
import { checksum } from "../binary/checksum.js";
import type { ColumnBuilder } from "../binary/column-builder.js";
import { BYTE_CODEC_RATIO, checkExpansion, decompressZstd } from "../binary/decompression.js";
import { type BinaryFile, viewOf } from "../binary/file.js";
import type { TextFieldDecoder } from "../binary/strings.js";
import type { CellReader } from "../binary/typed-cells.js";
import { ENCODING, type PageHeader, readPageHeader } from "./page-header.js";
import { decodeRuns } from "./runs.js";
import { parquetCellReader } from "./types.js";
import { decodeValues } from "./values.js";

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
  /** 1 for a row that has a value, and 0 for one that is missing. Absent if the column is never missing. */
  readonly presence?: Int32Array;
  readonly bytes: Uint8Array;
}

function partsOf({ header, stored, codec, rows }: ParquetPage, isOptional: boolean): PageParts {
  if (header.kind === "data-v2") {
    const start = header.repetitionBytes;
    const end = start + header.definitionBytes;
    return {
      presence: isOptional ? decodeRuns(stored.subarray(start, end), 1, rows) : undefined,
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
  return { presence: decodeRuns(bytes.subarray(4, end), 1, rows), bytes: bytes.subarray(end) };
}

async function dictionaryOf(
  { element, builder, strings }: ParquetColumn,
  { header, stored, codec }: ParquetPage,
): Promise<Float64Array> {
  const count = header.values;
  const values = await decodeValues(element, decompressed(stored, header.inflatedBytes, codec), ENCODING.plain, count);
  const cellAt = parquetCellReader(element, values, builder, strings);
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

/** Decodes a chunk's pages into the column's builder, from the row `first` on. */
export async function fillFromPages(
  column: ParquetColumn,
  pages: readonly ParquetPage[],
  first: number,
): Promise<void> {
  const { element, builder, strings } = column;
  let dictionary: Float64Array = new Float64Array(0);
  let row = first;
  for (const page of pages) {
    if (page.header.kind === "dictionary") dictionary = await dictionaryOf(column, page);
    if (page.rows === 0) continue;
    const { encoding } = page.header;
    const { presence, bytes } = partsOf(page, element.repetition_type !== "REQUIRED");
    const count = presence ? countPresent(presence) : page.rows;
    const cellAt =
      encoding === ENCODING.plainDictionary || encoding === ENCODING.rleDictionary
        ? entryReader(dictionary, bytes, count)
        : parquetCellReader(element, await decodeValues(element, bytes, encoding, count), builder, strings);
    spread(builder.values.subarray(row, row + page.rows), count < page.rows ? presence : undefined, cellAt);
    row += page.rows;
  }
}

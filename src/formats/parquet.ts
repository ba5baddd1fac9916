import type { Field } from "apache-arrow";
import { type ColumnMetaData, type FileMetaData, parquetMetadata, parquetSchema, type SchemaElement } from "hyparquet";
import { count } from "../input/phrases.js";
import { labelledBuilder } from "./arrow/fields.js";
import { decodeMessage } from "./arrow/metadata.js";
import { checkRowsToRead, finishContents, unsupportedColumnNotes, wantedVariables } from "./binary/contents.js";
import { type BinaryFile, withBinaryFile, withDecodingErrors } from "./binary/file.js";
import { textFieldDecoder } from "./binary/strings.js";
import { allowanceForCells, checkInflatedSize } from "./containers/inflation.js";
import { type ChunkedColumn, type ColumnChunk, fillColumns } from "./parquet/columns.js";
import { type ParquetColumn, readPages } from "./parquet/pages.js";
import { parquetCellType } from "./parquet/types.js";
import type { FileContents, ReadRequest } from "./reader.js";

interface RowGroup {
  readonly rows: number;
  readonly chunks: ReadonlyMap<string, ColumnMetaData>;
}

function readMetadata(file: BinaryFile): FileMetaData {
  file.require(0, 12);
  file.position = file.size - 8;
  const length = file.unsigned(4) + 8;
  if (file.accept("PARE")) throw file.fault("This Parquet file is encrypted. Export a copy that is not.");
  if (!file.accept("PAR1")) throw file.damaged("its footer is missing");
  return parquetMetadata(file.bytesAt(file.size - length, length).buffer as ArrayBuffer, { geoparquet: false });
}

/** Arrow's writers keep the table's own schema in the footer, and the labels with it. */
function arrowFields({ key_value_metadata: pairs }: FileMetaData): Map<string, Field> {
  const bytes = Buffer.from(pairs?.find(({ key }) => key === "ARROW:schema")?.value ?? "", "base64");
  try {
    const message = decodeMessage(bytes.subarray(bytes.readInt32LE(0) === -1 ? 8 : 4));
    return new Map(message.isSchema() ? message.header().fields.map((field) => [field.name, field]) : []);
  } catch {
    return new Map(); // There is none, or it has a type that apache-arrow does not know. The values need none.
  }
}

function groupsOf(file: BinaryFile, { row_groups, num_rows }: FileMetaData): RowGroup[] {
  const groups = row_groups.map(({ columns, num_rows: rows }): RowGroup => {
    if (columns.some((column) => column.file_path)) {
      throw file.fault("This Parquet file only lists other files. Join them into one, or name one of them.");
    }
    const chunks = columns.flatMap(({ meta_data: chunk }) =>
      chunk ? [[chunk.path_in_schema[0], chunk] as const] : [],
    );
    return { rows: Number(rows), chunks: new Map(chunks) };
  });
  const held = groups.reduce((total, { rows }) => total + rows, 0);
  if (held !== Number(num_rows) || groups.some(({ rows }) => rows < 0)) {
    throw file.damaged(`it states ${count(Number(num_rows), "row")} but holds ${held.toLocaleString("en-US")}`);
  }
  return groups.filter(({ rows }) => rows > 0);
}

function chunksOf(file: BinaryFile, groups: readonly RowGroup[], { name, type }: SchemaElement): ColumnChunk[] {
  let end = 0;
  return groups.map(({ rows, chunks }) => {
    const metadata = chunks.get(name);
    if (!metadata || metadata.type !== type) throw file.damaged(`a part of "${name}" is missing`);
    end += rows;
    return { metadata, first: end - rows, rows };
  });
}

/** The footer's sizes may be wrong, so the pages' own are added up, before any page is decompressed. */
function checkPageSizes(file: BinaryFile, columns: readonly ChunkedColumn[], cells: number): void {
  let inflated = 0;
  for (const { metadata, rows } of columns.flatMap(({ chunks }) => chunks)) {
    for (const { header } of readPages(file, metadata, rows)) inflated += header.inflatedBytes;
    checkInflatedSize(file.path, file.size, inflated, allowanceForCells(cells));
  }
}

async function readContents(file: BinaryFile, request: ReadRequest): Promise<FileContents> {
  const metadata = readMetadata(file);
  const strings = textFieldDecoder(file, "utf-8", request.encoding);
  const fields = arrowFields(metadata);
  const variables = parquetSchema(metadata).children.map((tree) => ({
    name: String(tree.element.name),
    element: tree.element,
    cellType: parquetCellType(tree),
  }));
  const wanted = wantedVariables(file, variables, request);
  const columns = wanted.flatMap(({ name, element, cellType }): ParquetColumn[] =>
    cellType ? [{ element, strings, builder: labelledBuilder(file, name, cellType, fields.get(name)) }] : [],
  );
  const rows = Number(metadata.num_rows);
  const groups = groupsOf(file, metadata);
  checkRowsToRead(file, rows, columns.length);
  const chunked = columns.map((column) => ({ ...column, chunks: chunksOf(file, groups, column.element) }));
  checkPageSizes(file, chunked, rows * columns.length);
  await fillColumns(file, chunked, rows, request.threads ?? 1);
  const unread = wanted.filter(({ cellType }) => !cellType).map(({ name }) => name);
  const offered = variables.filter(({ cellType }) => cellType);
  const builders = columns.map(({ builder }) => builder);
  return finishContents("Parquet", rows, offered, builders, [...unsupportedColumnNotes(unread), ...strings.notes()]);
}

/** Reads the flat columns of a Parquet file. */
export async function readParquet(request: ReadRequest): Promise<FileContents> {
  return withBinaryFile(request, "Parquet", (file) => withDecodingErrors(file, () => readContents(file, request)));
}

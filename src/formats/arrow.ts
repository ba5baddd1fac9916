import { DataType, type Field } from "apache-arrow";
import { LIMITS } from "../input/limits.js";
import { BatchLoader } from "./arrow/buffers.js";
import { arrowCellReader, arrowCellType, labelledBuilder } from "./arrow/fields.js";
import { type ArrowLayout, readArrowLayout } from "./arrow/messages.js";
import type { ColumnBuilder } from "./binary/column-builder.js";
import { checkRowsToRead, finishContents, unsupportedColumnNotes, wantedVariables } from "./binary/contents.js";
import { type BinaryFile, withBinaryFile, withDecodingErrors } from "./binary/file.js";
import { allowanceForCells, checkInflatedSize } from "./containers/inflation.js";
import type { FileContents, ReadRequest } from "./reader.js";

interface WantedColumn {
  readonly builder: ColumnBuilder;
  /** The cells of the column's dictionary, which a stream may extend or replace as it goes. */
  entries: number[];
}

/** What the wanted columns inflate to. Each buffer states its size, and is checked against it when it is read. */
function inflatedSize(
  file: BinaryFile,
  { schema, batches }: ArrowLayout,
  wanted: ReadonlyMap<Field, WantedColumn>,
): number {
  let total = 0;
  for (const batch of batches.filter(({ header }) => header.compression)) {
    const loader = (): BatchLoader => new BatchLoader(file, batch, schema.metadataVersion);
    const columns = loader();
    for (const field of schema.fields) {
      const { type } = field;
      if (!batch.dictionary) columns.nextColumn(type, wanted.has(field) ? "measure" : "skip");
      else if (wanted.has(field) && DataType.isDictionary(type) && type.id === batch.dictionary.id) {
        const entries = loader();
        entries.nextColumn(type.dictionary, "measure");
        total += entries.inflatedBytes;
      }
    }
    total += columns.inflatedBytes;
  }
  return total;
}

function fill(
  file: BinaryFile,
  { schema, batches }: ArrowLayout,
  wantedColumns: Map<Field, WantedColumn>,
  rows: number,
): void {
  let first = 0;
  for (const batch of batches) {
    const { header, dictionary } = batch;
    const loader = (): BatchLoader => new BatchLoader(file, batch, schema.metadataVersion);
    if (dictionary) {
      for (const [{ type }, column] of wantedColumns) {
        if (!DataType.isDictionary(type) || type.id !== dictionary.id) continue;
        if (!dictionary.isDelta) column.entries = [];
        if (column.entries.length + header.length > LIMITS.distinctTexts) throw column.builder.tooManyTexts();
        const cellAt = arrowCellReader(loader().nextColumn(type.dictionary, "read"), column.builder);
        for (let i = 0; i < header.length; i++) column.entries.push(cellAt(i));
      }
      continue;
    }
    const columns = loader();
    for (const field of schema.fields) {
      const column = wantedColumns.get(field);
      const data = columns.nextColumn(field.type, column ? "read" : "skip");
      if (!column) continue;
      const cellAt = arrowCellReader(data, column.builder, column.entries);
      column.builder.reserve(first + header.length, rows);
      const { values } = column.builder;
      for (let i = 0; i < data.length; i++) values[first + i] = cellAt(i);
    }
    first += header.length;
  }
}

function readContents(file: BinaryFile, request: ReadRequest): FileContents {
  const layout = readArrowLayout(file);
  const { fields } = layout.schema;
  if (layout.batches.some(({ header }) => header.length < 0)) throw file.damaged("a batch has no valid length");
  const wantedColumns = new Map<Field, WantedColumn>();
  const unread: string[] = [];
  for (const field of wantedVariables(file, fields, request)) {
    const cellType = arrowCellType(field.type);
    if (cellType)
      wantedColumns.set(field, { builder: labelledBuilder(file, field.name, cellType, field), entries: [] });
    else unread.push(field.name);
  }
  const rows = layout.batches.reduce((total, { header, dictionary }) => total + (dictionary ? 0 : header.length), 0);
  checkRowsToRead(file, rows, wantedColumns.size);
  checkInflatedSize(
    file.path,
    file.size,
    inflatedSize(file, layout, wantedColumns),
    allowanceForCells(rows * wantedColumns.size),
  );
  fill(file, layout, wantedColumns, rows);
  const builders = [...wantedColumns.values()].map(({ builder }) => builder);
  const offered = fields.filter(({ type }) => arrowCellType(type));
  return finishContents(layout.format, rows, offered, builders, [...layout.notes, ...unsupportedColumnNotes(unread)]);
}

/** Reads an Arrow IPC file or stream, compressed or not. Feather version 2 is the same format. */
export async function readArrow(request: ReadRequest): Promise<FileContents> {
  return withBinaryFile(request, "Arrow", (file) => withDecodingErrors(file, () => readContents(file, request)));
}

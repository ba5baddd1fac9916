import { DataType, type Field } from "apache-arrow";
import { LIMITS } from "../input/limits.js";
import { BatchLoader } from "./arrow/buffers.js";
import { cellReader, draftOf, holdingOf } from "./arrow/fields.js";
import { type ArrowLayout, readLayout } from "./arrow/messages.js";
import { checkRowCount, contentsOf, unreadNotes, wantedOf } from "./binary/contents.js";
import type { ColumnDraft } from "./binary/draft.js";
import { type BinaryFile, blamingFile, withBinaryFile } from "./binary/file.js";
import { checkInflatedSize } from "./containers/inflation.js";
import type { FileContents, ReadRequest } from "./reader.js";

interface Reading {
  readonly draft: ColumnDraft;
  /** The cells of the column's dictionary, which a stream may extend or replace as it goes. */
  entries: number[];
}

/** What the wanted columns inflate to. Each buffer states its size, and is held to it when it is read. */
function inflatedSize(file: BinaryFile, { schema, batches }: ArrowLayout, wanted: ReadonlyMap<Field, Reading>): number {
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

function fill(file: BinaryFile, { schema, batches }: ArrowLayout, readings: Map<Field, Reading>, rows: number): void {
  let first = 0;
  for (const batch of batches) {
    const { header, dictionary } = batch;
    const loader = (): BatchLoader => new BatchLoader(file, batch, schema.metadataVersion);
    if (dictionary) {
      for (const [{ type }, reading] of readings) {
        if (!DataType.isDictionary(type) || type.id !== dictionary.id) continue;
        if (!dictionary.isDelta) reading.entries = [];
        if (reading.entries.length + header.length > LIMITS.distinctTexts) throw reading.draft.tooManyTexts();
        const cellAt = cellReader(loader().nextColumn(type.dictionary, "read"), reading.draft);
        for (let i = 0; i < header.length; i++) reading.entries.push(cellAt(i));
      }
      continue;
    }
    const columns = loader();
    for (const field of schema.fields) {
      const reading = readings.get(field);
      const data = columns.nextColumn(field.type, reading ? "read" : "skip");
      if (!reading) continue;
      const cellAt = cellReader(data, reading.draft, reading.entries);
      reading.draft.reserve(first + header.length, rows);
      const { values } = reading.draft;
      for (let i = 0; i < data.length; i++) values[first + i] = cellAt(i);
    }
    first += header.length;
  }
}

function readContents(file: BinaryFile, request: ReadRequest): FileContents {
  const layout = readLayout(file);
  const { fields } = layout.schema;
  if (layout.batches.some(({ header }) => header.length < 0)) throw file.damaged("a batch has no valid length");
  const readings = new Map<Field, Reading>();
  const unread: string[] = [];
  for (const field of wantedOf(file, fields, request)) {
    const holds = holdingOf(field.type);
    if (holds) readings.set(field, { draft: draftOf(file, field.name, holds, field), entries: [] });
    else unread.push(field.name);
  }
  const rows = layout.batches.reduce((total, { header, dictionary }) => total + (dictionary ? 0 : header.length), 0);
  checkRowCount(file, rows, readings.size);
  checkInflatedSize(file.path, file.size, inflatedSize(file, layout, readings), LIMITS.columnarAllowance);
  fill(file, layout, readings, rows);
  const drafts = [...readings.values()].map(({ draft }) => draft);
  const offered = fields.filter(({ type }) => holdingOf(type));
  return contentsOf(layout.format, rows, offered, drafts, [...layout.notes, ...unreadNotes(unread)]);
}

/** Reads an Arrow IPC file or stream, compressed or not. Feather version 2 is the same format. */
export async function readArrow(request: ReadRequest): Promise<FileContents> {
  return withBinaryFile(request, "Arrow", (file) => blamingFile(file, () => readContents(file, request)));
}

// Fills whole columns. In a large file, the pool's workers read columns of numbers into shared memory.
import { setTimeout } from "node:timers/promises";
import type { ColumnMetaData, SchemaElement } from "hyparquet";
import { type ChunkRunner, type ChunkTask, openSession } from "../../parallel/session.js";
import { sharedDoubles } from "../../parallel/threads.js";
import { ColumnBuilder } from "../binary/column-builder.js";
import { BinaryFile } from "../binary/file.js";
import { textFieldDecoder } from "../binary/strings.js";
import { READING } from "../reader.js";
import { fillFromPages, fillFromPlainPages, type ParquetColumn, readPages } from "./pages.js";
import { isStoredAsNumbers } from "./values.js";

/** A column's part of one row group, which begins at the row `first`. */
export interface ColumnChunk {
  readonly metadata: ColumnMetaData;
  readonly first: number;
  readonly rows: number;
}

export interface ChunkedColumn extends ParquetColumn {
  readonly chunks: readonly ColumnChunk[];
}

interface NumberColumns {
  /** The threads of a process have its descriptors in common, and each read names its own position. */
  readonly file: Pick<BinaryFile, "path" | "format" | "size" | "descriptor">;
  readonly columns: readonly {
    readonly element: SchemaElement;
    readonly chunks: readonly ColumnChunk[];
    readonly values: Float64Array;
  }[];
}

/** Fewer cells are read before a worker has started. */
export const THREADS_FROM = { cells: 4_000_000 } as const;

/** Says whether it could read the column. One with a rare encoding, or with integers that are kept as text, it cannot. */
function numberColumnReader({ file: open, columns }: NumberColumns): ChunkRunner<undefined, boolean> {
  const file = new BinaryFile(open.path, open.format, open.size, open.descriptor);
  const strings = textFieldDecoder(file, "utf-8", undefined);
  return (n) => {
    const { element, chunks, values } = columns[n];
    const builder = new ColumnBuilder(file, element.name, "number");
    builder.values = values;
    return chunks.every(
      ({ metadata, first, rows }) =>
        fillFromPlainPages({ element, builder, strings }, readPages(file, metadata, rows), first) && !builder.hasTexts,
    );
  };
}

export const task: ChunkTask<NumberColumns, undefined, boolean> = {
  module: "formats/parquet/columns.js",
  open: async (input) => numberColumnReader(input),
};

export async function fillColumns(
  file: BinaryFile,
  columns: readonly ChunkedColumn[],
  rows: number,
  threads: number,
): Promise<void> {
  let done = 0;
  function advance(cells: number): void {
    done += cells;
    file.onProgress?.({ task: READING, done, total: rows * columns.length });
  }
  async function fillHere(own: readonly ChunkedColumn[]): Promise<void> {
    for (const column of own) {
      column.builder.reserve(rows);
      for (const chunk of column.chunks) {
        await fillFromPages(column, readPages(file, chunk.metadata, chunk.rows), chunk.first);
        advance(chunk.rows);
      }
    }
  }
  advance(0);
  const numeric = columns.filter(({ element }) => isStoredAsNumbers(element));
  if (threads < 2 || rows * numeric.length < THREADS_FROM.cells) return fillHere(columns);

  for (const { builder } of numeric) builder.values = sharedDoubles(rows);
  const { path, format, size, descriptor } = file;
  const input: NumberColumns = {
    file: { path, format, size, descriptor },
    columns: numeric.map(({ element, chunks, builder }) => ({ element, chunks, values: builder.values })),
  };
  const session = openSession(task, {
    local: numberColumnReader(input),
    input: () => input,
    threads: Math.min(threads, numeric.length + 1),
    longChunks: true,
  });
  const unread = new Set(numeric);
  function take(isRead: boolean, n: number): void {
    if (isRead && unread.delete(numeric[n])) advance(rows);
  }
  const stop = new AbortController();
  try {
    // Texts get their codes on this thread, meanwhile.
    await Promise.all([
      session.run(undefined, numeric.length, take, stop.signal),
      fillHere(columns.filter((column) => !numeric.includes(column))),
    ]);
  } finally {
    stop.abort();
    session.close();
  }
  // A port closes only as the event loop turns. Until then the workers would keep the columns from being freed.
  await setTimeout(1);
  await fillHere([...unread]);
}

// Stata, SPSS and SAS store row after row, each column at a fixed place in the row.

import { READING } from "../reader.js";
import type { ColumnBuilder } from "./column-builder.js";
import { checkRowCount, checkRowsToRead } from "./contents.js";
import { type BinaryFile, viewOf } from "./file.js";

/** Small enough to stay in cache while each column is picked out of it. */
const BLOCK_BYTES = 2 ** 18;

export interface RowField {
  readonly builder: ColumnBuilder;
  /** From the start of the row. */
  readonly offset: number;
  readonly cellAt: (view: DataView, at: number, block: Buffer) => number;
}

/** The size of a block of whole rows. */
export function blockBytes(rowBytes: number): number {
  return Math.ceil(BLOCK_BYTES / rowBytes) * rowBytes;
}

/**
 * Fills the fields' columns from blocks of whole rows, and counts the rows. Memory grows only as rows arrive, and
 * blocks that go past `expectedRows` are counted but not kept.
 */
export function fillFromBlocks(
  file: BinaryFile,
  blocks: Iterable<Buffer>,
  rowBytes: number,
  fields: readonly RowField[],
  expectedRows: number,
): number {
  checkRowsToRead(file, expectedRows, fields.length);
  let first = 0;
  for (const block of blocks) {
    const end = first + block.length / rowBytes;
    if (!Number.isInteger(end)) throw file.damaged("it ends in the middle of a row");
    checkRowCount(file, end, fields.length);
    const view = viewOf(block);
    for (const { builder, offset, cellAt } of end <= expectedRows ? fields : []) {
      builder.reserve(end, expectedRows);
      const { values } = builder;
      for (let row = first, at = offset; row < end; row++, at += rowBytes) values[row] = cellAt(view, at, block);
    }
    first = end;
    file.onProgress?.({ task: READING, done: end, total: expectedRows });
  }
  return first;
}

/** Fills the fields' builders from uncompressed rows that begin at `start`. */
export function fillFromRows(
  file: BinaryFile,
  start: number,
  rows: number,
  rowBytes: number,
  fields: readonly RowField[],
): void {
  file.require(start, rows * rowBytes);
  checkRowsToRead(file, rows, fields.length);
  if (fields.length === 0) return;
  for (const { builder } of fields) builder.reserve(rows);
  fillFromBlocks(file, file.pieces(start, start + rows * rowBytes, blockBytes(rowBytes)), rowBytes, fields, rows);
}

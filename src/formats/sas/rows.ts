import type { BinaryFile } from "../binary/file.js";
import { blockBytes } from "../binary/rows.js";
import { decodeRdc, decodeRle } from "./compression.js";
import type { SasHeader } from "./header.js";
import type { SasMetadata } from "./metadata.js";
import { type SasPage, sasPages, subheadersOf } from "./pages.js";

/** Rows begin at a multiple of 8 bytes, except in those files of Stat/Transfer that have no padding there. */
function firstRowAt({ listEnd }: SasPage, bytes: Buffer, { isFromStatTransfer }: SasHeader): number {
  if (listEnd % 8 === 0) return listEnd;
  const isPadding = ["00000000", "20202020"].includes(bytes.toString("hex", listEnd, listEnd + 4));
  return isPadding || !isFromStatTransfer ? listEnd + 4 : listEnd;
}

/** The runs of a page's plain rows that are not deleted. */
function* plainRows(
  file: BinaryFile,
  header: SasHeader,
  page: SasPage,
  bytes: Buffer,
  rowBytes: number,
): Generator<Buffer> {
  const { rows, gapBeforeDeletionMap: gap } = page;
  const start = firstRowAt(page, bytes, header);
  const map = start + rows * rowBytes + (gap ?? 0);
  if (map + (gap === undefined ? 0 : Math.ceil(rows / 8)) > bytes.length) {
    throw file.damaged(`page ${page.index + 1} states more rows than it can hold`);
  }
  let from = 0;
  for (let row = gap === undefined ? rows : 0; row <= rows; row++) {
    if (row < rows && !(bytes[map + (row >> 3)] & (0x80 >> (row & 7)))) continue;
    if (row > from) yield bytes.subarray(start + from * rowBytes, start + row * rowBytes);
    from = row + 1;
  }
}

/** The file's rows, decompressed, in blocks that overwrite one another. `counts.moved` counts those out of their order. */
export function* sasRowBlocks(
  file: BinaryFile,
  header: SasHeader,
  { rows, rowBytes, compression, subheaderIds }: SasMetadata,
  counts: { moved: number },
): Generator<Buffer> {
  const decode = compression === "RDC" ? decodeRdc : decodeRle;
  const bytes = Buffer.alloc(header.pageBytes);
  const block = Buffer.alloc(blockBytes(rowBytes));
  let decoded = 0;
  for (const page of sasPages(file, header)) {
    if (page.subheaders + page.rows === 0) continue;
    file.bytesAt(page.start, bytes.length, bytes);
    let filled = 0;
    for (const { id, bytes: stored, isCompressed, isMoved, mayBeRow } of subheadersOf(file, header, page, bytes)) {
      const isRow = isCompressed || (mayBeRow && stored.length === rowBytes && !subheaderIds.has(id));
      if (!isRow) continue;
      if (++decoded > rows) throw file.damaged("it holds more rows than it states");
      if (!isCompressed) block.set(stored, filled);
      else if (!decode(stored, block.subarray(filled, filled + rowBytes))) {
        throw file.damaged(`a row on page ${page.index + 1} cannot be decompressed`);
      }
      if (isMoved) counts.moved++;
      filled = (filled + rowBytes) % block.length;
      if (filled === 0) yield block;
    }
    if (filled > 0) yield block.subarray(0, filled);
    if (page.rows > 0) yield* plainRows(file, header, page, bytes, rowBytes);
  }
}

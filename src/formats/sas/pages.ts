// A page holds subheaders, or plain rows, or both. A subheader is a piece of metadata, or one row of a compressed file.
import { type BinaryFile, unsignedAt } from "../binary/file.js";
import type { SasHeader } from "./header.js";

export interface SasPage {
  readonly index: number;
  /** Where it begins in the file. */
  readonly start: number;
  /** "amended" pages hold metadata that was changed later. "index" pages only list the rows of other pages. */
  readonly kind: "subheaders" | "rows" | "mixed" | "amended" | "index";
  readonly subheaders: number;
  /** Plain rows, those that are deleted included. */
  readonly rows: number;
  /** Where the list of subheaders ends, from the page's start. */
  readonly listEnd: number;
  /** If some rows are deleted: how far after the rows a map of them begins, with one bit for each row. */
  readonly gapBeforeDeletionMap?: number;
}

export interface Subheader {
  /** Unique within the file. */
  readonly id: number;
  readonly bytes: Buffer;
  readonly isCompressed: boolean;
  /** False of some metadata. The rest cannot be told from a row by the list of subheaders. */
  readonly mayBeRow: boolean;
  /** A row that grew in an update, and was moved to a page that had room. */
  readonly isMoved: boolean;
}

const HAS_DELETED_ROWS = 0x80;
/** The bits of a subheader's state. A void one is deleted, or only points to where its row was moved. */
const [VOID, MOVED, COMPRESSED] = [1, 2, 4];

function kindOf(type: number): SasPage["kind"] {
  const layout = type & 0x0f00;
  if (layout === 0x0100) return "rows";
  if (type & 0x9000) return "index";
  return layout === 0x0200 ? "mixed" : layout === 0x0400 ? "amended" : "subheaders";
}

export function* sasPages(file: BinaryFile, header: SasHeader): Generator<SasPage> {
  const { wordBytes, headerBytes, pageBytes } = header;
  const bytes = Buffer.alloc(4 * wordBytes + 8);
  const unsigned = (at: number, length: number): number => unsignedAt(bytes, at, length, file.littleEndian);
  for (let index = 0; index < header.pages; index++) {
    const start = headerBytes + index * pageBytes;
    file.bytesAt(start, bytes.length, bytes);
    const [type, blocks, listed] = [0, 2, 4].map((at) => unsigned(4 * wordBytes + at, 2));
    const kind = kindOf(type);
    const subheaders = kind === "rows" || kind === "index" ? 0 : listed;
    const rows = kind === "rows" || kind === "mixed" ? blocks - subheaders : 0;
    const listEnd = bytes.length + 3 * wordBytes * subheaders;
    if (rows < 0 || listEnd > pageBytes) throw file.damaged(`page ${index + 1} states more than it can hold`);
    const gapBeforeDeletionMap = type & HAS_DELETED_ROWS ? unsigned(3 * wordBytes, wordBytes) : undefined;
    yield { index, start, kind, subheaders, rows, listEnd, gapBeforeDeletionMap };
  }
}

/** The subheaders that are not void. `bytes` is the whole page, and theirs are parts of it. */
export function subheadersOf(file: BinaryFile, { wordBytes }: SasHeader, page: SasPage, bytes: Buffer): Subheader[] {
  const found: Subheader[] = [];
  for (let i = 0, at = 4 * wordBytes + 8; i < page.subheaders; i++, at += 3 * wordBytes) {
    const start = unsignedAt(bytes, at, wordBytes, file.littleEndian);
    const length = unsignedAt(bytes, at + wordBytes, wordBytes, file.littleEndian);
    const state = bytes[at + 2 * wordBytes];
    if (length === 0 || state & VOID) continue;
    if (start < page.listEnd || start + length > bytes.length) {
      throw file.damaged(`a part of page ${page.index + 1} lies outside it`);
    }
    found.push({
      id: page.index * 2 ** 16 + i,
      bytes: bytes.subarray(start, start + length),
      isCompressed: (state & COMPRESSED) !== 0,
      mayBeRow: bytes[at + 2 * wordBytes + 1] !== 0,
      isMoved: (state & MOVED) !== 0,
    });
  }
  return found;
}

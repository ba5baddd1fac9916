// Text that is stored plainly, as ids are: each value is its length and its bytes. No object is made for a value.
import type { ColumnBuilder } from "../binary/column-builder.js";
import { viewOf } from "../binary/file.js";
import type { TextFieldDecoder } from "../binary/strings.js";

function isRepeated(view: DataView, earlier: number, start: number, length: number): boolean {
  let left = length;
  for (; left >= 4; left -= 4)
    if (view.getInt32(earlier + left - 4, true) !== view.getInt32(start + left - 4, true)) return false;
  for (; left > 0; left--) if (view.getUint8(earlier + left - 1) !== view.getUint8(start + left - 1)) return false;
  return true;
}

/** The cells of a page's `count` texts. */
export function plainTextCells(
  page: Uint8Array,
  count: number,
  builder: ColumnBuilder,
  strings: TextFieldDecoder,
): Float64Array {
  if (!(4 * count <= page.length)) throw new Error("a page has fewer values than it states");
  const bytes = Buffer.from(page.buffer, page.byteOffset, page.length);
  const view = viewOf(page);
  const cells = new Float64Array(count);
  let [start, length] = [0, 0];
  for (let i = 0; i < count; i++) {
    const earlier = start;
    const earlierLength = length;
    length = view.getUint32(earlier + earlierLength, true);
    start = earlier + earlierLength + 4;
    const end = start + length;
    if (end > bytes.length) throw new Error("a page has fewer values than it states");
    // A household's id repeats in consecutive rows.
    if (i > 0 && length === earlierLength && isRepeated(view, earlier, start, length)) cells[i] = cells[i - 1];
    else cells[i] = builder.textAt(bytes, start, end, strings);
  }
  return cells;
}

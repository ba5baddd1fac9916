// Arrow's metadata are FlatBuffers. apache-arrow does not verify them, and one wrong length makes it build billions
// of fields. So every list is first checked against the bytes that there are.
import { Message, MessageHeader } from "apache-arrow";
import { Footer } from "apache-arrow/ipc/metadata/file";
import { viewOf } from "../binary/file.js";

/** What a table holds, by slot: a list of items of so many bytes, a list of tables, or a table. */
interface Shape {
  [slot: number]: number | readonly [Shape] | { readonly table: Shape };
}

const PAIR: Shape = { 0: 1, 1: 1 };
const FIELD: Shape = { 0: 1, 6: [PAIR] };
FIELD[5] = [FIELD];
const SCHEMA: Shape = { 1: [FIELD], 2: [PAIR] };
const RECORD_BATCH: Shape = { 1: 16, 2: 16, 4: 8 };
const FOOTER: Shape = { 1: { table: SCHEMA }, 2: 24, 3: 24, 4: [PAIR] };
const HEADERS: Readonly<Record<number, Shape>> = {
  [MessageHeader.Schema]: SCHEMA,
  [MessageHeader.RecordBatch]: RECORD_BATCH,
  [MessageHeader.DictionaryBatch]: { 1: { table: RECORD_BATCH } },
};

const follow = (view: DataView, at: number): number => at + view.getUint32(at, true);

/** Where a table's slot stands, or 0 if it is empty. */
function slotAt(view: DataView, table: number, slot: number): number {
  const index = table - view.getInt32(table, true);
  const offset = 4 + 2 * slot < view.getInt16(index, true) ? view.getInt16(index + 4 + 2 * slot, true) : 0;
  return offset && table + offset;
}

function verify(view: DataView, root: Shape): void {
  // Writers may share a text among fields, so bytes may be visited again. The allowance stops circular offsets.
  let allowance = 100 * view.byteLength;
  function visit(table: number, shape: Shape): void {
    for (const [slot, content] of Object.entries(shape)) {
      const at = slotAt(view, table, Number(slot));
      if (at === 0) continue;
      const start = follow(view, at);
      if (typeof content === "object" && "table" in content) {
        visit(start, content.table);
        continue;
      }
      const bytes = view.getUint32(start, true) * (typeof content === "number" ? content : 4);
      allowance -= typeof content === "number" ? bytes : 100 * bytes;
      if (start + 4 + bytes > view.byteLength || allowance < 0) throw new Error("its metadata are invalid");
      if (typeof content === "number") continue;
      for (let item = start + 4; item < start + 4 + bytes; item += 4) visit(follow(view, item), content[0]);
    }
  }
  visit(follow(view, 0), root);
}

export function decodeMessage(bytes: Uint8Array): Message {
  const view = viewOf(bytes);
  const header = HEADERS[bytes[slotAt(view, follow(view, 0), 1) || -1]];
  if (!header) throw new Error("it has a message of an unknown kind");
  verify(view, { 2: { table: header }, 4: [PAIR] });
  return Message.decode(bytes);
}

export function decodeFooter(bytes: Uint8Array): Footer {
  verify(viewOf(bytes), FOOTER);
  return Footer.decode(bytes);
}

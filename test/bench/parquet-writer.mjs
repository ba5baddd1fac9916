// Just enough Parquet for the benchmark: one row group of required doubles, in plain, uncompressed pages.
import { writeFileSync } from "node:fs";

const PAGE_ROWS = 131_072;

// Thrift's compact protocol. A value is its type and its bytes.
const varint = (n) => (n < 128 ? [n] : [128 + (n % 128), ...varint(Math.floor(n / 128))]);
const i32 = (n) => ({ type: 5, bytes: varint(2 * n) });
const i64 = (n) => ({ type: 6, bytes: varint(2 * n) });
const text = (name) => ({ type: 8, bytes: [...varint(name.length), ...Buffer.from(name)] });
const list = (items) => ({
  type: 9,
  bytes: [0xf0 + items[0].type, ...varint(items.length), ...items.flatMap(({ bytes }) => bytes)],
});
const struct = (fields) => ({
  type: 12,
  bytes: [...Object.entries(fields).flatMap(([id, { type, bytes }]) => [type, ...varint(2 * id), ...bytes]), 0],
});
const [DOUBLE, REQUIRED, PLAIN, RLE, UNCOMPRESSED, DATA_PAGE] = [5, 0, 0, 3, 0, 0].map(i32);

export function writeParquet(path, columns) {
  const magic = Buffer.from("PAR1");
  const parts = [magic];
  const written = () => parts.reduce((sum, part) => sum + part.length, 0);
  const rows = i64(Object.values(columns)[0].length);
  const chunks = Object.entries(columns).map(([name, values]) => {
    const start = written();
    for (let from = 0; from < values.length; from += PAGE_ROWS) {
      const length = Math.min(PAGE_ROWS, values.length - from);
      const layout = struct({ 1: i32(length), 2: PLAIN, 3: RLE, 4: RLE });
      const header = struct({ 1: DATA_PAGE, 2: i32(8 * length), 3: i32(8 * length), 5: layout });
      parts.push(Buffer.from(header.bytes), Buffer.from(values.buffer, 8 * from, 8 * length));
    }
    const size = i64(written() - start);
    const where = { 5: rows, 6: size, 7: size, 9: i64(start) };
    const what = { 1: DOUBLE, 2: list([PLAIN]), 3: list([text(name)]), 4: UNCOMPRESSED };
    return struct({ 2: i64(start), 3: struct({ ...what, ...where }) });
  });
  const fields = Object.keys(columns).map((name) => struct({ 1: DOUBLE, 3: REQUIRED, 4: text(name) }));
  const schema = list([struct({ 4: text("schema"), 5: i32(fields.length) }), ...fields]);
  const group = struct({ 1: list(chunks), 2: i64(written()), 3: rows });
  const footer = Buffer.from(struct({ 1: i32(1), 2: schema, 3: rows, 4: list([group]) }).bytes);
  writeFileSync(path, Buffer.concat([...parts, footer, Buffer.from(Uint32Array.of(footer.length).buffer), magic]));
}

// Writes .sas7bdat files in every layout. Nothing free but SAS itself writes most of them.

const PAGE = 1024;
const MAGIC = "000000000000000000000000c2ea8160b31411cfbd92080009c7318c181f1011";

function runAt(row, at, most) {
  let length = 1;
  while (length < most && row[at + length] === row[at]) length++;
  return length;
}

function rle(row) {
  const out = [];
  for (let at = 0; at < row.length; ) {
    const run = runAt(row, at, 4000);
    const filler = [0x40, 0x20, 0].indexOf(row[at]);
    if (run < 3) out.push(0x80 + run - 1, ...row.subarray(at, at + run));
    else if (run < 18) out.push(...(filler < 0 ? [0xc0 + run - 3, row[at]] : [0xd0 + 16 * filler + run - 2]));
    else if (filler < 0) out.push(0x40 + ((run - 18) >> 8), (run - 18) & 255, row[at]);
    else out.push(0x50 + 16 * filler + ((run - 17) >> 8), (run - 17) & 255);
    at += run;
  }
  return Buffer.from(out);
}

function rdc(row) {
  const items = [];
  for (let at = 0; at < row.length; ) {
    const run = runAt(row, at, 4000);
    let [distance, same] = [0, 0];
    for (let back = 3; back <= at; back++) {
      let length = 0;
      while (length < 271 && at + length < row.length && length < back && row[at + length] === row[at + length - back])
        length++;
      if (length > same) [distance, same] = [back - 3, length];
    }
    if (run >= 19) items.push([0x10 + ((run - 19) & 15), (run - 19) >> 4, row[at]]);
    else if (run >= 3) items.push([run - 3, row[at]]);
    else if (same >= 16) items.push([0x20 + (distance & 15), distance >> 4, same - 16]);
    else if (same >= 3) items.push([16 * same + (distance & 15), distance >> 4]);
    else items.push([row[at]]);
    at += run >= 3 ? run : same >= 3 ? same : 1;
  }
  const out = [];
  for (let i = 0; i < items.length; i += 16) {
    const group = items.slice(i, i + 16);
    const control = group.reduce((bits, item, k) => bits | (item.length > 1 ? 0x8000 >> k : 0), 0);
    out.push(control >> 8, control & 255, ...group.flat());
  }
  return Buffer.from(out);
}

/**
 * `columns` are `{ name, width, label, cells }`. A number's cell may be the letter of a special missing value.
 * `deleted` and `moved` list rows. With `amended`, the labels stand on a last page.
 */
export function sasFileOf(columns, options = {}) {
  const { word = 8, little = true, compression, deleted = [], moved = [], amended, encoding = 20 } = options;
  const put = (bytes, at, value, length = word) => {
    for (let i = 0; i < length; i++)
      bytes[at + (little ? i : length - 1 - i)] = Number(BigInt.asUintN(8, BigInt(value) >> BigInt(8 * i)));
  };
  const subheader = (signature, length) => {
    const bytes = Buffer.alloc(length);
    if (signature > 0) put(bytes, 0, signature, 4);
    else put(bytes, 0, signature);
    return bytes;
  };
  const isText = ({ cells }) => Buffer.isBuffer(cells[0]);
  const cellBytes = (column, cell) => {
    if (isText(column)) return Buffer.concat([cell, Buffer.alloc(column.width - cell.length, " ")]);
    const bytes = Buffer.alloc(8);
    if (typeof cell === "number") bytes.writeDoubleBE(cell);
    else bytes.set([0xff, 0xff, ~(cell === "_" ? 0 : cell === "." ? 1 : cell.charCodeAt(0) - 63) & 255]);
    return little ? bytes.subarray(0, column.width).reverse() : bytes.subarray(0, column.width);
  };
  const rows = columns[0].cells.map((_, i) =>
    Buffer.concat(columns.map((column) => cellBytes(column, column.cells[i]))),
  );
  const rowBytes = columns.reduce((total, { width }) => total + width, 0);

  const texts = [
    `${" ".repeat(12)}${{ RLE: "SASYZCRL", RDC: "SASYZCR2" }[compression] ?? " ".repeat(8)}`,
    " ".repeat(8),
  ];
  const refer = (bytes, at, text, block = 0) => {
    for (const [k, value] of [block, texts[block].length, text.length].entries()) put(bytes, at + 2 * k, value, 2);
    texts[block] += text.padEnd(4 * Math.ceil(text.length / 4));
  };
  const [sizes, count] = [subheader(0xf7f7f7f7, word === 8 ? 808 : 480), subheader(0xf6f6f6f6, 3 * word)];
  const names = subheader(-1, 2 * word + 12 + 8 * columns.length);
  const places = subheader(-4, 2 * word + 12 + (word + 8) * columns.length);
  const withRemainder = (bytes) => {
    put(bytes, word, bytes.length - 4 - 2 * word, 2);
    return bytes;
  };
  let offset = 0;
  const formats = columns.map((column, j) => {
    refer(names, word + 8 + 8 * j, column.name);
    const at = word + 8 + j * (word + 8);
    put(places, at, offset);
    put(places, at + word, column.width, 4);
    places[at + word + 6] = isText(column) ? 2 : 1;
    offset += column.width;
    const format = subheader(-1026, 3 * word + 40);
    if (column.label) refer(format, 3 * word + 28, column.label, amended ? 1 : 0);
    return format;
  });
  const textBlock = (text) => {
    const bytes = subheader(-3, 2 * word + 4 + text.length);
    bytes.write(text, word, "latin1");
    return withRemainder(bytes);
  };
  for (const [k, value] of [
    [5, rowBytes],
    [6, rows.length],
    [7, deleted.length],
    [9, columns.length],
  ])
    put(sizes, k * word, value);
  put(count, word, columns.length);
  if (compression) for (const [k, value] of [0, 12, 8].entries()) put(sizes, sizes.length - 118 + 2 * k, value, 2);

  const head = 4 * word + 8;
  const pages = [];
  const newPage = (type) => pages[pages.push({ type, bytes: Buffer.alloc(PAGE), listed: 0, rows: 0, free: PAGE }) - 1];
  const listEnd = (page) => head + 3 * word * page.listed;
  function add(bytes, state = 0, mayBeRow = 0) {
    let page = pages.at(-1);
    if (!page || listEnd(page) + 3 * word + bytes.length > page.free) page = newPage(0);
    page.free -= bytes.length;
    page.bytes.set(bytes, page.free);
    put(page.bytes, listEnd(page), page.free);
    put(page.bytes, listEnd(page) + word, bytes.length);
    page.bytes.set([state, mayBeRow], listEnd(page) + 2 * word);
    page.listed++;
  }
  add(sizes);
  add(count);
  for (const bytes of [textBlock(texts[0]), withRemainder(names), withRemainder(places), ...formats]) add(bytes, 0, 1);

  if (compression) {
    const addRow = (row, flags) => {
      const packed = (compression === "RLE" ? rle : rdc)(row);
      add(...(packed.length < row.length ? [packed, 4 + flags, 1] : [row, flags, 1]));
    };
    for (const [i, row] of rows.entries()) addRow(row, moved.includes(i) ? 3 : Number(deleted.includes(i)));
    for (const i of moved) addRow(rows[i], 2);
  } else {
    for (let [page, first] = [pages.at(-1), 0]; ; page = newPage(0x100)) {
      const start = 8 * Math.ceil(listEnd(page) / 8);
      const own = rows.slice(first, first + Math.max(0, Math.floor((page.free - start - 8) / (rowBytes + 1 / 8))));
      page.type ||= 0x200;
      page.rows = own.length;
      if (page.type === 0x200)
        put(page === pages[0] ? page.bytes : pages[0].bytes, PAGE - sizes.length + 15 * word, own.length);
      page.bytes.set(Buffer.concat(own), start);
      const map = page.free - Math.ceil(own.length / 8);
      put(page.bytes, 3 * word, Math.max(0, map - start - own.length * rowBytes));
      for (const row of deleted.map((i) => i - first).filter((i) => i >= 0 && i < own.length)) {
        page.type |= 0x80;
        page.bytes[map + (row >> 3)] |= 0x80 >> (row & 7);
      }
      first += own.length;
      if (first === rows.length) break;
    }
  }
  if (amended) {
    newPage(0x400);
    add(textBlock(texts[1]), 0, 1);
  }

  const header = Buffer.alloc(PAGE);
  header.write(MAGIC, "hex");
  const shift = word === 8 ? 4 : 0;
  header[32] = header[35] = word === 8 ? 0x33 : 0x22;
  header[37] = Number(little);
  header[70] = encoding;
  put(header, 196 + shift, PAGE, 4);
  put(header, 200 + shift, PAGE, 4);
  put(header, 204 + shift, pages.length);
  header.write("9.0401M6", 216 + 2 * shift);
  for (const { bytes, type, listed, rows } of pages) {
    for (const [k, value] of [type, listed + rows, listed].entries()) put(bytes, 4 * word + 2 * k, value, 2);
  }
  return Buffer.concat([header, ...pages.map(({ bytes }) => bytes)]);
}

const ROWS = Array.from({ length: 40 }, (_, i) => i);
const NOTES = [
  "Umeå",
  "",
  "@@@@@ ===========================",
  "one two three four, one two three four",
  "x".repeat(60),
];

export const SAS_COLUMNS = [
  { name: "wage", width: 8, label: "Hourly wage", cells: ROWS.map((i) => [i / 7, ".", "A", "_", "Z", -i - 1][i % 6]) },
  { name: "hours", width: 3, cells: ROWS.map((i) => (i % 9 ? 40 * i : ".")) },
  { name: "id", width: 6, label: "Household", cells: ROWS.map((i) => 1e9 + i) },
  { name: "note", width: 60, cells: ROWS.map((i) => Buffer.from(NOTES[i % 5])) },
];

export const SAS_LAYOUTS = [4, 8].flatMap((word) =>
  [true, false].flatMap((little) => [undefined, "RLE", "RDC"].map((compression) => ({ word, little, compression }))),
);

/** The cells that a reader should give, by column. */
export const sasCellsOf = (columns, without = []) =>
  columns.map(({ cells }) =>
    cells.flatMap((cell, i) =>
      without.includes(i) ? [] : typeof cell === "string" ? null : Buffer.isBuffer(cell) ? String(cell) || null : cell,
    ),
  );

import { expect, test } from "vitest";
import { decodeRdc, decodeRle } from "../../src/formats/sas/compression.js";
import { cellsOf, readBytes } from "./binary-reading.js";
import { SAS_COLUMNS, SAS_LAYOUTS, sasCellsOf, sasFileOf } from "./sas-writer.mjs";

const read = (columns, options, request?) => readBytes("survey.sas7bdat", sasFileOf(columns, options), request);

test.each(SAS_LAYOUTS)("%o gives its values, without deleted rows and with amended labels", async (layout) => {
  expect((await read(SAS_COLUMNS, layout)).columns.map(cellsOf)).toEqual(sasCellsOf(SAS_COLUMNS));
  const deleted = [0, 1, 9, 17, 18, 39];
  const { columns, notes } = await read(SAS_COLUMNS, { ...layout, deleted, amended: true });
  expect(columns.map(cellsOf)).toEqual(sasCellsOf(SAS_COLUMNS, deleted));
  expect(columns.map(({ label }) => label)).toEqual(["Hourly wage", undefined, "Household", undefined]);
  expect(notes).toEqual(["Left out 6 rows that SAS has marked as deleted."]);
});

test("a row that SAS has moved is read once, with a note", async () => {
  const { columns, notes } = await read(SAS_COLUMNS, { compression: "RLE", moved: [3] });
  const [, , ids] = sasCellsOf(SAS_COLUMNS, [3]);
  expect(cellsOf(columns[2])).toEqual([...ids, 1e9 + 3]);
  expect(notes[0]).toContain("moved 1 row");
});

test("an uncompressed row in a compressed file may begin like metadata", async () => {
  const wage = Buffer.from("fdffffff12345640", "hex").readDoubleLE();
  const { columns } = await read([{ name: "wage", width: 8, cells: [wage, 0] }], { word: 4, compression: "RDC" });
  expect(cellsOf(columns[0])).toEqual([wage, 0]);
});

test("text is decoded as the file states, or else as the schema does", async () => {
  const columns = [{ name: "town", width: 4, cells: [Buffer.from("a3f3649f", "hex")] }];
  expect((await read(columns, { encoding: 60 })).columns[0].texts).toEqual(["Łódź"]);
  for (const encoding of [0, 99]) {
    expect((await read(columns, { encoding }, { encoding: "cp1250" })).columns[0].texts).toEqual(["Łódź"]);
  }
  await expect(read(columns, { encoding: 99 })).rejects.toThrow("Set encoding in the schema");
});

test("a count of rows that the pages do not bear out is refused", async () => {
  for (const compression of [undefined, "RLE"]) {
    for (const stated of [39, 41]) {
      const bytes = sasFileOf(SAS_COLUMNS, { compression });
      bytes[bytes.indexOf("f7f7f7f7", "hex") + 48] = stated;
      await expect(readBytes("survey.sas7bdat", bytes)).rejects.toThrow(/truncated or corrupt: it (states|holds)/);
    }
  }
});

test.each([
  ["0001", 65],
  ["0102", 322],
  ["1003", 4163],
  ["25", 101],
  ["9f", 32],
  ["b0", 49],
])("RLE's command %s copies %i bytes", (command, length) => {
  const [bytes, row] = [Buffer.alloc(length, "abc"), Buffer.alloc(length)];
  expect(decodeRle(Buffer.concat([Buffer.from(command, "hex"), bytes]), row)).toBe(true);
  expect(row.equals(bytes)).toBe(true);
});

test("a compressed row that is too short, too long or refers to bytes before itself is refused", () => {
  const decodes = (decode, hex) => decode(Buffer.from(hex, "hex"), Buffer.alloc(4));
  expect(["f2", "f1", "f3", "830102", "c1"].map((hex) => decodes(decodeRle, hex))).toEqual([
    true,
    false,
    false,
    false,
    false,
  ]);
  expect(["80000107", "80000007", "80004000", "800001"].map((hex) => decodes(decodeRdc, hex))).toEqual([
    true,
    false,
    false,
    false,
  ]);
});

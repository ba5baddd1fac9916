import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { read } from "../survey/fixtures.js";

const columns = {
  id: { position: [1, 3], type: "text" },
  town: { position: [4, 9] },
  hours: { position: [10, 11], missing: [99] },
  wage: { position: [12, 15], implied_decimals: 2 },
};
const FILE = "001Bern  401250\n002Basel 99    \n003Chur  080975\n";

it("cuts at the positions, with missing codes and implied decimals", async () => {
  const cells = {
    id: ["001", "002", "003"],
    town: ["Bern", "Basel", "Chur"],
    hours: [40, null, 8],
    wage: [12.5, null, 9.75],
  };
  expect((await read(FILE, { columns })).cells).toEqual(cells);
  expect((await read(gzipSync(FILE.replace("    \n", "\r\n")), { columns })).cells).toEqual(cells);
  expect((await read(`heading\n${FILE}`, { columns, header_line: 1 })).cells).toEqual(cells);
});

it.each([
  ["characters", FILE.replace("Bern  ", "Zürich")],
  ["bytes", FILE.replace("Bern  ", "Züric")],
  ["a code page", Buffer.from(FILE.replace("Bern  ", "Zürich"), "latin1")],
])("stays aligned after an accent, when padded in %s", async (_, content) => {
  expect((await read(content, { columns })).cells.wage).toEqual([12.5, null, 9.75]);
});

it("refuses a file cut short, and a position beyond the lines", async () => {
  await expect(read(FILE.slice(0, -3), { columns })).rejects.toThrow(/last row has 13 characters/);
  await expect(read(FILE, { columns: { x: { position: [20, 22] } } })).rejects.toThrow(/starts at character 20/);
});

it.each([
  ["rectangular", "1975000010001631005010-02\n1975000020102180011002000\n"],
  ["hierarchical", "H197500001000163\nP19750000113412  27080040288002\nP19750000123212  16100033540-02\n"],
  ["with names", "SMITH   JOHN  1975001\nJONES   MARY  1975002\n"],
  ["narrow", "12345F\n23456M\n"],
])("refuses fixed-width text without its codebook: %s", async (_, text) => {
  await expect(read(text)).rejects.toThrow(/fixed-width.*codebook/);
});

it("still reads one column under a name, or with header_line", async () => {
  expect((await read("id\n1975000010001\n1975000010002\n")).names).toEqual(["id"]);
  expect((await read("v10001\n123456\n", { header_line: 1 })).cells).toEqual({ v10001: [123456] });
  expect((await read("ER30001\n1234567\n7654321\n")).names).toEqual(["ER30001"]);
});

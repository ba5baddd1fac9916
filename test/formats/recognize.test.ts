import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, it } from "vitest";
import { read } from "../survey/fixtures.js";

const fixture = (name) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const readable = readdirSync(new URL("fixtures", import.meta.url))
  .filter((name) => name.endsWith(".expected.json"))
  .map((name) => [name.replace(".expected.json", ""), JSON.parse(fixture(name).toString())])
  .filter(([, expected]) => !expected.refusal && expected.columns[0].cells.length > 0);

it.each(readable)("knows %s by its content, though it is called .csv", async (name, { format, columns, request }) => {
  const survey = await read(fixture(name), { sheet: request?.sheet, header_line: request?.headerLine });
  expect([survey.format, survey.names]).toEqual([format, columns.map((column) => column.name)]);
});

it("does not take a header for a signature", async () => {
  for (const name of ["PAR1", "FEA1", "ARROW1", "BZh9", "RDX2"]) {
    expect((await read(`${name},b\n1,2\n`)).names).toEqual([name, "b"]);
  }
});

const bytes = (hex) => Buffer.from(hex.padEnd(200, "0"), "hex");
it.each([
  [bytes(`${"00".repeat(12)}c2ea8160b31411cf`), /SAS file is truncated or corrupt/],
  [bytes("d0cf11e0a1b11ae1"), /old Excel/],
  [bytes(`${"00".repeat(12)}c2ea8163b31411cf`), /catalog of formats/],
  [gzipSync("A\n3\n263425\n197888\n5\nUTF-8\n"), /ascii = TRUE/],
  [bytes("504b0304"), /truncated or corrupt/],
  [bytes("28b52ffd"), /archive/],
  [gzipSync(gzipSync(gzipSync("a\n1\n"))), /again and again. Unpack/],
])("says how to convert what it does not read (%#)", async (content, advice) => {
  await expect(read(content)).rejects.toThrow(advice);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { read } from "../survey/fixtures.js";
import { workbookParts, zipOf } from "./zip-writer.mjs";

const TWELVE = ["<c><v>12</v></c>"];
const valuesIn = async (parts) => (await read(zipOf(parts))).cells.x;
const mapped = (parts, convert) => Object.fromEntries(Object.entries(parts).map(convert));

test.each([
  ['<c t="inlineStr"><v>12</v><is><t>12</t></is></c>', 12],
  ['<c t="inlineStr"><is><t>12</t></is><v>0</v></c>', 12],
  ['<c t="inlineStr"><v>0</v><is><r><t>1</t></r><r><t>2</t></r><rPh><t>9</t></rPh></is></c>', 12],
  ['<c t="inlineStr"><v>12</v></c>', 12],
  ['<c t="n"><v>12</v><is><t>12.0</t></is></c>', 12],
  ['<c t="str"><v>12</v><is><t>12</t></is></c>', 12],
  ['<c r = "A2"\n t\t=\n\'inlineStr\' ><is><t>a = "b" &lt;c d = "e"></t></is></c>', 'a = "b" <c d = "e">'],
  ['<c t ="str"><v><![CDATA[<c d = "e">]]></v></c>', '<c d = "e">'],
  ["<c><is><t>12</t></is></c>", 12],
  ["<x:c><x:v>1<!-- <v>9</v> -->2</x:v></x:c>", 12],
  ['<c t="str"><v>&#x1F600;&#229;&amp;lt;<![CDATA[<&amp;>]]></v></c>', "😀å&lt;<&amp;>"],
])("%s is %s", async (cell, value) => {
  expect(await valuesIn(workbookParts([cell]))).toEqual([value]);
});

test.each([
  ["at the archive's root", workbookParts(TWELVE, { folder: "", sheet: "sheet1.xml" })],
  ["in another folder", workbookParts(TWELVE, { folder: "book/" })],
  ["with an absolute target", workbookParts(TWELVE, { target: "/XL/worksheets/sheet1.xml" })],
  ["with an escaped target", workbookParts(TWELVE, { sheet: "my sheet.xml", target: "my%20sheet.xml" })],
  ["with backslashes in a target", workbookParts(TWELVE, { target: "worksheets\\sheet1.xml" })],
  ["with backslashes in names", mapped(workbookParts(TWELVE), ([name, xml]) => [name.replaceAll("/", "\\"), xml])],
  ["with a slash before names", mapped(workbookParts(TWELVE), ([name, xml]) => [`/${name}`, xml])],
  ["with a byte-order mark", mapped(workbookParts(TWELVE), ([name, xml]) => [name, `\ufeff${xml}`])],
  ["in UTF-16", mapped(workbookParts(TWELVE), ([name, xml]) => [name, Buffer.from(`\ufeff${xml}`, "utf16le")])],
])("finds parts %s", async (_, parts) => {
  expect(await valuesIn(parts)).toEqual([12]);
});

test("numbers are exact, in a sheet of several pieces", async () => {
  const decimals = fc.tuple(fc.integer(), fc.nat(20)).map(([digits, places]) => Number(`${digits}e-${places}`));
  const values = fc.sample(decimals, { seed: 1, numRuns: 20_000 });
  expect(await valuesIn(workbookParts(values.map((value) => `<c><v>${value}</v></c>`)))).toEqual(values);
});

test.each([
  [workbookParts(["<c><v>1.2.3</v></c>"]), /row 2 of "a" has an invalid cell/],
  [workbookParts(["<c><v>12</c>"]), /truncated or corrupt/],
  [workbookParts(["<c t=s><v>12</v></c>"]), /XML that cannot be read/],
  [{ "[Content_Types].xml": "<Types/>" }, /no .xlsx workbook/],
])("refuses what it cannot read (%#)", async (parts, message) => {
  await expect(valuesIn(parts)).rejects.toThrow(message);
});

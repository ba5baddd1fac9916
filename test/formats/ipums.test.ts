import { renameSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { columnOf } from "../../src/formats/table.js";
import { loadSurvey } from "../../src/survey/load.js";
import { loadSchema } from "../../src/survey/schema.js";
import { cellsOf, saved } from "../survey/fixtures.js";
import { CODEBOOK, codebookOf, RECORDS } from "./ipums-writer.mjs";
import { zipOf } from "./zip-writer.mjs";

const textOf = (lines) => Buffer.from(`${lines.join("\n")}\n`, "latin1");
const load = (source, schema?) => loadSurvey({ source, schema: schema && loadSchema(schema) });
function read(data, codebook = CODEBOOK, schema?) {
  saved(codebook, "extract.xml");
  return load(saved(data, "extract.dat"), schema);
}

const PERSONS = {
  RECTYPE: [2, 2, 2],
  SERIAL: [1, 1, 3],
  CITY: [1, 1, 0],
  WAGE: [7.35, null, 99.99],
  TOWN: ["Umeå", "Lund", null],
  GAP: [-2, 7, 0],
};

test("a hierarchical extract gives a row for each person, with labels, and says what it leaves out", async () => {
  const survey = await read(textOf(RECORDS));
  expect(cellsOf(survey)).toEqual(PERSONS);
  expect(columnOf(survey.table, "CITY")).toMatchObject({
    label: "About CITY",
    valueLabels: [
      ["Rural", 0],
      ["City & suburbs", 1],
    ],
  });
  expect(columnOf(survey.table, "WAGE").valueLabels).toEqual([["N.I.U.", 99.99]]);
  expect(survey.notes.join()).toMatch(/Left out 1 household record with no person.*Skipped 3 activity records/);
});

test("sheet chooses the records that are rows", async () => {
  expect(cellsOf(await read(textOf(RECORDS), CODEBOOK, { sheet: "A" }))).toMatchObject({
    CITY: [1, 1, 0],
    WAGE: [7.35, 7.35, 99.99],
    MINUTES: [60, 120, 15],
  });
  expect(cellsOf(await read(textOf(RECORDS), CODEBOOK, { sheet: "H" })).SERIAL).toEqual([1, 2, 3]);
});

test.each([
  ["in UTF-8", Buffer.from(RECORDS.join("\n"))],
  ["with Windows line ends and a last empty line", Buffer.from(`${RECORDS.join("\r\n")}\r\n\r\n`, "latin1")],
  ["in UTF-16", Buffer.from(`\ufeff${RECORDS.join("\n")}`, "utf16le")],
  ["padded with blanks", textOf(RECORDS.map((line) => line.padEnd(20)))],
  ["gzipped", gzipSync(textOf(RECORDS))],
])("the records read the same %s", async (_, data) => {
  expect(cellsOf(await read(data))).toEqual(PERSONS);
});

test("either file may be named, also in an archive, and the hash covers both", async () => {
  const { sha256 } = await read(textOf(RECORDS));
  expect((await load(saved(CODEBOOK, "extract.xml"))).sha256).toBe(sha256);
  expect((await read(textOf(RECORDS), CODEBOOK.replace('dcml="2"', 'dcml="1"'))).sha256).not.toBe(sha256);
  const elsewhere = await load(saved(textOf(RECORDS), "other.txt"), { codebook: saved(CODEBOOK, "ddi.xml") });
  expect([cellsOf(elsewhere), elsewhere.sha256]).toEqual([PERSONS, sha256]);
  const archive = saved(zipOf({ "a/extract.dat.gz": gzipSync(textOf(RECORDS)), "a/extract.xml": CODEBOOK }), "a.zip");
  expect(cellsOf(await load(archive))).toEqual(PERSONS);
  expect(cellsOf(await load(archive, { zip_members: "extract.xml" }))).toEqual(PERSONS);
});

test("positions in a schema still come before a codebook that lies beside the data", async () => {
  expect(cellsOf(await read("123\n456\n", CODEBOOK, { columns: { x: { position: [2, 3] } } }))).toEqual({
    x: [23, 56],
  });
});

test("ids too long for a double keep every digit, and an extract as CSV takes only labels", async () => {
  const codebook = codebookOf([
    ["ID", "", 1, 18],
    ["WT", "", 19, 21, { dcml: 1, codes: { 999: "Top" } }],
  ]);
  const ids = ["900719925474099301", "900719925474099302"];
  expect(cellsOf(await read(`${ids[0]}015\n${ids[1]}2.5\n`, codebook))).toEqual({ ID: ids, WT: [1.5, 2.5] });
  const { table } = await read('"ID","WT"\n1,15\n', codebook);
  expect(columnOf(table, "WT")).toMatchObject({ values: Float64Array.of(15), valueLabels: [["Top", 99.9]] });
});

test.each([
  [RECORDS.with(1, "2010735Lund-0"), "Line 2 has 13 characters"],
  [RECORDS.with(1, "2010735Lund-021"), "Line 2 has 15 characters"],
  [RECORDS.with(1, "2010x35Lund-02"), '"0x35" where the number WAGE'],
  [RECORDS.with(1, "2011 35Lund-02"), '"1 35" where the number WAGE'],
  [RECORDS.with(1, "2020735Lund-02"), "does not follow its household's"],
  [RECORDS.slice(1), "Line 1 is a person record that does not follow"],
  [RECORDS.with(2, "701060"), 'record type "7"'],
  [[...RECORDS, "2039999"], "Line 10 is shorter than its record"],
])("a faulty line is refused (%#)", async (lines, message) => {
  await expect(read(textOf(lines))).rejects.toThrow(message);
});

test("a faulty or lonely codebook is refused", async () => {
  const data = textOf(RECORDS);
  await expect(read(data, CODEBOOK.slice(0, CODEBOOK.lastIndexOf("<var ")))).rejects.toThrow("truncated or corrupt");
  await expect(read(data, CODEBOOK.replace('width="4"', 'width="3"'))).rejects.toThrow('position for "WAGE"');
  await expect(read(data, CODEBOOK, { codebook: saved("<html>", "page.xml") })).rejects.toThrow("not a DDI codebook");
  const path = saved(data, "extract.dat");
  renameSync(path, `${path}.old`);
  await expect(load(saved(CODEBOOK, "extract.xml"))).rejects.toThrow("its data are not beside it");
});

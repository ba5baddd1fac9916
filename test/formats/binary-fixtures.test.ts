// To add a troublesome file, put it in fixtures/ beside NAME.expected.json. That holds `format`, `columns` and
// patterns for the `notes`; or a pattern for the `refusal`; and optionally the `request`, such as a sheet.
import { existsSync, readFileSync } from "node:fs";
import Papa from "papaparse";
import { describe, expect, test } from "vitest";
import { readSurveyFile } from "../../src/formats/recognize.js";
import { InputError } from "../../src/input/errors.js";
import { cellsOf, FIXTURES, filesBeside, fixture, read } from "./binary-reading.js";

const plain = (column) => ({
  name: column.name,
  label: column.label,
  valueLabels: column.valueLabels,
  cells: cellsOf(column),
});

test.each(FIXTURES)("%s gives its expected values", async (name) => {
  const { format, columns, notes, refusal, request } = JSON.parse(
    readFileSync(fixture(`${name}.expected.json`), "utf8"),
  );
  const reading = read(fixture(name), request);
  if (refusal) {
    await expect(reading).rejects.toThrow(InputError);
    await expect(reading).rejects.toThrow(new RegExp(refusal));
    return;
  }
  const contents = await reading;
  expect(contents.columns.map(plain)).toEqual(columns);
  expect(contents).toMatchObject({ format, rows: columns[0].cells.length, names: columns.map(({ name }) => name) });
  for (const note of notes ?? []) expect(contents.notes.join("\n")).toMatch(new RegExp(note));
  if (notes) expect(contents.notes).toHaveLength(notes.length);

  const last = columns.at(-1);
  const one = await read(fixture(name), { ...request, wanted: (name) => name === last.name });
  expect(one.columns.map(plain)).toEqual([last]);
  const none = await read(fixture(name), { ...request, wanted: () => false });
  expect(none).toMatchObject({ rows: contents.rows, names: contents.names, columns: [] });
});

test.each(FIXTURES)("%s is recognized by its content", async (name) => {
  const { format, refusal, request } = JSON.parse(readFileSync(fixture(`${name}.expected.json`), "utf8"));
  const reading = readSurveyFile(fixture(name), () => true, {
    sheet: request?.sheet,
    headerLine: request?.headerLine,
  });
  if (refusal) await expect(reading).rejects.toThrow(new RegExp(refusal));
  else expect((await reading).format).toBe(format);
});

async function expectSameAsCsv(path, csv) {
  const [names, ...rows] = Papa.parse(readFileSync(csv, "utf8").replace(/\r?\n$/, ""), { delimiter: "," }).data;
  const contents = await read(path);
  expect(contents.names).toEqual(names);
  contents.columns.forEach((column, j) => {
    const expected = rows.map((row) =>
      row[j] === "" ? null : column.kind === "number" ? Number({ yes: 1, no: 0 }[row[j]] ?? row[j]) : row[j],
    );
    expect(cellsOf(column), column.name).toEqual(expected);
  });
}

const SHARED = "../shared/files";
describe.skipIf(!existsSync(SHARED))("files written by Stata, SPSS and SAS themselves", () => {
  test.each(existsSync(SHARED) ? filesBeside(SHARED, ".expected.csv") : ["none"])("%s reads as in haven", (name) =>
    expectSameAsCsv(`${SHARED}/${name}`, `${SHARED}/${name}.expected.csv`),
  );
});

const CASE = ["cases/survey-formats", "../shared/cases/survey-formats"].find((folder) => existsSync(folder));
test.skipIf(!CASE).each(["psid-118.dta", "psid.sav", "psid-v8.xpt"])("%s is the PSID file", (name) =>
  expectSameAsCsv(`${CASE}/${name}`, "data/psid-1975.csv"),
);

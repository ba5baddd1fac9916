// To add a troublesome file, put it in fixtures/ beside NAME.expected.json. That holds `format`, `columns` and
// patterns for the `notes`; or a pattern for the `refusal`; and optionally the `request`, such as a sheet.
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { readSurveyFile } from "../../src/formats/recognize.js";
import { InputError } from "../../src/input/errors.js";
import { cellsOf, FIXTURES, fixture, read } from "./binary-reading.js";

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

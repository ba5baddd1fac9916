import { join } from "node:path";
import { expect, it } from "vitest";
import { readSurveyFile } from "../../src/formats/recognize.js";
import { stataNamesOf } from "../../src/formats/stata/names.js";
import { tableOf } from "../../src/formats/table.js";
import { saveTable } from "../../src/report/formats/table-file.js";
import { folderWith } from "../support/studies.js";

it("names become valid and stay distinct, and valid ones are kept", () => {
  const long = "baseline_participation_grandmother";
  expect(stataNamesOf(["a.b", "a_b", "2nd", "if", "år", "", long, `${long}_`, "x".repeat(40), "x".repeat(41)])).toEqual(
    [
      "a_b_2",
      "a_b",
      "_2nd",
      "_if",
      "år",
      "_",
      "baseline_participati_grandmother",
      "baseline_participat_grandmother_",
      "x".repeat(32),
      `${"x".repeat(30)}_2`,
    ],
  );
});

it("a table of several blocks comes back as it was written", async () => {
  const rows = 70_000;
  const numbers = (name, at) => ({
    kind: "number",
    name,
    values: Float64Array.from({ length: rows }, (_, i) => at(i)),
  });
  const columns = [
    { ...numbers("code", (i) => (i % 7 ? (i % 3) - 1 : Number.NaN)), valueLabels: [["refusé", -1]], label: "Ответ" },
    numbers("amount", (i) => (i % 5 ? 1 / (i - 0.3) : Number.NaN)),
    numbers("above_long", () => 2_147_483_621),
    { kind: "text", name: "id", codes: new Int32Array(rows).map((_, i) => ((i + 1) % 3) - 1), texts: ["007", "Umeå"] },
  ];
  const path = join(folderWith(), "out.dta");
  expect(saveTable(tableOf(columns, rows), path)).toEqual([]);
  const read = await readSurveyFile(path, () => true, {});
  for (const [j, { values, codes, ...described }] of columns.entries()) {
    expect(read.columns[j]).toMatchObject(described);
    const cells = read.columns[j].values ?? read.columns[j].codes;
    expect((values ?? codes).every((cell, row) => Object.is(cell, cells[row]))).toBe(true);
  }
});

it("a value that Stata would read as missing is refused", () => {
  const table = tableOf([{ kind: "number", name: "x", values: Float64Array.of(Infinity) }], 1);
  expect(() => saveTable(table, join(folderWith(), "out.dta"))).toThrow(/"x" has a value too large for Stata/);
});

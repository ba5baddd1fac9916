// Files written by Stata, SPSS and SAS themselves, which may not be shipped. `npm run test:external` runs these tests,
// and fails without the files. EXTERNAL_FILES names the folder that holds files/ and cases/.
import { readFileSync } from "node:fs";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { cellsOf, filesBeside, read } from "./binary-reading.js";

const FOLDER = process.env.EXTERNAL_FILES;
if (!FOLDER) throw new Error("Set EXTERNAL_FILES to the folder that holds files/ and cases/.");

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

test.each(filesBeside(`${FOLDER}/files`, ".expected.csv"))("%s reads as in haven", (name) =>
  expectSameAsCsv(`${FOLDER}/files/${name}`, `${FOLDER}/files/${name}.expected.csv`),
);

test.each(["psid-118.dta", "psid.sav", "psid-v8.xpt"])("%s is the PSID file", (name) =>
  expectSameAsCsv(`${FOLDER}/cases/survey-formats/${name}`, "data/psid-1975.csv"),
);

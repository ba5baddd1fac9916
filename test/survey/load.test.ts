import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { Float64, makeData, makeVector, Table, tableFromArrays } from "apache-arrow";
import { describe, expect, it } from "vitest";
import { columnOf } from "../../src/formats/table.js";
import { loadSurvey } from "../../src/survey/load.js";
import { loadSchema, withSchemaPaths } from "../../src/survey/schema.js";
import { cellsOf, read, saved } from "./fixtures.js";

it("reads only the wanted columns, names them all, and hashes the file", async () => {
  const source = "data/psid-1975.csv";
  const survey = await loadSurvey({ source, wanted: ["HOURS", "city", "log"] });
  expect(Object.keys(cellsOf(survey))).toEqual(["hours", "city"]);
  expect([survey.table.numRows, survey.names.length]).toEqual([753, 21]);
  expect(survey.sha256).toBe(createHash("sha256").update(readFileSync(source)).digest("hex"));
  expect(columnOf(survey.table, "city").valueLabels).toEqual([
    ["no", 0],
    ["yes", 1],
  ]);
});

describe("a user's Arrow table", () => {
  it("gets yes/no as 1/0, keeps long ids, and is not changed by missing codes", async () => {
    const x = Float64Array.of(1, -9);
    const source = tableFromArrays({ x, works: ["Yes", null], id: BigInt64Array.of(2n ** 53n + 1n, 2n ** 53n) });
    const survey = await loadSurvey({ source, schema: loadSchema({ columns: { x: { missing: [-9] } } }) });
    expect(cellsOf(survey)).toEqual({ x: [1, null], works: [1, null], id: ["9007199254740993", "9007199254740992"] });
    expect([x[1], survey.sha256]).toEqual([-9, undefined]);
  });

  it("has its nulls missing, whatever lies under them, in a slice too", async () => {
    const data = makeData({
      type: new Float64(),
      data: Float64Array.of(1, 2, 3),
      nullBitmap: Uint8Array.of(5),
      nullCount: 1,
    });
    expect(cellsOf(await loadSurvey({ source: new Table({ x: makeVector(data) }).slice(1) }))).toEqual({
      x: [null, 3],
    });
  });
});

describe("a schema", () => {
  it("applies missing codes and words, and labels, to names in any letter case", async () => {
    const columns = {
      status: { label: "Status", missing: [-9, "refused"], value_labels: { 1: "married" }, range: [1, 2] },
    };
    const { table, cells } = await read("STATUS,b\n1,0\n-9.0,0\nRefused,0\n", { columns });
    expect(cells.STATUS).toEqual([1, null, null]);
    expect(columnOf(table, "STATUS")).toMatchObject({ label: "Status", valueLabels: [["married", 1]] });
  });

  it("takes codes among the missing words of all columns", async () => {
    const { cells } = await read("a,b\n-9,x\n2,-9\n", { missing_words: [-9] });
    expect(cells).toEqual({ a: [null, 2], b: ["x", null] });
  });

  it("reports every column outside its range, with rows", async () => {
    const columns = { a: { range: [0, 10] }, b: { range: [0, null] } };
    await expect(read("a,b\n1,-1\n99,2\n99,3\n", { columns })).rejects.toThrow(
      /"a" is outside 0 to 10 in 2 rows: 99 \(rows 2, 3\).*\n.*"b" is below 0 in 1 row/,
    );
  });

  it("refuses text in a column of numbers", async () => {
    await expect(read("a,b\n1,1\nx,1\n", { columns: { a: { type: "number" } } })).rejects.toThrow(/"x" \(row 2\)/);
  });

  it("refuses a misspelled column, and notes an absent one", async () => {
    await expect(read("hours,b\n1,2\n", { columns: { huors: {} } })).rejects.toThrow(/Did you mean "hours"/);
    expect((await read("hours,b\n1,2\n", { columns: { region: {} } })).said).toMatch(/lacks: region/);
  });

  it.each([
    [{ encoding: "klingon" }, /schema.encoding {2}No encoding/],
    [{ decimal: ",", thousands: "," }, /also the decimal mark/],
    [{ columns: { a: { range: [2, 1] } } }, /lowest, highest/],
    [{ columns: { a: { value_labels: { married: "1" } } } }, /code first/],
    [{ persons: { household_id: "h" } }, /file of persons/],
  ])("is refused when it contradicts itself (%#)", (schema, message) => {
    expect(() => loadSchema(schema)).toThrow(message);
  });

  it("has paths relative to its file", () => {
    const path = saved("persons: {file: p.csv, household_id: h}", "schema.yaml");
    const { value } = loadSchema(path);
    expect(value.persons.file).toBe(join(dirname(path), "p.csv"));
    expect(withSchemaPaths(value, () => "q.csv").persons).toEqual({ file: "q.csv", household_id: "h" });
  });
});

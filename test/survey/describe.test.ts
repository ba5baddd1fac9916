import { spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { describeSurvey } from "../../src/survey/describe.js";
import { tallyNumbers } from "../../src/survey/frequency-table.js";
import { likelyMissingCodes } from "../../src/survey/missing-codes.js";
import { saved } from "./fixtures.js";

const PSID = "data/psid-1975.csv";
const column = (description, name) => description.columns.find((column) => column.name === name);
const run = (...args) => spawnSync(process.execPath, ["dist/cli/main.js", "describe", ...args], { encoding: "utf8" });

it("has R's weighted summaries", async () => {
  // w <- d$age; weighted.mean(d$fincome, w); sqrt(cov.wt(d["fincome"], w, method = "ML")$cov * 753 / 752)
  // quantile(rep(d$fincome, w), c(.25, .5, .75), type = 1); weighted.mean(d$city == "yes", w)
  const description = await describeSurvey(PSID, { weight: "Age" });
  expect(column(description, "fincome").summary).toEqual({
    mean: expect.closeTo(23201.747744373, 7),
    std_dev: expect.closeTo(12188.17819546, 7),
    min: 1500,
    p25: 15500,
    median: 20950,
    p75: 28450,
    max: 96000,
  });
  expect(column(description, "city").values[1]).toEqual({
    value: 1,
    label: "yes",
    rows: 484,
    share: expect.closeTo(0.65152508507, 10),
  });
  expect(description.notes).toEqual([]);
});

it("tallies any doubles as a comparison sort does", () => {
  const cell = fc.tuple(fc.oneof(fc.double(), fc.integer({ min: -3, max: 3 }), fc.constantFrom(-0, NaN)), fc.nat(9));
  const property = fc.property(fc.array(cell, { maxLength: 200, size: "max" }), (cells) => {
    const [column, weights] = [0, 1].map((part) => Float64Array.from(cells, (pair) => pair[part]));
    const values = [...new Set(column.filter(Number.isFinite))].sort((a, b) => a - b);
    const groups = values.map((value) => cells.filter(([x]) => x === value));
    expect(tallyNumbers(column, weights)).toEqual({
      values,
      rows: Float64Array.from(groups, (group) => group.length),
      weights: Float64Array.from(groups, (group) => group.reduce((total, [, weight]) => total + weight, 0)),
    });
  });
  fc.assert(property, { seed: 1 });
});

it("finds every PSID column described by its schema, and within range", async () => {
  const { columns, notes } = await describeSurvey(PSID, { schema: "data-schemas/psid-1975.yaml" });
  expect(columns.filter(({ label }) => label === null)).toEqual([]);
  expect(notes).toEqual([]);
});

it("counts missing values, and tells of rows without weight, stray text and codes", async () => {
  const file = saved("x,w,y,z,none\n1,1,5,0,\n,2,six,-9,\n4,,7,1,\n3,3,8,1,\n");
  const description = await describeSurvey(file, { weight: "w" });
  expect(column(description, "x")).toMatchObject({ missing: 1, distinct: 3, summary: { mean: 2.5, max: 3 } });
  expect(column(description, "none")).toMatchObject({ missing: 4, summary: null });
  expect(description.notes.join("\n")).toMatch(/leave out 1 row.*\n.*"six" \(row 2\).*\n.*missing: \[-9\]/);
  await expect(describeSurvey(file, { weight: "z" })).rejects.toThrow(/negative .* row 2/);
  await expect(describeSurvey(file, { weight: "ww" })).rejects.toThrow(/Did you mean "w"/);
});

it.each([
  [
    [-9, -8, 0, 1],
    [-9, -8],
  ],
  [[-1, 0, 10, 20, 40], [-1]],
  [
    [-2, -1, 1, 2, 3, 4, 5],
    [-2, -1],
  ],
  [[1, 2, 9], [9]],
  [
    [0, 100, 2500, 31000, 99998, 99999],
    [99998, 99999],
  ],
  [[-99999, -250.5, 0, 800], [-99999]],
  [[-2, -1, 0, 1, 2], []],
  [[-1, 1], []],
  [[1, 2, 3, 4, 5, 6, 7, 8, 9], []],
  [[18, 40, 65, 94, 95, 97, 99], []],
  [[-12, -9, 0, 40], []],
])("takes, of %j, %j for missing codes", (values, codes) => {
  expect(likelyMissingCodes(values)).toEqual(codes);
});

it("lets a value label decide whether a code is missing", () => {
  expect(
    likelyMissingCodes(
      [1, 2, 3, 9],
      [
        ["Don't know", 3],
        ["Other", 9],
      ],
    ),
  ).toEqual([3]);
});

it("runs as a command", () => {
  const { stdout } = run(PSID, "--schema", "data-schemas/psid-1975.yaml");
  // mean(d$hours); sd(d$hours)
  expect(stdout).toMatch(/hours +number +0 +306 +740.6 +871.3 .*hours a year/);
  expect(stdout).toMatch(/1 = yes +428/);
  expect(JSON.parse(run(PSID, "--json").stdout).rows).toBe(753);
  expect(run("data/psid-1976.csv")).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(/psid-1975/),
  });
});

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { draftStudy } from "../../src/scaffold/draft.js";
import { describeSurvey } from "../../src/survey/describe.js";
import { loadSurvey } from "../../src/survey/load.js";
import { loadSchema } from "../../src/survey/schema.js";
import { cellsOf, read, saved } from "../survey/fixtures.js";
import { fixture } from "./binary-reading.js";
import { zipOf } from "./zip-writer.mjs";

const SPLIT = zipOf({
  "us/a.csv": "id,pay\n007,1\n8,\n",
  "us/b.csv": "pay,id\n3,GQ9\n",
  "us/h.csv": "id,rent\nGQ9,5\n",
});

test.each(["haven-stata-14.dta", "haven.sas7bdat", "r-xz.rds", "xlsxwriter-shared.xlsx"])(
  "%s is found among documentation",
  async (name) => {
    const bytes = readFileSync(fixture(name));
    const others = {
      "README.txt": "a",
      "Codebook.xlsx": "a",
      "guide.pdf": "a",
      [`__MACOSX/._${name}`]: "a",
      "data/": "",
    };
    const survey = await read(zipOf({ ...others, [`data/${name}`]: bytes }));
    expect(survey.cells).toEqual((await read(bytes)).cells);
    expect(survey.said).toContain(`Read data/${name}`);
  },
);

test("named files are stacked in their order, by the names of their columns", async () => {
  const stacked = await read(SPLIT, { zip_members: ["b.csv", "us/a.csv"] });
  expect(stacked.cells).toEqual({ pay: [3, 1, null], id: ["GQ9", "007", "8"] });
  expect(stacked.said).toContain("Stacked us/b.csv (1 row), us/a.csv (2 rows)");
  expect((await read(SPLIT, { zip_members: "b.csv" })).sha256).not.toBe(stacked.sha256);
});

test("describe and init take the members, and init writes them into its schema", async () => {
  const [file, zipMembers] = [saved(SPLIT, "split.zip"), ["a.csv", "b.csv"]];
  expect((await describeSurvey(file, { zipMembers })).rows).toBe(3);
  const { files } = await draftStudy(file, { zipMembers });
  expect(files.find(({ kind }) => kind === "schema").text).toMatch(/zip_members:\W+a\.csv\W+b\.csv/);
});

test("households and persons may come from one archive", async () => {
  const file = saved(SPLIT, "both.zip");
  const persons = { file, zip_members: ["a.csv", "b.csv"], household_id: "id" };
  const survey = await loadSurvey({ source: file, schema: loadSchema({ zip_members: "h.csv", persons }) });
  expect(cellsOf(survey)).toEqual({ rent: [5], id: ["GQ9"], pay: [3] });
});

test.each([
  [undefined, /3 data files: "us\/a.csv", "us\/b.csv", "us\/h.csv".*zip_members/],
  ["us/c.csv", /no file "us\/c.csv". Did you mean/],
  [["a.csv", "us/a.csv"], /named twice/],
  [["a.csv", "h.csv"], /us\/a.csv lacks rent, and us\/h.csv lacks pay/],
])("the choice %j is refused", async (members, message) => {
  await expect(read(SPLIT, { zip_members: members })).rejects.toThrow(message);
});

test("a fault names the member, and a damaged archive is refused", async () => {
  await expect(read(zipOf({ "a.csv": "x,y\n1,2\n3,4\n1,2,3\n" }))).rejects.toThrow(/a\.csv: row 3/);
  await expect(read(SPLIT.subarray(0, -30))).rejects.toThrow("zip file is truncated or corrupt");
  await expect(read(zipOf({ "a.csv": "x\n1\n" }, { "a.csv": 9 }))).rejects.toThrow("fails its checksum");
  await expect(read(zipOf({ "inner.zip": SPLIT }))).rejects.toThrow("an archive inside another");
});

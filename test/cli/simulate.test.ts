import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { saveFit } from "../../src/index.js";
import { fitOn, flat, householdsOf } from "../support/linear-economy.js";
import { folderWith, laborlab } from "../support/studies.js";

const rows = householdsOf(30);
const fit = await fitOn(rows);

function study() {
  const folder = folderWith({
    "survey.csv": [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n"),
    "low.yaml": JSON.stringify(flat(0.1, { title: "<b> 10% & up" })),
    "high.yaml": JSON.stringify(flat(0.5)),
  });
  saveFit(fit, join(folder, "fit.json"));
  return {
    run: (command, flags) => laborlab([command, "fit.json", "--data", "survey.csv", ...flags.split(" ")], folder),
    read: (name) => readFileSync(join(folder, name), "utf8"),
  };
}

test("simulate prints every table, writes households, and shows no progress in a pipe", () => {
  const { run, read } = study();
  const { stdout, stderr } = run(
    "simulate",
    "--reform low.yaml --reform high.yaml --tables all --lump-sum --draws 4 --per-household out.csv --format html",
  );
  expect(stdout).toContain("&#60;b&#62; 10% &#38; up");
  expect(stdout).toContain("Movement between deciles");
  expect(stdout).not.toMatch(/NaN|undefined|null/);
  // The hours of this survey were not drawn from the model.
  expect(stderr).toMatch(
    /^30 rows read, 30 used.\nWarning: The model's baseline misses .*\nWrote each household's results to out.csv.\n$/,
  );
  expect(read("out.csv")).toMatch(/^row,weight,decile,.*reform2_compensating_variation,survey_weight\n1,1,/);
}, 60_000);

test("the percent column of the CSV is in percent", () => {
  const lines = study().run("simulate", "--reform low.yaml --format csv").stdout.trim().split(/\r?\n/);
  const [header, earnings] = [lines[0], lines.find((line) => line.startsWith("Earnings"))].map((line) =>
    line.split(","),
  );
  const [before, after, percent] = ["Baseline", "Reform", "%"].map((name) => Number(earnings[header.indexOf(name)]));
  expect(percent).toBeGreaterThan(1);
  expect(percent).toBeCloseTo(100 * (after / before - 1), 6);
}, 60_000);

test("simulate does not write over its survey", () => {
  const { status, stderr } = study().run("simulate", "--reform low.yaml --per-household survey.csv");
  expect([status, stderr]).toEqual([2, expect.stringContaining("would overwrite an input")]);
}, 60_000);

test("tables are never written over the survey, or under a name that promises another format", () => {
  const { run, read } = study();
  const survey = read("survey.csv");
  for (const [flags, words] of [
    ["--out survey.csv", "would overwrite an input"],
    ["--format latex --out a.docx", "does not suit the name a.docx"],
    ["--format xlsx --json", "Name a file, as in --out tables.xlsx"],
  ]) {
    expect(run("elasticities", flags)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(words) });
  }
  expect(read("survey.csv")).toBe(survey);
}, 60_000);

test("a sweep and elasticities print their tables and draw their charts", () => {
  const { run, read } = study();
  expect(run("simulate", "--sweep rate=0:1:6 --charts .").stdout).toMatch(/Revenue peaks at/);
  expect(read("sweep.svg")).toContain("If nobody changed jobs");
  expect(run("elasticities", "--by kids --charts .").stdout).toMatch(/Elasticities of hours by kids/);
  expect(read("evidence.svg")).toContain("This model, ann");
}, 60_000);

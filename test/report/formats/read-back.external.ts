// Word, Excel and Stata files, as python-docx, openpyxl, pandas and R's haven read them. The households are synthetic.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { estimate, saveFit, simulate, table } from "../../../src/index.js";
import { fitOn, flat, householdsOf } from "../../support/linear-economy.js";
import { fromPython, fromR } from "../../support/other-programs.js";
import { folderWith, inProject, laborlab, PSID, tableOfRows } from "../../support/studies.js";

const READERS = `
import docx, json, openpyxl, warnings
warnings.filterwarnings("error", module="openpyxl")
def workbook(path):
    book = openpyxl.load_workbook(path)
    assert all(cell.data_type != "f" for sheet in book for row in sheet.rows for cell in row), "a formula"
    return {sheet.title: list(sheet.values) for sheet in book}
def document(path):
    read = docx.Document(path)
    tables = [[[cell.text for cell in row.cells] for row in table.rows] for table in read.tables]
    return {"paragraphs": [paragraph.text for paragraph in read.paragraphs], "tables": tables}
`;

const rowOf = (rows, label, below = 0) => rows[rows.findIndex((row) => row[0] === label) + below];

it("fits in Excel are numbers with every digit, and in Word are as printed", async () => {
  const fit = await estimate({ model: "tobit", data: { file: PSID }, outcome: "hours", covariates: ["age"] });
  const labels = ["=1+1", "<w:p> & 'Åsa'\u0007\uFFFF", "constructor"];
  const folder = folderWith();
  saveFit(fit, join(folder, "fit.json"));
  const options = { labels, stars: true, wald: ["age == 0"] };
  writeFileSync(join(folder, "t.xlsx"), await table([fit, fit, fit], { ...options, format: "xlsx" }));
  const flags = ["--labels", ...labels, "--stars", "--format", "docx", "--out", "t.docx"];
  expect(laborlab(["table", "fit.json", "fit.json", "fit.json", ...flags], folder).status).toBe(0);
  const [book, word] = fromPython(`${READERS}print(json.dumps([workbook("t.xlsx"), document("t.docx")]))`, folder);

  const age = fit.parameters.find(({ name }) => name === "age");
  expect(Object.keys(book)).toEqual(["estimates", "tests", "data"]);
  expect(book.estimates[1].map((text) => text.trim())).toEqual(["Parameter", "=1+1", "<w:p> & 'Åsa'", "constructor"]);
  expect(rowOf(book.estimates, "age")[1]).toBe(age.estimate);
  expect(rowOf(book.estimates, "age", 1)[1]).toBe(age.std_error);
  expect(book.tests[2][2]).toBeCloseTo(age.t_value ** 2, 9);
  expect(book.data.find((row) => row[4] === "age").slice(10, 12)).toEqual(age.interval);

  const printed = table([fit], { stars: true }).split("\n");
  const at = printed.findIndex((line) => line.startsWith("age "));
  expect(word.tables[0][0].map((text) => text.trim())).toEqual(["Parameter", "=1+1", "<w:p> & 'Åsa'", "constructor"]);
  expect(rowOf(word.tables[0], "age").slice(0, 2)).toEqual(printed[at].split(/ +/));
  expect(rowOf(word.tables[0], "age", 1)[1]).toBe(printed[at + 1].trim());
  expect(word.paragraphs.join("\n")).toMatch(/^Parameter estimates\n.*Standard errors in parentheses/s);
});

it("a simulation is a workbook, and its households merge back by id", async () => {
  const rows = householdsOf(30).map((row, i) => ({ ...row, hhid: 2024e9 + i }));
  const plain = await fitOn(rows);
  const fit = { ...plain, spec: { ...plain.spec, data: { ...plain.spec.data, id: "hhid" } } };
  const reform = flat(0.1, { title: "=cmd|' /C calc'!A0" });
  const folder = folderWith({
    "survey.csv": [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n"),
    "reform.yaml": JSON.stringify(reform),
  });
  saveFit(fit, join(folder, "fit.json"));
  const flags = "--data survey.csv --reform reform.yaml --draws 4 --out s.xlsx --per-household h.dta --json";
  const run = laborlab(["simulate", "fit.json", ...flags.split(" ")], folder);
  expect(run.status, run.stderr).toBe(0);
  const { headline, warnings } = JSON.parse(run.stdout);
  const { households } = await simulate(fit, { data: tableOfRows(rows), reform, draws: 4, perHousehold: true });
  const gains = [...households.getChild("reform_equivalent_variation")];

  const [book, stata] = fromPython(
    `${READERS}
import pandas as pd
with pd.read_stata("h.dta", iterator=True) as reader:
    frame, labels = reader.read(), reader.variable_labels()
merged = pd.read_csv("survey.csv").merge(frame, left_on="hhid", right_on="id", validate="1:1")
stata = {"labels": labels, "deciles": list(frame.decile.cat.categories), "gains": list(merged.reform_equivalent_variation)}
print(json.dumps([workbook("s.xlsx"), stata]))`,
    folder,
  );
  expect(Object.keys(book)).toEqual(expect.arrayContaining(["summary", "totals", "groups", "welfare 2", "fit"]));
  expect(book.summary[0][0]).toContain(reform.title);
  const netTax = [headline.baseline, headline.reform, headline.change].map(({ net_tax }) => net_tax.estimate);
  expect(rowOf(book.summary, "Net tax").slice(1, 4)).toEqual(netTax);
  expect(book.warnings.flat()).toEqual(["Warnings", ...warnings]);
  expect(stata.gains).toEqual(gains);
  expect(stata.labels).toMatchObject({ id: "Household: hhid", reform_hours_ann: "Reform: expected hours, ann" });
  expect(Object.values(stata.labels)).not.toContain("");
  expect(stata.deciles[0]).toBe("1 (poorest)");

  const haven = fromR(
    `h <- haven::read_dta("h.dta")
     cat(jsonlite::toJSON(list(gains = sprintf("%.17g", h$reform_equivalent_variation), ids = sprintf("%.0f", h$id),
       label = attr(h$reform_net_tax, "label"), deciles = names(attr(h$decile, "labels")))))`,
    folder,
  );
  expect(haven.gains.map(Number)).toEqual(gains);
  expect(haven.ids.map(Number)).toEqual(rows.map(({ hhid }) => hhid));
  expect([haven.label[0], haven.deciles[9]]).toEqual(["Reform: expected net tax", "10 (richest)"]);

  // Stata itself finds the sections by the map of offsets, which haven does not check.
  const file = readFileSync(join(folder, "h.dta"));
  const offsets = Array.from({ length: 14 }, (_, n) => Number(file.readBigUInt64LE(file.indexOf("<map>") + 5 + 8 * n)));
  expect(offsets.map((at) => file.toString("latin1", at, at + 30).split(">")[0]).join("")).toBe(
    "<stata_dta<map<variable_types<varnames<sortlist<formats<value_label_names<variable_labels<characteristics<data<strls<value_labels</stata_dta",
  );
  expect(offsets[13]).toBe(file.length);
});

it("a workbook is not printed on a terminal", () => {
  const command = JSON.stringify([process.execPath, inProject("dist/cli/main.js"), "evidence", "--format", "xlsx"]);
  const [status, message] = fromPython(`
import json, os, subprocess
_, terminal = os.openpty()
run = subprocess.run(${command}, stdout=terminal, stderr=subprocess.PIPE, text=True, timeout=60)
print(json.dumps([run.returncode, run.stderr]))`);
  expect([status, message]).toEqual([2, expect.stringContaining("cannot be printed on a terminal")]);
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import Papa from "papaparse";
import { expect, test } from "vitest";
import { saveFit, table } from "../../src/index.js";
import { folderWith, laborlab, parametersOf } from "../support/studies.js";
import { travelFit, withEntry } from "../support/travel.js";

const big = await travelFit();
const held = await travelFit({ parameters: { time: { fixed: 0 }, air_income: { fixed: 0 } } });
const bounded = await travelFit({ without: ["bus"], parameters: { time: { start: 0.1, lower: 0 } } });
const failed = await travelFit({ max_iterations: 0 });
const mixed = [held, bounded, withEntry(big, "time", { status: "on_ridge" }), failed];
const cellsOf = (text) => text.split("\n").map((line) => line.split(/\s{2,}/));

test("errors, or t-values and stars, stand below the estimates", () => {
  const { estimate, std_error, t_value } = parametersOf(big).air;
  expect(cellsOf(table([big])).slice(4, 6)).toEqual([
    ["air", estimate.toFixed(3)],
    ["", `(${std_error.toPrecision(4)})`],
  ]);
  expect(cellsOf(table([big], { tValues: true, stars: true })).slice(4, 6)).toEqual([
    ["air", `${estimate.toFixed(3)}**`],
    ["", `(${t_value.toFixed(2)})`],
  ]);
  // R's clogit reaches these log-likelihoods.
  expect(cellsOf(table([held, big]))).toContainEqual(["Log-likelihood", "-199.977", "-193.498"]);
});

test.each(["text", "markdown", "latex", "html"])("%s marks what has no honest standard error", (format) => {
  const text = table(mixed, { format });
  expect(text).toMatch(/fixed.*on bound.*ridge \(0\.001178\).*not trusted/);
  expect(text).toContain("(4) is NOT TRUSTWORTHY");
  expect(text).not.toMatch(/NaN|null|undefined/);
});

test("CSV has a row for each fit and number, at full precision", () => {
  const csv = table(mixed, { format: "csv", labels: ["=1+1", "b", "c", "d"] });
  const { data, errors } = Papa.parse(csv.trim(), { header: true, dynamicTyping: true });
  expect(errors).toEqual([]);
  expect(data.filter(({ name }) => name === "time")).toMatchObject([
    { fit: "'=1+1", status: "fixed", estimate: 0, std_error: null },
    { status: "on_bound", std_error: null },
    { status: "on_ridge", converged: true, std_error: parametersOf(big).time.std_error },
    { converged: false, std_error: null },
  ]);
  expect(data.filter(({ kind, fit }) => kind === "statistic" && fit === "c").map(({ estimate }) => estimate)).toEqual([
    210,
    big.log_likelihood,
    big.aic,
    big.bic,
  ]);
});

test("a Wald test is made in the fits that estimate its parameters", () => {
  const rows = cellsOf(table([held, big], { likelihoodRatio: true, wald: ["time == 0 and air_income == 0"] }));
  expect(rows.filter(([name]) => /^(LR|Wald)/.test(name))).toEqual([
    ["LR, (1) against (2)", "time == 0 and air_income == 0", "12.96", "2", "0.002"],
    ["Wald, in (2)", "time == 0 and air_income == 0", "11.72", "2", "0.003"],
  ]);
});

test("--json gives each fit's figures and the tests", () => {
  const folder = folderWith();
  saveFit(held, join(folder, "held.json"));
  saveFit(big, join(folder, "big.json"));
  const { stdout } = laborlab("table held.json big.json --labels A B --likelihood-ratio --json".split(" "), folder);
  expect(JSON.parse(stdout)).toMatchObject({
    fits: [{ label: "A" }, { label: "B", log_likelihood: big.log_likelihood, parameters: big.parameters }],
    tests: [{ fit: "B", restricted: "A", statistic: expect.closeTo(12.96, 2), degrees_of_freedom: 2 }],
  });
});

test("the command takes the format from --out, and guards its inputs", () => {
  const folder = folderWith();
  saveFit(big, join(folder, "a.json"));
  const run = (...args) => laborlab(["table", "a.json", ...args], folder);
  expect(run("--out", "t.tex", "--labels", "50% & up")).toMatchObject({ status: 0, stdout: "" });
  expect(readFileSync(join(folder, "t.tex"), "utf8")).toContain("Parameter & 50\\% \\& up \\\\");
  expect(run("--out", "a.json")).toMatchObject({ status: 2, stderr: expect.stringContaining("overwrite") });
  expect(() => table([big], { likelihoodRatio: true })).toThrow(/needs two fits/);
  expect(() => table([big, held], { labels: ["a"] })).toThrow(/1 label for 2 fits/);
});

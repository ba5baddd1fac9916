import Papa from "papaparse";
import { expect, test } from "vitest";
import { escapeLatex } from "../../../src/report/formats/escape.js";
import { decimals, percent, pValue, signed, significant } from "../../../src/report/formats/figures.js";
import { formatGrids, wrap } from "../../../src/report/formats/formats.js";

const LABELS = ["<b>", "50% & up", "=1+1", "a|b_c*d", '[x], "y"', "\\end{table} $#~^`"];
const gridOf = (labels) => ({
  title: labels.join(" "),
  header: ["Name", "Value"],
  sections: [labels.map((label) => [label, significant(-1 / 3)])],
  notes: labels,
});

test.each([
  [significant(0.0012346), "0.001235"],
  [significant(9.99996), "10.00"],
  [significant(123456.7), "123,457"],
  [significant(1.2346e-9), "1.235e-9"],
  [significant(Number.NaN), "-"],
  [decimals(-0.004, 2), "0.00"],
  [signed(decimals(0.004, 2)), "0.00"],
  [signed(percent(0.1234)), "+12.3%"],
  [percent(Number.POSITIVE_INFINITY), "-"],
  [pValue(0.0004), "<0.001"],
])("%j is shown as %s", (figure, text) => {
  expect(figure.text).toBe(text);
});

test("text lines up under accents and wide characters, and drops control characters", () => {
  const grid = {
    header: ["", "n"],
    sections: [["e\u0301te", "年齢", "a\u001b\nb"].map((name) => [name, decimals(1, 0)])],
  };
  expect(formatGrids([grid]).split("\n").slice(2, 5)).toEqual(["e\u0301te   1", "年齢  1", "a b   1"]);
  expect(wrap("one two three", 7)).toBe("one two\nthree");
});

test("CSV gives labels back, disarms formulas, and keeps every digit", () => {
  const { data } = Papa.parse(formatGrids([gridOf(LABELS)], "csv").trim());
  expect(data.slice(1)).toEqual(LABELS.map((label) => [label === "=1+1" ? "'=1+1" : label, String(-1 / 3)]));
});

test("Markdown and HTML keep labels as text", () => {
  const markdown = formatGrids([{ ...gridOf(LABELS), notes: ["- a", "1. b"] }], "markdown");
  expect(markdown).toContain("| \\<b\\> | -0.3333 |\n| 50% \\& up | -0.3333 |\n| =1+1 | -0.3333 |\n| a\\|b\\_c\\*d |");
  expect(markdown).toContain("\n\\- a\n\n1\\. b\n");
  expect(formatGrids([gridOf(LABELS)], "html")).not.toMatch(/<b>|& up/);
});

test("LaTeX spells Greek letters, accents and signs in commands that need no package", () => {
  expect(escapeLatex("β₁ ≥ Strøm's é -- 5%")).toBe("$\\beta$$_1$ $\\geq$ Str\\o{}m's \\'{e} -{}- 5\\%");
});

// Needs pdflatex with booktabs: Debian's texlive-latex-recommended.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { significant } from "../../../src/report/formats/figures.js";
import { formatGrids } from "../../../src/report/formats/formats.js";
import { requireProgram } from "../../support/programs.js";
import { folderWith } from "../../support/studies.js";

const LABELS = ["<b>", "50% & up", "=1+1", "a|b_c*d", '[x], "y"', "\\end{table} $#~^`"];
const gridOf = (labels) => ({
  title: labels.join(" "),
  header: ["Name", "Value"],
  sections: [labels.map((label) => [label, significant(-1 / 3)])],
  notes: labels,
});

test("LaTeX compiles and fits the page, whatever the labels and the size", () => {
  const range = (from, to) => Array.from({ length: to - from }, (_, k) => String.fromCodePoint(from + k));
  const characters = [...range(32, 0x180), ...range(0x386, 0x3cf), ..."≤≥≠−×→€…–—“”ж年😀ệ\u0301\u200b"];
  const lines = characters.join(" ").match(/.{1,24}/gsu);
  const wide = {
    title: `${LABELS.join(" ")} αβγ ą ж`,
    header: ["Parameter", ...range(65, 77).map((letter) => `A rather long heading of column ${letter}`)],
    sections: [[...LABELS, "long_name_".repeat(8)].map((name) => [name, ...Array(12).fill(significant(-1234.5))])],
  };
  const long = { ...gridOf(lines), title: "Characters", notes: LABELS };
  const body = formatGrids([gridOf(LABELS), wide, long], "latex");
  const folder = folderWith({
    "t.tex": `\\documentclass{article}\\usepackage{booktabs}\\begin{document}\n${body}\\end{document}\n`,
  });
  const { status } = spawnSync(requireProgram("pdflatex"), ["-interaction=nonstopmode", "-halt-on-error", "t.tex"], {
    cwd: folder,
  });
  expect(readFileSync(join(folder, "t.log"), "latin1")).not.toMatch(
    /^!.*|Overfull.*|Float too large|Missing character.*/m,
  );
  expect(status).toBe(0);
});

// Runs each page of the manual in a fresh copy of the data and studies, and compares what it quotes with what it
// printed. `npm run docs:update` rewrites the quotes.
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { it } from "vitest";
import { folderWith, inProject } from "../support/studies.js";
import { PAGES, shellQuoted, stepsOf, textOf } from "./pages.js";
import { quotedCharts, withQuotesFilled } from "./quotes.js";

const STUDIES = ["data", "data-schemas", "estimations"];
const SOURCE = ["src", "scripts", ".cache", "package.json", "tsconfig.json"];

/** Fills the folder as a user's project, or for CONTRIBUTING.md as a clone that its examples change and build. */
function prepare(root, page) {
  const isClone = page === "CONTRIBUTING.md";
  const filter = (path) => !/estimations\/.*results$|\.fit\.json$/.test(path);
  for (const path of isClone ? [...STUDIES, ...SOURCE] : STUDIES) {
    cpSync(inProject(path), join(root, path), { recursive: true, filter });
  }
  const link = isClone ? "node_modules" : "node_modules/laborlab";
  for (const folder of ["bin", "stdout", dirname(link)]) mkdirSync(join(root, folder), { recursive: true });
  symlinkSync(inProject(isClone ? "node_modules" : "."), join(root, link));
  symlinkSync(join(isClone ? root : inProject("."), "dist/cli/main.js"), join(root, "bin/laborlab"));
}

const isChecked = (text) => stepsOf(text).length > 0 || /```output|<!--\/-->/.test(text);

it.concurrent.for(PAGES.filter((page) => isChecked(textOf(page))))(
  "the examples of %s print what it quotes",
  // A page runs a whole study, beside other checks. The limit only stops a hang.
  { timeout: 900_000 },
  async (page, { expect, onTestFinished }) => {
    const root = folderWith({}, onTestFinished);
    prepare(root, page);
    const text = textOf(page);
    const steps = stepsOf(text).map((step, i) => ({ ...step, log: join(root, `stdout/${i}`) }));
    const script = steps.map(({ commands, log }) => `{\n${commands}\n} > ${shellQuoted(log)}`).join("\n");
    const cwd = page.startsWith("estimations/") ? join(root, dirname(page)) : root;
    const env = { ...process.env, PATH: `${join(root, "bin")}:${process.env.PATH}` };
    const { stderr } = await promisify(execFile)("bash", ["-ec", script], { cwd, env, maxBuffer: 2 ** 26 });

    const printed = steps.map(({ offset, log }) => ({ offset, stdout: readFileSync(log, "utf8") }));
    expect(printed.map(({ stdout }) => stdout).join("") + stderr).not.toMatch(/\bNaN\b|\[object Object\]/);
    await expect(withQuotesFilled(text, printed)).toMatchFileSnapshot(inProject(page));
    for (const { copy, written } of quotedCharts(text)) {
      await expect(readFileSync(join(cwd, written), "utf8")).toMatchFileSnapshot(inProject(join(dirname(page), copy)));
    }
  },
);

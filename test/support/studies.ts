import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { tableFromArrays } from "apache-arrow";
import { onTestFinished } from "vitest";
import { openProblem } from "../../src/specs/problem.js";
import { loadSpec } from "../../src/specs/spec-file.js";
import { openStudy } from "../../src/specs/study.js";

export const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const PSID = inProject("data/psid-1975.csv");
export const TRAVEL = inProject("data/travel-mode.csv");
export const US_1975 = inProject("estimations/psid-1975/taxes/us-1975.yaml");

/** A folder with the given files, removed after the test. A concurrent test passes its own `onTestFinished`. */
export function folderWith(files = {}, whenDone = onTestFinished) {
  const folder = mkdtempSync(join(tmpdir(), "laborlab-test-"));
  whenDone(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Runs the built command. */
export function laborlab(args, cwd = inProject(".")) {
  return spawnSync(process.execPath, [inProject("dist/cli/main.js"), ...args], { cwd, encoding: "utf8" });
}

/** An Arrow table from a list of rows of numbers. */
export function tableOfRows(rows) {
  const names = Object.keys(rows[0]);
  return tableFromArrays(Object.fromEntries(names.map((name) => [name, Float64Array.from(rows, (row) => row[name])])));
}

/** Lends a spec's likelihood to `use`. */
export async function usingProblem(spec, data, use) {
  return withProblem(await openStudy(loadSpec(spec), { data }), 1, use);
}

/** A fit's parameters by name. */
export const parametersOf = (fit) => Object.fromEntries(fit.parameters.map((parameter) => [parameter.name, parameter]));

/** The `parameters` of a spec that holds every one at the given value. */
export const allFixed = (values) =>
  Object.fromEntries(Object.entries(values).map(([name, fixed]) => [name, { fixed }]));

/** Lends out the study's likelihood, and ends its threads. */
export function withProblem(study, threads, use) {
  const { problem, options } = openProblem(study, threads);
  try {
    return use(problem, options);
  } finally {
    problem.likelihood.close();
  }
}

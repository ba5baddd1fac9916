// R and Python, for the tests in *.external.ts. A missing program fails the test.
import { spawnSync } from "node:child_process";

export const PYTHON = process.env.PYTHON || "python3";

function jsonFrom(program, args, cwd) {
  const run = spawnSync(program, args, { cwd, encoding: "utf8" });
  if (run.status !== 0) throw new Error(`${program} failed: ${run.error?.message ?? run.stderr}`);
  return JSON.parse(run.stdout);
}

/** The JSON that the code prints. */
export const fromPython = (code, cwd) => jsonFrom(PYTHON, ["-c", code], cwd);
export const fromR = (code, cwd) => jsonFrom("Rscript", ["-e", code], cwd);

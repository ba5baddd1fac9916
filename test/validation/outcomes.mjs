// One estimator's outcomes on many surveys, computed or taken from its checkpoint.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { builtFile } from "../../dist/input/built-file.js";
import { openBatch, runBatch } from "../../dist/parallel/batch.js";
import { hashOf } from "../../dist/parallel/checkpoint.js";
import { drawSurvey, task } from "./survey-task.mjs";

function hashOfBuild() {
  const kernels = readdirSync(builtFile("kernel")).filter((name) => name.endsWith(".wasm"));
  const files = ["bundle/command.js", "bundle/library.js", ...kernels.sort().map((name) => `kernel/${name}`)];
  return files.reduce((hash, path) => hash.update(readFileSync(builtFile(path))), createHash("sha256")).digest("hex");
}

const CHECKPOINTS = fileURLToPath(new URL("../../.cache/validation", import.meta.url));

/** Another build, design or seed has a checkpoint of its own. More surveys extend the same one. */
export function outcomesOf(estimator, { surveys, seed, ...options }) {
  const { name, spec, parameters, reform, simulated } = estimator;
  const identity = {
    "another build": hashOfBuild(),
    "another design or seed": hashOf([spec, parameters, reform, simulated, drawSurvey(estimator, seed, 0)]),
  };
  const checkpoint = join(CHECKPOINTS, `${name.replace("/", "-")}-${hashOf(identity).slice(0, 12)}`);
  // A survey's result is a promise, and such units run one at a time.
  const batch = openBatch({ ...options, checkpoint, threads: 1 }, () => identity);
  return runBatch(task, { task: name, total: surveys, input: () => ({ name, seed }) }, batch);
}

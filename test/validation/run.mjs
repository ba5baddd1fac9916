// The validation study: npm run validate -- [DESIGN | DESIGN/ESTIMATOR]... [--surveys N] [--seed S] [--slurm]
// See docs/method/validation.md, whose tables it rewrites.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { Command } from "commander";
import { wholeNumber } from "../../dist/cli/options.js";
import { print, showProgress, tell } from "../../dist/cli/terminal.js";
import { InputError } from "../../dist/index.js";
import { writeAtomically } from "../../dist/input/files.js";
import { ESTIMATORS } from "./designs.mjs";
import { outcomesOf } from "./outcomes.mjs";
import { summarize } from "./summary.mjs";
import { designTable, detailsOf, withTable } from "./tables.mjs";

const PAGE = fileURLToPath(new URL("../../docs/method/validation.md", import.meta.url));
const PUBLISHED = { surveys: 500, seed: 1 };

function selectEstimators(names) {
  const isNamed = (estimator, name) => name === estimator.design || name === estimator.name;
  const unknown = names.find((name) => !ESTIMATORS.some((own) => isNamed(own, name)));
  if (unknown !== undefined) {
    const known = ESTIMATORS.map(({ name }) => name).join(", ");
    throw new InputError(`There is no design "${unknown}". Name one of these, or its part before the slash: ${known}.`);
  }
  return ESTIMATORS.filter((own) => names.length === 0 || names.some((name) => isNamed(own, name)));
}

async function resultOf(estimator, { surveys, seed, slurm }) {
  const options = { surveys, seed, slurm: slurm && {}, onProgress: showProgress, onNotice: tell };
  const summary = summarize(await outcomesOf(estimator, options));
  print(`\n${estimator.name}: ${summary.failed} of ${surveys} fits failed; ${summary.seconds.toFixed(0)} s of CPU\n`);
  console.table(detailsOf(summary));
  for (const [opening, times] of Object.entries(summary.messages)) print(`${times} × ${opening}...\n`);
  return { estimator, summary };
}

async function validate(names, options) {
  const selected = selectEstimators(names);
  for (const design of new Set(selected.map((own) => own.design))) {
    const ofDesign = (estimators) => estimators.filter((own) => own.design === design);
    const results = [];
    for (const estimator of ofDesign(selected)) results.push(await resultOf(estimator, options));
    const table = designTable(results);
    print(`\n${table}\n`);
    const isWhole = results.length === ofDesign(ESTIMATORS).length;
    if (isWhole && options.surveys >= PUBLISHED.surveys && options.seed === PUBLISHED.seed) {
      writeAtomically(PAGE, withTable(readFileSync(PAGE, "utf8"), design, table));
      tell(`The table of ${design} in docs/method/validation.md is rewritten.`);
    }
  }
}

try {
  await new Command("npm run validate --")
    .argument("[designs...]", "designs, or single estimators such as job-choice/joint (default: all)")
    .option("--surveys <n>", "for each estimator", wholeNumber(10), PUBLISHED.surveys)
    .option("--seed <n>", "keys every survey", wholeNumber(0), PUBLISHED.seed)
    .option("--slurm", "run each estimator's surveys as a Slurm job array")
    .action(validate)
    .parseAsync();
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  tell(error.message);
  process.exitCode = 2;
}

// npm run bench [-- NAME...] [--full] [--docs]. See docs/reference/performance.md.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { hasR, inProject, r } from "./measure.mjs";
import { HEADER, withoutGoal } from "./rows.mjs";

const NAMES = [
  "logit",
  "tobit",
  "kernel",
  "couples",
  "simulation",
  "joint-wages",
  "mixed-logit",
  "hausman",
  "bootstrap",
  "start-up",
  "reading",
  "psid",
  "nation",
  "tax-design",
];
const USAGE = `Usage: npm run bench -- [NAME...] [--full] [--docs]
  NAME    any of ${NAMES.join(", ")} (default: all)
  --full  add the slow rows, and time the short fits three times
  --docs  run everything in full, and write the table into docs/reference/performance.md`;

const tell = (message) => console.error(message);
const args = process.argv.slice(2);
const picked = NAMES.filter((name) => args.includes(name));
const docs = args.includes("--docs");
if (args.some((arg) => ![...NAMES, "--full", "--docs"].includes(arg)) || (docs && picked.length > 0)) {
  tell(USAGE);
  process.exit(2);
}
const full = docs || args.includes("--full");

const hasSurvival = hasR("survival");
if (!hasSurvival) tell("Skipped clogit and survreg: they need Rscript and its package survival (r-cran-survival).");
if (loadavg()[0] > 1) tell(`The load is already ${loadavg()[0].toFixed(1)}, so wall times will be too long.`);

const lines = [];
function print(line) {
  lines.push(line);
  console.log(line);
}
const versions = hasSurvival && r('say("R", unlist(getRversion())); say("S", unlist(packageVersion("survival")))');
const peers = versions ? `, R ${versions.R.join(".")}, survival ${versions.S.join(".")}` : "";
const memory = Math.round(totalmem() / 2 ** 30);
print(`${cpus()[0].model}, ${availableParallelism()} cores, ${memory} GB, Node ${process.versions.node}${peers}.\n`);
HEADER.forEach(print);

const folder = mkdtempSync(join(tmpdir(), "laborlab-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));
process.on("SIGINT", () => process.exit(130));
for (const name of picked.length > 0 ? picked : NAMES) {
  const { rows } = await import(`./${name}.mjs`);
  try {
    for (const line of rows({ folder, full, hasSurvival, repeats: full ? 3 : 1, tell })) print(line);
  } catch (error) {
    tell(`${name}: ${error.message}`);
    process.exitCode = 1;
  }
}

if (docs && !process.exitCode) {
  const path = inProject("docs/reference/performance.md");
  const table = /(?<=<!-- npm run bench -- --docs -->\n).*?(?=<!-- end -->)/s;
  writeFileSync(path, readFileSync(path, "utf8").replace(table, `\n${lines.map(withoutGoal).join("\n")}\n\n`));
  tell("Wrote the table into docs/reference/performance.md.");
}

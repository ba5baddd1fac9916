// How often the default search ends on the peak that many starts report. It prints the table of docs/method/estimation.md.
//
//     node test/bench/peaks.mjs [--starts 20] [--seeds 5] [--iterations N] [SPEC...]
//
// Without SPEC it takes the examples. Each seed gives other random starts, and other draws where a model has any.
// Without --iterations the many starts give up as early as those of the default search do.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { parse } from "yaml";
import { estimate } from "../../dist/index.js";

const { values, positionals } = parseArgs({
  options: {
    starts: { type: "string", default: "20" },
    seeds: { type: "string", default: "5" },
    iterations: { type: "string" },
  },
  allowPositionals: true,
});
const [starts, seeds] = [Number(values.starts), Number(values.seeds)];

const inProject = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
const examples = [
  ...readdirSync(inProject("estimations/psid-1975"))
    .filter((name) => name.endsWith(".yaml"))
    .map((name) => `estimations/psid-1975/${name}`),
  "estimations/sweden-1981/couples.yaml",
].map(inProject);

async function rowOf(path) {
  process.chdir(dirname(path));
  const spec = parse(readFileSync(path, "utf8"));
  const runs = [];
  for (let seed = 1; seed <= seeds; seed++) {
    const usual = await estimate({ ...spec, seed });
    const early = Math.max(100 + 5 * usual.parameters.length, usual.diagnostics.iterations + 10);
    const many = await estimate({
      ...spec,
      seed,
      starts: Math.max(starts, usual.diagnostics.starts.length),
      max_iterations: Number(values.iterations ?? early),
    });
    const isThere = (value) => many.converged && Math.abs(value - many.log_likelihood) < 0.01;
    const peaks = many.diagnostics.peaks ?? [];
    runs.push({
      usualStarts: usual.diagnostics.starts.length,
      usualIsThere: usual.converged && isThere(usual.log_likelihood),
      random: many.diagnostics.starts.slice(1).map(isThere),
      peaks: peaks.length,
      passedOver: peaks.filter(({ passed_over }) => passed_over === "prefers_less_income").length,
    });
  }
  const most = (key) => Math.max(...runs.map((run) => run[key]));
  const share = (hits) => `${hits.filter(Boolean).length} of ${hits.length}`;
  return [
    `\`${path.split(/[\\/]/).slice(-2).join("/")}\``,
    most("peaks"),
    most("passedOver"),
    share(runs.flatMap((run) => run.random)),
    most("usualStarts"),
    share(runs.map((run) => run.usualIsThere)),
  ];
}

const print = (cells) => console.log(`| ${cells.join(" | ")} |`);
print([
  "Spec",
  "Peaks",
  "Higher, but passed over",
  "Random starts that reach it",
  "Default starts",
  "Default fits on it",
]);
console.log("|---|--:|--:|--:|--:|--:|");
for (const path of positionals.length > 0 ? positionals.map((own) => resolve(own)) : examples) print(await rowOf(path));

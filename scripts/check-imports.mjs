// Fails if an import in src/ runs against the order of the folders, if files import each other in a circle,
// if anything outside cli/ prints or exits, or if anything but the pool starts a thread.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";

/** A folder may import from those before it. */
const ORDER = [
  "input",
  "numerics",
  "formula",
  "parallel",
  "kernel",
  "formats",
  "survey",
  "tax",
  "budget",
  "estimation",
  "models",
  "specs",
  "fits",
  "lifecycle",
  "synthesis",
  "simulation",
  "study",
  "scaffold",
  "report",
  "explorer",
  "index.ts",
  "cli",
];

process.chdir(fileURLToPath(new URL("../src", import.meta.url)));
const files = readdirSync(".", { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".ts"));
const rankOf = (path) => ORDER.indexOf(path.split("/")[0]);
const faults = [];
const valueImports = new Map();

for (const file of files) {
  const source = readFileSync(file, "utf8");
  const imports = [...source.matchAll(/(?:^(?:import|export) (type )?[^;]*?from |import\()"(\.[^"]*)"/gm)].map(
    ([, isType, path]) => ({ isType, path: posix.join(posix.dirname(file), path).replace(/(\.js)?$/, ".ts") }),
  );
  valueImports.set(
    file,
    imports.filter(({ isType }) => !isType).map(({ path }) => path),
  );
  if (rankOf(file) < 0) faults.push(`src/${file}: add its folder to ORDER in scripts/check-imports.mjs`);
  for (const { path } of imports)
    if (rankOf(path) > rankOf(file)) faults.push(`src/${file} must not import src/${path}`);
  if (file !== "parallel/pool.ts" && /\bnew Worker\b|\bWorker\b[^;]*from "(node:)?worker_threads"/.test(source)) {
    faults.push(`src/${file} starts a thread: open a session (src/parallel/session.ts) instead`);
  }
  if (!file.startsWith("cli/") && /\bconsole\.|process\.(exit|stdout|stderr)/.test(source)) {
    faults.push(`src/${file} prints or exits, which only src/cli/ may do`);
  }
}

const cleared = new Set();
function visit(file, above) {
  if (above.includes(file))
    faults.push(`A circle of imports: ${[...above.slice(above.indexOf(file)), file].join(" -> ")}`);
  else if (!cleared.has(file)) {
    for (const next of valueImports.get(file) ?? []) visit(next, [...above, file]);
    cleared.add(file);
  }
}
for (const file of files) visit(file, []);

console.log(faults.length > 0 ? faults.join("\n") : `Imports run one way in ${files.length} files.`);
process.exitCode = faults.length > 0 ? 1 : 0;

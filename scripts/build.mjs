// Builds dist/: the JavaScript, bundled by esbuild; its types; and the WebAssembly kernel.
// With --for-tests it leaves the types as they are, and does nothing if no source has changed since the last build.
// What is slow to make and seldom changes is kept in .cache/, which may be deleted at any time.
import {
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { fileURLToPath } from "node:url";
import { buildJavaScript } from "./build/bundle.mjs";
import { buildKernel, buildTypes, runNode } from "./build/compilers.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const sources = readdirSync("src", { recursive: true }).map((path) => path.replaceAll("\\", "/"));
/** The explorer's page runs in a browser, and so has types of its own. */
const PAGE = "explorer/page/";
/** Paths below src/, without their ending. */
const modules = sources
  .filter((path) => path.endsWith(".ts") && !path.endsWith(".d.ts") && !path.startsWith("kernel/assembly/"))
  .filter((path) => !path.startsWith(PAGE))
  .map((path) => path.slice(0, -".ts".length))
  .sort();

/** Written by a build that succeeds, and dated at its start. */
const STAMP = ".cache/built";
const began = new Date();
const forTests = process.argv.includes("--for-tests");
const modified = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const inputs = ["package.json", "package-lock.json", ...sources.map((path) => `src/${path}`)];
if (forTests && existsSync("dist/bundle") && inputs.every((path) => modified(path) < modified(STAMP))) process.exit(0);

for (const path of [STAMP, forTests ? "dist/bundle" : "dist"]) rmSync(path, { recursive: true, force: true });

// optimization-js lists some 500 packages that it never loads, so its one source file is copied instead.
const vendored = "node_modules/optimization-js";
const notice = readFileSync(`${vendored}/LICENSE`, "utf8");
mkdirSync("dist/vendor", { recursive: true });
writeFileSync(
  "dist/vendor/optimization.cjs",
  `/*! optimization-js\n\n${notice}*/\n${readFileSync(`${vendored}/src/optimization.js`, "utf8")}`,
);

for (const file of ["index.html", "style.css"]) cpSync(`src/${PAGE}${file}`, `dist/${PAGE}${file}`);

const steps = await Promise.allSettled([
  forTests || buildTypes(modules),
  forTests || runNode(["node_modules/typescript/bin/tsc", "-p", `src/${PAGE}`]),
  buildKernel(),
  buildJavaScript([...modules, `${PAGE}main.browser`]),
]);
const failures = steps.filter(({ status }) => status === "rejected");
for (const { reason } of failures) console.error(reason.message);
if (failures.length > 0) process.exit(1);
chmodSync("dist/cli/main.js", 0o755);
writeFileSync(STAMP, "");
utimesSync(STAMP, began, began);

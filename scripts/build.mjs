// Builds dist/: the JavaScript, bundled by esbuild; its types; and the WebAssembly kernel.
// What is slow to make and seldom changes is kept in .cache/, which may be deleted at any time.
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildJavaScript } from "./build/bundle.mjs";
import { buildKernel, buildTypes } from "./build/compilers.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** Paths below src/, without their ending. */
const modules = readdirSync("src", { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".ts") && !path.endsWith(".d.ts") && !path.startsWith("kernel/assembly/"))
  .map((path) => path.slice(0, -".ts".length))
  .sort();

rmSync("dist", { recursive: true, force: true });

// optimization-js lists some 500 packages that it never loads, so its one source file is copied instead.
const vendored = "node_modules/optimization-js";
const notice = readFileSync(`${vendored}/LICENSE`, "utf8");
mkdirSync("dist/vendor", { recursive: true });
writeFileSync(
  "dist/vendor/optimization.cjs",
  `/*! optimization-js\n\n${notice}*/\n${readFileSync(`${vendored}/src/optimization.js`, "utf8")}`,
);

const steps = await Promise.allSettled([buildTypes(modules), buildKernel(), buildJavaScript(modules)]);
const failures = steps.filter(({ status }) => status === "rejected");
for (const { reason } of failures) console.error(reason.message);
if (failures.length > 0) process.exit(1);
chmodSync("dist/cli/main.js", 0o755);

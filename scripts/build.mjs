// Builds dist/: the JavaScript and its types, the WebAssembly kernel, and the one bundled file of optimization-js.
import { execFileSync } from "node:child_process";
import { chmodSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

function run(script, ...args) {
  try {
    execFileSync(process.execPath, [script, ...args], { stdio: "inherit" });
  } catch {
    process.exit(1);
  }
}

rmSync("dist", { recursive: true, force: true });
run("node_modules/typescript/bin/tsc");
chmodSync("dist/cli/main.js", 0o755);

run(
  "node_modules/assemblyscript/bin/asc.js",
  "src/kernel/assembly/index.ts",
  // Warning 112 is about passing vectors to JavaScript, which only inner functions would do.
  ...[
    "--disableWarning",
    "112",
    "--outFile",
    "dist/kernel/vector.wasm",
    "-O3",
    "--noAssert",
    "--runtime",
    "stub",
    "--use",
    "abort=",
  ],
  ...[
    "--enable",
    "simd,threads",
    "--importMemory",
    "--sharedMemory",
    "--initialMemory",
    "1",
    "--maximumMemory",
    "65536",
  ],
);

// optimization-js lists some 500 packages that it never loads, so its one source file is bundled instead.
const vendored = "node_modules/optimization-js";
const notice = readFileSync(`${vendored}/LICENSE`, "utf8");
mkdirSync("dist/vendor", { recursive: true });
writeFileSync(
  "dist/vendor/optimization.cjs",
  `/*! optimization-js\n\n${notice}*/\n${readFileSync(`${vendored}/src/optimization.js`, "utf8")}`,
);

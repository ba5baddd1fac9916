// The two compilers that run as programs of their own: TypeScript for the types, and AssemblyScript for the kernel.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, renameSync } from "node:fs";
import { posix } from "node:path";

export async function runNode(args, { stdout = "inherit" } = {}) {
  const [code] = await once(spawn(process.execPath, args, { stdio: ["ignore", stdout, "inherit"] }), "exit");
  if (code !== 0) throw new Error(`${args[0]} failed.`);
}

/** Checks the types, and writes their declarations. Only what changed since the last build is checked again. */
export async function buildTypes(modules) {
  await runNode([
    "node_modules/typescript/bin/tsc",
    ...["--emitDeclarationOnly", "--outDir", ".cache/types"],
    ...["--incremental", "--tsBuildInfoFile", ".cache/types/tsbuildinfo"],
  ]);
  for (const module of modules) cpSync(`.cache/types/${module}.d.ts`, `dist/${module}.d.ts`);
}

const KERNEL = "src/kernel/assembly";
const KERNEL_OPTIONS = [
  // Warning 112 is about passing vectors to JavaScript, which only inner functions would do.
  ...["--disableWarning", "112", "-O3", "--noAssert", "--runtime", "stub", "--use", "abort="],
  ...["--enable", "simd,threads", "--importMemory", "--sharedMemory"],
  ...["--initialMemory", "1", "--maximumMemory", "65536"],
];

/** Compiles the kernel, unless the cache has it for the same sources, compiler and options. */
export async function buildKernel() {
  const sources = new Set([`${KERNEL}/index.ts`]);
  for (const source of sources) {
    const imports = readFileSync(source, "utf8").matchAll(/from "(\.[^"]*)"/g);
    for (const [, path] of imports) sources.add(posix.join(source, "..", `${path}.ts`));
  }
  const hash = createHash("sha256").update(KERNEL_OPTIONS.join(" "));
  for (const path of [...sources, "node_modules/assemblyscript/package.json"]) {
    hash.update(readFileSync(path));
  }
  const cached = `.cache/kernel/${hash.digest("hex").slice(0, 16)}.wasm`;
  if (!existsSync(cached)) {
    const unfinished = `.cache/kernel/unfinished-${process.pid}.wasm`;
    const compiler = "node_modules/assemblyscript/bin/asc.js";
    await runNode([compiler, `${KERNEL}/index.ts`, "--outFile", unfinished, ...KERNEL_OPTIONS]);
    renameSync(unfinished, cached);
  }
  cpSync(cached, "dist/kernel/vector.wasm");
}

// Node takes most of a second to find, read and compile our modules and those of their packages. So they go into two
// bundles: what the command needs to read its arguments, and the library. Each module is in one of them, and is still
// evaluated only when it is first imported. dist/X.js is two lines that re-export src/X.ts from its bundle, so a module
// exists once in a thread, however it is reached.
import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix, relative, resolve } from "node:path";
import { build } from "esbuild";
import { runNode } from "./compilers.mjs";

const NODE = { platform: "node", target: "node20", logLevel: "warning" };
/** A module named so is a script for a web page. It is bundled on its own, with all that it imports. */
const BROWSER_SCRIPT = /\.browser$/;
/** Its tables of code pages are large, and src/input/encoding.ts requires it on first use. */
const UNBUNDLED = ["iconv-lite"];

function write(path, text) {
  mkdirSync(posix.dirname(path), { recursive: true });
  writeFileSync(path, text);
}

/** The module that a relative import names. */
const importedModule = (importer, path) => posix.join(importer, "..", path).replace(/\.[jt]s$/, "");

/** The names that each module exports, and the modules that are loaded with the command itself. */
async function scan(modules) {
  const entryPoints = modules.map((module) => `src/${module}.ts`);
  const options = { entryPoints, outdir: "dist", outbase: "src", format: "esm", write: false, metafile: true };
  const { outputs } = (await build({ ...NODE, ...options })).metafile;
  const inCommand = new Set(["cli/main"]);
  for (const module of inCommand) {
    for (const { path, kind } of outputs[`dist/${module}.js`].imports) {
      if (kind === "import-statement" && path.startsWith(".")) inCommand.add(importedModule(module, path));
    }
  }
  return { exported: new Map(modules.map((module) => [module, outputs[`dist/${module}.js`].exports])), inCommand };
}

/** A bundle exports a function for each module, which evaluates it and gives its exports. */
const entryPlugin = (exported) => ({
  name: "entries",
  setup(bundler) {
    bundler.onResolve({ filter: /^exports:/ }, ({ path }) => ({ path: path.split(":")[1], namespace: "exports" }));
    // A plain object costs nothing until it is asked for, whereas a module's namespace is built when the bundle loads.
    bundler.onLoad({ filter: /./, namespace: "exports" }, ({ path }) => {
      const names = exported.get(path).join(", ");
      const contents = `import "./${path}.ts"; import { ${names} } from "./${path}.ts"; module.exports = { ${names} };`;
      return { contents, resolveDir: resolve("src") };
    });
  },
});

const sourcePlugin = (isElsewhere) => ({
  name: "source",
  setup(bundler) {
    // The loader gives the modules of the other bundle.
    bundler.onResolve({ filter: /^\./, namespace: "file" }, ({ path, importer }) => {
      const module = importedModule(relative("src", importer).replaceAll("\\", "/"), path);
      return isElsewhere(module) ? { path: `module:${module}`, external: true } : undefined;
    });
    // A package that our source imports with import() is large and seldom needed, and stays out of the bundle.
    bundler.onResolve({ filter: /^[^.]/ }, ({ path, kind, importer }) =>
      kind === "dynamic-import" && importer.startsWith(resolve("src")) ? { path, external: true } : undefined,
    );
    // Half of zod is its messages in other languages.
    bundler.onLoad({ filter: /zod.v4.locales.index\.js$/ }, () => ({ contents: "export {};" }));
    bundler.onLoad({ filter: /\.ts$/, namespace: "file" }, ({ path }) => {
      const built = relative("src", path).replaceAll("\\", "/").replace(/\.ts$/, ".js");
      const url = `new URL(${JSON.stringify(`../${built}`)}, bundleUrl).href`;
      return { contents: readFileSync(path, "utf8").replaceAll("import.meta.url", url), loader: "ts" };
    });
  },
});

async function writeBundle(name, exported, isInside) {
  const entries = [...exported.keys()]
    .filter(isInside)
    .map((module) => `"${module}": () => require("exports:${module}"),`);
  const { outputFiles, metafile } = await build({
    ...NODE,
    stdin: { contents: `module.exports = {\n${entries.join("\n")}\n};` },
    bundle: true,
    format: "cjs",
    mainFields: ["module", "main"],
    external: UNBUNDLED,
    plugins: [entryPlugin(exported), sourcePlugin((module) => exported.has(module) && !isInside(module))],
    // Every start reads the whole text. Names are kept, for stack traces and profiles.
    minifyWhitespace: true,
    lineLimit: 120,
    legalComments: "none",
    write: false,
    metafile: true,
  });
  // Node 20 has no import() in a script that comes from the code cache, so the loader passes its own.
  const body = outputFiles[0].text.replace(/(?<![\w$.])import\(/g, "importOutside(");
  const head = `// Bundles the packages of LICENSES.txt. Run by load.mjs.\n(function (module, require, importOutside, bundleUrl) {`;
  // Text of one byte a character is read without decoding, and takes half the memory.
  const raw = /String\.raw`[^`]*[\u0080-\uffff]/.exec(body);
  if (raw) throw new Error(`The bundle is ASCII, so use an ordinary string in place of ${raw[0]}...`);
  const ascii = body.replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  write(`dist/bundle/${name}.js`, `${head}"use strict";\n${ascii}})`);
  return Object.keys(metafile.inputs);
}

function writeReexports(module, names) {
  const loader = posix.relative(posix.dirname(module), "bundle/load.mjs").replace(/^(?!\.)/, "./");
  const shebang = /^#!.*\n/.exec(readFileSync(`src/${module}.ts`, "utf8"))?.[0] ?? "";
  const target = names.length > 0 ? `export const { ${names.join(", ")} } = ` : "";
  write(`dist/${module}.js`, `${shebang}import { load } from "${loader}";\n${target}load("${module}");\n`);
}

async function writeBrowserScripts(modules) {
  const entryPoints = modules.map((module) => `src/${module}.ts`);
  const options = { outdir: "dist", outbase: "src", bundle: true, format: "iife", target: "es2022", metafile: true };
  return Object.keys((await build({ entryPoints, ...options, logLevel: "warning" })).metafile.inputs);
}

/** The licence of each package that has a file among these. Packages with the same text share it. */
function licenses(files) {
  const folders = new Set(files.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
  const packagesByText = new Map();
  for (const folder of [...folders].sort()) {
    const { name, version, license, author } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
    const notices = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
    const text =
      notices.map((file) => readFileSync(`${folder}/${file}`, "utf8").trim()).join("\n\n") ||
      `Licence: ${license}. Author: ${author?.name ?? author}. The package has no licence file.`;
    packagesByText.set(text, [...(packagesByText.get(text) ?? []), `${name} ${version}`]);
  }
  return [...packagesByText].map(([text, names]) => `${names.join("\n")}\n\n${text}\n`).join(`\n${"=".repeat(80)}\n\n`);
}

export async function buildJavaScript(modules) {
  const { exported, inCommand } = await scan(modules.filter((module) => !BROWSER_SCRIPT.test(module)));
  const files = await Promise.all([
    writeBundle("command", exported, (module) => inCommand.has(module)),
    writeBundle("library", exported, (module) => !inCommand.has(module)),
    writeBrowserScripts(modules.filter((module) => BROWSER_SCRIPT.test(module))),
  ]);
  for (const [module, names] of exported) writeReexports(module, names);
  write("dist/bundle/LICENSES.txt", licenses(files.flat()));
  cpSync("scripts/build/load.mjs", "dist/bundle/load.mjs");
  await runNode(["scripts/build/code-cache.mjs"], { stdout: "ignore" });
}

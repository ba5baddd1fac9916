// Copied to dist/bundle/. Runs the bundles, with the bytecode that V8 compiled from them during the build.
// Another version of Node, or other V8 flags, reject that bytecode and compile the source instead.
import { createRequire } from "node:module";

// An import of node:fs would also load the streams and promises that it offers.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync } = require("node:fs");
const { fileURLToPath } = require("node:url");
const { Script } = require("node:vm");

/** The scripts that have run, by name. */
export const scripts = new Map();

const OWN = "module:";
const loadOwn = (specifier) => specifier.startsWith(OWN) && load(specifier.slice(OWN.length));

function runBundle(name) {
  const [url, cacheFile] = ["js", "cache"].map((ending) => new URL(`${name}.${ending}`, import.meta.url));
  const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
  const script = new Script(readFileSync(url, "latin1"), { filename: fileURLToPath(url), cachedData });
  scripts.set(name, script);
  const bundle = { exports: {} };
  const requireAny = (specifier) => loadOwn(specifier) || require(specifier);
  script.runInThisContext()(bundle, requireAny, async (specifier) => loadOwn(specifier) || import(specifier), url);
  return bundle.exports;
}

const command = runBundle("command");
let library;

/** The exports of a module, named by its path below src/ without the ending. */
export function load(name) {
  if (name in command) return command[name]();
  library ??= runBundle("library");
  return library[name]();
}

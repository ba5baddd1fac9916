// Copied to dist/bundle/. Runs the bundle, with the bytecode that V8 compiled from it during the build.
// Another version of Node, or other V8 flags, reject that bytecode and compile the source instead.
import { createRequire } from "node:module";

// An import of node:fs would also load the streams and promises that it offers.
const require = createRequire(import.meta.url);
const { existsSync, readFileSync } = require("node:fs");
const { fileURLToPath } = require("node:url");
const { Script } = require("node:vm");

const url = new URL("modules.js", import.meta.url);
const cacheFile = new URL("modules.cache", url);
const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
export const script = new Script(readFileSync(url, "latin1"), { filename: fileURLToPath(url), cachedData });
const bundle = { exports: {} };
script.runInThisContext()(bundle, require, (specifier) => import(specifier), url);

/** The exports of a module, named by its path below src/ without the ending. */
export const load = (name) => bundle.exports[name]();

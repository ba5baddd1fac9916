// Copied to dist/bundle/. Runs the bundle, with the bytecode that V8 compiled from it during the build.
// Another version of Node, or other V8 flags, reject that bytecode and compile the source instead.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { pathToFileURL } = require("node:url");
const { Script } = require("node:vm");

const filename = join(__dirname, "modules.js");
const cacheFile = join(__dirname, "modules.cache");
const cachedData = existsSync(cacheFile) ? readFileSync(cacheFile) : undefined;
const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
const bundle = { exports: {} };
script.runInThisContext()(bundle, require, (specifier) => import(specifier), pathToFileURL(filename));

/** The exports of a module, named by its path below src/ without the ending. */
exports.load = (name) => bundle.exports[name]();
exports.script = script;

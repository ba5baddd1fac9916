// Writes V8's bytecode for the bundle. That holds only the functions that have run, so it runs what most commands do.
import { writeFileSync } from "node:fs";
import { load, script } from "../../dist/bundle/load.mjs";

load("index");
process.argv.splice(2, Infinity, "--version");
load("cli/main");
process.on("exit", () => writeFileSync("dist/bundle/modules.cache", script.createCachedData()));

// Writes V8's bytecode for the bundles. That holds only the functions that have run, so it runs what most commands do.
import { writeFileSync } from "node:fs";
import { load, scripts } from "../../dist/bundle/load.mjs";

load("index");
process.argv.splice(2, Infinity, "--version");
load("cli/main");
process.on("exit", () => {
  for (const [name, script] of scripts) writeFileSync(`dist/bundle/${name}.cache`, script.createCachedData());
});

import type { Command } from "commander";
import { refuseToOverwrite } from "./overwrite.js";
import { printJson, tell } from "./terminal.js";

async function run(source: string, { out }: { readonly out?: string }): Promise<void> {
  const { loadFit, saveFit, withPaths } = await import("../fits/fit-file.js");
  const fit = loadFit(source);
  if (out === undefined) return printJson(fit);
  withPaths(fit, (input) => {
    refuseToOverwrite(out, [input]);
    return input;
  });
  refuseToOverwrite(out, []);
  saveFit(fit, out);
  tell(`Wrote the fitted model to ${out}.`);
}

export function addCopyFit(program: Command): void {
  program
    .command("copy-fit")
    .description("copy a fitted model to another folder, so that it still finds its survey")
    .argument("<fit>", "a fitted model")
    .option("--out <fit>", "where to write it (default: stdout, with absolute paths)")
    .action(run);
}

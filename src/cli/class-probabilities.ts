import type { Command } from "commander";
import { count } from "../input/phrases.js";
import { dataOption, forceOption } from "./options.js";
import { refuseToOverwrite } from "./overwrite.js";
import { printPieces, tell, warn } from "./terminal.js";

interface Flags {
  readonly data?: string;
  readonly out?: string;
  readonly force?: boolean;
}

async function run(path: string, { out, ...options }: Flags): Promise<void> {
  const [{ classProbabilities }, { loadFit }, { csvOf, saveTable, tableFileFormat }] = await Promise.all([
    import("../study/class-probabilities.js"),
    import("../fits/fit-file.js"),
    import("../report/formats/table-file.js"),
  ]);
  if (out !== undefined) {
    tableFileFormat(out);
    refuseToOverwrite(out, [path, options.data, loadFit(path).data.file]);
  }
  const table = await classProbabilities(path, options);
  warn(table.schema.metadata.get("warnings")?.split("\n").filter(Boolean) ?? []);
  if (out === undefined) return printPieces(csvOf(table));
  tell(...saveTable(table, out), `Wrote ${count(table.numRows, "row")} of class probabilities to ${out}.`);
}

export function addClassProbabilities(program: Command): void {
  program
    .command("class-probabilities")
    .description("write each household's probabilities of the latent classes, given its choices")
    .argument("<fit>", "a fitted model with classes")
    .addOption(dataOption())
    .option("--out <file>", "write a .csv, .dta or .arrow file (default: CSV on stdout)")
    .addOption(forceOption())
    .action(run);
}

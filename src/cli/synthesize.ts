import type { Command } from "commander";
import { dataOption, forceOption, wholeNumber } from "./options.js";
import { refuseToOverwrite } from "./overwrite.js";
import { printPieces, tell, warn } from "./terminal.js";

interface Flags {
  readonly households?: number;
  readonly seed?: number;
  readonly data?: string;
  readonly out?: string;
  readonly force?: boolean;
}

async function run(fit: string, { out, ...options }: Flags): Promise<void> {
  const [{ openSources }, { drawSurvey }, { csvOf, saveTable, tableFileFormat }] = await Promise.all([
    import("../synthesis/source.js"),
    import("../synthesis/draw-survey.js"),
    import("../report/formats/table-file.js"),
  ]);
  const sources = await openSources(fit, options.data, options.force);
  if (out !== undefined) {
    tableFileFormat(out);
    const { dataFile, schema } = sources[0].study;
    refuseToOverwrite(out, [fit, dataFile, schema?.value.persons?.file]);
  }
  const table = await drawSurvey(sources, options);
  const linesOf = (key: string): string[] => table.schema.metadata.get(key)?.split("\n").filter(Boolean) ?? [];
  tell(...linesOf("synthetic"), ...linesOf("notes"));
  warn(linesOf("warnings"));
  if (out !== undefined) {
    tell(...saveTable(table, out), `Wrote the synthetic survey to ${out}.`);
    return;
  }
  await printPieces(csvOf(table));
}

export function addSynthesize(program: Command): void {
  program
    .command("synthesize")
    .description("draw a survey from a model: synthetic outcomes for the real survey's covariates")
    .argument("<fit>", "a fitted model, or a spec whose parameters are all fixed")
    .option("--households <n>", "draw so many from the survey's, with replacement (default: each once)", wholeNumber(1))
    .option("--seed <n>", "keys the draws (default: the spec's seed)", wholeNumber(0))
    .addOption(dataOption())
    .option("--out <file>", "write a .csv, .dta or .arrow file (default: CSV on stdout)")
    .addOption(forceOption())
    .action(run);
}

import type { Command } from "commander";
import type { TableOptions } from "../report/table.js";
import { addOutputOptions, checkOutput, type OutputFlags, writeOutput } from "./output.js";
import { warn } from "./terminal.js";

interface Flags extends Omit<TableOptions, "format">, OutputFlags {}

const another = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

async function run(paths: string[], flags: Flags): Promise<void> {
  const [{ compareFits }, { comparisonDocument, comparisonGrids, comparisonWarnings }] = await Promise.all([
    import("../fits/hypotheses/side-by-side.js"),
    import("../report/table.js"),
  ]);
  const comparison = compareFits(paths, flags);
  const surveys = comparison.fits.map(({ fit }) => fit.data.file);
  const output = checkOutput(flags, surveys);
  const warnings = comparisonWarnings(comparison);
  await writeOutput(
    output,
    comparisonDocument(comparison),
    comparisonGrids(comparison, flags, output.format),
    warnings,
  );
  warn(warnings);
}

export function addTable(program: Command): void {
  const command = program
    .command("table")
    .description("show fits side by side, and test hypotheses")
    .argument("<fit...>", "one or more fitted models")
    .option("--labels <text...>", "the columns' headings, one for each fit")
    .option("--t-values", "show t-values in place of standard errors")
    .option("--stars", "mark estimates that differ from zero at 5%, 1% and 0.1%")
    .option("--likelihood-ratio", "test each fit against the next by their likelihood ratio")
    .option("--wald <hypothesis>", 'test equations such as "a == 0 and b == c"; may be repeated', another);
  addOutputOptions(command).action(run);
}

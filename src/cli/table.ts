import { extname } from "node:path";
import type { Command } from "commander";
import type { TableFormat } from "../report/formats/formats.js";
import type { TableOptions } from "../report/table.js";
import { formatOption, jsonOption } from "./options.js";
import { refuseToOverwrite } from "./overwrite.js";
import { jsonText, print, tell, warn } from "./terminal.js";

interface Flags extends TableOptions {
  readonly out?: string;
  readonly json?: boolean;
}

const BY_ENDING: Readonly<Record<string, TableFormat>> = {
  ".md": "markdown",
  ".tex": "latex",
  ".html": "html",
  ".csv": "csv",
};

const another = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

async function run(paths: string[], { out, json, ...options }: Flags, command: Command): Promise<void> {
  const [{ compareFits }, { comparisonDocument, formatComparison }, { writeAtomically }] = await Promise.all([
    import("../fits/hypotheses/side-by-side.js"),
    import("../report/table.js"),
    import("../input/files.js"),
  ]);
  const implied = command.getOptionValueSource("format") === "default" && BY_ENDING[extname(out ?? "").toLowerCase()];
  const comparison = compareFits(paths, options);
  const text = json
    ? jsonText(comparisonDocument(comparison))
    : formatComparison(comparison, { ...options, format: implied || options.format });
  if (out === undefined) print(text);
  else {
    refuseToOverwrite(out, [...paths, ...comparison.fits.map(({ fit }) => fit.data.file)]);
    writeAtomically(out, text);
    tell(`Wrote the table to ${out}.`);
  }
  for (const { name, fit } of comparison.fits) {
    warn([...fit.diagnostics.failures, ...fit.diagnostics.warnings].map((warning) => `${name}: ${warning}`));
  }
}

export function addTable(program: Command): void {
  program
    .command("table")
    .description("show fits side by side, and test hypotheses")
    .argument("<fit...>", "one or more fitted models")
    .addOption(formatOption())
    .option("--out <file>", "write the table there; .md, .tex, .html and .csv set the format")
    .option("--labels <text...>", "the columns' headings, one for each fit")
    .option("--t-values", "show t-values in place of standard errors")
    .option("--stars", "mark estimates that differ from zero at 5%, 1% and 0.1%")
    .option("--likelihood-ratio", "test each fit against the next by their likelihood ratio")
    .option("--wald <hypothesis>", 'test equations such as "a == 0 and b == c"; may be repeated', another)
    .addOption(jsonOption())
    .action(run);
}

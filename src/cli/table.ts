import { extname } from "node:path";
import type { Command } from "commander";
import type { TableFormat } from "../report/formats/formats.js";
import { formatOption } from "./options.js";
import { refuseToOverwrite } from "./overwrite.js";
import { print, tell, warn } from "./terminal.js";

interface Flags {
  readonly format: TableFormat;
  readonly out?: string;
  readonly label?: string[];
  readonly tValues?: boolean;
  readonly stars?: boolean;
  readonly lr?: boolean;
  readonly wald?: string[];
}

const BY_ENDING: Readonly<Record<string, TableFormat>> = {
  ".md": "markdown",
  ".tex": "latex",
  ".html": "html",
  ".csv": "csv",
};

const another = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

async function run(paths: string[], { out, label, lr, wald, ...style }: Flags, command: Command): Promise<void> {
  const [{ compareFits }, { formatComparison }, { writeAtomically }] = await Promise.all([
    import("../study/hypotheses/side-by-side.js"),
    import("../report/table.js"),
    import("../input/files.js"),
  ]);
  const implied = command.getOptionValueSource("format") === "default" && BY_ENDING[extname(out ?? "").toLowerCase()];
  const comparison = compareFits(paths, { labels: label, likelihoodRatio: lr, wald });
  const text = formatComparison(comparison, { ...style, format: implied || style.format });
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
    .option("--label <text>", "a column's heading; give one for each fit", another)
    .option("--t-values", "show t-values in place of standard errors")
    .option("--stars", "mark estimates that differ from zero at 5%, 1% and 0.1%")
    .option("--lr", "test each fit against the next by their likelihood ratio")
    .option("--wald <hypothesis>", 'test equations such as "a == 0 and b == c"; may be repeated', another)
    .action(run);
}

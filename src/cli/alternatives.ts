import type { Command } from "commander";
import type { AlternativesOptions } from "../study/alternatives.js";
import { aboveZero, dataOption, wholeNumber } from "./options.js";
import { refuseToOverwrite } from "./overwrite.js";
import { printPieces, tell } from "./terminal.js";

interface Flags extends AlternativesOptions {
  readonly data?: string;
  readonly out?: string;
}

async function run(spec: string, { out, ...options }: Flags): Promise<void> {
  const [{ alternatives }, { loadSpec }, { csvOf, saveTable, tableFileFormat }] = await Promise.all([
    import("../study/alternatives.js"),
    import("../specs/spec-file.js"),
    import("../report/formats/table-file.js"),
  ]);
  if (out !== undefined) {
    tableFileFormat(out);
    const { dataFile, schema } = loadSpec(spec);
    refuseToOverwrite(out, [spec, options.data, dataFile, schema?.value.persons?.file]);
  }
  const table = await alternatives(spec, options);
  if (out === undefined) return printPieces(csvOf(table));
  saveTable(table, out);
  tell(
    `Wrote ${table.numRows.toLocaleString("en-US")} jobs to ${out}. Add a column disposable_income, and name the result under "calculator" in a tax file.`,
  );
}

export function addAlternatives(program: Command): void {
  program
    .command("alternatives")
    .description("export each household's jobs and gross incomes, for your own tax calculator")
    .argument("<spec>", "a spec of a job-choice, dagsvik or hausman model")
    .option("--keep <names...>", "columns or variables that the calculator needs")
    .option(
      "--grid-points <n>",
      "evenly spaced hours for each worker (default: offers.points; else 61, or 19 for two)",
      wholeNumber(2),
    )
    .option("--max-hours <hours>", "where those hours end", aboveZero)
    .option("--wage-points <n>", "wages in each doubling of the wage, where wages are imputed or drawn", wholeNumber(1))
    .option("--reform <tax...>", "also the jobs under these tax files' uprating or scenarios")
    .option("--step <share>", "the step of the elasticities that will be asked for (default: 0.01)", aboveZero)
    .option("--no-elasticities", "leave out the jobs that only elasticities need")
    .addOption(dataOption())
    .option("--out <file>", "write a .csv or .arrow file (default: CSV on stdout)")
    .action(run);
}

import { resolve } from "node:path";
import type { Command } from "commander";
import { InputError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import type { AlternativesOptions } from "../study/alternatives.js";
import { aboveZero, dataOption, wholeNumber } from "./options.js";
import { refuseToOverwrite } from "./overwrite.js";
import { printPieces, tell } from "./terminal.js";

interface Flags extends AlternativesOptions {
  readonly data?: string;
  readonly out?: string;
  readonly persons?: string;
  readonly layout?: string;
}

async function run(spec: string, { out, persons, layout, ...options }: Flags): Promise<void> {
  if ((persons ?? layout) !== undefined && [out, persons, layout].includes(undefined))
    throw new InputError("To export persons, give all of --persons FILE, --layout FILE, and --out FILE for the jobs.");
  const [
    { alternatives, personAlternatives },
    { loadSpecFile },
    { csvOf, saveTable, saveTabSeparated, tableFileFormat },
  ] = await Promise.all([
    import("../study/alternatives.js"),
    import("../specs/spec-file.js"),
    import("../report/formats/table-file.js"),
  ]);
  if (out === undefined) return printPieces(csvOf(await alternatives(spec, options)));
  tableFileFormat(out);
  const [{ dataFile, schema }] = loadSpecFile(spec).specs;
  const inputs = [spec, layout, options.data, dataFile, schema?.value.persons?.file];
  refuseToOverwrite(out, inputs);
  if (persons === undefined || layout === undefined) {
    const jobs = await alternatives(spec, options);
    tell(...saveTable(jobs, out));
    return tell(
      `Wrote ${count(jobs.numRows, "job")} to ${out}. Add a column disposable_income, and name the result under "calculator" in a tax file.`,
    );
  }
  if (!/\.(txt|tsv)$/i.test(persons) || resolve(persons) === resolve(out))
    throw new InputError("Persons are written as tab-separated text. Give --persons a .txt or .tsv file of its own.");
  refuseToOverwrite(persons, inputs);
  const exported = await personAlternatives(spec, { ...options, layout });
  const rows = saveTabSeparated(exported.persons, persons);
  tell(...saveTable(exported.jobs, out));
  tell(
    `Wrote ${count(exported.jobs.numRows, "job")} to ${out}, and their ${count(rows, "person")} to ${persons}. Run the calculator on the persons. Under "calculator" in a tax file, name ${out} as "file" and its output as "persons".`,
  );
}

export function addAlternatives(program: Command): void {
  program
    .command("alternatives")
    .description("export each household's jobs and gross incomes, for your own tax calculator")
    .argument("<spec>", "a spec with workers")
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
    .option("--incentives <amount>", "also the jobs that incentives needs with this --step", aboveZero)
    .option("--persons <file>", "also write each job's household there, one row a person, as EUROMOD takes it")
    .option("--layout <file>", "the columns of those persons")
    .addOption(dataOption())
    .option("--out <file>", "write a .csv, .dta or .arrow file (default: CSV on stdout)")
    .action(run);
}

import { existsSync, readFileSync, statSync } from "node:fs";
import { type Command, Option } from "commander";
import { InputError } from "../input/errors.js";
import { isSameFile, writeAtomically } from "../input/files.js";
import { SIMULATION_TABLES } from "../report/analysis/simulation-tables.js";
import { criterionName, RANK_WEIGHTS } from "../simulation/design/social-welfare.js";
import type { OptimizeOptions } from "../study/optimize.js";
import { type AnalysisFlags, addReformOptions, analysisOptions } from "./analysis-options.js";
import { anyNumber, varyOption, wholeNumber } from "./options.js";
import { addOutputOptions, checkOutput, formatOfEnding, type OutputFlags, writeOutput } from "./output.js";
import { refuseToOverwrite } from "./overwrite.js";
import { tell, warn } from "./terminal.js";

interface Flags extends AnalysisFlags, OutputFlags, Omit<OptimizeOptions, "intervals"> {
  readonly reform?: string;
  readonly baseline?: string;
  readonly data?: string;
  readonly charts?: string;
}

async function run(fit: string, { out, charts, format, json, ...flags }: Flags): Promise<void> {
  const [
    { optimize },
    { criteriaOf },
    { describeCounts },
    shown,
    { simulationGrids },
    { saveCharts },
    written,
    { loadFit },
  ] = await Promise.all([
    import("../study/optimize.js"),
    import("../simulation/design/problem.js"),
    import("../survey/selection.js"),
    import("../report/analysis/best-tax.js"),
    import("../report/analysis/simulation.js"),
    import("../report/formats/chart.js"),
    import("../tax/reform-file.js"),
    import("../fits/fit-file.js"),
  ]);
  const taxFile = /\.ya?ml$/i.test(out ?? "") ? out : undefined;
  if (out !== taxFile && !formatOfEnding(out ?? ""))
    throw new InputError(
      `--out writes a tax file. End its name in .yaml, in place of ${out}; or for the tables, in .docx or .xlsx.`,
    );
  const inputs = [fit, loadFit(fit).data.file, flags.data, flags.baseline, flags.reform];
  const output = checkOutput({ format, json, out: taxFile ? undefined : out }, inputs);
  const criteria = criteriaOf(flags);
  const paths = criteria.flatMap((criterion) => {
    const suffix = criteria.length > 1 ? `-${criterionName(criterion).replace(" ", "-")}` : "";
    return taxFile?.replace(/(?=\.ya?ml$)/i, suffix) ?? [];
  });
  for (const path of paths) {
    const isEarlierResult =
      existsSync(path) &&
      statSync(path).isFile() &&
      readFileSync(path, "utf8").startsWith(written.WRITTEN_TAX_FILE) &&
      !inputs.some((input) => input && isSameFile(input, path));
    if (!isEarlierResult) refuseToOverwrite(path, inputs);
  }

  const result = await optimize(fit, analysisOptions(flags));
  const { frontier, simulation } = result;
  const tables = output.format === "xlsx" ? SIMULATION_TABLES : undefined;
  const grids =
    frontier.length > 1
      ? [shown.frontierGrid(result), ...frontier.flatMap((tax) => shown.bestTaxGrids(result, tax, simulation))]
      : [...shown.bestTaxGrids(result, result, simulation), ...simulationGrids(simulation, tables)];
  tell(describeCounts(simulation.sample));
  // A CSV file holds one table.
  await writeOutput(output, result, output.format === "csv" ? grids.slice(0, 1) : grids, result.warnings);
  warn(result.warnings);
  for (const [n, path] of paths.entries()) writeAtomically(path, written.taxFileText(frontier[n].tax_file));
  const files = [...paths, ...(charts === undefined ? [] : await saveCharts([shown.frontierChart(result)], charts))];
  if (files.length > 0) tell(`Wrote ${files.join(", ")}`);
}

export function addOptimize(program: Command): void {
  const command = program
    .command("optimize")
    .description("search a tax's parameters for the highest social welfare at the baseline's revenue")
    .argument("<fit>", "a fitted model")
    .showHelpAfterError(
      'The usual form is "laborlab optimize FIT --reform TAX --vary NAME=FROM:TO". Add --help for more.',
    )
    .option("--reform <tax>", "the tax file whose parameters are searched (default: the baseline)")
    .addOption(varyOption("the parameters to search and their bounds").makeOptionMandatory())
    .option(
      "--aversion <e...>",
      "aversion to inequality, 0 for none; several give a frontier (default: 1)",
      (text, earlier: number[] = []) => [...earlier, ...text.split(",").map(anyNumber)],
    )
    .addOption(new Option("--ranks <weights...>", "weigh households by rank instead").choices(RANK_WEIGHTS))
    .option("--subject-to <condition...>", 'conditions on headline figures, as in "change.poverty_rate <= 0"')
    .option("--balance <name>", "the parameter that holds revenue (default: the reform's own balance)")
    .option("--starts <n>", "how many points to climb from (default: 3)", wholeNumber(1))
    .option("--charts <folder>", "write the frontier there, as SVG");
  const outHelp = "as .yaml, the best tax, in one file for each criterion; as .docx, .xlsx, .tex and so on, the tables";
  addOutputOptions(addReformOptions(command), outHelp).action(run);
}

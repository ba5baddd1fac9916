// Flags of the commands that simulate a fitted model.
import { type Command, Option } from "commander";
import { WAGE_SETTINGS } from "../models/behavior.js";
import type { AnalysisOptions } from "../simulation/options.js";
import { anyNumber, dataOption, forceOption, threadsOption, wholeNumber } from "./options.js";
import { showProgress } from "./terminal.js";

/** As commander gives them: `--no-intervals` makes `intervals` false. */
export type AnalysisFlags = Omit<AnalysisOptions, "intervals"> & { readonly intervals?: number | false };

export function addAnalysisOptions(command: Command): Command {
  return command
    .option("--by <grouping...>", "also report by decile, tails, wage-quintile, segment or a formula")
    .option("--equivalence-scale <formula>", "divide incomes by this, for deciles, inequality and poverty")
    .option("--baseline <tax>", "compare with this tax file (default: the one that the model was estimated under)")
    .option(
      "--intervals <draws>",
      "draw the parameters for intervals; from 200 draws, percentiles (default: the delta method, or the fit's bootstrap replicates)",
      wholeNumber(0),
    )
    .option("--no-intervals", "give no intervals")
    .option("--subsample <n|all>", "the most households to simulate (default: all)", (text) =>
      text === "all" ? text : wholeNumber(100)(text),
    )
    .option("--seed <n>", "keys all draws (default: the fit's)", wholeNumber(0))
    .option("--method <n>", "hausman: the method of simulation, 1 to 4 (default: 1)", wholeNumber(1))
    .addOption(
      new Option("--wages <setting>", "dagsvik: where wages come from (default: realized)").choices(WAGE_SETTINGS),
    )
    .addOption(threadsOption())
    .addOption(dataOption())
    .addOption(forceOption());
}

/** Flags of the commands that compare a reform with the baseline. */
export function addReformOptions(command: Command): Command {
  return addAnalysisOptions(command)
    .option("--calibrate", "start from each household's observed job, so that the baseline is the survey itself")
    .option("--poverty-line <amount>", "in disposable income (default: 60% of the baseline's median)", anyNumber)
    .option(
      "--children <formula>",
      "a household's children, for child poverty (default with tax units: count(dependents))",
    );
}

export function analysisOptions<Flags extends AnalysisFlags>(flags: Flags): Omit<Flags, "intervals"> & AnalysisOptions {
  return { ...flags, intervals: flags.intervals === false ? 0 : flags.intervals, onProgress: showProgress };
}

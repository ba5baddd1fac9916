// Flags of the commands that simulate a fitted model.
import { type Command, Option } from "commander";
import { WAGE_SETTINGS } from "../models/behavior.js";
import type { AnalysisOptions } from "../simulation/analysis.js";
import { dataOption, forceOption, wholeNumber } from "./options.js";
import { showProgress } from "./terminal.js";

/** As commander gives them: `--no-intervals` makes `intervals` false. */
export type AnalysisFlags = Omit<AnalysisOptions, "intervals"> & { readonly intervals?: number | false };

export function addAnalysisOptions(command: Command): Command {
  return command
    .option("--by <grouping...>", "also report by decile, tails, wage-quintile or a formula")
    .option("--equivalence-scale <formula>", "divide incomes by this, for deciles, inequality and poverty")
    .option(
      "--intervals <draws>",
      "draws of the parameters for intervals (default: 50, or the fit's bootstrap replicates; from 200, percentiles)",
      wholeNumber(0),
    )
    .option("--no-intervals", "give no intervals")
    .option(
      "--subsample <n|all>",
      "the most households to simulate (default: all, unless the survey is large)",
      (text) => (text === "all" ? text : wholeNumber(100)(text)),
    )
    .option("--seed <n>", "keys all draws (default: the fit's)", wholeNumber(0))
    .option("--method <n>", "hausman: the method of simulation, 1 to 4 (default: 1)", wholeNumber(1))
    .addOption(
      new Option("--wages <setting>", "dagsvik: where wages come from (default: realized)").choices(WAGE_SETTINGS),
    )
    .addOption(dataOption())
    .addOption(forceOption());
}

export function analysisOptions<Flags extends AnalysisFlags>(flags: Flags): Omit<Flags, "intervals"> & AnalysisOptions {
  return { ...flags, intervals: flags.intervals === false ? 0 : flags.intervals, onProgress: showProgress };
}

import type { Command } from "commander";
import { formatGrids, type TableFormat } from "../report/formats/formats.js";
import type { IncentivesOptions } from "../study/incentives.js";
import { aboveZero, dataOption, formatOption, jsonOption } from "./options.js";
import { print, printJson, tell, warn } from "./terminal.js";

interface Flags extends IncentivesOptions {
  readonly charts?: string;
  readonly format: TableFormat;
  readonly json?: boolean;
}

async function run(source: string, { format, json, charts, ...options }: Flags): Promise<void> {
  const [{ incentives }, { describeCounts }, { incentiveCharts, incentiveGrids, incentiveRecords }, { saveCharts }] =
    await Promise.all([
      import("../study/incentives.js"),
      import("../survey/selection.js"),
      import("../report/analysis/incentives.js"),
      import("../report/formats/chart.js"),
    ]);
  const result = await incentives(source, options);
  tell(...result.sample.notes, describeCounts(result.sample));
  if (json) printJson(result);
  else print(formatGrids(format === "csv" ? [incentiveRecords(result)] : incentiveGrids(result), format));
  warn(result.warnings);
  if (charts !== undefined) tell(`Wrote ${(await saveCharts(incentiveCharts(result), charts)).join(", ")}`);
}

export function addIncentives(program: Command): void {
  program
    .command("incentives")
    .description("show workers' marginal and participation tax rates; no estimate is needed")
    .argument("<spec>", "a spec with workers and a tax system")
    .option("--reform <tax>", "also show the rates under this tax file")
    .option("--step <amount>", "the rise in earnings, in money (default: about 1% of mean earnings)", aboveZero)
    .option("--by <grouping...>", "besides deciles, segments and workers: tails, wage-quintile or a formula")
    .option("--equivalence-scale <formula>", "divide incomes by this for deciles (default: the spec's)")
    .option("--charts <folder>", "write charts there, as SVG")
    .addOption(dataOption())
    .addOption(formatOption())
    .addOption(jsonOption())
    .action(run);
}

import type { Command } from "commander";
import type { IncentivesOptions } from "../study/incentives.js";
import { aboveZero, dataOption } from "./options.js";
import { addOutputOptions, checkOutput, type OutputFlags, writeOutput } from "./output.js";
import { tell, warn } from "./terminal.js";

interface Flags extends IncentivesOptions, OutputFlags {
  readonly charts?: string;
}

async function run(source: string, { format, out, json, charts, ...options }: Flags): Promise<void> {
  const output = checkOutput({ format, out, json });
  const [{ incentives }, { describeCounts }, { incentiveCharts, incentiveGrids, incentiveRecords }, { saveCharts }] =
    await Promise.all([
      import("../study/incentives.js"),
      import("../survey/selection.js"),
      import("../report/analysis/incentives.js"),
      import("../report/formats/chart.js"),
    ]);
  const result = await incentives(source, options);
  tell(...result.sample.notes, describeCounts(result.sample));
  const grids = output.format === "csv" ? [incentiveRecords(result)] : incentiveGrids(result);
  await writeOutput(output, result, grids, result.warnings);
  warn(result.warnings);
  if (charts !== undefined) tell(`Wrote ${(await saveCharts(incentiveCharts(result), charts)).join(", ")}`);
}

export function addIncentives(program: Command): void {
  const command = program
    .command("incentives")
    .description("show workers' marginal and participation tax rates; no estimate is needed")
    .argument("<spec>", "a spec with workers and a tax system")
    .option("--reform <tax>", "also show the rates under this tax file")
    .option("--step <amount>", "the rise in earnings, in money (default: about 1% of mean earnings)", aboveZero)
    .option("--by <grouping...>", "besides deciles, segments and workers: tails, wage-quintile or a formula")
    .option("--equivalence-scale <formula>", "divide incomes by this for deciles (default: the spec's)")
    .option("--charts <folder>", "write charts there, as SVG")
    .addOption(dataOption());
  addOutputOptions(command).action(run);
}

import type { Command } from "commander";
import { formatGrids, type TableFormat } from "../report/formats/formats.js";
import type { GroupOptions } from "../simulation/options.js";
import { type AnalysisFlags, addAnalysisOptions, analysisOptions } from "./analysis-options.js";
import { anyNumber, formatOption, jsonOption } from "./options.js";
import { print, printJson, tell, warn } from "./terminal.js";

interface Flags extends AnalysisFlags, GroupOptions {
  readonly step?: number;
  readonly charts?: string;
  readonly format: TableFormat;
  readonly json?: boolean;
}

async function run(fit: string, { format, json, charts, ...flags }: Flags): Promise<void> {
  const [{ elasticities }, { describeCounts }, { elasticityGrids, evidenceChart }, { saveCharts }] = await Promise.all([
    import("../study/elasticities.js"),
    import("../survey/selection.js"),
    import("../report/analysis/elasticities.js"),
    import("../report/formats/chart.js"),
  ]);
  const result = await elasticities(fit, analysisOptions(flags));
  const grids = elasticityGrids(result);
  tell(describeCounts(result.sample));
  if (json) printJson(result);
  // A CSV file holds one table: the groups' if any were asked for.
  else print(formatGrids(format === "csv" ? [grids[2] ?? grids[0]] : grids, format));
  warn(result.warnings);
  if (charts !== undefined) tell(`Wrote ${(await saveCharts([evidenceChart(result)], charts)).join(", ")}`);
}

export function addElasticities(program: Command): void {
  const command = program
    .command("elasticities")
    .description("show how hours and participation respond to wages and income")
    .argument("<fit>", "a fitted model")
    .option("--step <share>", "how much to raise wages and incomes (default: 0.01)", anyNumber)
    .option("--charts <folder>", "write the forest plot there, as SVG");
  addAnalysisOptions(command).addOption(formatOption()).addOption(jsonOption()).action(run);
}

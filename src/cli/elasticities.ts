import type { Command } from "commander";
import type { GroupOptions } from "../simulation/options.js";
import { type AnalysisFlags, addAnalysisOptions, analysisOptions } from "./analysis-options.js";
import { anyNumber } from "./options.js";
import { addOutputOptions, checkOutput, type OutputFlags, writeOutput } from "./output.js";
import { tell, warn } from "./terminal.js";

interface Flags extends AnalysisFlags, GroupOptions, OutputFlags {
  readonly step?: number;
  readonly charts?: string;
}

async function run(fit: string, { format, out, json, charts, ...flags }: Flags): Promise<void> {
  const output = checkOutput({ format, out, json }, [fit]);
  const [{ elasticities }, { describeCounts }, { elasticityGrids, evidenceChart }, { saveCharts }] = await Promise.all([
    import("../study/elasticities.js"),
    import("../survey/selection.js"),
    import("../report/analysis/elasticities.js"),
    import("../report/formats/chart.js"),
  ]);
  const result = await elasticities(fit, analysisOptions(flags));
  const grids = elasticityGrids(result);
  tell(describeCounts(result.sample));
  // A CSV file holds one table: the groups' if any were asked for.
  await writeOutput(output, result, output.format === "csv" ? [grids[2] ?? grids[0]] : grids, result.warnings);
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
  addOutputOptions(addAnalysisOptions(command)).action(run);
}

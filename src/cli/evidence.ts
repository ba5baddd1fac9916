import type { Command } from "commander";
import { addOutputOptions, checkOutput, type OutputFlags, writeOutput } from "./output.js";
import { tell } from "./terminal.js";

interface Flags extends OutputFlags {
  readonly charts?: string;
}

export function addEvidence(program: Command): void {
  addOutputOptions(program.command("evidence"))
    .description("show published labor supply elasticities, micro against macro")
    .option("--charts <folder>", "write the forest plot there, as SVG")
    .action(async ({ charts, ...flags }: Flags): Promise<void> => {
      const { evidence } = await import("../lifecycle/evidence/evidence.js");
      const { evidenceGrids, forestPlot } = await import("../report/evidence.js");
      await writeOutput(checkOutput(flags), evidence(), evidenceGrids());
      if (charts === undefined) return;
      const { saveCharts } = await import("../report/formats/chart.js");
      tell(`Wrote ${(await saveCharts([forestPlot()], charts)).join(", ")}`);
    });
}

import type { Command } from "commander";
import { formatGrids, type TableFormat } from "../report/formats/formats.js";
import { formatOption, jsonOption } from "./options.js";
import { print, printJson, tell } from "./terminal.js";

interface Flags {
  readonly json?: boolean;
  readonly format: TableFormat;
  readonly charts?: string;
}

export function addEvidence(program: Command): void {
  program
    .command("evidence")
    .description("show published labor supply elasticities, micro against macro")
    .addOption(jsonOption())
    .addOption(formatOption())
    .option("--charts <folder>", "write the forest plot there, as SVG")
    .action(async ({ json, format, charts }: Flags): Promise<void> => {
      const { evidence } = await import("../lifecycle/evidence/evidence.js");
      const { evidenceGrids, forestPlot } = await import("../report/evidence.js");
      if (json) printJson(evidence());
      else print(formatGrids(evidenceGrids(), format));
      if (charts === undefined) return;
      const { saveCharts } = await import("../report/formats/chart.js");
      tell(`Wrote ${(await saveCharts([forestPlot()], charts)).join(", ")}`);
    });
}

import type { Command } from "commander";
import { count } from "../input/phrases.js";
import { formatGrids, type TableFormat } from "../report/formats/formats.js";
import { formatOption, jsonOption } from "./options.js";
import { print, printJson, showProgress, tell, warn } from "./terminal.js";

interface Flags {
  readonly json?: boolean;
  readonly format: TableFormat;
  readonly charts?: string;
}

export function addLifecycle(program: Command): void {
  program
    .command("lifecycle")
    .description("solve a life-cycle model: what a tax reform does in the long run")
    .argument("<spec>", "a spec whose model is overlapping-generations, rogerson-wallenius or replication")
    .addOption(jsonOption())
    .addOption(formatOption())
    .option("--charts <folder>", "write charts there, as SVG")
    .action(async (spec: string, { json, format, charts }: Flags): Promise<void> => {
      const { lifecycle } = await import("../lifecycle/lifecycle.js");
      const { lifecycleCharts, lifecycleGrids } = await import("../report/lifecycle/lifecycle.js");
      const result = lifecycle(spec, { onProgress: showProgress });
      if (json) printJson(result);
      else print(formatGrids(lifecycleGrids(result), format));
      warn(result.warnings);
      if (charts === undefined) return;
      const { saveCharts } = await import("../report/formats/chart.js");
      tell(`Wrote ${count((await saveCharts(lifecycleCharts(result), charts)).length, "chart")} to ${charts}`);
    });
}

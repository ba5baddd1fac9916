import type { Command } from "commander";
import { count } from "../input/phrases.js";
import { addOutputOptions, checkOutput, type OutputFlags, writeOutput } from "./output.js";
import { showProgress, tell, warn } from "./terminal.js";

interface Flags extends OutputFlags {
  readonly charts?: string;
}

export function addLifecycle(program: Command): void {
  addOutputOptions(program.command("lifecycle"))
    .description("solve a life-cycle model: what a tax reform does in the long run")
    .argument("<spec>", "a spec whose model is overlapping-generations, rogerson-wallenius or replication")
    .option("--charts <folder>", "write charts there, as SVG")
    .action(async (spec: string, { charts, ...flags }: Flags): Promise<void> => {
      const output = checkOutput(flags);
      const { lifecycle } = await import("../lifecycle/lifecycle.js");
      const { lifecycleCharts, lifecycleGrids } = await import("../report/lifecycle/lifecycle.js");
      const result = lifecycle(spec, { onProgress: showProgress });
      await writeOutput(output, result, lifecycleGrids(result), result.warnings);
      warn(result.warnings);
      if (charts === undefined) return;
      const { saveCharts } = await import("../report/formats/chart.js");
      tell(`Wrote ${count((await saveCharts(lifecycleCharts(result), charts)).length, "chart")} to ${charts}`);
    });
}

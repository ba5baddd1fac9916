import type { Command } from "commander";
import type { TableFormat } from "../report/formats.js";
import { dataOption, forceOption, formatOption, jsonOption } from "./options.js";
import { print, printJson, tell, warn } from "./terminal.js";

interface Flags {
  readonly reform: string;
  readonly data?: string;
  readonly force?: boolean;
  readonly format: TableFormat;
  readonly json?: boolean;
}

async function run(fit: string, { format, json, ...options }: Flags): Promise<void> {
  const [{ simulate }, { describeCounts }, { simulationGrid }, { formatGrids }] = await Promise.all([
    import("../study/simulate.js"),
    import("../survey/selection.js"),
    import("../report/simulation.js"),
    import("../report/formats.js"),
  ]);
  const simulation = await simulate(fit, options);
  tell(describeCounts(simulation.sample));
  if (json) printJson(simulation);
  else print(formatGrids([simulationGrid(simulation)], format));
  warn(simulation.warnings);
}

export function addSimulate(program: Command): void {
  program
    .command("simulate")
    .description("compare a tax reform with the baseline")
    .argument("<fit>", "a fitted model")
    .requiredOption("--reform <tax>", "the reform's tax file")
    .addOption(dataOption())
    .addOption(forceOption())
    .addOption(formatOption())
    .addOption(jsonOption())
    .action(run);
}

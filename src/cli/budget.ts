import type { Command } from "commander";
import type { TableFormat } from "../report/formats/formats.js";
import type { BudgetOptions } from "../study/budget.js";
import { aboveZero, dataOption, formatOption, jsonOption, wholeNumber } from "./options.js";
import { print, printJson, warn } from "./terminal.js";

interface Flags extends BudgetOptions {
  readonly format: TableFormat;
  readonly json?: boolean;
}

async function run(spec: string, { format, json, ...options }: Flags): Promise<void> {
  const [{ budget }, { budgetGrids }, { formatGrids }] = await Promise.all([
    import("../study/budget.js"),
    import("../report/budget.js"),
    import("../report/formats/formats.js"),
  ]);
  const result = await budget(spec, options);
  if (json) printJson(result);
  else print(formatGrids(budgetGrids(result), format));
  warn(result.warnings);
}

export function addBudget(program: Command): void {
  program
    .command("budget")
    .description("show one household's budget line: its kinks, jumps and marginal rates")
    .argument("<spec>", "a spec of a job-choice, dagsvik or hausman model")
    .requiredOption("--row <n>", "the household's row in the survey, from 1", wholeNumber(1))
    .option("--worker <name>", "whose hours move (default: the first who chooses)")
    .option("--reform <tax>", "also show the line under this tax file")
    .option("--wage <wage>", "use this wage instead of the worker's own", aboveZero)
    .option("--max-hours <hours>", "where the line ends (default: the most that the spec allows)", aboveZero)
    .option("--hull", "also show the convex hull")
    .option("--smoothing <bandwidth>", "also show the curve smoothed with this bandwidth, in money", aboveZero)
    .addOption(dataOption())
    .addOption(formatOption())
    .addOption(jsonOption())
    .action(run);
}

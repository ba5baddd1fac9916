import type { Command } from "commander";
import type { BudgetOptions } from "../study/budget.js";
import { aboveZero, dataOption, wholeNumber } from "./options.js";
import { addOutputOptions, checkOutput, type OutputFlags, writeOutput } from "./output.js";
import { warn } from "./terminal.js";

interface Flags extends BudgetOptions, OutputFlags {}

async function run(spec: string, { format, out, json, ...options }: Flags): Promise<void> {
  const output = checkOutput({ format, out, json });
  const [{ budget }, { budgetGrids }] = await Promise.all([
    import("../study/budget.js"),
    import("../report/budget.js"),
  ]);
  const result = await budget(spec, options);
  await writeOutput(output, result, budgetGrids(result), result.warnings);
  warn(result.warnings);
}

export function addBudget(program: Command): void {
  const command = program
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
    .addOption(dataOption());
  addOutputOptions(command).action(run);
}

import type { Command } from "commander";
import type { TableFormat } from "../report/formats/formats.js";
import { dataOption, formatOption, jsonOption, threadsOption, wholeNumber } from "./options.js";
import { EXIT, print, printJson, showProgress, warn } from "./terminal.js";

interface Flags {
  readonly upTo?: number;
  readonly data?: string;
  readonly threads?: number;
  readonly format: TableFormat;
  readonly json?: boolean;
}

async function run(spec: string, { format, json, ...options }: Flags): Promise<void> {
  const [{ compareClasses }, { classCountGrids, classCountWarnings }, { formatGrids }] = await Promise.all([
    import("../study/compare-classes.js"),
    import("../report/class-counts.js"),
    import("../report/formats/formats.js"),
  ]);
  const comparison = await compareClasses(spec, { ...options, onProgress: showProgress });
  const { counts } = comparison;
  if (json) printJson(comparison);
  else print(formatGrids(classCountGrids(counts), format));
  warn(classCountWarnings(counts));
  if (!counts.some(({ converged }) => converged)) process.exitCode = EXIT.untrustworthy;
}

export function addCompareClasses(program: Command): void {
  program
    .command("compare-classes")
    .description("estimate a spec with 1, 2, ... latent classes, and compare them by AIC and BIC")
    .argument("<spec>", "a logit or job-choice spec")
    .option("--up-to <n>", "the most classes to try (default: 4)", wholeNumber(2))
    .addOption(dataOption())
    .addOption(threadsOption())
    .addOption(formatOption())
    .addOption(jsonOption())
    .action(run);
}

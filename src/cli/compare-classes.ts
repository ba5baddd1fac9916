import type { Command } from "commander";
import { dataOption, threadsOption, wholeNumber } from "./options.js";
import { addOutputOptions, checkOutput, type OutputFlags, writeOutput } from "./output.js";
import { EXIT, showProgress, warn } from "./terminal.js";

interface Flags extends OutputFlags {
  readonly upTo?: number;
  readonly data?: string;
  readonly threads?: number;
}

async function run(spec: string, { format, out, json, ...options }: Flags): Promise<void> {
  const output = checkOutput({ format, out, json });
  const [{ compareClasses }, { classCountGrids, classCountWarnings }] = await Promise.all([
    import("../study/compare-classes.js"),
    import("../report/class-counts.js"),
  ]);
  const comparison = await compareClasses(spec, { ...options, onProgress: showProgress });
  const { counts } = comparison;
  const warnings = classCountWarnings(counts);
  await writeOutput(output, comparison, classCountGrids(counts), warnings);
  warn(warnings);
  if (!counts.some(({ converged }) => converged)) process.exitCode = EXIT.untrustworthy;
}

export function addCompareClasses(program: Command): void {
  const command = program
    .command("compare-classes")
    .description("estimate a spec with 1, 2, ... latent classes, and compare them by AIC and BIC")
    .argument("<spec>", "a logit or job-choice spec")
    .option("--up-to <n>", "the most classes to try (default: 4)", wholeNumber(2))
    .addOption(dataOption())
    .addOption(threadsOption());
  addOutputOptions(command).action(run);
}

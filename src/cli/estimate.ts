import type { Command } from "commander";
import type { TableFormat } from "../report/formats/formats.js";
import { addBatchOptions, type BatchFlags, batchFrom } from "./batch.js";
import { dataOption, formatOption, jsonOption, threadsOption, wholeNumber } from "./options.js";
import { refuseToOverwrite } from "./overwrite.js";
import { EXIT, print, printJson, tell, warn } from "./terminal.js";

interface Flags extends BatchFlags {
  readonly data?: string;
  readonly out?: string;
  readonly bootstrap?: number;
  readonly format: TableFormat;
  readonly json?: boolean;
}

async function run(
  spec: string,
  { data, out = `${spec.replace(/\.(ya?ml|json)$/i, "")}.fit.json`, bootstrap, format, json, ...flags }: Flags,
): Promise<void> {
  const [{ estimate }, { SegmentError }, { saveFit }, { describeCounts }, { fitGrids }, { formatGrids }] =
    await Promise.all([
      import("../study/estimate.js"),
      import("../fits/estimate-segments.js"),
      import("../fits/fit-file.js"),
      import("../survey/selection.js"),
      import("../report/estimates.js"),
      import("../report/formats/formats.js"),
    ]);
  refuseToOverwrite(out, [spec, data]);
  const batch = await batchFrom(flags, out);
  let exitCodeOnFailure: number = EXIT.untrustworthy;
  const fit = await estimate(spec, { data, bootstrap, ...batch.options }).catch((error: unknown) => {
    if (!(error instanceof SegmentError)) throw error;
    exitCodeOnFailure = EXIT.badInput;
    return error.fit;
  });
  refuseToOverwrite(out, [fit.data.file]);
  saveFit(fit, out);
  // When the segment that failed is corrected, the others resume from the checkpoint.
  if (fit.converged || !fit.segments) batch.finish();
  tell(...fit.sample.notes, describeCounts(fit.sample));
  if (json) printJson(fit);
  else print(formatGrids(fitGrids(fit), format));
  warn(fit.diagnostics.warnings);
  tell(`Wrote the fitted model to ${out}.`, ...fit.diagnostics.failures);
  if (!fit.converged) process.exitCode = exitCodeOnFailure;
}

export function addEstimate(program: Command): void {
  const command = program
    .command("estimate")
    .description("fit a model, print its parameter table, and write the fitted model")
    .argument("<spec>", "the spec, a YAML file")
    .addOption(dataOption())
    .option("--out <fit>", "where to write the fitted model (default: beside the spec, as NAME.fit.json)")
    .option("--bootstrap <n>", "take standard errors and intervals from this many replicates", wholeNumber(2))
    .addOption(threadsOption())
    .addOption(formatOption())
    .addOption(jsonOption())
    .action(run);
  addBatchOptions(command, "the replicates, and the spec's starts and segments,", "beside --out, as FIT.checkpoint");
}

import { join } from "node:path";
import type { Command } from "commander";
import { count } from "../input/phrases.js";
import type { ReportOptions } from "../report/page/analyses.js";
import { type AnalysisFlags, addReformOptions, analysisOptions } from "./analysis-options.js";
import { aboveZero } from "./options.js";
import { refuseToOverwrite } from "./overwrite.js";
import { tell, warn } from "./terminal.js";

interface Flags extends AnalysisFlags, Omit<ReportOptions, "intervals"> {
  readonly reform?: string[];
  readonly baseline?: string;
  readonly data?: string;
  readonly out?: string;
  readonly charts?: string;
}

async function run(
  fit: string,
  { out = `${fit.replace(/(\.fit)?\.json$/i, "")}.report.html`, charts: folder, ...options }: Flags,
): Promise<void> {
  const [{ report }, { loadFit }, { writeAtomically }] = await Promise.all([
    import("../report/page/report.js"),
    import("../fits/fit-file.js"),
    import("../input/files.js"),
  ]);
  refuseToOverwrite(out, [fit, loadFit(fit).data.file, options.data, options.baseline, ...(options.reform ?? [])]);
  const { html, charts, warnings } = await report(fit, analysisOptions(options));
  writeAtomically(out, html);
  warn(warnings);
  tell(`Wrote the report to ${out}.`);
  if (folder === undefined) return;
  for (const { name, svg } of charts) writeAtomically(join(folder, `${name}.svg`), svg);
  tell(`Wrote ${count(charts.length, "chart")} to ${folder}.`);
}

export function addReport(program: Command): void {
  const command = program
    .command("report")
    .description("write one HTML page on a fit and any reforms")
    .argument("<fit>", "a fitted model")
    .option("--reform <tax...>", "the tax files of one or more reforms")
    .option(
      "--full-time <hours>",
      "the hours of a full-time job, for the survey's period (default: 40 a week)",
      aboveZero,
    )
    .option("--out <page>", "where to write the page (default: beside the fit, as NAME.report.html)")
    .option("--charts <folder>", "also write the charts there, as SVG");
  addReformOptions(command).action(run);
}

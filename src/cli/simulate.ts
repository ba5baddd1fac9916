import { resolve } from "node:path";
import { type Command, InvalidArgumentError, Option } from "commander";
import { InputError } from "../input/errors.js";
import { SIMULATION_TABLES, type SimulationTable } from "../report/analysis/simulation-tables.js";
import type { ReformOptions } from "../simulation/options.js";
import type { SweepOptions } from "../simulation/sweep.js";
import { type AnalysisFlags, addReformOptions, analysisOptions } from "./analysis-options.js";
import { addBatchOptions, asksForBatch, type BatchFlags, batchFrom } from "./batch.js";
import { anyNumber, wholeNumber } from "./options.js";
import { addOutputOptions, checkOutput, type OutputFlags, writeOutput } from "./output.js";
import { refuseToOverwrite } from "./overwrite.js";
import { tell, warn } from "./terminal.js";

type Range = Pick<SweepOptions, "parameter" | "values">;

interface Flags extends AnalysisFlags, BatchFlags, OutputFlags, Omit<ReformOptions, "intervals" | "perHousehold"> {
  readonly reform?: readonly string[];
  readonly baseline?: string;
  readonly data?: string;
  readonly sweep?: Range;
  readonly charts?: string;
  readonly tables?: readonly (SimulationTable | "all")[];
  readonly perHousehold?: string;
}

/** `rate=0:0.8:17` or `rate=0.1,0.2,0.5` */
function parseSweep(text: string): Range {
  const [, parameter, list] = /^([^=]+)=(.+)$/.exec(text) ?? [];
  const usage = "Write NAME=FROM:TO:POINTS with 2 to 1000 points, as in rate=0:0.8:17, or a list, as in rate=0.1,0.2.";
  if (list === undefined) throw new InvalidArgumentError(usage);
  if (!list.includes(":")) return { parameter: parameter.trim(), values: list.split(",").map(anyNumber) };
  const [from, to, points, ...rest] = list.split(":").map(anyNumber);
  if (rest.length > 0 || !Number.isInteger(points) || points < 2 || points > 1000)
    throw new InvalidArgumentError(usage);
  const at = (n: number): number => Number(((from * (points - 1 - n) + to * n) / (points - 1)).toPrecision(12));
  return { parameter: parameter.trim(), values: Array.from({ length: points }, (_, n) => at(n)) };
}

async function runSweep(
  fit: string,
  range: Range,
  { reform = [], format, out, json, charts, ...flags }: Flags,
): Promise<void> {
  const output = checkOutput({ format, out, json }, [fit, flags.data]);
  if (reform.length > 1)
    throw new InputError("A sweep takes one tax file. Name one with --reform, or none for the fit's own.");
  const [{ sweep }, { describeCounts }, { lafferChart, sweepGrid }, { saveCharts }] = await Promise.all([
    import("../study/sweep.js"),
    import("../survey/selection.js"),
    import("../report/analysis/sweep.js"),
    import("../report/formats/chart.js"),
  ]);
  // A sweep writes no file of its own, so it keeps a checkpoint only when asked.
  const batch = asksForBatch(flags) ? await batchFrom(flags, `${fit}.sweep`) : undefined;
  const { checkpoint, slurm, onNotice } = batch?.options ?? {};
  const result = await sweep(fit, {
    ...analysisOptions(flags),
    ...range,
    reform: reform[0],
    checkpoint,
    slurm,
    onNotice,
  });
  tell(describeCounts(result.sample));
  await writeOutput(output, result, [sweepGrid(result)], result.warnings);
  warn(result.warnings);
  batch?.finish();
  if (charts !== undefined) tell(`Wrote ${(await saveCharts([lafferChart(result)], charts)).join(", ")}`);
}

async function run(fit: string, all: Flags): Promise<void> {
  if (all.sweep) return runSweep(fit, all.sweep, all);
  const { reform = [], format, out, json, tables, perHousehold, charts, ...flags } = all;
  if (asksForBatch(flags))
    throw new InputError("--slurm, --checkpoint and --restart serve a sweep. Add --sweep, or leave them out.");
  if (charts !== undefined)
    throw new InputError('--charts draws a sweep. For the charts of a reform, use "laborlab report".');
  const [{ simulate }, { describeCounts }, { simulationGrids }, { saveTable, tableFileFormat }, { loadFit }] =
    await Promise.all([
      import("../study/simulate.js"),
      import("../survey/selection.js"),
      import("../report/analysis/simulation.js"),
      import("../report/formats/table-file.js"),
      import("../fits/fit-file.js"),
    ]);
  const inputs = [fit, loadFit(fit).data.file, flags.data, flags.baseline, ...reform];
  const output = checkOutput({ format, out, json }, inputs);
  if (perHousehold !== undefined) {
    tableFileFormat(perHousehold);
    refuseToOverwrite(perHousehold, inputs);
    if (out !== undefined && resolve(out) === resolve(perHousehold))
      throw new InputError("--out and --per-household name the same file. Give each its own.");
  }
  const { households, ...simulation } = await simulate(fit, {
    ...analysisOptions(flags),
    reform,
    perHousehold: perHousehold !== undefined,
  });
  const wanted = tables?.flatMap((name) => (name === "all" ? SIMULATION_TABLES : [name]));
  // A CSV file holds one table, and a workbook all, unless others are asked for.
  const lone = simulation.reforms.length === 1 ? "summary" : "means";
  const usual = output.format === "csv" ? ([lone] as const) : output.format === "xlsx" ? SIMULATION_TABLES : undefined;
  tell(describeCounts(simulation.sample));
  await writeOutput(output, simulation, simulationGrids(simulation, wanted ?? usual), simulation.warnings);
  warn(simulation.warnings);
  if (!households || perHousehold === undefined) return;
  refuseToOverwrite(perHousehold, []);
  tell(...saveTable(households, perHousehold), `Wrote each household's results to ${perHousehold}.`);
}

export function addSimulate(program: Command): void {
  const command = program
    .command("simulate")
    .description("compare tax reforms with the baseline, or sweep a tax parameter")
    .argument("<fit>", "a fitted model")
    .showHelpAfterError('The usual form is "laborlab simulate FIT --reform TAX", the fit first. Add --help for more.')
    .option("--reform <tax...>", "the reforms' tax files")
    .addOption(new Option("--tables <names...>", "which tables to print").choices([...SIMULATION_TABLES, "all"]))
    .option("--per-household <file>", "write each household's results there, as .csv, .dta, .arrow or .json")
    .option("--lump-sum", "add the lump-sum benchmark, and the excess burden against it")
    .option("--bands <hours>", "edges of the bands for transitions, as in 1000,2000", (text) =>
      text.split(",").map(anyNumber),
    )
    .option("--draws <n>", "draws for each household, behind profiles, mobility and transitions", wholeNumber(2))
    .addOption(
      new Option(
        "--sweep <name=values>",
        "a tax parameter's values, as in rate=0:0.8:17 (from, to, points) or rate=0.1,0.2",
      )
        .argParser(parseSweep)
        .conflicts([
          "tables",
          "perHousehold",
          "lumpSum",
          "povertyLine",
          "bands",
          "draws",
          "by",
          "equivalenceScale",
          "children",
        ]),
    )
    .option("--charts <folder>", "write the sweep's curve there, as SVG");
  addOutputOptions(addReformOptions(command)).action(run);
  addBatchOptions(command, "a sweep's points", "with --slurm, FIT.sweep.checkpoint");
}

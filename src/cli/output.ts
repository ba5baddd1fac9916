// Where a command's tables go, and in which format: the flags --format, --out and --json.
import { closeSync, constants, openSync, statSync } from "node:fs";
import { extname } from "node:path";
import { isatty } from "node:tty";
import { type Command, Option } from "commander";
import { InputError } from "../input/errors.js";
import { writeAtomically } from "../input/files.js";
import {
  formatGrids,
  isOfficeFormat,
  OUTPUT_FORMATS,
  type OutputFormat,
  officeFileOf,
} from "../report/formats/formats.js";
import type { Grid } from "../report/formats/grid.js";
import { jsonOption } from "./options.js";
import { refuseToOverwrite } from "./overwrite.js";
import { jsonText, print, printJson, tell } from "./terminal.js";

export interface OutputFlags {
  readonly format?: OutputFormat;
  readonly out?: string;
  readonly json?: boolean;
}

export interface Output extends OutputFlags {
  readonly format: OutputFormat;
}

const BY_ENDING: Readonly<Record<string, OutputFormat>> = {
  ".md": "markdown",
  ".tex": "latex",
  ".html": "html",
  ".csv": "csv",
  ".docx": "docx",
  ".xlsx": "xlsx",
};
/** Endings that promise a format in which tables are not written. */
const NOT_WRITTEN = /^\.(xls|doc|od[st]|rtf|pdf|dta)$/;

export function formatOfEnding(path: string): OutputFormat | undefined {
  return BY_ENDING[extname(path).toLowerCase()];
}

export function addOutputOptions(
  command: Command,
  outHelp = "write the tables there; .md, .tex, .html, .csv, .docx and .xlsx set the format",
): Command {
  return command
    .addOption(new Option("--format <format>", "how to write tables (default: text)").choices(OUTPUT_FORMATS))
    .option("--out <file>", outHelp)
    .addOption(jsonOption());
}

function isTerminal(out: string | undefined): boolean {
  if (out === undefined) return process.stdout.isTTY === true;
  try {
    if (!statSync(out).isCharacterDevice()) return false;
    const device = openSync(out, constants.O_WRONLY | constants.O_NOCTTY);
    const answer = isatty(device);
    closeSync(device);
    return answer;
  } catch {
    return false;
  }
}

/** Settles the format, and refuses what could not be written. Call it before long work. */
export function checkOutput(flags: OutputFlags, inputs: readonly (string | null | undefined)[] = []): Output {
  const { out, json } = flags;
  const implied = formatOfEnding(out ?? "");
  const format = flags.format ?? implied ?? "text";
  if (out !== undefined) {
    refuseToOverwrite(out, inputs);
    if (flags.format === undefined && NOT_WRITTEN.test(extname(out).toLowerCase())) {
      throw new InputError(
        `Cannot write tables as ${out}. End the name in ${Object.keys(BY_ENDING).join(", ")} or .txt.`,
      );
    }
  }
  if (implied && implied !== format && [implied, format].some(isOfficeFormat)) {
    throw new InputError(`--format ${format} does not suit the name ${out}. Change the name, or leave out --format.`);
  }
  if (isOfficeFormat(format) && (isTerminal(out) || (json && out === undefined))) {
    const place = json && out === undefined ? "beside JSON" : "on a terminal";
    throw new InputError(`A .${format} file cannot be printed ${place}. Name a file, as in --out tables.${format}.`);
  }
  return { format, out, json };
}

/**
 * Prints a result or writes it to --out: as JSON, or as tables. A Word or Excel file is passed on without the terminal's
 * messages, so it ends with the warnings. With --json it is still written, and the JSON is printed.
 */
export async function writeOutput(
  { format, out, json }: Output,
  document: unknown,
  grids: readonly Grid[],
  warnings: readonly string[] = [],
): Promise<void> {
  const content = isOfficeFormat(format)
    ? await officeFileOf(grids, format, warnings)
    : json
      ? jsonText(document)
      : formatGrids(grids, format);
  if (out === undefined) return print(content);
  // By now every input has been read, those that other files name included.
  refuseToOverwrite(out, []);
  writeAtomically(out, content);
  if (json && isOfficeFormat(format)) printJson(document);
  tell(`Wrote the ${grids.length === 1 ? "table" : "tables"} to ${out}.`);
}

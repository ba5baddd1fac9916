import { type Command, Option } from "commander";
import { displayPath } from "../input/files.js";
import { shellWord } from "../input/shell.js";
import type { Draft } from "../scaffold/draft.js";
import { DRAFT_MODELS, type DraftOptions } from "../scaffold/options.js";
import { jsonOption, zipMembersOption } from "./options.js";
import { print, printJson, tell, warn } from "./terminal.js";

interface Flags extends Omit<DraftOptions, "folder"> {
  readonly out?: string;
  readonly overwrite?: boolean;
  readonly json?: boolean;
}

function nextSteps({ status, files, candidates }: Draft): string[] {
  const [spec, reform] = ["spec", "reform"].map((kind) => files.find((file) => file.kind === kind)?.path);
  const specPath = displayPath(spec as string);
  if (status === "unsound")
    return [`The trial estimate failed. Correct ${specPath} as the warnings say, or try another --model.`];
  if (status === "incomplete") {
    const roles = Object.entries(candidates).map(([role, names]: [string, readonly string[]]) => {
      const flag = `--${role.replace("_", "-")}`;
      return `  ${flag.padEnd(19)}${names.map(shellWord).join(" ") || "(no likely name)"}`;
    });
    return [
      `Fill in ${specPath}, or run init again with --hours, --wage and --overwrite for a draft that runs as it stands.`,
      "Columns that may fit:",
      ...roles,
    ];
  }
  const fit = shellWord(specPath.replace(/\.yaml$/, ".fit.json"));
  const flags = files.some(({ text }) => /^segments:/m.test(text)) ? " --calibrate" : "";
  const uses =
    reform === undefined
      ? []
      : ["simulate", "report"].map(
          (name) => `  laborlab ${name} ${fit} --reform ${shellWord(displayPath(reform))}${flags}`,
        );
  return ["Next:", `  laborlab estimate ${shellWord(specPath)}`, ...uses];
}

async function run(file: string, { out, overwrite, json, ...options }: Flags): Promise<void> {
  const [{ draftStudy, saveDraft }, { plainText }] = await Promise.all([
    import("../scaffold/draft.js"),
    import("../report/formats/escape.js"),
  ]);
  const draft = await draftStudy(file, { ...options, folder: out });
  saveDraft(draft, { overwrite });
  tell(...draft.notes.map((note) => `Note: ${note}`));
  warn(draft.warnings);
  if (json) return printJson(draft);
  const written = `Wrote ${draft.files.map(({ path }) => displayPath(path)).join(", ")}.`;
  print(`${[written, ...nextSteps(draft)].map(plainText).join("\n")}\n`);
}

export function addInit(program: Command): void {
  program
    .command("init")
    .description("draft a schema, a tax file, a reform and a spec for a survey")
    .argument("<file>", "the survey, in any format that laborlab reads")
    .option("--hours <column...>", "hours of work, for one or two workers")
    .option("--wage <column...>", "gross pay for one hour, in the same order")
    .option("--names <name...>", "what to call them (default: worker, partner)")
    .option("--nonlabor-income <column>", "other income, for the same period as the hours")
    .option("--weight <column>", "sampling weights")
    .option("--covariates <column...>", "what shifts the taste for work, such as children and age")
    .option(
      "--wage-covariates <column...>",
      "what explains the wage (default: covariates named like schooling, experience or age)",
    )
    .option("--partner-wage-covariates <column...>", "what explains the second worker's wage")
    .addOption(new Option("--model <model>", "the model (default: job-choice)").choices(DRAFT_MODELS))
    .option("--schema <file>", "read the survey through this schema, and draft none")
    .addOption(zipMembersOption())
    .option("--out <folder>", "where to write the files (default: here)")
    .option("--overwrite", "replace files of the same names")
    .addOption(jsonOption())
    .addHelpText(
      "after",
      '\nA formula can stand for any column: --nonlabor-income "income - hours * wage".\nAn ACS, CPS ASEC or EU-SILC file of persons needs no columns named, and gets a study of its whole population.',
    )
    .action(run);
}

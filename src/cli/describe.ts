import type { Command } from "commander";
import { formatGrids, type TableFormat } from "../report/formats/formats.js";
import { formatOption, jsonOption, zipMembersOption } from "./options.js";
import { print, printJson, tell } from "./terminal.js";

interface Flags {
  readonly schema?: string;
  readonly weight?: string;
  readonly zipMembers?: readonly string[];
  readonly json?: boolean;
  readonly format: TableFormat;
}

export function addDescribe(program: Command): void {
  program
    .command("describe")
    .description("show a survey's columns, labels, missing values and summaries")
    .argument("<file>", "the survey, in any format that laborlab reads")
    .option("--schema <file>", "read the survey through this schema")
    .option("--weight <column>", "weight the summaries by this column")
    .addOption(zipMembersOption())
    .addOption(jsonOption())
    .addOption(formatOption())
    .action(async (file: string, { schema, weight, zipMembers, json, format }: Flags): Promise<void> => {
      const { describeSurvey } = await import("../survey/describe.js");
      const { descriptionGrids } = await import("../report/description.js");
      const description = await describeSurvey(file, { schema, weight, zipMembers });
      const grids = descriptionGrids(description);
      if (json) printJson(description);
      // A CSV file holds one table.
      else print(formatGrids(format === "csv" ? grids.slice(0, 1) : grids, format));
      tell(...description.notes.map((note) => `Note: ${note}`));
    });
}

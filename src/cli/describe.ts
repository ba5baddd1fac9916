import type { Command } from "commander";
import { zipMembersOption } from "./options.js";
import { addOutputOptions, checkOutput, type OutputFlags, writeOutput } from "./output.js";
import { tell } from "./terminal.js";

interface Flags extends OutputFlags {
  readonly schema?: string;
  readonly weight?: string;
  readonly zipMembers?: readonly string[];
}

export function addDescribe(program: Command): void {
  addOutputOptions(program.command("describe"))
    .description("show a survey's columns, labels, missing values and summaries")
    .argument("<file>", "the survey, in any format that laborlab reads")
    .option("--schema <file>", "read the survey through this schema")
    .option("--weight <column>", "weight the summaries by this column")
    .addOption(zipMembersOption())
    .action(async (file: string, { schema, weight, zipMembers, ...flags }: Flags): Promise<void> => {
      const output = checkOutput(flags, [file]);
      const { describeSurvey } = await import("../survey/describe.js");
      const { descriptionGrids } = await import("../report/description.js");
      const description = await describeSurvey(file, { schema, weight, zipMembers });
      const grids = descriptionGrids(description);
      // A CSV file holds one table.
      await writeOutput(output, description, output.format === "csv" ? grids.slice(0, 1) : grids);
      tell(...description.notes.map((note) => `Note: ${note}`));
    });
}

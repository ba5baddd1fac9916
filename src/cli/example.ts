import { join } from "node:path";
import type { Command } from "commander";
import { formatGrids } from "../report/formats/formats.js";
import { jsonOption } from "./options.js";
import { print, printJson } from "./terminal.js";

interface Flags {
  readonly out?: string;
  readonly json?: boolean;
}

async function run(name: string | undefined, { out, json }: Flags): Promise<void> {
  const { copyExample, listExamples } = await import("../scaffold/examples.js");
  if (name === undefined) {
    const examples = listExamples();
    if (json) return printJson({ examples });
    const rows = examples.map((example) => [example.name, example.title]);
    return print(
      formatGrids([
        { header: ["Example", "Study"], sections: [rows], notes: ["Copy one with: laborlab example NAME"] },
      ]),
    );
  }
  const files = copyExample(name, out);
  if (json) return printJson({ files });
  print(`Copied ${files.length} files. ${join(out ?? name, "README.md")} says what to run.\n`);
}

export function addExample(program: Command): void {
  program
    .command("example")
    .description("copy a worked study here, or list them")
    .argument("[name]", "the study")
    .option("--out <folder>", "where to put its files (default: a folder of its name)")
    .addOption(jsonOption())
    .action(run);
}

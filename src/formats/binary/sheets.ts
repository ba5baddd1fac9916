import { listSome, suggest } from "../../input/phrases.js";
import type { FileFaults } from "./file.js";

interface Named {
  readonly name: string;
}

/** The sheet of a workbook, or data set of a transport file, that the schema's `sheet` names or counts from 1. */
export function namedSheet<Sheet extends Named>(
  file: FileFaults,
  noun: string,
  sheets: readonly Sheet[],
  choice: string | number,
): Sheet {
  const text = String(choice);
  const byName =
    sheets.find(({ name }) => name === text) ?? sheets.find(({ name }) => name.toLowerCase() === text.toLowerCase());
  // YAML reads `sheet: 2019` as a number, and a sheet is often named after its year.
  const sheet = typeof choice === "number" ? (sheets[choice - 1] ?? byName) : byName;
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => name);
  throw file.fault(
    `The schema's sheet is ${JSON.stringify(choice)}, but there is no such ${noun}. ${suggest(text, names)}`,
  );
}

/** Taking the first of several could silently give another year's survey. */
export function onlySheet<Sheet extends Named>(file: FileFaults, noun: string, sheets: readonly Sheet[]): Sheet {
  if (sheets.length === 1) return sheets[0];
  const names = sheets.map(({ name }) => JSON.stringify(name));
  throw file.fault(
    `The file has ${sheets.length} ${noun}s: ${listSome(names)}. Choose one in a schema, with sheet: ${names[0]}`,
  );
}

// Puts the rows of several files with the same columns under one another, as the Census Bureau's split files need.
import type { Labels } from "../../formula/bind.js";
import { count, listSome } from "../../input/phrases.js";
import { checkRowCount } from "../binary/contents.js";
import type { FileFaults } from "../binary/file.js";
import type { FileContents, ReadRequest } from "../reader.js";
import { stackColumns } from "../stack-columns.js";
import type { Column } from "../table.js";

interface Part {
  readonly name: string;
  readonly request: ReadRequest;
}

/** The labels of a column in all the files. A code must mean the same in each. */
function mergedValueLabels(file: FileFaults, columns: readonly Column[]): Labels | undefined {
  const labels = new Map<number, string>();
  for (const column of columns) {
    for (const [label, code] of column.kind === "number" ? (column.valueLabels ?? []) : []) {
      if ((labels.get(code) ?? label) !== label) {
        throw file.fault(
          `In column "${column.name}", ${code} means "${labels.get(code)}" in one file and "${label}" in another. Recode them alike before they are stacked.`,
        );
      }
      labels.set(code, label);
    }
  }
  return labels.size > 0 ? [...labels].map(([code, label]) => [label, code]) : undefined;
}

function requireSameColumns(file: FileFaults, [a, b]: readonly Part[], contents: readonly FileContents[]): void {
  const [ofA, ofB] = contents.map(({ names }) => new Set(names));
  const lacking = [
    [a.name, [...ofB].filter((name) => !ofA.has(name))] as const,
    [b.name, [...ofA].filter((name) => !ofB.has(name))] as const,
  ].flatMap(([part, names]) => (names.length > 0 ? `${part} lacks ${listSome(names)}` : []));
  if (lacking.length === 0) return;
  throw file.fault(
    `Only files with the same columns can be stacked, but ${lacking.join(", and ")}. To join households and persons, use "persons" in the schema.`,
  );
}

/** A column that is text in one file is read as text in all, so that 007 stays 007 where every id is a number. */
async function withTextColumns(
  { request }: Part,
  contents: FileContents,
  textNames: ReadonlySet<string>,
  read: (request: ReadRequest) => Promise<FileContents>,
): Promise<FileContents> {
  const again = new Set(
    contents.columns.filter(({ kind, name }) => kind === "number" && textNames.has(name)).map(({ name }) => name),
  );
  if (again.size === 0) return contents;
  const { columns } = await read({
    ...request,
    wanted: (name) => again.has(name),
    columnOptions(names) {
      const ruleFor = request.columnOptions?.(names);
      return (name) => ({ ...ruleFor?.(name), type: "text" });
    },
  });
  const asText = new Map(columns.map((column) => [column.name, column]));
  return { ...contents, columns: contents.columns.map((column) => asText.get(column.name) ?? column) };
}

/** Reads the parts in their order, and matches their columns by name. */
export async function readStacked(
  file: FileFaults,
  parts: readonly Part[],
  read: (request: ReadRequest) => Promise<FileContents>,
): Promise<FileContents> {
  if (parts.length === 1) return read(parts[0].request);
  const all: FileContents[] = [];
  let rows = 0;
  for (const part of parts) {
    const contents = await read(part.request);
    all.push(contents);
    requireSameColumns(file, [parts[0], part], [all[0], contents]);
    rows += contents.rows;
    checkRowCount(file, rows, contents.columns.length);
  }
  const [first] = all;
  const textNames = new Set(
    all.flatMap(({ columns }) => columns.flatMap(({ kind, name }) => (kind === "text" ? name : []))),
  );
  for (const [i, part] of parts.entries()) all[i] = await withTextColumns(part, all[i], textNames, read);
  const byName = all.map(({ columns }) => new Map(columns.map((column) => [column.name, column])));
  const columns = stackColumns(all).columns.map((column): Column => {
    const pieces = byName.flatMap((ofPart) => ofPart.get(column.name) ?? []);
    return column.kind === "text" ? column : { ...column, valueLabels: mergedValueLabels(file, pieces) };
  });
  const sizes = parts.map(({ name }, i) => `${name} (${count(all[i].rows, "row")})`);
  return {
    format: [...new Set(all.map(({ format }) => format))].join(" and "),
    rows,
    names: first.names,
    columns,
    files: [...new Set(all.flatMap(({ files }) => files ?? []))],
    notes: [
      `Stacked ${listSome(sizes)}. Row numbers count through them in this order.`,
      ...parts.flatMap(({ name }, i) => all[i].notes.map((note) => `In ${name}: ${note}`)),
    ],
  };
}

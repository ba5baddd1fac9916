// Puts the rows of several files with the same columns under one another, as the Census Bureau's split files need.
import type { Labels } from "../formula/bind.js";
import { count, listSome } from "../input/phrases.js";
import { checkRowCount } from "./binary/contents.js";
import type { FileFaults } from "./binary/file.js";
import type { FileContents, ReadRequest } from "./reader.js";
import type { Column, NumberColumn, TextColumn } from "./table.js";

interface Part {
  readonly name: string;
  readonly request: ReadRequest;
}

function stackedNumbers(file: FileFaults, columns: readonly NumberColumn[], rows: number): NumberColumn {
  const values = new Float64Array(rows);
  const labels = new Map<number, string>();
  let first = 0;
  for (const column of columns) {
    values.set(column.values, first);
    first += column.values.length;
    for (const [label, code] of column.valueLabels ?? []) {
      if ((labels.get(code) ?? label) !== label) {
        throw file.fault(
          `In column "${column.name}", ${code} means "${labels.get(code)}" in one file and "${label}" in another. Recode them alike before they are stacked.`,
        );
      }
      labels.set(code, label);
    }
  }
  const valueLabels: Labels = [...labels].map(([code, label]) => [label, code]);
  return { ...columns[0], values, valueLabels: labels.size > 0 ? valueLabels : undefined };
}

function stackedTexts(columns: readonly Column[], rows: number): TextColumn {
  const known = new Map<string, number>();
  const codeOf = (text: string): number => known.get(text) ?? known.set(text, known.size).size - 1;
  const codes = new Int32Array(rows);
  let row = 0;
  for (const column of columns) {
    if (column.kind === "number") {
      for (const value of column.values) codes[row++] = Number.isNaN(value) ? -1 : codeOf(String(value));
    } else {
      const recoded = column.texts.map(codeOf);
      for (const code of column.codes) codes[row++] = code < 0 ? -1 : recoded[code];
    }
  }
  return { kind: "text", name: columns[0].name, label: columns[0].label, codes, texts: [...known.keys()] };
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
  return { ...contents, columns: [...contents.columns.filter(({ name }) => !again.has(name)), ...columns] };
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
  const columns = first.columns.map(({ name }) => {
    const pieces = byName.map((ofPart) => ofPart.get(name) as Column);
    return pieces.every((piece) => piece.kind === "number")
      ? stackedNumbers(file, pieces, rows)
      : stackedTexts(pieces, rows);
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

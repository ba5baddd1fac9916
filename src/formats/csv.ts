import { statSync } from "node:fs";
import { InputError } from "../input/errors.js";
import { displayPath } from "../input/files.js";
import { LIMITS } from "../input/limits.js";
import { count } from "../input/phrases.js";
import type { RowCollector } from "./cell-collector.js";
import { scanBytes } from "./csv-bytes.js";
import { findLayout } from "./csv-layout.js";
import { BLANKS, type Dialect, isFilled, parseRecords } from "./csv-records.js";
import { type FileContents, READING, type ReadRequest } from "./reader.js";
import { quoted } from "./text-fault.js";
import { blocksAfter, decodeRaw, firstBlockText, lineTooLong, rawText, withCellLimit } from "./text-stream.js";
import { readTextTable } from "./text-table.js";

const BLANKS_NOTE = "Took blanks to separate the cells. If that is wrong, set delimiter in the schema.";

function faultInRow(rows: RowCollector, raw: string, message: string): InputError {
  const start = quoted(decodeRaw(raw.slice(0, 200).split("\n")[0]));
  return new InputError(`${rows.fileName}: row ${rows.rows + 1} (${start}) ${message}`);
}

function addRow(rows: RowCollector, cells: readonly string[], { delimiter, maxCells }: Dialect): void {
  const width = rows.collectors.length;
  if (!cells.some(isFilled)) {
    rows.skipEmpty();
  } else if (cells.length >= width && cells.length <= maxCells && !cells.slice(width).some(isFilled)) {
    rows.add(cells);
  } else {
    const remedy =
      cells.length < width
        ? "If the file was cut short, copy it again. Otherwise fill the row with empty cells, or delete it if it is a footnote."
        : "Put quotes around any cell that holds the delimiter, as a decimal comma may, and give every column a name.";
    throw faultInRow(
      rows,
      cells.join(delimiter),
      `has ${count(cells.length, "cell")}, but the header names ${count(width, "column")}. ${remedy} The schema's delimiter and header_line say how to split the file.`,
    );
  }
}

/** Adds the rows of raw text through papaparse, and returns the start of a row that goes on in the next block. */
export function scanRecords(text: string, dialect: Dialect, rows: RowCollector): string {
  const { delimiter } = dialect;
  const { rows: records, rest, faultyRow } = parseRecords(text, delimiter);
  for (const cells of records.slice(0, faultyRow)) addRow(rows, cells, dialect);
  if (faultyRow === undefined) return rest;
  throw faultInRow(
    rows,
    records[faultyRow]?.join(delimiter) ?? rest,
    'has a quote that is not closed where its cell ends. Close it, and write a quote inside a cell as "".',
  );
}

/** A row of totals would count as one more household: it is refused if it adds up, and otherwise pointed out. */
function checkTotals(lastBlock: Buffer | undefined, { columns, rows }: FileContents, fileName: string): string[] {
  const lines = rawText(lastBlock ?? Buffer.alloc(0)).split("\n");
  const last = lines.findLast((line) => /\w/.test(line)) ?? "";
  const word = /^\W*((?:grand )?totals?|summe|sum|mean|average)\b/i.exec(last)?.[1];
  if (word === undefined) return [];
  const addsUp = (values: Float64Array): boolean => {
    const total = values.subarray(0, -1).reduce((total, value) => total + (value || 0), 0);
    return total !== 0 && Math.abs(values[rows - 1] / total - 1) < 1e-6;
  };
  if (rows > 2 && columns.some((column) => column.kind === "number" && addsUp(column.values))) {
    throw new InputError(
      `${fileName}: the last row ("${word}") is the sum of the others, not an observation. Delete it.`,
    );
  }
  return [`The last row begins with "${word}" and was read as data. If it sums up the others, delete it.`];
}

/** Reads text with a delimiter between its cells. */
export async function readCsv(request: ReadRequest): Promise<FileContents> {
  const fileName = displayPath(request.path);
  const layout = findLayout(await firstBlockText(request), request, fileName);
  let lastBlock: Buffer | undefined;

  async function scan(rows: RowCollector): Promise<void> {
    const source = withCellLimit(request, rows.collectors.filter(Boolean).length);
    const size = request.size ?? (request.unpack ? undefined : statSync(request.path).size);
    let [open, scanned] = ["", 0];
    for await (const block of blocksAfter(source, layout.linesAbove)) {
      const isPlain = open === "" && layout.delimiter !== BLANKS;
      const done = isPlain ? scanBytes(block, layout, rows) : 0;
      if (done < block.length) open = scanRecords(open + rawText(block.subarray(done)), layout, rows);
      if (open.length > LIMITS.lineBytes) throw lineTooLong(request.path);
      lastBlock = block;
      scanned += block.length;
      request.onProgress?.(
        size
          ? { task: READING, done: Math.min(scanned, size), total: size }
          : { task: `${READING}: row`, done: rows.rows },
      );
    }
    if (open === "") return;
    throw faultInRow(
      rows,
      open,
      "has a quote that is never closed. Close it or, if the file was cut short, copy it again.",
    );
  }

  const isGuess = layout.delimiter === BLANKS && request.delimiter === undefined;
  const contents = await readTextTable(request, { ...layout, format: "CSV", scan });
  return {
    ...contents,
    notes: [
      ...(isGuess ? [BLANKS_NOTE] : []),
      ...layout.notes,
      ...contents.notes,
      ...checkTotals(lastBlock, contents, fileName),
    ],
  };
}

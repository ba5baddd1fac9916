// Finds a delimited file's delimiter and header from its first rows.
import { InputError } from "../input/errors.js";
import { LIMITS } from "../input/limits.js";
import { count } from "../input/phrases.js";
import { BLANKS, type Dialect, isFilled, parseRecords } from "./csv-records.js";
import type { ReadOptions } from "./reader.js";
import { areNumbers } from "./text-column.js";
import { quoted } from "./text-fault.js";
import { decodeRaw, trimRaw } from "./text-stream.js";

type Cells = readonly string[];

export interface CsvLayout extends Dialect {
  readonly header: Cells;
  readonly names: readonly (string | undefined)[];
  /** Lines down to the end of the header. */
  readonly linesAbove: number;
  readonly sample: readonly Cells[];
  readonly notes: readonly string[];
}

/** In a tie the first wins: commas also occur inside names and numbers. */
const DELIMITERS = ["\t", ";", "|", ","];
const LAYOUT_ROWS = 200;
const SAMPLE_ROWS = 1000;

const hasContent = (cells: Cells): boolean => cells.some(isFilled);
const isNumber = (cell: string): boolean => areNumbers([trimRaw(cell)]);
const linesOf = (rows: readonly Cells[]): number => rows.reduce((n, cells) => n + cells.join("").split("\n").length, 0);

/** The most frequent value; the larger in a tie. */
function modeOf(values: readonly number[]): number {
  const counts = new Map<number, number>([[0, 0]]);
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0][0];
}

/** Mostly numbers, and not just years, which may well name columns. */
function looksLikeData(cells: Cells): boolean {
  const numbers = cells.filter(isNumber);
  return (
    2 * numbers.length >= cells.filter(isFilled).length && numbers.some((cell) => !/^(19|20)\d\d$/.test(trimRaw(cell)))
  );
}

/** The delimiter that splits the most rows into the same number of cells. */
function findDelimiter(text: string, hasStatedHeader: boolean, fileName: string): string {
  const rowsWith = (delimiter: string): Cells[] => parseRecords(text, delimiter, LAYOUT_ROWS).rows.filter(hasContent);
  const agreements = DELIMITERS.map((delimiter) => {
    const rows = rowsWith(delimiter);
    // Empty cells at the end of a row do not count against it.
    const width = modeOf(rows.map((cells) => cells.length));
    const agreeing = rows.filter((cells) => cells.length === width || (cells.length === width - 1 && width > 2));
    const hasHeader = agreeing.some((cells) => !cells.some(isNumber));
    return width > 1 ? agreeing.length / rows.length + Number(hasHeader) : 0;
  });
  const best = Math.max(...agreements);
  if (best > 0) return DELIMITERS[agreements.indexOf(best)];
  if (!hasStatedHeader && looksFixedWidth(text)) {
    throw new InputError(
      `${fileName} looks like fixed-width text, which cannot be read without its codebook. For an IPUMS extract, put its DDI codebook (NAME.xml) beside NAME.dat, or name it in the schema as codebook. Otherwise copy each column's position into a schema. If the file does have column names, set header_line in the schema.`,
    );
  }
  const rows = rowsWith(BLANKS);
  const isTable = modeOf(rows.map((cells) => cells.length)) > 1 && rows.some((cells) => cells.some(isNumber));
  return isTable ? BLANKS : ",";
}

/**
 * Whether text has no header and its values run together, as in an IPUMS extract. The first line then has a long run
 * of digits, and either is mostly digits or has the length of a later line with digits in the same place.
 */
function looksFixedWidth(text: string): boolean {
  const [first, ...others] = text.split("\n", LAYOUT_ROWS).filter(isFilled);
  const run = /\d{5,}/.exec(first);
  if (!run) return false;
  const digits = first.replace(/\D/g, "").length;
  if (digits >= 10 && 3 * digits >= 2 * first.replace(/\s/g, "").length) return true;
  // A name such as ER30001 stands over plain numbers, which have no letters.
  const hasLetters = (line: string): boolean => /[a-z]/i.test(line);
  const hasRun = (line: string): boolean => /^\d+$/.test(line.slice(run.index, run.index + run[0].length));
  return others.some((line) => line.length === first.length && hasRun(line) && hasLetters(line) === hasLetters(first));
}

/** The index of the first row that is as wide as the table. Rows above it are a title. */
function findHeader(rows: readonly Cells[], fileName: string): number {
  const table = rows.filter(hasContent);
  const reach = modeOf(table.map((cells) => cells.findLastIndex(isFilled) + 1));
  const filled = modeOf(table.map((cells) => cells.filter(isFilled).length));
  const isComment = (cells: Cells): boolean => /^#[ #]/.test(cells[0]) && table.some((row) => !row[0].startsWith("#"));
  const isWide = (cells: Cells): boolean => cells.length >= reach && 2 * cells.filter(isFilled).length > filled;
  const index = rows.findIndex((cells) => isWide(cells) && !isComment(cells));
  if (index >= 0 && !looksLikeData(rows[index])) return index;
  // R and pandas leave the column of row names without a name.
  const above = rows.slice(0, Math.max(index, 0)).findLastIndex(hasContent);
  if (above >= 0 && rows[above].length >= reach - 1 && !rows[above].some(isNumber)) return above;
  const line = linesOf(rows.slice(0, Math.max(index, 0))) + 1;
  throw new InputError(
    `${fileName}:${line}  This line holds numbers where the column names should be. In the schema, set header_line to the line of the names; or set it to 0 and list the columns in order; or, for fixed-width text, give each column's position from its codebook.`,
  );
}

/** A column without a name is called by its number, or left out if it is empty too. */
function namesIn(header: Cells, sample: readonly Cells[]): (string | undefined)[] {
  const names = header.map((cell, j) => {
    const name = decodeRaw(cell).replace(/\s+/g, " ").trim();
    return name || (sample.some((cells) => isFilled(cells[j] ?? "")) ? `column_${j + 1}` : undefined);
  });
  return names.slice(0, names.findLastIndex((name) => name !== undefined) + 1);
}

export function findLayout(opening: string, options: ReadOptions, fileName: string): CsvLayout {
  // Excel reads, and some programs write, a first line such as sep=;
  const stated = /^"?sep=([^\w"])"?[,;\t]*\n/i.exec(opening)?.[1];
  const skipped = options.headerLine === undefined ? Number(stated !== undefined) : Math.max(options.headerLine - 1, 0);
  const text = opening.split("\n").slice(skipped).join("\n");
  if (!isFilled(text)) {
    throw new InputError(
      skipped > 0 && options.headerLine
        ? `${fileName} has no column names on line ${options.headerLine}. Correct header_line in the schema.`
        : `${fileName} is empty. It needs a line of column names, and a line for each row.`,
    );
  }
  if (/^\s*(<[!?a-z]|\{\s*"|\[\s*[{[])/i.test(text.slice(0, 200)) && options.headerLine === undefined) {
    throw new InputError(`${fileName} looks like a web page, XML or JSON, not a table. Save the survey as CSV.`);
  }
  const delimiter = options.delimiter ?? stated ?? findDelimiter(text, options.headerLine !== undefined, fileName);
  const { rows } = parseRecords(text, delimiter, SAMPLE_ROWS);
  if (!rows.some(hasContent)) {
    throw new InputError(`${fileName} has no complete row with content. Look for a quote that is never closed.`);
  }
  if (rows.some((cells) => cells.length > LIMITS.surveyColumns)) {
    throw new InputError(
      `${fileName} has more than ${count(LIMITS.surveyColumns, "column")}, the limit. Save an extract.`,
    );
  }
  if (options.headerLine === 0) {
    const usualCells = modeOf(rows.filter(hasContent).map((cells) => cells.length));
    const names = options.columnNames ?? [];
    return {
      delimiter,
      maxCells: Math.max(usualCells, names.length),
      header: [],
      names,
      linesAbove: 0,
      sample: rows.filter(hasContent),
      notes: [],
    };
  }
  const index = options.headerLine === undefined ? findHeader(rows.slice(0, LAYOUT_ROWS), fileName) : 0;
  const sample = rows.slice(index + 1).filter(hasContent);
  const title = rows.slice(0, index).flat().find(isFilled);
  const line = skipped + linesOf(rows.slice(0, index)) + 1;
  return {
    delimiter,
    maxCells: Math.max(modeOf(sample.map((cells) => cells.length)), rows[index].length),
    header: rows[index],
    names: namesIn(rows[index], sample),
    linesAbove: skipped + linesOf(rows.slice(0, index + 1)),
    sample,
    notes:
      title === undefined
        ? []
        : [
            `Took the column names from line ${line}, and skipped what stands above (${quoted(decodeRaw(title))}). If that is wrong, set header_line in the schema.`,
          ],
  };
}

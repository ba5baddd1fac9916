// What delimited and fixed-width files share: inferring the decimal mark, and turning cells into typed columns.
import { isUtf8 } from "node:buffer";
import { statSync } from "node:fs";
import { LEGACY_ENCODING } from "../input/encoding.js";
import { displayPath } from "../input/files.js";
import { count, listSome } from "../input/phrases.js";
import { CellCollector, type CellRules, plainNumber, RowCollector } from "./cell-collector.js";
import { type DecimalMark, hasAmbiguousSeparator, hasLeadingZero, numberIn } from "./number-text.js";
import type { FileContents, ReadRequest } from "./reader.js";
import { requireMemoryToRead } from "./reading-memory.js";
import type { Column, TextColumn } from "./table.js";
import { areNumbers, asNumbers, decimalMarkOf, missingTest } from "./text-column.js";
import { quoted } from "./text-fault.js";
import { decodeRaw, trimRaw } from "./text-stream.js";

export interface TextLayout {
  readonly format: string;
  /** One entry a column; undefined for one that has neither a name nor content. */
  readonly names: readonly (string | undefined)[];
  /** The raw cells of the first rows. */
  readonly sample: readonly (readonly string[])[];
  /** Absent in a fixed-width file. */
  readonly delimiter?: string;
  /** The raw cells that the names came from. */
  readonly header: readonly string[];
  /** Goes through the file once. */
  readonly scan: (rows: RowCollector) => Promise<void>;
}

/** The decimal marks implied by the columns that are mostly numbers. */
function decimalMarksIn(columns: readonly (readonly string[])[]): DecimalMark[] {
  const numeric = columns.filter((texts) => 2 * texts.filter((text) => areNumbers([text])).length > texts.length);
  return [...new Set(numeric.map(decimalMarkOf))].filter((mark) => mark !== undefined);
}

const MARGIN = 1.25;

/** An overestimate, since memory that is reserved and never written costs nothing. */
function expectedRows({ path, unpack, size }: ReadRequest, { sample }: TextLayout): number {
  const bytes = sample.reduce((total, cells) => total + cells.join(" ").length + 1, 1);
  return Math.ceil(((size ?? statSync(path).size * (unpack ? 5 : MARGIN)) * sample.length) / bytes);
}

function encodingNotes(raws: readonly string[]): string[] {
  const legacy = raws.find((raw) => /[\x80-\xff]/.test(raw) && !isUtf8(Buffer.from(raw, "latin1")));
  if (legacy === undefined) return [];
  return [
    `The text is not UTF-8, so it was read as ${LEGACY_ENCODING}. If ${quoted(decodeRaw(legacy).trim())} looks wrong, set encoding in the schema.`,
  ];
}

/** Excel saves a long number as it shows it, such as 1.23457E+15. */
function roundingNotes(name: string, texts: readonly string[]): string[] {
  const rounded = texts.find((text) => /^\d[.,]\d{5}E\+(1[1-9]|2\d)$/.test(text));
  if (rounded === undefined) return [];
  return [
    `Column "${name}" has ${quoted(rounded)}, which a spreadsheet may have rounded. If it holds ids, some are now merged: export it again as text.`,
  ];
}

/** Converts the columns that were kept as text to numbers where possible, now that all their cells are known. */
function inferColumnTypes(
  columns: readonly Column[],
  { decimal, columnOptions }: ReadRequest,
  { delimiter, names }: TextLayout,
  sampleMarks: readonly DecimalMark[],
): Pick<FileContents, "columns" | "notes"> {
  const ruleFor = columnOptions?.(names.filter((name) => name !== undefined));
  const isOpen = (column: Column): column is TextColumn =>
    column.kind === "text" && ruleFor?.(column.name)?.type !== "text";
  const marks = [...new Set([...sampleMarks, ...decimalMarksIn(columns.filter(isOpen).map(({ texts }) => texts))])];
  const notes: string[] = [];
  const padded: string[] = [];
  const typed = columns.map((column): Column => {
    if (!isOpen(column)) return column;
    const { name, texts } = column;
    const ambiguous = decimal || decimalMarkOf(texts) ? undefined : texts.find(hasAmbiguousSeparator);
    // Semicolons come from the locales that write 1.234 for a thousand, so there a point is ambiguous.
    const usual = delimiter !== ";" && marks.length === 0 && ambiguous?.includes(".") ? "." : undefined;
    const likelyDecimal = marks.length === 1 ? marks[0] : usual;
    const isDeclared = ruleFor?.(name)?.type === "number";
    const result = asNumbers(column, { decimal, likelyDecimal, isDeclared, isId: ruleFor?.(name)?.type === "id" });
    if (result.kind === "text") return result;
    if (ambiguous && likelyDecimal) {
      notes.push(
        `In column "${name}", ${quoted(ambiguous)} was read as ${numberIn(ambiguous, likelyDecimal)}. If that is wrong, set decimal in the schema.`,
      );
    }
    if (delimiter !== undefined && !isDeclared && texts.some(hasLeadingZero)) padded.push(name);
    return result;
  });
  if (!decimal && marks.length > 1) {
    notes.push("Some columns have decimal points and others decimal commas. Each was read with its own.");
  }
  if (padded.length > 0) {
    notes.push(
      `Leading zeros were dropped in ${listSome(padded)}; no two values were merged. To keep them, give the column "type: text" in the schema.`,
    );
  }
  return { columns: typed, notes };
}

export async function readTextTable(request: ReadRequest, layout: TextLayout): Promise<FileContents> {
  const { wanted } = request;
  const names = layout.names.filter((name) => name !== undefined);
  const ruleFor = request.columnOptions?.(names);
  const isUsualMissing = missingTest(request.missingWords);
  const samples = layout.names.map((_, j) =>
    [...new Set(layout.sample.map((cells) => decodeRaw(trimRaw(cells[j] ?? "")).trim()))].filter(
      (text) => !isUsualMissing(text),
    ),
  );
  const marks = decimalMarksIn(samples);
  const shown = marks.length === 1 ? marks[0] : undefined;
  const decimal = request.decimal ?? shown ?? (layout.delimiter === "," ? "." : undefined);

  const rules = layout.names.map((name, j): CellRules | undefined => {
    if (name === undefined || !wanted(name)) return undefined;
    const rule = ruleFor?.(name);
    const isOwnMissing = missingTest(rule?.missing?.filter((code) => typeof code === "string") ?? []);
    const isMissing = (text: string): boolean => isUsualMissing(text) || isOwnMissing(text);
    // An id with a decimal mark is kept as text until all its spellings are known.
    const mark = rule?.type === "id" ? undefined : decimal;
    const isNotPlainNumber = (text: string): boolean => !isMissing(text) && Number.isNaN(plainNumber(text, mark));
    // In a file with semicolons, 1.234 stays text for now, so that a note can say how it was read.
    const isAmbiguous =
      layout.delimiter === ";" &&
      decimal === "." &&
      !decimalMarkOf(samples[j]) &&
      samples[j].some(hasAmbiguousSeparator);
    return {
      name,
      decimal: mark,
      isMissing,
      keepsText: rule?.type === "text" || isAmbiguous || samples[j].some(isNotPlainNumber),
    };
  });
  const scan = async (columnRules: readonly (CellRules | undefined)[], rows: number): Promise<RowCollector> => {
    const collectors = columnRules.map((rule) => rule && new CellCollector(rule));
    const collected = new RowCollector(displayPath(request.path), collectors, rows);
    await layout.scan(collected);
    return collected;
  };

  const expected = expectedRows(request, layout);
  // The size of what is compressed is only a guess.
  if (!request.unpack)
    requireMemoryToRead(displayPath(request.path), expected / MARGIN, rules.filter(Boolean).length, true);
  const first = await scan(rules, expected);
  const again = first.collectors.map((cells) =>
    cells?.needsRereading ? { ...cells.rules, keepsText: true } : undefined,
  );
  const second = again.some(Boolean) ? await scan(again, first.rows) : undefined;
  const collectors = first.collectors.flatMap((cells, j) => second?.collectors[j] ?? cells ?? []);
  const { columns, notes } = inferColumnTypes(
    collectors.map((cells) => cells.column(first.rows)),
    request,
    layout,
    marks,
  );
  return {
    format: layout.format,
    rows: first.rows,
    names,
    columns,
    notes: [
      ...(first.skipped > 0 ? [`Skipped ${count(first.skipped, "empty row")}; row numbers leave them out.`] : []),
      ...encodingNotes([...layout.header, ...collectors.flatMap((cells) => [...cells.rawTexts()])]),
      ...rules.flatMap((rule, j) => (rule ? roundingNotes(rule.name, samples[j]) : [])),
      ...notes,
    ],
  };
}

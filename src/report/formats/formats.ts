import { asDocx } from "./docx.js";
import { escapeCsv, escapeHtml, escapeMarkdown, plainText } from "./escape.js";
import { type Cell, type Grid, numericColumns, paddedRow, textOf } from "./grid.js";
import { asLatex } from "./latex.js";
import { asXlsx } from "./xlsx.js";

export const TABLE_FORMATS = ["text", "markdown", "latex", "html", "csv"] as const;
export type TableFormat = (typeof TABLE_FORMATS)[number];

const OFFICE_FORMATS = ["docx", "xlsx"] as const;
/** Word and Excel, which are bytes where the others are text. */
export type OfficeFormat = (typeof OFFICE_FORMATS)[number];

export const OUTPUT_FORMATS = [...TABLE_FORMATS, ...OFFICE_FORMATS] as const;
export type OutputFormat = TableFormat | OfficeFormat;

export function isOfficeFormat(format: OutputFormat): format is OfficeFormat {
  return (OFFICE_FORMATS as readonly string[]).includes(format);
}

type Row = readonly Cell[];

/** Breaks a paragraph at spaces, for a terminal. */
export function wrap(paragraph: string, width = 100): string {
  return plainText(paragraph).replace(new RegExp(`(?=.{${width + 1}})(.{1,${width}}) `, "g"), "$1\n");
}

/** The columns that a text takes in a terminal: none for a combining accent, two for an East Asian character. */
function widthOf(text: string): number {
  const wide = text.match(/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/gu) ?? [];
  return [...text.replace(/\p{Mn}/gu, "")].length + wide.length;
}

function asText(grid: Grid): string[] {
  const right = numericColumns(grid);
  const show = (cell: Cell | undefined): string => plainText(textOf(cell));
  const rows = [grid.header, ...grid.sections.flat()];
  const widths = grid.header.map((_, j) => rows.reduce((widest, row) => Math.max(widest, widthOf(show(row[j]))), 0));
  const line = (row: Row): string =>
    widths
      .map((width, j) => {
        const text = show(row[j]);
        const gap = " ".repeat(width - widthOf(text));
        return right[j] ? gap + text : text + gap;
      })
      .join("  ")
      .trimEnd();
  const rule = "-".repeat(widths.reduce((total, width) => total + width + 2, -2));
  return [
    ...(grid.title ? [plainText(grid.title), ""] : []),
    line(grid.header),
    rule,
    ...grid.sections.flatMap((section) => [...section.map(line), rule]),
    ...(grid.notes ?? []).map((note) => wrap(note)),
  ];
}

function asMarkdown(grid: Grid): string[] {
  const cell = (content: Cell): string =>
    typeof content === "string" ? escapeMarkdown(content) : content.text.replace(/[*<]/g, "\\$&");
  const line = (row: Row): string => `| ${paddedRow(grid, row).map(cell).join(" | ")} |`;
  return [
    ...(grid.title ? [`**${escapeMarkdown(grid.title)}**`, ""] : []),
    line(grid.header),
    `|${numericColumns(grid)
      .map((right) => (right ? "--:" : ":--"))
      .join("|")}|`,
    ...grid.sections.flat().map(line),
    ...(grid.notes ?? []).flatMap((note) => ["", escapeMarkdown(note).replace(/^(\d*)([-+.)] )/, "$1\\$2")]),
  ];
}

function asHtml(grid: Grid): string[] {
  const right = numericColumns(grid);
  const line = (row: Row, tag: string): string => {
    const cells = paddedRow(grid, row).map(
      (cell, j) => `<${tag} style="text-align:${right[j] ? "right" : "left"}">${escapeHtml(textOf(cell))}</${tag}>`,
    );
    return `<tr>${cells.join("")}</tr>`;
  };
  return [
    "<table>",
    ...(grid.title ? [`<caption>${escapeHtml(grid.title)}</caption>`] : []),
    `<thead>${line(grid.header, "th")}</thead>`,
    ...grid.sections.flatMap((section) => ["<tbody>", ...section.map((row) => line(row, "td")), "</tbody>"]),
    "</table>",
    ...(grid.notes ?? []).map((note) => `<p class="note">${escapeHtml(note)}</p>`),
  ];
}

/** Only the header and the rows, at full precision, so that a program can read it. */
function asCsv(grid: Grid): string[] {
  const cell = (content: Cell): string => (typeof content === "string" ? escapeCsv(content) : `${content.value ?? ""}`);
  return [grid.header, ...grid.sections.flat()].map((row) => paddedRow(grid, row).map(cell).join(","));
}

const RENDERERS: Readonly<Record<TableFormat, (grid: Grid) => string[]>> = {
  text: asText,
  markdown: asMarkdown,
  latex: asLatex,
  html: asHtml,
  csv: asCsv,
};

export function formatGrids(grids: readonly Grid[], format: TableFormat = "text"): string {
  return grids.map((grid) => `${RENDERERS[format](grid).join("\n")}\n`).join("\n");
}

/** A Word document or an Excel workbook with the grids, followed by any warnings. */
export function officeFileOf(
  grids: readonly Grid[],
  format: OfficeFormat,
  warnings: readonly string[] = [],
): Promise<Uint8Array> {
  const write = format === "docx" ? asDocx : asXlsx;
  const rows = warnings.map((warning) => [warning]);
  return write([...grids, ...(rows.length > 0 ? [{ name: "warnings", header: ["Warnings"], sections: [rows] }] : [])]);
}

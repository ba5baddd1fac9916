// Grids as an Excel workbook, a sheet for each. A figure is a number at full precision, formatted to look as it is printed.
import type { CellObject } from "write-excel-file/node";
import { xmlText } from "./escape.js";
import { type Cell, type Grid, numericColumns, paddedRow, textOf } from "./grid.js";

const LONGEST_SHEET_NAME = 31;
const WIDEST_COLUMN = 80;
const PRINTED_NUMBER = /^([^\d"]*?)([+-]?)(\d[\d,]*(?:\.(\d+))?(e[+-]\d+)?)(%?)([^\d"]*)$/;

/** Excel's format for a value that is printed as `text`, such as `+1,234.5`, `12.3%`, `0.41**` or `(0.08)`. */
export function numberFormatOf(value: number, text: string): string | undefined {
  const parts = PRINTED_NUMBER.exec(text);
  if (!parts) return undefined;
  const [, before, sign, digits, fraction, exponent, percent, after] = parts;
  const literal = (characters: string): string => characters && `"${characters}"`;
  const shown = Number(digits.replaceAll(",", ""));
  const plain = `${digits.includes(",") ? "#,##0" : "0"}${fraction ? `.${"0".repeat(fraction.length)}` : ""}`;
  if (before === "<") return `[<${shown}]${literal(text)};${plain}`;
  // A bare % multiplies by 100, which is wrong for a value that is in percent already.
  const isShare = Math.abs(100 * Math.abs(value) - shown) <= Math.abs(Math.abs(value) - shown);
  const number = `${plain}${exponent ? "E+0" : ""}${isShare ? percent : literal(percent)}${literal(after)}`;
  if (before === "" && sign !== "+") return number;
  return `${literal(before + (sign === "+" ? sign : ""))}${number};${literal(`${before}-`)}${number}`;
}

function textCell(text: string): CellObject {
  // Excel would decode _x0041_ as a letter.
  const value = xmlText(text).replace(/_(?=x[\da-f]{4}_)/gi, "_x005F_");
  if (value === "") return {};
  return {
    type: String,
    // write-excel-file keeps its strings in a plain object, where "constructor" is taken.
    value: value in Object.prototype ? `${value} ` : value,
    // Without the text format, editing such a cell would turn it into a formula.
    format: /^\s*[=+\-@]/.test(value) ? "@" : undefined,
  };
}

function contentCell(cell: Cell): CellObject {
  if (typeof cell === "string") return textCell(cell);
  const { value, text } = cell;
  if (value === null || !Number.isFinite(value)) return text === "-" ? {} : textCell(text);
  return { type: Number, value, format: numberFormatOf(value, text) };
}

/** Names that Excel allows: short, without []:*?/\, and different in more than letter case. */
export function sheetNamesOf(grids: readonly Grid[]): string[] {
  const taken = new Set(["history"]);
  return grids.map(({ name, title }) => {
    const words = xmlText(name ?? title ?? "").replace(/[\s[\]:*?/\\]+/g, " ");
    for (let n = 1; ; n++) {
      const suffix = n === 1 ? "" : ` ${n}`;
      const room = LONGEST_SHEET_NAME - suffix.length;
      const start = words.length > room ? words.slice(0, room + 1).replace(/ \S*$|.$/, "") : words;
      const candidate = (xmlText(start).replace(/^[ ']+|[ ',]+$/g, "") || "Table") + suffix;
      if (taken.has(candidate.toLowerCase())) continue;
      taken.add(candidate.toLowerCase());
      return candidate;
    }
  });
}

function rowsOf(grid: Grid): CellObject[][] {
  const right = numericColumns(grid);
  const layoutOf = (cell: Cell, j: number): CellObject => ({
    align: right[j] ? "right" : "left",
    wrap: textOf(cell).length > WIDEST_COLUMN,
  });
  const line = (row: readonly Cell[], style: CellObject): CellObject[] =>
    paddedRow(grid, row).map((cell, j) => ({ ...contentCell(cell), ...layoutOf(cell, j), ...style }));
  const rule: CellObject = { bottomBorderStyle: "thin" };
  return [
    ...(grid.title ? [[{ ...textCell(grid.title), fontWeight: "bold" } as const]] : []),
    line(grid.header, { ...rule, fontWeight: "bold" }),
    ...grid.sections.flatMap((rows) => rows.map((row, i) => line(row, i === rows.length - 1 ? rule : {}))),
    ...(grid.notes?.length ? [[], ...grid.notes.map((note) => [textCell(note)])] : []),
  ];
}

/** write-excel-file leaves out the style Normal, and pandas then warns each time that it reads the workbook. */
function withNormalStyle(styles: string): string {
  const base = '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>';
  const normal = '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>';
  return styles.includes("<cellStyle") ? styles : styles.replace(/<cellXfs.*<\/cellXfs>/s, `${base}$&${normal}`);
}

export async function asXlsx(grids: readonly Grid[]): Promise<Uint8Array> {
  const { default: writeExcelFile } = await import("write-excel-file/node");
  const names = sheetNamesOf(grids);
  const sheets = grids.map((grid, n) => {
    const rows = [grid.header, ...grid.sections.flat()];
    const longest = (j: number): number => rows.reduce((most, row) => Math.max(most, textOf(row[j]).length), 6);
    return {
      sheet: names[n],
      data: rowsOf(grid),
      columns: grid.header.map((_, j) => ({ width: Math.min(WIDEST_COLUMN, longest(j) + 3) })),
      stickyRowsCount: grid.title ? 2 : 1,
    };
  });
  const features = [{ files: { transform: { "xl/styles.xml": { transform: withNormalStyle } } } }];
  return writeExcelFile(sheets, { fontFamily: "Calibri", fontSize: 11, features }).toBuffer();
}

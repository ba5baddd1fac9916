// Which sheet holds the survey, and which of its rows the column names.
import { listSome } from "../../input/phrases.js";
import type { BinaryFile } from "../binary/file.js";
import { namedSheet, onlySheet } from "../binary/sheets.js";
import { type SheetRow, visitRows } from "./rows.js";
import type { Workbook, Worksheet } from "./workbook.js";

const SAMPLE_ROWS = 100;

export interface SampledSheet extends Worksheet {
  /** The first rows that are not empty. */
  readonly sample: readonly SheetRow[];
}

async function withFirstRows(file: BinaryFile, workbook: Workbook, sheet: Worksheet): Promise<SampledSheet> {
  const rows: SheetRow[] = [];
  await visitRows(file, workbook, sheet, { row: (row) => rows.push(row), isDone: () => rows.length >= SAMPLE_ROWS });
  return { ...sheet, sample: rows.slice(0, SAMPLE_ROWS) };
}

/** Numbers stored as text count too: no column is named 12.5. */
const hasNumber = ({ cells }: SheetRow): boolean =>
  [...cells.values()].some((cell) => typeof cell !== "string" || /^-?\d+([.,]\d+)?$/.test(cell));

/** Without a choice, a visible sheet with numbers is preferred to those that are empty, hidden or only words. */
export async function chooseSheet(
  file: BinaryFile,
  workbook: Workbook,
  choice: string | number | undefined,
): Promise<{ sheet: SampledSheet; notes: string[] }> {
  if (choice !== undefined) {
    return {
      sheet: await withFirstRows(file, workbook, namedSheet(file, "sheet", workbook.sheets, choice)),
      notes: [],
    };
  }
  const sheets: SampledSheet[] = [];
  for (const sheet of workbook.sheets) sheets.push(await withFirstRows(file, workbook, sheet));
  const filled = sheets.filter(({ sample }) => sample.length > 0);
  const shown = filled.filter(({ isHidden }) => !isHidden);
  const numeric = shown.filter(({ sample }) => sample.some(hasNumber));
  const sheet = onlySheet(file, "sheet", [numeric, shown, filled].find((list) => list.length > 0) ?? [sheets[0]]);
  const others = filled.filter((other) => other !== sheet).map(({ name }) => `"${name}"`);
  const note = `Read the sheet "${sheet.name}" and not ${listSome(others)}. If that is wrong, set sheet in the schema.`;
  return { sheet, notes: others.length > 0 ? [note] : [] };
}

/** The first row that is all words and about as wide as any above the numbers. A title is narrower. */
export function findHeader(file: BinaryFile, { name, sample }: SampledSheet, statedLine: number | undefined): SheetRow {
  if (sample.length === 0) throw file.fault(`The sheet "${name}" is empty. Name another with sheet in the schema.`);
  if (statedLine !== undefined) {
    const stated = sample.find(({ line }) => line === statedLine);
    if (stated) return stated;
    throw file.fault(`Row ${statedLine} of "${name}" has no column names. Correct header_line in the schema.`);
  }
  const widthOf = (rows: readonly SheetRow[]): number => Math.max(...rows.map(({ cells }) => cells.size));
  const width = widthOf(sample);
  const wide = sample.filter(({ cells }) => cells.size > width / 2);
  const firstData = wide.findIndex(hasNumber);
  if (firstData === 0) {
    throw file.fault(
      `Row ${wide[0].line} of "${name}" holds numbers where the column names should be. Add a row of names, or set header_line in the schema to theirs.`,
    );
  }
  if (firstData < 0) return wide[0];
  const words = wide.slice(0, firstData);
  const most = widthOf(words);
  const corner = Math.min(...wide[firstData].cells.keys());
  // The corner above a column of row names is often empty.
  return words.find(({ cells }) => cells.size + Number(!cells.has(corner)) >= most) as SheetRow;
}

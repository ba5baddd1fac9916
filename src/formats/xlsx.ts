import { count, listSome } from "../input/phrases.js";
import { checkRowCount, wantedVariables } from "./binary/contents.js";
import { type BinaryFile, withBinaryFile, withDecodingErrors } from "./binary/file.js";
import type { FileContents, ReadRequest } from "./reader.js";
import { watchReadingMemory } from "./reading-memory.js";
import type { Column } from "./table.js";
import { columnFromCells } from "./text-column.js";
import { chooseSheet, findHeader } from "./xlsx/layout.js";
import { columnIndexOf, columnLetters, type SheetCell, type SheetRow, visitRows } from "./xlsx/rows.js";
import { readWorkbook } from "./xlsx/workbook.js";

interface SheetColumn {
  readonly index: number;
  readonly name: string;
  /** Absent if the column is not wanted. An empty cell is NaN. */
  readonly cells?: (number | string | boolean)[];
}

/** Counts the cells or rows that a note is about, and keeps the first few addresses. */
class CellLocations {
  private readonly places: string[] = [];
  private total = 0;

  add(place: string): void {
    if (this.total++ < 5) this.places.push(place);
  }

  notes(what: string): string[] {
    const more = this.total > this.places.length ? `, ${this.total.toLocaleString("en-US")} in all` : "";
    return this.total > 0 ? [`${what}: ${listSome(this.places)}${more}.`] : [];
  }
}

/** Excel's own marks for a value that is meant to be missing. */
const MISSING_VALUE_ERRORS: readonly string[] = ["#N/A", "#NULL!"];
const SUMMARY_WORD = /^((grand )?total|sum|mean|average):?$/i;

/** Gathers the wanted columns from the rows under a header. */
class SheetTable {
  rows = 0;
  hasFormulas = false;
  private readonly byIndex = new Map<number, SheetColumn>();
  private readonly wanted: Required<SheetColumn>[] = [];
  private readonly errors = new CellLocations();
  private readonly longNumbers = new CellLocations();
  private readonly hiddenRows = new CellLocations();
  private readonly summaryRows = new CellLocations();
  private readonly mergedCells = new CellLocations();

  constructor(
    private readonly file: BinaryFile,
    private readonly request: ReadRequest,
    private readonly header: SheetRow,
  ) {
    for (const index of header.cells.keys()) this.addColumn(index);
    wantedVariables(file, this.columns, request);
  }

  get columns(): SheetColumn[] {
    return [...this.byIndex.values()].sort((a, b) => a.index - b.index);
  }

  private addColumn(index: number): void {
    const heading = this.header.cells.get(index);
    const isNamed = heading !== undefined && typeof heading !== "object";
    const name = isNamed ? String(heading).replace(/\s+/g, " ") : `column_${index + 1}`;
    checkRowCount(this.file, this.rows, this.wanted.length + 1);
    const cells = this.request.wanted(name) ? new Array<number>(this.rows).fill(Number.NaN) : undefined;
    this.byIndex.set(index, { index, name, cells });
    if (cells) this.wanted.push({ index, name, cells });
  }

  private valueOf(cell: SheetCell | undefined, index: number, line: number): number | string | boolean {
    if (typeof cell === "number" && Math.abs(cell) >= 1e15) this.longNumbers.add(columnLetters(index) + line);
    if (typeof cell !== "object") return cell ?? Number.NaN;
    const address = columnLetters(index) + line;
    if (cell.error === "") {
      throw this.file.fault(`The formula in ${address} has no stored result. Open the workbook in Excel and save it.`);
    }
    if (!MISSING_VALUE_ERRORS.includes(cell.error)) this.errors.add(`${address} (${cell.error})`);
    return Number.NaN;
  }

  addRow({ line, cells, isHidden, hasFormula }: SheetRow): void {
    if (line <= this.header.line) return;
    for (const index of cells.keys()) if (!this.byIndex.has(index)) this.addColumn(index);
    checkRowCount(this.file, ++this.rows, this.wanted.length);
    watchReadingMemory(this.file.path, this.rows - 1, this.rows, this.wanted.length);
    for (const column of this.wanted) column.cells.push(this.valueOf(cells.get(column.index), column.index, line));
    if (isHidden) this.hiddenRows.add(String(line));
    const [first] = cells.values();
    const isSummary = hasFormula && !this.hasFormulas && this.rows > 1;
    if (isSummary || (typeof first === "string" && SUMMARY_WORD.test(first))) this.summaryRows.add(String(line));
    this.hasFormulas ||= hasFormula;
  }

  addMerged(range: string): void {
    const [first, last = first] = range.split(":");
    const isWanted = this.wanted.some(({ index }) => index >= columnIndexOf(first) && index <= columnIndexOf(last));
    if (isWanted && Number(first.replace(/\D/g, "")) > this.header.line) this.mergedCells.add(range);
  }

  notes(): string[] {
    return [
      ...this.errors.notes("Cells with errors were read as missing"),
      ...this.longNumbers.notes("Excel keeps only 15 digits, so ids this long may have been rounded"),
      ...this.hiddenRows.notes("Hidden or filtered rows were read too"),
      ...this.summaryRows.notes("Rows that may be totals were read as data; if they are, delete them"),
      ...this.mergedCells.notes("Merged cells have their value in the first cell, and are missing in the others"),
    ];
  }
}

function columnOf(name: string, cells: readonly (number | string | boolean)[]): Column {
  if (cells.every((cell) => typeof cell === "number"))
    return { kind: "number", name, values: Float64Array.from(cells) };
  return columnFromCells(
    name,
    cells.map((cell) => (Number.isNaN(cell) ? undefined : cell)),
  );
}

async function readContents(file: BinaryFile, request: ReadRequest): Promise<FileContents> {
  const { headerLine } = request;
  const workbook = await readWorkbook(file);
  const { sheet, notes } = await chooseSheet(file, workbook, request.sheet);
  const header = findHeader(file, sheet, headerLine);
  const table = new SheetTable(file, request, header);
  await visitRows(file, workbook, sheet, {
    row: (row) => table.addRow(row),
    merged: (range) => table.addMerged(range),
  });

  const skipped = sheet.sample.indexOf(header);
  if (skipped > 0 && headerLine === undefined) {
    notes.push(
      `Took the column names from row ${header.line}, and skipped ${count(skipped, "row")} above. If that is wrong, set header_line in the schema.`,
    );
  }
  if (workbook.isUncalculated && table.hasFormulas) {
    notes.push("The results stored for this sheet's formulas may be stale. Open the workbook in Excel and save it.");
  }
  return {
    format: "Excel",
    rows: table.rows,
    names: table.columns.map(({ name }) => name),
    columns: wantedVariables(file, table.columns, request).map(({ name, cells }) => columnOf(name, cells ?? [])),
    notes: [...notes, ...table.notes()],
  };
}

/** Reads one sheet of an .xlsx workbook. */
export async function readXlsx(request: ReadRequest): Promise<FileContents> {
  return withBinaryFile(request, "Excel", (file) => withDecodingErrors(file, () => readContents(file, request)));
}

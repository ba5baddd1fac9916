// Every cell that is read takes 8 bytes, whatever the file's format.
import { count } from "../input/phrases.js";
import { requireMemory, requireSpareMemory } from "../parallel/required-memory.js";

const REMEDY = "Save an extract with fewer rows, use fewer of its columns";
/** The cells between two looks at the memory. */
const CELLS_A_CHECK = 2 ** 21;

/** Before any of the rows are read. */
export function requireMemoryToRead(fileName: string, rows: number, columns: number, isEstimate = false): void {
  const stated = isEstimate ? `about ${count(Number(rows.toPrecision(2)), "row")}` : count(rows, "row");
  const work = `${fileName}: Reading ${stated} of ${count(columns, "column")}`;
  requireMemory({ work, bytes: 8 * rows * columns, units: rows, unit: "row", remedy: REMEDY });
}

/** For a file that does not state its rows. Call it whenever those read have gone from `before` to `rows`. */
export function watchReadingMemory(fileName: string, before: number, rows: number, columns: number): void {
  if (Math.floor((before * columns) / CELLS_A_CHECK) === Math.floor((rows * columns) / CELLS_A_CHECK)) return;
  requireSpareMemory(`${fileName}: Memory ran out after ${count(rows, "row")} of ${count(columns, "column")}`, REMEDY);
}

import type { Column, TextColumn } from "./table.js";
import { TextCodes } from "./text-codes.js";

export interface ColumnBlock {
  readonly columns: readonly Column[];
  readonly rows: number;
}

function stackedText(
  parts: readonly (Column | undefined)[],
  starts: readonly number[],
): Pick<TextColumn, "codes" | "texts"> {
  const codes = new Int32Array(starts[parts.length]).fill(-1);
  const known = new TextCodes();
  const codeOf = (text: string): number => known.codeOf(text);
  for (const [n, part] of parts.entries()) {
    if (part?.kind === "text") {
      const recoded = part.texts.map(codeOf);
      codes.set(
        part.codes.map((code) => recoded[code] ?? -1),
        starts[n],
      );
    } else if (part) {
      codes.set(
        part.values.map((value) => (Number.isNaN(value) ? -1 : codeOf(String(value)))),
        starts[n],
      );
    }
  }
  return { codes, texts: known.textMaker()() };
}

/** The blocks' rows, one block below another. A column that a block lacks is missing in its rows. */
export function stackColumns(blocks: readonly ColumnBlock[]): ColumnBlock {
  if (blocks.length === 1) return blocks[0];
  const starts = [0];
  for (const [n, { rows }] of blocks.entries()) starts.push(starts[n] + rows);
  const rows = starts[blocks.length];
  const names = new Set(blocks.flatMap((block) => block.columns.map(({ name }) => name)));
  const columns = [...names].map((name): Column => {
    const parts = blocks.map((block) => block.columns.find((column) => column.name === name));
    const first = parts.find((part) => part !== undefined) as Column;
    if (first.kind === "text" || parts.some((part) => part?.kind === "text"))
      return { kind: "text", name, label: first.label, ...stackedText(parts, starts) };
    const values = new Float64Array(rows).fill(Number.NaN);
    for (const [n, part] of parts.entries()) if (part?.kind === "number") values.set(part.values, starts[n]);
    return { ...first, values };
  });
  return { columns, rows };
}

export function numberColumn(name: string, values: ArrayLike<number>): Column {
  return { kind: "number", name, values: Float64Array.from(values) };
}

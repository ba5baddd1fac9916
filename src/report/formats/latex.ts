// A grid as LaTeX that needs only booktabs, and fits the page of a plain article.
import { escapeLatex } from "./escape.js";
import { type Cell, type Grid, numericColumns, textOf } from "./grid.js";

type Row = readonly Cell[];

/** What an article's page holds, in digits across and lines down. `gap` is the space between two columns. */
const NORMAL = { command: [], across: 69, gap: 2.4, down: 38 } as const;
const SMALL = { command: ["\\footnotesize\\setlength{\\tabcolsep}{4pt}"], across: 81, gap: 1.9, down: 50 } as const;
/** In a table that is too wide, text longer than this is broken into lines. */
const LONGEST_TEXT = 30;
const LONGEST_HEADING = 10;

/** Breaks at spaces, and inside a word only where it is longer than a line. */
function linesOf(text: string, width: number): string[] {
  if (text.length <= width) return [text];
  const pattern = new RegExp(`\\S.{0,${width - 1}}(?= |$)|\\S.{0,${width - 2}}[_:.*/-]|\\S{1,${width}}`, "gu");
  return text.match(pattern) ?? [""];
}

function widthsOf(grid: Grid, broken: boolean): number[] {
  const rows = grid.sections.flat();
  return grid.header.map((heading, j) => {
    const body = rows.reduce((widest, row) => Math.max(widest, textOf(row[j]).length), 0);
    if (!broken) return Math.max(body, heading.length);
    const room = Math.max(body, LONGEST_HEADING, ...heading.split(" ").map((word) => word.length));
    return Math.min(LONGEST_TEXT, Math.max(body, Math.min(room, heading.length), 2));
  });
}

/** Consecutive runs of items whose sizes stay within `room`. A run begins only where `mayBegin`. */
function runsWithin<Item>(
  items: readonly Item[],
  room: number,
  sizeOf: (item: Item) => number,
  mayBegin: (item: Item) => boolean = () => true,
): Item[][] {
  const runs: Item[][] = [[]];
  let used = 0;
  for (const item of items) {
    if (used > 0 && used + sizeOf(item) > room && mayBegin(item)) {
      runs.push([]);
      used = 0;
    }
    runs[runs.length - 1].push(item);
    used += sizeOf(item);
  }
  return runs;
}

/** A table that is too wide gets smaller type and broken lines. One that is still too large goes on in another float. */
export function asLatex(grid: Grid): string[] {
  const right = numericColumns(grid);
  const rows = grid.sections.flatMap((cells, section) => cells.map((row) => ({ row, section })));
  const across = (widths: readonly number[], gap: number): number => widths.reduce((sum, own) => sum + own + gap, 0);
  const natural = widthsOf(grid, false);
  const noteLines = (grid.notes ?? []).reduce((sum, note) => sum + Math.ceil(note.length / 85) + 0.5, 0);
  const size = across(natural, NORMAL.gap) <= NORMAL.across && rows.length + noteLines <= NORMAL.down ? NORMAL : SMALL;
  const widths = across(natural, size.gap) <= size.across ? natural : widthsOf(grid, true);

  const cell = (content: Cell, j: number, anchor: "t" | "b"): string => {
    if (typeof content !== "string") return escapeLatex(content.text).replace(/-(?=\d)/g, () => "$-$");
    const lines = linesOf(content, widths[j]).map(escapeLatex);
    if (lines.length === 1) return lines[0];
    return `\\begin{tabular}[${anchor}]{@{}${right[j] ? "r" : "l"}@{}}${lines.join("\\\\ ")}\\end{tabular}`;
  };
  const line = (row: Row, columns: readonly number[], anchor: "t" | "b" = "t"): string =>
    `${columns.map((j) => cell(row[j] ?? "", j, anchor)).join(" & ")} \\\\`;
  const heightOf = (row: Row): number =>
    Math.max(1, ...widths.map((width, j) => linesOf(textOf(row[j]), width).length));

  const others = [...grid.header.keys()].slice(1);
  const panels = runsWithin(others, size.across - widths[0] - size.gap, (j) => widths[j] + size.gap);
  const down = Math.max(15, size.down - noteLines - heightOf(grid.header) + 1);
  // A row with no label of its own, such as one of standard errors, stays with the row above.
  const pages = runsWithin(
    rows,
    down,
    ({ row }) => heightOf(row),
    ({ row }) => textOf(row[0]) !== "",
  );
  const parts = panels.flatMap((panel) => pages.map((page) => ({ columns: [0, ...panel], page })));
  const floats = parts.flatMap(({ columns, page }, part) => [
    "\\begin{table}[htbp]",
    "\\centering",
    ...(grid.title && part > 0 ? ["\\addtocounter{table}{-1}"] : []),
    ...(grid.title ? [`\\caption{${escapeLatex(grid.title)}${part > 0 ? " (continued)" : ""}}`, "\\smallskip"] : []),
    ...size.command,
    `\\begin{tabular}{${columns.map((j) => (right[j] ? "r" : "l")).join("")}}`,
    "\\toprule",
    line(grid.header, columns, "b"),
    ...page.flatMap(({ row, section }, i) => [
      ...(section === page[i - 1]?.section ? [] : ["\\midrule"]),
      line(row, columns),
    ]),
    "\\bottomrule",
    "\\end{tabular}",
    ...(part === parts.length - 1 ? (grid.notes ?? []) : []).map(
      (note) => `\\par\\smallskip{\\footnotesize\\raggedright ${escapeLatex(note)}\\par}`,
    ),
    "\\end{table}",
  ]);
  return ["% Needs \\usepackage{booktabs}", ...floats];
}

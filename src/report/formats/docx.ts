// Grids as a Word document: tables with a journal's three rules, each with its title above and its notes below.
import type * as Docx from "docx";
import { xmlText } from "./escape.js";
import { type Cell, type Grid, numericColumns, paddedRow, textOf } from "./grid.js";

/** Lengths are in twentieths of a point. These widths of text fit both A4 and letter paper. */
const TEXT_WIDTH = { portrait: 9000, landscape: 12900 } as const;
const CELL_MARGIN = 80;
/** A digit's width in Times, at one point of type size. */
const CHARACTER_WIDTH = 10;
/** Columns are widened where there is room, since a machine may substitute a wider font. */
const MOST_STRETCH = 1.4;
const LONGEST_LINE = 40;
const THICK = { style: "single", size: 8, color: "000000" } as const;
const THIN = { ...THICK, size: 4 } as const;
const KEPT_TOGETHER_ROWS = 25;

interface Layout {
  readonly orientation: keyof typeof TEXT_WIDTH;
  readonly points: number;
  readonly widths: readonly number[];
}

/** The first of these in which the table fits: upright, upright in small type, and sideways in small type. */
function layoutOf(grid: Grid): Layout {
  const rows = grid.sections.flat();
  // A heading may break at its spaces.
  const lengths = grid.header.map((heading, j) => {
    const words = heading.length <= 12 ? [heading] : heading.split(" ");
    const texts = [...words, ...rows.map((row) => textOf(row[j]))];
    const longest = texts.reduce((most, text) => Math.max(most, text.length + 1.5), 4);
    return grid.header.length === 1 ? longest : Math.min(longest, LONGEST_LINE);
  });
  const candidates = (
    [
      ["portrait", 10],
      ["portrait", 8],
      [grid.header.length > 4 ? "landscape" : "portrait", 8],
    ] as const
  ).map(([orientation, points]) => {
    const natural = lengths.map((length) => length * points * CHARACTER_WIDTH + 2 * CELL_MARGIN);
    const scale = Math.min(MOST_STRETCH, TEXT_WIDTH[orientation] / natural.reduce((sum, width) => sum + width, 0));
    return { orientation, points, scale, widths: natural.map((width) => Math.floor(width * scale)) };
  });
  return candidates.find(({ scale }) => scale >= 1.1) ?? candidates[2];
}

function wordTableOf(docx: typeof Docx, grid: Grid, { points, widths }: Layout): Docx.Table {
  const { Paragraph, Table, TableBorders, TableCell, TableLayoutType, TableRow, TextRun, WidthType } = docx;
  const right = numericColumns(grid);
  const rows = [[grid.header], ...grid.sections].flatMap((section) =>
    section.map((cells, i) => ({ cells, endsSection: i === section.length - 1 })),
  );
  const cellOf = (content: Cell, i: number, j: number): Docx.TableCell => {
    const text = xmlText(textOf(content));
    // A row with no label of its own, such as one of standard errors, stays with the row above.
    const keepNext = i === 0 || rows.length <= KEPT_TOGETHER_ROWS || textOf(rows[i + 1]?.cells[0]) === "";
    const paragraph = new Paragraph({
      alignment: right[j] ? "right" : "left",
      indent: text.startsWith("  ") ? { left: 200 } : undefined,
      keepNext,
      run: { size: 2 * points },
      children: [new TextRun({ text: text.trimStart(), size: 2 * points })],
    });
    const bottom = i === rows.length - 1 ? THICK : rows[i].endsSection ? THIN : undefined;
    return new TableCell({
      width: { size: widths[j], type: WidthType.DXA },
      verticalAlign: i === 0 ? "bottom" : "top",
      borders: { top: i === 0 ? THICK : undefined, bottom },
      children: [paragraph],
    });
  };
  return new Table({
    layout: TableLayoutType.AUTOFIT,
    width: { size: widths.reduce((sum, width) => sum + width, 0), type: WidthType.DXA },
    columnWidths: widths,
    borders: TableBorders.NONE,
    margins: { top: 15, bottom: 15, left: CELL_MARGIN, right: CELL_MARGIN },
    rows: rows.map(
      ({ cells }, i) =>
        new TableRow({
          tableHeader: i === 0 || undefined,
          cantSplit: true,
          children: paddedRow(grid, cells).map((content, j) => cellOf(content, i, j)),
        }),
    ),
  });
}

/** Tables that follow each other on pages of one orientation share a section. */
function sectionsOf(docx: typeof Docx, grids: readonly Grid[]): Docx.ISectionOptions[] {
  const { Paragraph } = docx;
  const runs: { orientation: Layout["orientation"]; children: (Docx.Paragraph | Docx.Table)[] }[] = [];
  for (const grid of grids) {
    const layout = layoutOf(grid);
    if (runs.at(-1)?.orientation !== layout.orientation) runs.push({ orientation: layout.orientation, children: [] });
    runs[runs.length - 1].children.push(
      new Paragraph({ style: "Caption", text: xmlText(grid.title ?? "") }),
      wordTableOf(docx, grid, layout),
      ...(grid.notes ?? []).map((note) => new Paragraph({ style: "TableNote", text: xmlText(note) })),
      new Paragraph({}),
    );
  }
  return runs.map(({ orientation, children }) => ({ properties: { page: { size: { orientation } } }, children }));
}

export async function asDocx(grids: readonly Grid[]): Promise<Uint8Array> {
  const docx = await import("docx");
  const caption = {
    run: { bold: true, size: 22 },
    paragraph: { keepNext: true, spacing: { before: 120, after: 120 } },
  };
  const note = { run: { size: 18 }, paragraph: { spacing: { before: 60 } } };
  const document = new docx.Document({
    creator: "laborlab",
    lastModifiedBy: "laborlab",
    styles: {
      default: { document: { run: { font: "Times New Roman", size: 20 } } },
      paragraphStyles: [
        { id: "Caption", name: "caption", ...caption },
        { id: "TableNote", name: "Table Note", ...note },
      ],
    },
    sections: sectionsOf(docx, grids),
  });
  return docx.Packer.toBuffer(document);
}

// The page's parts as HTML. All text passes through `escapeHtml` here, and nowhere else is markup written.
import { VERSION } from "../../input/version.js";
import { escapeHtml } from "../formats/escape.js";
import { formatGrids } from "../formats/formats.js";
import type { Grid } from "../formats/grid.js";
import { STYLE } from "./style.js";

export interface KeyFigure {
  readonly label: string;
  readonly value: string;
  /** Its interval, and what else is needed to read it. */
  readonly details: readonly string[];
}

export interface DrawnChart {
  /** A name for its file, without `.svg`. */
  readonly name: string;
  readonly title: string;
  readonly caption: string;
  readonly svg: string;
}

export type PageBlock =
  | { readonly kind: "heading" | "note"; readonly text: string }
  /** Sentences that give the answer, each after a word or two that says what it is about. */
  | { readonly kind: "answer" | "facts"; readonly items: readonly (readonly [topic: string, text: string])[] }
  | { readonly kind: "figures"; readonly figures: readonly KeyFigure[] }
  | { readonly kind: "warnings" | "failures"; readonly title: string; readonly items: readonly string[] }
  | { readonly kind: "charts"; readonly charts: readonly DrawnChart[] }
  | { readonly kind: "table"; readonly grid: Grid }
  | { readonly kind: "listing"; readonly title: string; readonly text: string };

export interface Page {
  readonly title: string;
  readonly subtitle: readonly string[];
  readonly sections: readonly (readonly PageBlock[])[];
}

const around = (tag: string, inner: string | readonly string[], style?: string): string =>
  `<${tag}${style ? ` class="${style}"` : ""}>${[inner].flat().join("\n")}</${tag}>`;
const text = (tag: string, content: string, style?: string): string => around(tag, escapeHtml(content), style);
/** A hyphen before a number is set as a minus sign. */
const withMinus = (figure: string): string => figure.replace(/(?<=^|[\s([])-(?=\d)/g, "−");

function figureHtml({ label, value, details }: KeyFigure): string {
  const lines = details.map((detail) => text("small", withMinus(detail)));
  return around("div", [text("span", label), text("strong", withMinus(value)), ...lines]);
}

/** The title and notes stand outside the part that scrolls on a narrow screen. */
function tableHtml({ title, notes = [], header, sections }: Grid): string {
  const typeset = sections.map((rows) =>
    rows.map((row) => row.map((cell) => (typeof cell === "string" ? cell : { ...cell, text: withMinus(cell.text) }))),
  );
  const table = around("div", formatGrids([{ header, sections: typeset }], "html"), "scroll");
  const parts = [...(title ? [text("h3", title)] : []), table, ...notes.map((note) => text("p", note, "note"))];
  return around("div", parts, "table");
}

function blockHtml(block: PageBlock): string {
  switch (block.kind) {
    case "heading":
      return text("h2", block.text);
    case "note":
      return text("p", block.text, block.kind);
    case "answer":
    case "facts": {
      const items = block.items.map(([topic, sentence]) => text("dt", topic) + text("dd", sentence));
      return around("dl", items, block.kind);
    }
    case "figures":
      return around("div", block.figures.map(figureHtml), "figures");
    case "warnings":
    case "failures": {
      const items = block.items.map((item) => text("li", item));
      return around("aside", [text("h3", block.title), around("ul", items)], block.kind);
    }
    case "charts": {
      const figures = block.charts.map(({ svg, caption }) => around("figure", [svg, text("figcaption", caption)]));
      return around("div", figures, "charts");
    }
    case "table":
      return tableHtml(block.grid);
    case "listing":
      return around("div", [text("h3", block.title), text("pre", block.text)], "listing");
  }
}

export function pageHtml({ title, subtitle, sections }: Page): string {
  const head = [
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">`,
    `<meta name="generator" content="laborlab ${VERSION}">`,
    '<link rel="icon" href="data:,">',
    text("title", title),
    around("style", STYLE),
  ];
  const body = [
    around("header", [text("h1", title), ...subtitle.map((line) => text("p", line))]),
    ...sections.filter((blocks) => blocks.length > 0).map((blocks) => around("section", blocks.map(blockHtml))),
  ];
  return `<!doctype html>\n<html lang="en">\n${around("head", head)}\n${around("body", around("main", body))}\n</html>\n`;
}

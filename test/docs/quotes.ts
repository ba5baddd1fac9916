// Fills a page's quoted output and figures from what its own commands printed. CONTRIBUTING.md gives the notation.
import { BLOCK } from "./pages.js";

const FIGURE = /<!--([^<>\n]+?) #(\d+)-->(.*?)<!--\/-->/g;
const NUMBER = /-?\d+(?:,\d{3})*(?:\.\d+)?/g;

/** The words of a line of text or of a Markdown table, one space apart. */
const wordsOf = (line) => line.replaceAll(/[\s|]+/g, " ").trim();

/** The lines from the first that begins with `start`, in the latest output that has one. */
function linesFrom(start, outputs) {
  for (const output of outputs.toReversed()) {
    const lines = output.split("\n");
    const first = lines.findIndex((line) => `${wordsOf(line)} `.startsWith(`${start} `));
    if (first >= 0) return lines.slice(first);
  }
  throw new Error(`No command above printed a line that begins with "${start}".`);
}

/** A table down to its last rule, which leaves out its notes. */
function tableFrom(start, outputs) {
  const lines = linesFrom(start, outputs).join("\n").split("\n\n")[0].split("\n");
  return `${lines.slice(0, lines.findLastIndex((line) => /^-+$/.test(line)) + 1 || undefined).join("\n")}\n`;
}

function numberAfter(start, position, outputs) {
  const [line] = linesFrom(start, outputs);
  const number = wordsOf(line).slice(start.length).match(NUMBER)?.[position - 1];
  if (!number) throw new Error(`The line "${line}" has no number ${position} after "${start}".`);
  return number;
}

/** `steps` have the `offset` of each block that ran, and its `stdout`. */
export function withQuotesFilled(text, steps) {
  const before = (offset) => steps.filter((step) => step.offset < offset).map(({ stdout }) => stdout);
  const blocks = [...text.matchAll(BLOCK)]
    .filter((match) => match[2] === "output")
    .map(({ 0: whole, 3: start, 4: old, index }) => {
      const fresh = start ? tableFrom(start, before(index)) : before(index).at(-1);
      return { end: index + whole.length - "```".length, old, fresh };
    });
  const figures = [...text.matchAll(FIGURE)].map(({ 0: whole, 1: start, 2: position, 3: old, index }) => {
    const fresh = numberAfter(start, Number(position), before(index));
    return { end: index + whole.length - "<!--/-->".length, old, fresh };
  });
  return [...blocks, ...figures]
    .sort((a, b) => b.end - a.end)
    .reduce((page, { end, old, fresh }) => page.slice(0, end - old.length) + fresh + page.slice(end), text);
}

/** Each image that is a copy of a file which the page's commands write. */
export const quotedCharts = (text) =>
  [...text.matchAll(/!\[[^\]]*\]\(([^)]+)\)<!--(\S+\.svg)-->/g)].map(([, copy, written]) => ({ copy, written }));

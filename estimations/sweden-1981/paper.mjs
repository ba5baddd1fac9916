// The printed values, and their layout beside the study's.
import { readFileSync } from "node:fs";

export const paper = JSON.parse(readFileSync(new URL("paper.json", import.meta.url), "utf8"));

/**
 * As many decimals as the paper gives anywhere in the column.
 * @param {(number | string | null)[]} printed
 * @returns {number}
 */
function decimalsIn(printed) {
  return Math.max(...printed.map((value) => String(value).split(".")[1]?.length ?? 0));
}

/**
 * @param {number | string} value
 * @param {number} decimals
 * @returns {string}
 */
export function written(value, decimals) {
  return value.toLocaleString("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    signDisplay: "negative",
  });
}

/**
 * A Markdown table that is aligned as plain text too.
 * @param {string[][]} rows The first is the heading.
 * @returns {string}
 */
export function markdownTable(rows) {
  const widths = rows[0].map((_, c) => Math.max(3, ...rows.map((row) => row[c].length)));
  const rule = widths.map((width, c) => (c === 0 ? "-".repeat(width) : `${"-".repeat(width - 1)}:`));
  const padded = (cell, c) => (c === 0 ? cell.padEnd(widths[c]) : cell.padStart(widths[c]));
  return [rows[0], rule, ...rows.slice(1)].map((row) => `| ${row.map(padded).join(" | ")} |`).join("\n");
}

/**
 * One of the paper's tables, with the study's figure in each cell and the printed one in brackets after it.
 * @param {string} number
 * @param {(number | null)[][]} figures In the order of the paper's rows and columns. They may stop early.
 * @param {{ title?: string, note?: string }} [wording] In place of the table's own.
 * @returns {string}
 */
export function besidePrinted(number, figures, wording = {}) {
  const { title, columns, rows, note, decimals } = { ...paper.tables[number], ...wording };
  const printed = Object.values(rows);
  const cell = (r, c) => {
    const [ours, theirs] = [figures[r][c], printed[r][c]];
    if (theirs === "") return "";
    const digits = decimals?.[r] ?? decimalsIn(printed.map((row) => row[c]));
    return `${ours === null ? "undefined" : written(ours, digits)} [${theirs === null ? "illegible" : written(theirs, digits)}]`;
  };
  const body = Object.keys(rows)
    .slice(0, figures.length)
    .map((label, r) => [label, ...columns.map((_, c) => cell(r, c))]);
  const table = markdownTable([["", ...columns], ...body]);
  return [`## Table ${number}. ${title}`, table, ...(note ? [note] : [])].join("\n\n");
}

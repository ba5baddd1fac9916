// Synthetic data are plain objects of Float64Array columns.
import { closeSync, openSync, writeFileSync, writeSync } from "node:fs";

export const numbered = (prefix, length) => Array.from({ length }, (_, k) => `${prefix}${k + 1}`);

export const blankColumns = (names, rows) => Object.fromEntries(names.map((name) => [name, new Float64Array(rows)]));

/** To four decimals, so that a CSV file holds the same numbers. */
export const rounded = (value) => Math.round(value * 1e4) / 1e4;

/** Column after column, for R's readBin. */
export function writeDoubles(path, columns) {
  writeFileSync(path, Buffer.concat(Object.values(columns).map((values) => Buffer.from(values.buffer))));
}

export function writeCsv(path, columns) {
  const values = Object.values(columns);
  const file = openSync(path, "w");
  let text = `${Object.keys(columns).join(",")}\n`;
  for (let i = 0; i < values[0].length; i++) {
    text += `${values.map((column) => column[i]).join(",")}\n`;
    if (text.length < 2 ** 20 && i + 1 < values[0].length) continue;
    writeSync(file, text);
    text = "";
  }
  closeSync(file);
}

import { rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { randomStream } from "../../dist/numerics/random.js";
import { sum } from "../../dist/numerics/statistics.js";
import { loadSurvey } from "../../dist/survey/load.js";
import { workbookParts, zipOf } from "../formats/zip-writer.mjs";
import { numbered, rounded, writeCsv, writeDoubles } from "./columns.mjs";
import { apart, hasR, r, timed } from "./measure.mjs";
import { writeParquet } from "./parquet-writer.mjs";
import { megabytes, race } from "./rows.mjs";

const ROWS = 1_000_000;
/** A workbook is written in memory, and takes ten times as long to read. */
const WORKBOOK_ROWS = 100_000;
const NAMES = numbered("x", 20);

/** The time includes the file's SHA-256. */
export async function read(source) {
  const { result, ...times } = await timed(() => loadSurvey({ source }));
  return { ...times, sums: NAMES.map((name) => sum(result.table.getChild(name).toArray())) };
}

function writeStata(path, columns) {
  writeDoubles(path, columns);
  r("haven::write_dta(doubles(args[1], args[-1]), args[1])", path, ...NAMES);
}

function writeWorkbook(path, columns) {
  const values = Object.values(columns);
  const header = NAMES.map((name) => `<c t="inlineStr"><is><t>${name}</t></is></c>`).join("");
  const rows = Array.from(values[0], (_, i) => {
    const cells = values.map((column, k) => `<c r="${String.fromCharCode(65 + k)}${i + 2}"><v>${column[i]}</v></c>`);
    return `<row r="${i + 2}">${cells.join("")}</row>`;
  });
  const sheet = `<worksheet><sheetData><row>${header}</row>${rows.join("")}</sheetData></worksheet>`;
  writeFileSync(path, zipOf({ ...workbookParts([]), "xl/worksheets/sheet1.xml": sheet }));
}

export function* rows({ folder, full, tell }) {
  const { normal, uniform } = randomStream(1, "reading benchmark");
  const cell = (k) => (k % 2 ? Math.floor(100 * uniform()) : rounded(1000 * normal()));
  const columns = Object.fromEntries(NAMES.map((name, k) => [name, new Float64Array(ROWS).map(() => cell(k))]));
  const hasHaven = hasR("haven");
  if (!hasHaven) tell("Skipped the Stata file and R's readers: they need Rscript and its package haven.");
  const formats = [
    ["CSV", "csv", writeCsv, "read.csv", 'read.csv(args[1], colClasses = "numeric")'],
    ...(hasHaven ? [["Stata", "dta", writeStata, "read_dta", "read_dta(args[1])"]] : []),
    ["uncompressed Parquet", "parquet", writeParquet],
    ["xlsx", "xlsx", writeWorkbook],
  ];
  for (const [format, extension, write, reader, call] of formats) {
    const path = join(folder, `reading.${extension}`);
    const length = extension === "xlsx" ? WORKBOOK_ROWS : ROWS;
    const written = Object.fromEntries(NAMES.map((name) => [name, columns[name].subarray(0, length)]));
    write(path, written);
    const ours = apart(import.meta.url, "read", path);
    if (NAMES.some((name, k) => ours.sums[k] !== sum(written[name]))) throw new Error(`${format} was misread.`);
    const peer = full && hasHaven && call && r(`library(haven); say("seconds", system.time(${call})[3])`, path);
    yield race(
      `Read ${length.toLocaleString("en-US")} × 20 from ${format}, ${megabytes(statSync(path).size)}`,
      ours,
      `\`${reader}\``,
      peer,
    );
    rmSync(path);
  }
}

import { rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { randomStream } from "../../dist/numerics/random.js";
import { sum } from "../../dist/numerics/statistics.js";
import { loadSurvey } from "../../dist/survey/load.js";
import { numbered, rounded, writeCsv, writeDoubles } from "./columns.mjs";
import { apart, hasR, r, timed } from "./measure.mjs";
import { writeParquet } from "./parquet-writer.mjs";
import { megabytes, race } from "./rows.mjs";

const ROWS = 1_000_000;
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
  ];
  for (const [format, extension, write, reader, call] of formats) {
    const path = join(folder, `reading.${extension}`);
    write(path, columns);
    const ours = apart(import.meta.url, "read", path);
    if (NAMES.some((name, k) => ours.sums[k] !== sum(columns[name]))) throw new Error(`${format} was misread.`);
    const peer = full && hasHaven && call && r(`library(haven); say("seconds", system.time(${call})[3])`, path);
    yield race(`Read 1,000,000 × 20 from ${format}, ${megabytes(statSync(path).size)}`, ours, `\`${reader}\``, peer);
    rmSync(path);
  }
}

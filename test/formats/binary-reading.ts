import { mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { readArrow } from "../../src/formats/arrow.js";
import { readParquet } from "../../src/formats/parquet.js";
import { readR as readPlainR } from "../../src/formats/r.js";
import { readSurveyFile } from "../../src/formats/recognize.js";
import { readSas } from "../../src/formats/sas.js";
import { readSasTransport } from "../../src/formats/sas-transport.js";
import { readSpss } from "../../src/formats/spss.js";
import { readStata } from "../../src/formats/stata.js";
import { readXlsx } from "../../src/formats/xlsx.js";

/** For files that may be compressed. One that is cut within its signature would pass for text. */
const readR = async ({ path, wanted, ...options }) =>
  statSync(path).size < 16 ? readPlainR({ path, wanted }) : readSurveyFile(path, wanted, options);

const READERS = {
  ".sas7bdat": readSas,
  ".rds": readR,
  ".RData": readR,
  ".dta": readStata,
  ".sav": readSpss,
  ".zsav": readSpss,
  ".xpt": readSasTransport,
  ".xpt5": readSasTransport,
  ".xpt8": readSasTransport,
  ".parquet": readParquet,
  ".feather": readArrow,
  ".arrows": readArrow,
  ".xlsx": readXlsx,
};

export const fixture = (name) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

/** The files of a folder that have a companion with this suffix. */
export const filesBeside = (folder, suffix) =>
  readdirSync(folder).flatMap((name) => (name.endsWith(suffix) ? name.slice(0, -suffix.length) : []));

export const FIXTURES = filesBeside(fixture(""), ".expected.json");

export const read = (path, request = {}) => READERS[extname(path)]({ path, wanted: () => true, ...request });

const scratch = mkdtempSync(join(tmpdir(), "laborlab-binary-"));
afterAll(() => rmSync(scratch, { recursive: true }));

export function readBytes(name, bytes, request = {}) {
  writeFileSync(join(scratch, name), bytes);
  return read(join(scratch, name), request);
}

/** A column's values, with null for missing. */
export const cellsOf = (column) =>
  column.kind === "number"
    ? Array.from(column.values, (value) => (Number.isNaN(value) ? null : value))
    : Array.from(column.codes, (code) => (code < 0 ? null : column.texts[code]));

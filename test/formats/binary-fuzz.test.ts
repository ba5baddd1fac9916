// For a longer run: FUZZ_ROUNDS=5000 FUZZ_SEED=2 npx vitest run fuzz
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { InputError } from "../../src/input/errors.js";
import { randomStream } from "../../src/numerics/random.js";
import { loadSurvey } from "../../src/survey/load.js";
import { saved } from "../survey/fixtures.js";
import { cellsOf, FIXTURES, fixture, read, readBytes } from "./binary-reading.js";
import { CODEBOOK, RECORDS } from "./ipums-writer.mjs";
import { SAS_COLUMNS, SAS_LAYOUTS, sasFileOf } from "./sas-writer.mjs";
import { zipOf } from "./zip-writer.mjs";

const ROUNDS = Number(process.env.FUZZ_ROUNDS ?? 25);
const SEED = Number(process.env.FUZZ_SEED ?? 1);
const EXTREMES = ["ffffffff", "ffffff7f", "7fffffff", "00000080", "00000000", "00000001", "01000000", "ffffffff07"];

function mutated(original, random) {
  const below = (bound) => Math.floor(random.uniform() * bound);
  let bytes = Buffer.from(original);
  for (let left = 1 + below(3); left > 0; left--) {
    // Lengths and counts stand at the two ends, and most of the rest is padding.
    const near = below(Math.min(bytes.length, 600));
    let at = [near, bytes.length - 1 - near, below(bytes.length), below(bytes.length)][below(4)];
    for (let tries = below(20); tries > 0 && (bytes[at] === 0 || bytes[at] === 0x20); tries--) at = below(bytes.length);
    const kind = below(10);
    if (kind < 3) bytes[at] ^= 1 << below(8);
    else if (kind < 5) bytes[at] = below(256);
    else if (kind < 9) Buffer.from(EXTREMES[below(EXTREMES.length)], "hex").copy(bytes, at);
    else bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(below(bytes.length))]);
  }
  return bytes;
}

/** Undefined if the file is refused. Any other error fails the test. */
const unlessRefused = (reading, context) =>
  reading.catch((error) => {
    if (!(error instanceof InputError)) throw new Error(context, { cause: error });
  });

const SAMPLES = [
  ...FIXTURES.map((name) => [name, readFileSync(fixture(name))]),
  ...SAS_LAYOUTS.map((layout, i) => [
    `layout-${i}.sas7bdat`,
    sasFileOf(SAS_COLUMNS, { ...layout, deleted: [2], amended: true }),
  ]),
];

test.each(SAMPLES)("mutations of %s are read whole or refused", async (name, original) => {
  let refused = 0;
  for (let round = 0; round < ROUNDS; round++) {
    const bytes = mutated(original, randomStream(SEED, name, round));
    const contents = await unlessRefused(readBytes(name, bytes), `round ${round}`);
    if (!contents) refused++;
    for (const column of contents?.columns ?? []) {
      expect(contents.rows, `round ${round}`).toBeLessThan(bytes.length);
      expect(cellsOf(column), `round ${round}`).toHaveLength(contents.rows);
      expect(cellsOf(column), `round ${round}`).not.toContain(undefined);
    }
  }
  expect(refused).toBeGreaterThan(0);
});

test.each(FIXTURES)("%s, cut short, never silently gives other values", async (name) => {
  const original = readFileSync(fixture(name));
  const whole = await unlessRefused(read(fixture(name)), "whole");
  const step = Math.ceil(original.length / ROUNDS / 2);
  for (let cut = 1; cut <= original.length; cut += cut < 10 ? 1 : step) {
    const part = await unlessRefused(readBytes(name, original.subarray(0, -cut)), `without ${cut} bytes`);
    if (!part || part.notes.some((note) => note.includes("cut short"))) continue;
    // Version 5 states no number of rows, so it cannot show a cut between rows that also falls between records.
    if (name.endsWith(".xpt") && part.rows === 0) continue;
    expect(part.columns.map(cellsOf), `without ${cut} bytes`).toEqual(whole.columns.map(cellsOf));
  }
});

const EXTRACT = { "extract.xml": Buffer.from(CODEBOOK), "extract.dat": Buffer.from(RECORDS.join("\n"), "latin1") };

test.each([...Object.keys(EXTRACT), "extract.zip"])("mutations of %s are read or refused", async (name) => {
  const files = { ...EXTRACT, "extract.zip": zipOf(EXTRACT) };
  let refused = 0;
  for (let round = 0; round < 2 * ROUNDS; round++) {
    for (const [other, bytes] of Object.entries(EXTRACT)) saved(bytes, other);
    const source = saved(mutated(files[name], randomStream(SEED, name, round)), name);
    const survey = await unlessRefused(loadSurvey({ source }), `round ${round}`);
    if (survey) expect(survey.table.numRows).toBeGreaterThan(0);
    else refused++;
  }
  expect(refused).toBeGreaterThan(0);
});

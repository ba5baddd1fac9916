// The synthetic survey: covariates from the paper's table 1, and hours from its table 2 by utility maximization.
import { writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { synthesize } from "laborlab";
import { drawCovariates } from "./covariates.mjs";
import { paper } from "./paper.mjs";

const COUPLES = 1649;
const SEED = 1981;

/**
 * @param {Record<string, number[]>} columns
 * @returns {string}
 */
export function csvOf(columns) {
  const rows = columns.id.map((_, i) => Object.values(columns).map((values) => values[i]));
  return [Object.keys(columns), ...rows].map((row) => `${row.join(",")}\n`).join("");
}

/**
 * @param {string} scratchFile Where the covariates are written for `synthesize` to read.
 * @returns {Promise<Record<string, number[]>>} Columns, by name.
 */
export async function drawCouples(scratchFile) {
  const covariates = drawCovariates(paper.tables[1].rows, COUPLES, SEED);
  const anyHours = covariates.id.map(() => 2080);
  writeFileSync(scratchFile, csvOf({ ...covariates, wife_hours: anyHours, husband_hours: anyHours }));
  const model = fileURLToPath(new URL("couples-printed.yaml", import.meta.url));
  const survey = await synthesize(model, { data: scratchFile, seed: SEED });
  // Rounding down keeps every job on its side of a peak's edge.
  const wholeHours = (name) => Array.from(survey.getChild(name), Math.floor);
  return { ...covariates, wife_hours: wholeHours("wife_hours"), husband_hours: wholeHours("husband_hours") };
}

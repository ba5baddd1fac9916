import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { randomStream } from "../../dist/numerics/random.js";
import { answerOf, requireSameAnswer, requireTruth, timedFit } from "./answers.mjs";
import { blankColumns, numbered } from "./columns.mjs";
import { apart, inProject, laborlab, quickest } from "./measure.mjs";
import { lastRelease } from "./release.mjs";
import { guided, multiple, race, row } from "./rows.mjs";

const [CHOICES, ALTERNATIVES] = [4000, 3];
const TERMS = numbered("x", 10);
const MEANS = [1, -1, 0.8, -0.6, 0.5, -0.4, 0.3, -0.2, 0.7, -0.9];
const SPREADS = [0.9, 1.2, 0.7];

const TRUTH = Object.fromEntries([
  ...MEANS.map((mean, k) => [`b_${TERMS[k]}`, mean]),
  ...SPREADS.map((spread, k) => [`b_${TERMS[k]}:sd`, spread]),
]);

function drawChoices() {
  const { normal, gumbel } = randomStream(1, "mixed logit benchmark");
  const columns = blankColumns(["id", "chosen", ...TERMS], CHOICES * ALTERNATIVES);
  for (const term of TERMS) columns[term] = columns[term].map(normal);
  for (let i = 0; i < CHOICES; i++) {
    const tastes = MEANS.map((mean, k) => mean + (SPREADS[k] ?? 0) * normal());
    const first = i * ALTERNATIVES;
    const utilities = Array.from({ length: ALTERNATIVES }, (_, j) =>
      tastes.reduce((sum, taste, k) => sum + taste * columns[TERMS[k]][first + j], gumbel()),
    );
    columns.id.fill(i, first, first + ALTERNATIVES);
    columns.chosen[first + utilities.indexOf(Math.max(...utilities))] = 1;
  }
  return columns;
}

export function fit(draws) {
  const spec = {
    model: "logit",
    group: "id",
    chosen: "chosen",
    utility: TERMS.map((term) => `b_${term} * ${term}`).join(" + "),
    parameters: Object.fromEntries(TERMS.map((term) => [`b_${term}`, 0])),
    random: Object.fromEntries(SPREADS.map((_, k) => [`b_${TERMS[k]}`, "normal"])),
    draws,
  };
  return timedFit(spec, drawChoices());
}

/** The data may not be shipped: EXTERNAL_FILES names the folder that has them. */
function* electricityRows({ folder, repeats, tell }) {
  const spec = join(resolve(process.env.EXTERNAL_FILES ?? inProject("../shared")), "cases/mixed-logit/spec.yaml");
  if (!existsSync(spec)) return tell(`Skipped the choices of electricity suppliers: there is no ${spec}.`);
  const [ours, before] = [laborlab, lastRelease({ folder, tell })].map(
    (run, k) =>
      run && quickest(repeats, () => run("estimate", spec, "--out", join(folder, `electricity-${k}.json`), "--json")),
  );
  if (before) requireSameAnswer(answerOf(JSON.parse(ours.stdout)), answerOf(JSON.parse(before.stdout)));
  const work = "Mixed logit, 361 customers' choices of supplier, 6 random coefficients, 600 draws, as a whole process";
  yield race(work, ours, "The last release", before, 2.6);
}

export function* rows({ full, ...context }) {
  yield* electricityRows(context);
  const usual = apart(import.meta.url, "fit", 1500);
  requireTruth(usual, TRUTH);
  yield guided("Mixed logit, 4,000 × 3, 10 coefficients of which 3 random, 1,500 draws", usual, 5);
  if (!full) return;
  const more = apart(import.meta.url, "fit", 6000);
  requireTruth(more, TRUTH);
  const growth = more.bytes / usual.bytes;
  yield row("The same, 6,000 draws", more, {
    ratio: `${multiple(growth)} the memory`,
    goal: "no more memory",
    isMet: growth < 1.1,
  });
}

// Draws the synthetic couples, estimates the model, and writes the paper's tables beside the printed values.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { elasticities, estimate, InputError, saveFit, simulate, UntrustworthyFitError } from "laborlab";
import { csvOf, drawCouples } from "./draw.mjs";
import { besidePrinted, markdownTable, paper, written } from "./paper.mjs";
import { elasticitiesByDrawnIncome, estimates, reformTables, sampleStatistics, wageElasticities } from "./tables.mjs";

/** The paper raises wages by 10% for its elasticities. */
const STEP = 0.1;

/**
 * @param {string} name
 * @returns {string}
 */
const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/**
 * The figures in the paper's text, with the intervals that it lacks.
 * @param {import("laborlab").Simulation} simulation
 * @returns {string}
 */
function headlineTable({ headline }) {
  const [before, after] = Object.values(paper.tables[4].rows);
  const [[meanGain]] = Object.values(paper.tables[6].rows);
  const [[winners]] = Object.values(paper.tables[7].rows);
  const row = (label, { estimate: figure, interval }, printed, scale = 1) => {
    const shown = (value) => (value === null ? "undefined" : written(scale * value, scale === 1 ? 0 : 1));
    return [label, `${shown(figure)} [${written(scale * printed, 0)}]`, interval?.map(shown).join(" to ") ?? "none"];
  };
  return markdownTable([
    ["", "Estimate", "95% interval"],
    row("Proportional rate that keeps revenue, %", headline.balanced_at, paper.text.proportional_rate, 100),
    row("Change in wives' hours", headline.change.hours.wife, after[0] - before[0]),
    row("Change in husbands' hours", headline.change.hours.husband, after[1] - before[1]),
    row("Mean equivalent variation", headline.equivalent_variation, meanGain),
    row("Winners, %", headline.winners, winners, 100),
    row("Excess burden against lump-sum taxes, %", headline.baseline.excess_burden, paper.text.excess_burden, 100),
  ]);
}

/**
 * @param {boolean} atPrinted Whether to simulate at the paper's estimates, and not at the study's.
 * @returns {Promise<void>}
 */
async function run(atPrinted) {
  const results = atPrinted ? "results/printed" : "results";
  mkdirSync(here(results), { recursive: true });

  console.error("Drawing the couples");
  const couples = await drawCouples(here(`${results}/covariates.csv`));
  const survey = here("synthetic-couples.csv");
  if (!existsSync(survey) || readFileSync(survey, "utf8") !== csvOf(couples)) {
    writeFileSync(survey, csvOf(couples));
    console.error(`Rewrote ${survey}, which was not this draw.`);
  }

  console.error("Estimating");
  const fitFile = here(`${results}/couples.fit.json`);
  const fit = await estimate(here(atPrinted ? "couples-printed.yaml" : "couples.yaml"));
  saveFit(fit, fitFile);

  console.error("Raising wages by 10%");
  const responses = await elasticities(fitFile, { by: ["tails"], step: STEP, intervals: 0 });
  const raises = ["husband", "wife"].map((who) => ({ wage_factors: { [who]: 1 + STEP } }));
  const raised = await simulate(fitFile, { reform: raises, intervals: 0 });
  console.error("Simulating proportional and lump-sum taxes");
  const reform = here("taxes/proportional.yaml");
  const simulation = await simulate(fitFile, { reform, lumpSum: true, intervals: atPrinted ? 0 : 50 });

  const warnings = new Set([...fit.diagnostics.warnings, ...responses.warnings, ...simulation.warnings]);
  const page = [
    `# ${fit.title}`,
    `The data are synthetic and the tax is stylized. Figures in [brackets] are printed in ${paper.source}. Money is in SEK.`,
    ...[...warnings].map((warning) => `Warning: ${warning}`),
    "## Main results",
    headlineTable(simulation),
    besidePrinted("1", sampleStatistics(couples, fit)),
    ...(atPrinted ? [] : [besidePrinted("2", estimates(fit))]),
    besidePrinted("3", wageElasticities(responses), { title: "Wage elasticities, by expected income" }),
    besidePrinted("3", elasticitiesByDrawnIncome(raised, STEP), {
      title: "Cournot elasticities, by drawn income",
      note: `The groups come from ${raised.draws.each} draws a couple, so the outer ones have much Monte Carlo error.`,
    }),
    ...Object.entries(reformTables(simulation)).map(([number, figures]) => besidePrinted(number, figures)),
  ].join("\n\n");
  writeFileSync(here(`${results}/elasticities.json`), `${JSON.stringify(responses, null, 2)}\n`);
  writeFileSync(here(`${results}/simulation.json`), `${JSON.stringify(simulation, null, 2)}\n`);
  writeFileSync(here(`${results}/tables.md`), `${page}\n`);
  console.log(page);
  console.error(`Wrote ${here(`${results}/tables.md`)}.`);
}

try {
  const flags = process.argv.slice(2);
  if (flags.some((flag) => flag !== "--printed")) {
    throw new InputError("Usage: node run.mjs [--printed]\n--printed simulates at the paper's estimates.");
  }
  await run(flags.length > 0);
} catch (error) {
  if (!(error instanceof InputError || error instanceof UntrustworthyFitError)) throw error;
  console.error(error.message);
  process.exitCode = error instanceof InputError ? 2 : 3;
}

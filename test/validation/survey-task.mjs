// The study's unit of work: draw one survey, estimate a model on it, and simulate the reform.
import { estimate, InputError } from "../../dist/index.js";
import { randomStream } from "../../dist/numerics/random.js";
import { ESTIMATORS } from "./designs.mjs";
import { reformEffects } from "./effects.mjs";
import { tableOf } from "./surveys.mjs";

/** The rows that the estimator sees, and the reform's true effect on those of them that are simulated. */
export function drawSurvey({ design, draw, households, observe, simulated, trueEffect }, seed, survey) {
  const rows = draw(randomStream(seed, design, survey), households);
  return { rows: observe?.(rows) ?? rows, truth: trueEffect?.(rows.slice(0, simulated)) };
}

const figureOf = ({ estimate, std_error, interval }, truth) => ({ estimate, error: std_error, interval, truth });

/** A fit that is refused, or that cannot be trusted, has a `failure` and no figures. */
export async function outcomeOf({ spec, parameters, reform, simulated }, { rows, truth }) {
  try {
    const fit = await estimate(spec, { data: tableOf(rows), threads: 1 });
    const { verdict, failures, warnings } = fit.diagnostics;
    if (!fit.converged) return { failure: `${verdict}: ${failures[0]}` };
    const reported = [...fit.parameters, ...fit.derived].filter(({ name }) => name in parameters);
    const simulation = reform && (await reformEffects(fit, reform, tableOf(rows.slice(0, simulated))));
    const effects = Object.entries(simulation?.effects ?? {});
    return {
      parameters: Object.fromEntries(reported.map((own) => [own.name, figureOf(own, parameters[own.name])])),
      effects: Object.fromEntries(effects.map(([name, own]) => [name, figureOf(own, truth[name])])),
      warnings: [...new Set([...warnings, ...(simulation?.warnings ?? [])])],
    };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { failure: `refused: ${error.message}` };
  }
}

function processorSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export const task = {
  module: "../test/validation/survey-task.mjs",
  unit: "survey",
  async open({ name, seed }) {
    const estimator = ESTIMATORS.find((own) => own.name === name);
    return {
      async run(survey) {
        const start = processorSeconds();
        const outcome = await outcomeOf(estimator, drawSurvey(estimator, seed, survey));
        return { ...outcome, seconds: processorSeconds() - start };
      },
    };
  },
};

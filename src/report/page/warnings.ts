// What a reader must know before quoting the answer.
import { count } from "../../input/phrases.js";
import { decimals, significant } from "../formats/figures.js";
import type { LaborResults, ReportContent } from "./analyses.js";
import { withoutFolders } from "./provenance.js";

/** With fewer households than this, a decile's mean is of fewer than ten. */
const FEW = 100;

function laborWarnings({ simulator: { coverage }, units, elasticities, warnings }: LaborResults): string[] {
  const few = `With only ${count(coverage.observations, units.household)}, a figure may describe very few of them. Check it against your disclosure rules.`;
  return [...warnings, ...(elasticities?.notes ?? []), ...(coverage.observations < FEW ? [few] : [])];
}

/** Every warning once. Why a fit cannot be trusted at all is said apart. */
export function reportWarnings({ fit, labor }: ReportContent): string[] {
  const { warnings, failures } = fit.diagnostics;
  const all = new Set([...warnings, ...(labor ? laborWarnings(labor) : [])]);
  return [...all].filter((warning) => !failures.includes(warning)).map(withoutFolders);
}

/** The small print under the answer. */
export function readingNote({ simulator, units, povertyLine, elasticities, simulation }: LaborResults): string {
  const { household, period, currency = "the survey's units" } = units;
  const { equivalenceScale, children } = simulator.population.formulas;
  const { draws = 0, failed = 0, source, method } = (simulation ?? elasticities)?.uncertainty ?? {};
  const repeats = source === "bootstrap" ? "bootstrap replicates" : "draws of the estimated parameters";
  const sentences = [
    `Money is in ${currency}${simulator.prices === 1 ? "" : ", at the baseline's prices"}.`,
    period && `Hours and money are taken to be for a ${period}.`,
    household === "tax unit" &&
      "A tax unit is a person or a couple with any dependents. Several may share a home, so poverty can exceed that of households.",
    method &&
      `Intervals come from ${method === "delta" ? "the delta method" : `${decimals(draws - failed, 0).text} ${repeats}`}.`,
    simulation &&
      `A gain is the equivalent variation: the sum of money that is worth as much to a ${household} as the reform, leisure included. The mechanical change is that with everyone in the baseline's job. Wages and prices do not respond to the reform.`,
    `The poverty line is a disposable income of ${significant(povertyLine).text}${simulation ? ", before and after" : ""}.`,
    equivalenceScale && `Incomes are divided by ${equivalenceScale} for deciles, inequality and poverty.`,
    units.persons !== undefined && "Each decile has a tenth of the persons.",
    children ? `Children are ${children}.` : "For child poverty, give --children.",
    elasticities?.notes.length &&
      "The extensive margin is the choice to work at all, and the intensive margin the hours of those who do; benchmarks are published estimates from actual reforms.",
  ];
  return sentences.filter(Boolean).join(" ");
}

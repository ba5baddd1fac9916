// What a reader must know before quoting the answer.
import { splitFit } from "../../fits/segment-fits.js";
import { count } from "../../input/phrases.js";
import type { SurveySchema } from "../../survey/schema.js";
import { decimals, significant } from "../formats/figures.js";
import type { Findings, LaborFindings } from "./findings.js";
import { withoutFolders } from "./provenance.js";

/** With fewer households than this, a decile's mean is of fewer than ten. */
const FEW = 100;

function laborCautions({ elasticities, simulation }: LaborFindings): string[] {
  const { observations } = elasticities;
  const few = `With only ${count(observations, "household")}, a figure may describe very few of them. Check it against your disclosure rules.`;
  return [
    ...(simulation?.warnings ?? []),
    ...elasticities.warnings,
    ...elasticities.notes,
    ...(observations < FEW ? [few] : []),
  ];
}

/** Every warning once. Why a fit cannot be trusted at all is said apart. */
export function reportWarnings({ fit, labor }: Findings): string[] {
  const { warnings, failures } = fit.diagnostics;
  const all = new Set([...warnings, ...(labor ? laborCautions(labor) : [])]);
  return [...all].filter((caution) => !failures.includes(caution)).map(withoutFolders);
}

/** The units that the schema gives to the first worker's hours and wage, where those are plain columns. */
function unitsOf({ fit }: Findings): { hours?: string; wage?: string } {
  const columns = (fit.spec.data as { schema?: SurveySchema } | undefined)?.schema?.columns ?? {};
  const [worker] = Object.values(
    splitFit(fit)[0].fit.spec.workers as Record<string, { hours: unknown; wage: unknown }>,
  );
  const [hours, wage] = [worker.hours, worker.wage].map((name) =>
    typeof name === "string" ? columns[name]?.unit : undefined,
  );
  return { hours, wage };
}

/** `dollars`, where the schema has wages in `dollars an hour`. */
export function currencyOf(findings: Findings): string | undefined {
  return unitsOf(findings).wage?.match(/^(.+) (?:an|per) hour$/)?.[1];
}

function unitsNote(findings: Findings): string {
  const { hours, wage } = unitsOf(findings);
  const known = [hours, wage && `wages in ${wage}`].filter(Boolean).join("; ");
  return `Hours and money are in the survey's units${known && ` (${known})`}.`;
}

/** The small print under the key figures. */
export function readingNote(findings: Findings, { elasticities, simulation }: LaborFindings): string {
  const { draws, failed, source, method } = (simulation ?? elasticities).uncertainty;
  const repeats = source === "bootstrap" ? "bootstrap replicates" : "draws of the estimated parameters";
  const origin =
    method === "delta" ? "the errors of the estimated parameters" : `${decimals(draws - failed, 0).text} ${repeats}`;
  const intervals = method
    ? `Intervals come from ${origin}; they do not allow for a wrong model.`
    : "There are no intervals: the parameters are taken as known.";
  const scale = simulation?.equivalence_scale
    ? ` Incomes are divided by ${simulation.equivalence_scale} for deciles, inequality and poverty.`
    : "";
  const welfare = simulation
    ? ` A gain is the equivalent variation: the sum of money that is worth as much to a household as the reform, leisure included. The poverty line is ${significant(simulation.poverty_line).text}.${scale} Wages and prices do not respond to the reform.`
    : "";
  const terms =
    elasticities.notes.length > 0
      ? " The extensive margin is the choice to work at all, and the intensive margin the hours of those who do; benchmarks are published estimates from actual reforms."
      : "";
  return `${unitsNote(findings)} ${intervals}${welfare}${terms}`;
}

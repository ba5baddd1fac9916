import type { Budget } from "../budget/budget.js";
import type { Fit } from "../fits/fit.js";
import { type FittedStudy, reopenFit } from "../fits/reopen.js";
import { InputError } from "../input/errors.js";
import { benchmarks } from "../lifecycle/evidence/evidence.js";
import { sum } from "../numerics/statistics.js";
import {
  type AnalysisOptions,
  type Coverage,
  coverageOf,
  type GroupOptions,
  populationOf,
  populationWarnings,
  requestFor,
} from "../simulation/analysis.js";
import { wageGroupWarnings } from "../simulation/drawn-wages.js";
import { type ElasticityTable, elasticityTable, type Responses, responsesOf } from "../simulation/elasticities.js";
import { groupingsOf, scalesOf } from "../simulation/groupings.js";
import { type Grouping, groupsAmong, weightsIn } from "../simulation/groups.js";
import { type Estimate, type Estimated, estimated } from "../simulation/intervals.js";
import { type Means, meansOf, outcomesOf } from "../simulation/outcomes.js";
import { repeat, type Trial, type Uncertainty } from "../simulation/uncertainty.js";

export interface ElasticitiesOptions extends AnalysisOptions, GroupOptions {
  /** The share by which wages and incomes are raised (default 0.01). */
  readonly step?: number;
}

export interface GroupElasticities {
  readonly label: string;
  readonly share: number;
  readonly elasticities: Estimated<ElasticityTable>;
}

export interface Elasticities extends Coverage {
  readonly step: number;
  readonly baseline: Means;
  /** By the worker who responds: `elasticities.wife.wage.husband.compensated.total.estimate`. */
  readonly elasticities: Estimated<ElasticityTable>;
  readonly groups: readonly { readonly by: string; readonly groups: readonly GroupElasticities[] }[];
  /** Compensated own-wage elasticities from quasi-experiments. */
  readonly benchmarks: { readonly extensive: number; readonly intensive: number; readonly total: number };
  /** Where the model is far from the benchmarks. */
  readonly notes: readonly string[];
  readonly uncertainty: Uncertainty;
  readonly warnings: readonly string[];
}

interface Tables {
  readonly all: ElasticityTable;
  readonly groups: readonly (readonly ElasticityTable[])[];
}

function tablesOf(baseline: Budget, responses: Responses, groupings: readonly Grouping[], step: number): Tables {
  const { weights } = baseline.sample;
  return {
    all: elasticityTable(baseline, responses, weights, step),
    groups: groupings.map(({ groups }) =>
      groups.map((group) => elasticityTable(baseline, responses, weightsIn(group, weights), step)),
    ),
  };
}

/** Far off is more than twice the benchmark or less than half, with the benchmark outside the interval. */
function distanceFrom(benchmark: number, { estimate, interval }: Estimate): string | undefined {
  if (estimate === null || (interval && interval[0] <= benchmark && benchmark <= interval[1])) return undefined;
  if (estimate > 2 * benchmark) return "more than twice";
  return estimate < benchmark / 2 ? "less than half" : undefined;
}

function notesOn(
  table: Estimated<ElasticityTable>,
  { participation }: Means,
  evidence: Elasticities["benchmarks"],
): string[] {
  return Object.entries(table).flatMap(([name, { wage }]) =>
    (["extensive", "intensive"] as const).flatMap((margin) => {
      if (margin === "extensive" && participation[name] === 1) {
        return [`"${name}" always works in this model, and so has no extensive margin.`];
      }
      const own = wage[name].compensated[margin];
      const distance = distanceFrom(evidence[margin], own);
      const note = `The compensated ${margin} elasticity of "${name}", ${own.estimate?.toFixed(2)}, is ${distance} the benchmark of ${evidence[margin].toFixed(2)}.`;
      return distance ? [note] : [];
    }),
  );
}

/** `elasticities` on a fit that was opened with `requestFor`. */
export function analyzeElasticities(fitted: FittedStudy, options: ElasticitiesOptions = {}): Elasticities {
  const { step = 0.01, by = [], equivalenceScale, onProgress } = options;
  if (!(step >= 1e-4 && step <= 1)) {
    throw new InputError(`The step is ${step}. Give a share from 0.0001 to 1, such as 0.1 for a rise of 10%.`);
  }
  const population = populationOf(fitted, options);
  const { behavior, baseline } = population;
  const { weights } = baseline.sample;
  onProgress?.({ task: "Raising wages and incomes", done: 0, total: 1 });
  const before = outcomesOf(baseline, behavior.choices(baseline));
  const groupings = groupingsOf(population, by, before.consumption, scalesOf(population, equivalenceScale));
  const precise = tablesOf(baseline, responsesOf(behavior, baseline, before, step), groupings, step);
  const rough = (trial: Trial): Tables => {
    const own = outcomesOf(trial.baseline, trial.behavior.choices(trial.baseline));
    const among = groupings.map((grouping) => groupsAmong(grouping, trial.positions));
    return tablesOf(trial.baseline, responsesOf(trial.behavior, trial.baseline, own, step), among, step);
  };
  const repeats = repeat(population, rough, options);
  const tables = estimated(precise, repeats);
  const means = meansOf(baseline, before);
  const { extensive, intensive, aggregate: total } = benchmarks().hicksian;
  return {
    ...coverageOf(population),
    step,
    baseline: means,
    elasticities: tables.all,
    groups: groupings.map((grouping, n) => ({
      by: grouping.by,
      groups: grouping.groups.map((group, g) => ({
        label: group.label,
        share: sum(weightsIn(group, weights)) / sum(weights),
        elasticities: tables.groups[n][g],
      })),
    })),
    benchmarks: { extensive, intensive, total },
    notes: notesOn(tables.all, means, { extensive, intensive, total }),
    uncertainty: repeats.uncertainty,
    warnings: [...populationWarnings(population, means), ...wageGroupWarnings(population, by), ...repeats.warnings],
  };
}

/** How hours and participation respond to wages and income, under the tax system in force. */
export async function elasticities(fit: string | Fit, options: ElasticitiesOptions = {}): Promise<Elasticities> {
  return analyzeElasticities(await reopenFit(fit, requestFor([], options)), options);
}

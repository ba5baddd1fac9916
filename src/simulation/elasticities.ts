// How labor supply responds to wages and income.
import { InputError } from "../input/errors.js";
import { benchmarks } from "../lifecycle/evidence/evidence.js";
import { simulateBaseline } from "./baseline.js";
import { type Estimate, type Estimated, estimated } from "./intervals/intervals.js";
import { errorsOf, type Uncertainty, usesDeltaMethod } from "./intervals/uncertainty.js";
import { type Means, mapValues, meansOf } from "./means.js";
import { type ResponseSums, type SupplySums, supplyResponses } from "./measures/responses.js";
import type { AnalysisOptions, GroupOptions } from "./options.js";
import { query } from "./pass/measure.js";
import { runPass, type View } from "./pass/pass.js";
import { checkSystem } from "./reform/checks.js";
import type { Coverage, Simulator } from "./simulator.js";

/** Of participation, of the hours of those who work, and of mean hours, which is the sum of the two. */
export interface MarginElasticities {
  readonly extensive: number | null;
  readonly intensive: number | null;
  readonly total: number | null;
}

export interface WorkerElasticities {
  /** By whose gross wage rises, among the workers of the segments in which this one chooses. */
  readonly wage: Readonly<Record<string, Readonly<Record<"uncompensated" | "compensated", MarginElasticities>>>>;
  /** To an untaxed sum, as a share of each household's disposable income. */
  readonly income: MarginElasticities;
  /** To non-labor income before tax. */
  readonly nonlabor_income: MarginElasticities;
}

/** By the worker who responds. */
export type ElasticityTable = Readonly<Record<string, WorkerElasticities>>;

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

const UNDEFINED: MarginElasticities = { extensive: null, intensive: null, total: null };

/** One table for everyone, and then one for each group. Each figure is log(mean after / mean before) / log(1 + step). */
function tablesOf({ households, workers }: ResponseSums, names: readonly string[], step: number): ElasticityTable[] {
  return Array.from(households, (_, g) =>
    mapValues(workers, ({ isPresent, before, uncompensated, compensated, income, nonlabor, nonlaborIncome }) => {
      const to = (after: SupplySums): MarginElasticities => {
        const [extensive, total] = (["participation", "hours"] as const).map(
          (key) => Math.log(after[key][g] / before[key][g]) / Math.log1p(step),
        );
        return Number.isFinite(extensive + total) ? { extensive, intensive: total - extensive, total } : UNDEFINED;
      };
      const wage = names.map((name, w) => [
        name,
        { uncompensated: to(uncompensated[w]), compensated: to(compensated[w]) },
      ]);
      return {
        wage: Object.fromEntries(wage.filter((_, w) => isPresent[w] > 0)),
        income: to(income),
        nonlabor_income: nonlaborIncome[g] > 0 ? to(nonlabor) : UNDEFINED,
      };
    }),
  );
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
      const note = `The compensated ${margin} elasticity of "${name}", ${own.estimate?.toFixed(2).replace("-0.00", "0.00")}, is ${distance} the benchmark of ${evidence[margin].toFixed(2)}.`;
      return distance ? [note] : [];
    }),
  );
}

/** Elasticities are the model's own, and are never calibrated. */
export async function analyzeElasticities(opened: Simulator, options: ElasticitiesOptions): Promise<Elasticities> {
  const { step = 0.01, by, intervals } = options;
  const simulator = { ...opened, calibrate: false };
  const { workers, coverage, choosersBySegment, baselineSystem, isBaselineInForce } = simulator;
  if (!(step >= 1e-4 && step <= 1)) {
    throw new InputError(`The step is ${step}. Give a share from 0.0001 to 1, such as 0.1 for a rise of 10%.`);
  }
  if (choosersBySegment.flat().length === 0) {
    throw new InputError(
      `Nobody chooses hours in ${simulator.fitted.name}, so it has no elasticities. Give the spec a model.`,
    );
  }
  const checked = isBaselineInForce ? [] : checkSystem(simulator, baselineSystem);
  const baseline = await simulateBaseline(simulator, { by });
  const { groupings, incomes } = baseline;
  const args = { policy: simulator.baseline, step, workers, incomes, groupings };
  const { responses } = await runPass(
    simulator,
    { responses: query(supplyResponses, args, { slopes: usesDeltaMethod(simulator, intervals) }) },
    { task: "Raising wages and incomes" },
  );
  const analysis = {
    ...responses,
    figuresOf: (sums: ResponseSums) => tablesOf(sums, workers, step),
    sumsIn: async (view: View) => (await runPass(simulator, { own: query(supplyResponses, args) }, view)).own.sums,
  };
  const errors = await errorsOf(baseline, analysis, intervals);
  const tables = estimated(analysis.figuresOf(responses.sums), errors);
  const { households } = responses.sums;
  const means = meansOf(baseline.totals.sums);
  const { extensive, intensive, aggregate: total } = benchmarks().hicksian;
  let taken = 0;
  return {
    ...coverage,
    step,
    baseline: means,
    elasticities: tables[0],
    groups: groupings.map(({ by: key, labels }) => ({
      by: key,
      groups: labels.map((label) => {
        taken++;
        return { label, share: households[taken] / households[0], elasticities: tables[taken] };
      }),
    })),
    benchmarks: { extensive, intensive, total },
    notes: notesOn(tables[0], means, { extensive, intensive, total }),
    uncertainty: errors.uncertainty,
    warnings: [...baseline.warnings, ...checked, ...errors.warnings],
  };
}

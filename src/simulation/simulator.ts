// A fitted model with its population loaded, ready for any number of passes.
import { choosers } from "../budget/budget.js";
import { cachedIncomesAt } from "../budget/cached-incomes.js";
import { countJobs } from "../budget/jobs.js";
import { type Fit, thetaOf } from "../fits/fit.js";
import { fitFrom } from "../fits/fit-file.js";
import { checkSettings, economyOf, type FittedStudy, reopenFit } from "../fits/reopen.js";
import type { FittedSegment } from "../fits/segment-reopening.js";
import type { Resolution, WageSetting } from "../models/behavior.js";
import type { Economy } from "../models/model.js";
import { sum } from "../numerics/statistics.js";
import { openSession } from "../parallel/session.js";
import { defaultThreads, sharedDoubles } from "../parallel/threads.js";
import { serializeStudies } from "../specs/serialized-study.js";
import type { SampleCounts } from "../survey/sample.js";
import type { TaxSource } from "../tax/tax-file.js";
import { scenarioFormulas, type TaxSystem, upratingOf } from "../tax/tax-system.js";
import { gridUnitFor } from "./distribution/income-grid.js";
import { householdOutcomes } from "./measures/by-household.js";
import { checkAnalysisOptions, type ReformOptions } from "./options.js";
import { sampleAt } from "./pass/blocks.js";
import { simulationRunner, task } from "./pass/chunk-task.js";
import { query } from "./pass/measure.js";
import { type PassRunner, runPass } from "./pass/pass.js";
import { IN_FORCE, type Policy, policyOf } from "./pass/policy.js";
import { type Population, populationOf } from "./population/population.js";
import { everyoneIn, systematicSample } from "./population/subsample.js";
import { alsoReporting, type ComparedSystems, loadComparedSystems } from "./tax-systems.js";

export interface Coverage {
  readonly observations: number;
  /** Fewer than `observations` where a subsample was asked for. */
  readonly simulated: number;
  readonly sample: SampleCounts;
  /** The model's method and wage setting, or null where it has no such choice. */
  readonly method: number | null;
  readonly wages: WageSetting | null;
}

export interface Simulator extends PassRunner {
  readonly fitted: FittedStudy;
  readonly population: Population;
  readonly coverage: Coverage;
  readonly baseline: Policy;
  readonly baselineSystem: TaxSystem;
  /** Whether the baseline is the system that the model was estimated under. */
  readonly isBaselineInForce: boolean;
  /** The reforms that it was opened for. The survey has the columns that they name. */
  readonly reforms: readonly TaxSystem[];
  /** The names of all segments' workers; and by segment, those who choose. */
  readonly workers: readonly string[];
  readonly choosersBySegment: readonly (readonly string[])[];
  /** The baseline's price level, in which money is reported. */
  readonly prices: number;
  readonly gridUnit: number;
  readonly seed: number;
  /** Where a subsample is simulated, the observed incomes by position, in whose order it was taken. */
  readonly subsampleRanks?: Float64Array;
}

/** A segment's economy on at most `most` of its households, evenly spaced. */
export function sampledEconomy(fitted: FittedStudy, segment: FittedSegment, most: number): Economy {
  const { households } = segment.study.sample;
  const count = Math.min(most, households);
  const places = Int32Array.from({ length: count }, (_, n) => Math.floor(((n + 0.5) * households) / count));
  return economyOf(fitted, segment, sampleAt(segment.study, places));
}

interface SegmentSize {
  readonly jobsEach: Record<Resolution, number>;
  readonly typicalIncome: number;
}

function sizeOf({ settings }: FittedStudy, { fit }: FittedSegment, { behavior, baseline }: Economy): SegmentSize {
  const { households } = baseline.sample;
  const [fine, coarse] = (["fine", "coarse"] as const).map((resolution) => [
    ...behavior(thetaOf(fit), resolution, settings).choices(baseline),
  ]);
  const incomes = coarse.map((run) =>
    sum(cachedIncomesAt(baseline, run).consumption.map((income, j) => run.probabilities[j] * Math.abs(income))),
  );
  return {
    jobsEach: { fine: sum(fine.map(countJobs)) / households, coarse: sum(coarse.map(countJobs)) / households },
    typicalIncome: sum(incomes) / households,
  };
}

/** How many households show a segment's size. */
const PROBED = 12;
/** All threads together keep the blocks of about so many jobs between passes, at some 400 bytes each. */
const KEPT_JOBS = 1_600_000;

function startSimulator(fitted: FittedStudy, systems: ComparedSystems, options: ReformOptions): Simulator {
  const { segments, settings, study, counts, fit } = fitted;
  const economies = segments.map((segment) => sampledEconomy(fitted, segment, PROBED));
  checkSettings(fitted, economies);
  const studies = segments.map((segment) => segment.study);
  const population = populationOf(studies, options);
  const sizes = segments.map((segment, s) => sizeOf(fitted, segment, economies[s]));

  const all = [systems.baseline ?? study.tax, ...systems.reforms];
  const reported = [...new Set(all.flatMap(({ report = [] }) => report))];
  const [baselineSystem, ...reforms] = all.map((system) => alsoReporting(system, reported));
  const { prices } = upratingOf(baselineSystem);
  const threads = [study.tax, ...all].some(({ calculator }) => calculator) ? 1 : (options.threads ?? defaultThreads());
  const { studies: _, formulas: _formulas, ...columns } = population;
  const input = {
    fits: segments.map((segment): Fit => ({ ...segment.fit, bootstrap: undefined })),
    columns,
    settings,
    prices,
    keptJobs: KEPT_JOBS / threads,
  };
  const observations = population.weights.length;
  return {
    fitted,
    population,
    coverage: {
      observations,
      simulated: observations,
      sample: counts,
      method: economies.some(({ methods }) => methods) ? (settings.method ?? 1) : null,
      wages: settings.wages ?? economies.find(({ wageSettings }) => wageSettings)?.wageSettings?.[0] ?? null,
    },
    baseline: baselineSystem === study.tax ? IN_FORCE : policyOf(baselineSystem),
    baselineSystem,
    isBaselineInForce: !systems.baseline,
    reforms,
    workers: [...new Set(economies.flatMap(({ baseline }) => baseline.workers.map(({ name }) => name)))],
    choosersBySegment: economies.map(({ baseline }) => choosers(baseline).map(({ name }) => name)),
    prices,
    gridUnit: gridUnitFor((prices * sum(sizes.map(({ typicalIncome }) => typicalIncome))) / sizes.length),
    seed: options.seed ?? fit.seed,
    session: openSession(task, {
      local: simulationRunner(studies, input),
      input: () => ({ ...input, studies: serializeStudies(studies, "threads") }),
      threads,
    }),
    simulated: everyoneIn(population),
    jobsEach: sizes.map(({ jobsEach }) => jobsEach),
    keptJobs: input.keptJobs,
    calibrate: options.calibrate ?? false,
    onProgress: options.onProgress,
  };
}

/** The subsample is taken in the order of observed disposable income. */
async function onSubsample(simulator: Simulator, size: number): Promise<Simulator> {
  const { simulated: everyone, coverage, seed } = simulator;
  if (coverage.observations <= size) return simulator;
  const consumption = sharedDoubles(coverage.observations);
  await runPass(simulator, {
    incomes: query(householdOutcomes, { regime: "survey", into: { consumption } }, { calibrate: false }),
  });
  const simulated = systematicSample(everyone, size, consumption, seed);
  return {
    ...simulator,
    simulated,
    subsampleRanks: consumption,
    coverage: { ...coverage, simulated: simulated.weights.length },
  };
}

/** Reads the survey with the columns that the reforms and options need. Close `session` when done. */
export async function openSimulator(
  source: string | Fit,
  reforms: readonly TaxSource[],
  options: ReformOptions,
): Promise<Simulator> {
  checkAnalysisOptions(options);
  const { data, force, taxFunction, method, wages, by = [], equivalenceScale = 1, children = 0, subsample } = options;
  const systems = loadComparedSystems(fitFrom(source), reforms, options.baseline);
  const all = [systems.baseline ?? [], systems.reforms].flat();
  const formulas = [...all.flatMap(scenarioFormulas).map(({ value }) => value), ...by, equivalenceScale, children];
  const reading = {
    reforms: all,
    formulas,
    threads: options.threads ?? defaultThreads(),
    onProgress: options.onProgress,
  };
  const fitted = await reopenFit(source, { data, force, taxFunction, method, wages, ...reading });
  const simulator = startSimulator(fitted, systems, options);
  return onSubsample(simulator, typeof subsample === "number" ? subsample : Infinity).catch((error: unknown) => {
    simulator.session.close();
    throw error;
  });
}

/** Opens a simulator for the length of one analysis. */
export async function withSimulator<Result>(
  source: string | Fit,
  reforms: readonly TaxSource[],
  options: ReformOptions,
  analyze: (simulator: Simulator) => Promise<Result>,
): Promise<Result> {
  const simulator = await openSimulator(source, reforms, options);
  try {
    return await analyze(simulator);
  } finally {
    simulator.session.close();
  }
}

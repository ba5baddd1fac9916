// Runs the analyses that a report shows.
import type { Budget } from "../../budget/budget.js";
import { budgetUnder } from "../../budget/scenario.js";
import type { Fit } from "../../fits/fit.js";
import { InputError } from "../../input/errors.js";
import { sum } from "../../numerics/statistics.js";
import { simulateBaseline } from "../../simulation/baseline.js";
import { analyzeElasticities, type Elasticities } from "../../simulation/elasticities.js";
import { incentivesOf, type PopulationIncentives } from "../../simulation/incentives.js";
import type { ReformOptions } from "../../simulation/options.js";
import { forWorkers } from "../../simulation/pass/policy.js";
import { systematicSample } from "../../simulation/population/subsample.js";
import { analyzeReforms } from "../../simulation/reform/analysis.js";
import { checkSystem, sampledBudgets } from "../../simulation/reform/checks.js";
import { baselineForReforms } from "../../simulation/reform/summary.js";
import { povertyLineOf, type Regime, regimeOf } from "../../simulation/regime.js";
import type { Simulation } from "../../simulation/simulation.js";
import type { Simulator } from "../../simulation/simulator.js";
import { observedBudget } from "../../specs/budgets.js";
import type { TaxSource } from "../../tax/tax-file.js";
import type { TaxSystem } from "../../tax/tax-system.js";
import { type ChoosingSegment, choosingSegments } from "./choosing-segments.js";
import { type ReportUnits, reportUnitsOf } from "./units.js";

export interface ReportOptions extends Omit<ReformOptions, "bands" | "draws" | "lumpSum" | "perHousehold"> {
  /** None, one or more tax files, their content, or functions. */
  readonly reform?: TaxSource | readonly TaxSource[];
  /** The hours of one full-time job, for the period of the survey's hours. The default is 40 a week. */
  readonly fullTime?: number;
}

/** What a model with a budget says of labor supply and incomes. */
export interface LaborResults {
  readonly simulator: Simulator;
  /** The reforms as they are written. */
  readonly reforms: readonly TaxSystem[];
  readonly units: ReportUnits;
  /** The baseline's, and then each reform's. */
  readonly regimes: readonly Regime[];
  readonly povertyLine: number;
  /** Empty if nobody chooses. There are then no elasticities either. */
  readonly choosing: readonly ChoosingSegment[];
  readonly elasticities?: Elasticities;
  /** One for each reform, or one for the baseline alone. An error says why there are none. */
  readonly incentives: readonly PopulationIncentives[] | InputError;
  readonly simulation?: Simulation;
  readonly warnings: readonly string[];
}

export interface ReportContent {
  readonly fit: Fit;
  readonly labor?: LaborResults;
}

/**
 * The time that elasticities take is in proportion to the households' jobs, times the parameters that their intervals
 * need. They use as many households as make this much `work`, within limits.
 */
const ELASTICITY_SAMPLE = { work: 1_000_000, least: 600, most: 20_000 };

function elasticitySampleSize({ simulated: { starts, weights }, jobsEach, fitted }: Simulator): number {
  const { work, least, most } = ELASTICITY_SAMPLE;
  const bySegment = fitted.segments.map(({ fit }, s) => {
    const estimated = fit.parameters.filter(({ status }) => status !== "fixed").length;
    return (starts[s + 1] - starts[s]) * jobsEach[s].fine * (1 + estimated);
  });
  return Math.min(most, Math.max(least, Math.round((work * weights.length) / sum(bySegment))));
}

/** Its warnings are only those that the baseline does not give. */
async function boundedElasticities(
  whole: Simulator,
  incomes: Float64Array,
  options: ReportOptions,
): Promise<Elasticities> {
  const size = elasticitySampleSize(whole);
  // A subsample's Monte Carlo error costs a further pass, so one of over half the households saves nothing.
  const isSmall = whole.simulated.weights.length <= 2 * size;
  const simulated = isSmall ? whole.simulated : systematicSample(whole.simulated, size, incomes, whole.seed);
  const coverage = { ...whole.coverage, simulated: simulated.weights.length };
  const simulator = { ...whole, simulated, coverage, calibrate: false };
  const by = [...(options.by ?? []), ...(whole.fitted.fit.segments ? ["segment"] : [])];
  const elasticities = await analyzeElasticities(simulator, { ...options, by });
  const { warnings: ofBaseline } = await simulateBaseline(simulator, {});
  return { ...elasticities, warnings: elasticities.warnings.filter((warning) => !ofBaseline.includes(warning)) };
}

/** Tax rates are taken at earnings that the model may never offer, and at which a tax may be undefined. */
function workIncentives(simulator: Simulator, reforms: readonly TaxSystem[]): LaborResults["incentives"] {
  const { population, baselineSystem, isBaselineInForce } = simulator;
  try {
    const budgets = population.studies.map((study): Budget => {
      const { budget } = observedBudget(study);
      return isBaselineInForce ? budget : budgetUnder(budget, forWorkers(baselineSystem, budget.workers));
    });
    return (reforms.length > 0 ? reforms : [undefined]).map((reform) => incentivesOf(population, budgets, { reform }));
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

export async function analyzeForReport(
  simulator: Simulator,
  reforms: readonly TaxSystem[],
  options: ReportOptions,
): Promise<LaborResults> {
  const { baselineSystem, isBaselineInForce } = simulator;
  const checked = [...(isBaselineInForce ? [] : [baselineSystem]), ...reforms].flatMap((system) =>
    checkSystem(simulator, system),
  );
  const baseline = await baselineForReforms(simulator, reforms.length > 0 ? options : { ...options, intervals: 0 });
  const { simulation, systems: balanced = [] } =
    reforms.length > 0 ? await analyzeReforms(simulator, reforms, options, baseline) : { simulation: undefined };
  const { distribution } = baseline.distributions;
  const povertyLine = options.povertyLine ?? povertyLineOf(distribution);
  const regimes = [
    simulation?.baseline ?? regimeOf(baselineSystem.title, baseline.totals.sums, distribution, povertyLine),
    ...(simulation?.reforms ?? []).map(({ reform }) => reform),
  ];
  const budgets = [baselineSystem, ...balanced].map((system) => sampledBudgets(simulator, system));
  const choosing = await choosingSegments(baseline, budgets);
  const elasticities =
    choosing.length > 0 ? await boundedElasticities(simulator, baseline.incomes, options) : undefined;
  const incentives = workIncentives(simulator, balanced);
  return {
    simulator,
    reforms,
    units: reportUnitsOf(simulator, budgets[0], options.fullTime),
    regimes,
    povertyLine,
    choosing,
    elasticities,
    incentives,
    simulation,
    warnings: [...(simulation?.warnings ?? [...baseline.warnings, ...checked]), ...(elasticities?.warnings ?? [])],
  };
}

// A whole simulation: the baseline, each reform's summary, and the details that need draws.
import type { Table } from "apache-arrow";
import { InputError } from "../../input/errors.js";
import { type TaxSystem, warningsOf } from "../../tax/tax-system.js";
import type { DetailedBaseline } from "../baseline.js";
import { HISTOGRAMS } from "../measures/distributions.js";
import type { ReformOptions } from "../options.js";
import { regimeOf } from "../regime.js";
import type { ReformResult, Simulation } from "../simulation.js";
import type { Simulator } from "../simulator.js";
import { checkSystem } from "./checks.js";
import { leastGain } from "./comparison.js";
import { householdTable } from "./household-table.js";
import { incidenceOf } from "./incidence.js";
import { lumpSumRegime } from "./lump-sum.js";
import { requireOutputMemory } from "./output-memory.js";
import { baselineForReforms, summarizeReforms } from "./summary.js";
import { drawTastes, planDraws } from "./taste-draws.js";

export interface ReformAnalysis {
  readonly simulation: Simulation;
  /** The reforms, with any balancing parameter at its solved value. */
  readonly systems: readonly TaxSystem[];
  readonly households?: Table;
}

/** `known` is a baseline from `baselineForReforms` with the same options, if there is one already. */
export async function analyzeReforms(
  simulator: Simulator,
  systems: readonly TaxSystem[],
  options: ReformOptions,
  known?: DetailedBaseline,
): Promise<ReformAnalysis> {
  if (systems.length === 0) throw new InputError("No reform is named. Give one or more tax files with --reform.");
  const { baselineSystem, isBaselineInForce, calibrate, population, coverage } = simulator;
  requireOutputMemory(simulator, systems.length, options);
  // A fault in the last reform should not wait for the first to be simulated.
  const checked = [...(isBaselineInForce ? [] : [baselineSystem]), ...systems].flatMap((own) =>
    checkSystem(simulator, own),
  );
  const baseline = known ?? (await baselineForReforms(simulator, options));
  const { sums } = baseline.totals;
  const plan = planDraws(baseline, options.draws);
  const { reforms, povertyLine, uncertainty, warnings } = await summarizeReforms(baseline, systems, {
    ...options,
    details: true,
  });
  const policies = reforms.map(({ policy }) => policy);
  const draws = await drawTastes(baseline, plan, policies);
  const settings = {
    least: leastGain(baseline),
    hoursOf: (worker: string) => baseline.distributions.distribution(HISTOGRAMS.chosenHours(worker)),
    isCalibrated: calibrate,
    edges: options.bands,
  };
  const results = reforms.map((own, r): ReformResult => {
    const { quantiles, inequality, ...incidence } = incidenceOf(draws, draws.outcomes[r + 1], settings);
    return {
      reform: regimeOf(own.system.title, own.sums.after, own.distributions.distribution, povertyLine),
      equivalent_variation: { mean: own.sums.welfare.variation / sums.households, quantiles, inequality },
      compensating_variation: { mean: (own.compensation as number) / sums.households },
      ...own.summary,
      ...incidence,
    };
  });
  const lumpSum = options.lumpSum ? await lumpSumRegime(baseline, plan, povertyLine) : null;
  const households = options.perHousehold ? await householdTable(baseline, policies) : undefined;
  const childless =
    options.children !== undefined && population.children?.every((children) => children === 0)
      ? [`By --children ${options.children} no household has a child, so there is no child poverty rate.`]
      : [];
  const simulation = {
    ...coverage,
    baseline: regimeOf(baselineSystem.title, sums, baseline.distributions.distribution, povertyLine),
    ...results[0],
    reforms: results,
    lump_sum: lumpSum,
    poverty_line: povertyLine,
    equivalence_scale: population.formulas.equivalenceScale,
    children: population.formulas.children,
    calibrated: calibrate,
    unexplained: calibrate ? sums.unexplained : null,
    model_fit: baseline.modelFit,
    uncertainty,
    draws: { households: plan.households.weights.length, each: plan.count, seed: plan.seed },
    warnings: [
      ...new Set([
        ...baseline.warnings,
        ...[baselineSystem, ...systems].flatMap(warningsOf),
        ...checked,
        ...warnings,
        ...childless,
      ]),
    ],
  };
  return { simulation, systems: reforms.map(({ system }) => system), households };
}

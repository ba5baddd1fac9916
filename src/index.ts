// The public library. Every name here is a promise.

export { type ExploreOptions, type Explorer, explore } from "./explorer/explore.js";
export { SegmentError } from "./fits/estimate-segments.js";
export type { Fit } from "./fits/fit.js";
export { loadFit, saveFit } from "./fits/fit-file.js";
export type { HypothesisTest } from "./fits/hypotheses/hypothesis.js";
export { likelihoodRatioTest, waldTest } from "./fits/hypotheses/segment-tests.js";
export { InputError, UntrustworthyFitError } from "./input/errors.js";
export { type Evidence, evidence } from "./lifecycle/evidence/evidence.js";
export { type LifecycleOptions, type LifecycleResult, type LifecycleSpec, lifecycle } from "./lifecycle/lifecycle.js";
export type { AnySpec, SegmentedSpec, Spec, StaticSpec } from "./models/registry.js";
export type { SlurmOptions } from "./parallel/slurm-commands.js";
export type { ReportOptions } from "./report/page/analyses.js";
export { type Report, report } from "./report/page/report.js";
export { type TableOptions, table } from "./report/table.js";
export { type Draft, draftStudy, saveDraft } from "./scaffold/draft.js";
export type { DraftOptions } from "./scaffold/options.js";
export type { Elasticities, ElasticitiesOptions } from "./simulation/elasticities.js";
export type { Simulation } from "./simulation/simulation.js";
export type { Sweep, SweepOptions } from "./simulation/sweep.js";
export type { PersonLayout } from "./specs/person-layout.js";
export {
  type AlternativesOptions,
  alternatives,
  type PersonAlternatives,
  type PersonAlternativesOptions,
  personAlternatives,
} from "./study/alternatives.js";
export { type BudgetOptions, budget, type HouseholdBudget } from "./study/budget.js";
export { type ClassProbabilitiesOptions, classProbabilities } from "./study/class-probabilities.js";
export { type ClassComparison, type CompareClassesOptions, compareClasses } from "./study/compare-classes.js";
export { elasticities } from "./study/elasticities.js";
export { type EstimateOptions, estimate } from "./study/estimate.js";
export { type Incentives, type IncentivesOptions, incentives } from "./study/incentives.js";
export { type Optimization, type OptimizeOptions, optimize } from "./study/optimize.js";
export { type SimulateOptions, simulate } from "./study/simulate.js";
export { sweep } from "./study/sweep.js";
export { type SynthesizeOptions, synthesize } from "./study/synthesize.js";
export { type DescribeOptions, describeSurvey, type SurveyDescription } from "./survey/describe.js";
export type { SurveySchema } from "./survey/schema.js";
export type { TaxedJob, TaxFunction } from "./tax/calculators/tax-function.js";
export type { TaxFile } from "./tax/tax-file.js";

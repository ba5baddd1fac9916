// The public library. Every name here is a promise.

export type { SlurmOptions } from "./batch/slurm-commands.js";
export type { TaxedJob, TaxFunction } from "./budget/calculators/tax-function.js";
export type { TaxFile } from "./budget/tax-file.js";
export { type Evidence, evidence } from "./evidence/evidence.js";
export { InputError, UntrustworthyFitError } from "./input/errors.js";
export { type LifecycleOptions, type LifecycleResult, type LifecycleSpec, lifecycle } from "./lifecycle/lifecycle.js";
export type { Spec } from "./models/registry.js";
export type { ReportOptions } from "./report/page/findings.js";
export { type Report, report } from "./report/page/report.js";
export { type TableOptions, table } from "./report/table.js";
export { type AlternativesOptions, alternatives } from "./study/alternatives.js";
export { type Elasticities, type ElasticitiesOptions, elasticities } from "./study/analysis/elasticities.js";
export { type SimulateOptions, simulate } from "./study/analysis/simulate.js";
export type { Simulation } from "./study/analysis/simulation.js";
export { type Sweep, type SweepOptions, sweep } from "./study/analysis/sweep.js";
export { type BudgetOptions, budget, type HouseholdBudget } from "./study/budget.js";
export { type Draft, draftStudy, saveDraft } from "./study/draft/draft.js";
export type { DraftOptions } from "./study/draft/options.js";
export { type EstimateOptions, estimate } from "./study/estimate.js";
export type { Fit } from "./study/fits/fit.js";
export { loadFit, saveFit } from "./study/fits/fit-file.js";
export type { HypothesisTest } from "./study/hypotheses/hypothesis.js";
export { likelihoodRatioTest } from "./study/hypotheses/likelihood-ratio-test.js";
export { waldTest } from "./study/hypotheses/wald-test.js";
export { type SynthesizeOptions, synthesize } from "./study/synthesis/synthesize.js";
export { type DescribeOptions, describeSurvey, type SurveyDescription } from "./survey/describe.js";
export type { SurveySchema } from "./survey/schema.js";

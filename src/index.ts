// The public library. Every name here is a promise.
export { type Evidence, evidence } from "./evidence/evidence.js";
export { type LifecycleOptions, type LifecycleResult, type LifecycleSpec, lifecycle } from "./lifecycle/lifecycle.js";
export { type DescribeOptions, describeSurvey, type SurveyDescription } from "./survey/describe.js";
export type { SurveySchema } from "./survey/schema.js";

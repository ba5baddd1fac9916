import { dirname } from "node:path";
import { z } from "zod";
import { namedPlace } from "../input/place.js";
import type { ProgressListener } from "../input/progress.js";
import { validate } from "../input/validate.js";
import { readYaml } from "../input/yaml-file.js";
import { LIFECYCLE_MODELS, lifecycleModelOf, type ModelResult, solveLifecycleModel } from "./models.js";
import type { OverlappingGenerationsResult } from "./overlapping-generations/comparison.js";
import { type OverlappingGenerationsSpec, overlappingGenerationsSchema } from "./overlapping-generations/spec.js";
import { type ReplicationResult, type ReplicationSpec, replicate, replicationSchema } from "./replication.js";
import type { RogersonWalleniusResult } from "./rogerson-wallenius/experiment.js";
import { type RogersonWalleniusSpec, rogersonWalleniusSchema } from "./rogerson-wallenius/spec.js";

export const lifecycleSchema = z.discriminatedUnion("model", [
  overlappingGenerationsSchema,
  rogersonWalleniusSchema,
  replicationSchema,
]);

export type LifecycleSpec = z.input<typeof lifecycleSchema>;
export type LifecycleResult = ModelResult | ReplicationResult;

export interface LifecycleOptions {
  readonly onProgress?: ProgressListener;
}

/** Solves a life-cycle spec, given as a path or as a plain object. Paths in an object are relative to the working directory. */
export function lifecycle(spec: OverlappingGenerationsSpec, options?: LifecycleOptions): OverlappingGenerationsResult;
export function lifecycle(spec: RogersonWalleniusSpec, options?: LifecycleOptions): RogersonWalleniusResult;
export function lifecycle(spec: ReplicationSpec, options?: LifecycleOptions): ReplicationResult;
export function lifecycle(spec: string | LifecycleSpec, options?: LifecycleOptions): LifecycleResult;
export function lifecycle(spec: string | LifecycleSpec, { onProgress }: LifecycleOptions = {}): LifecycleResult {
  const placed = typeof spec === "string" ? readYaml(spec) : { value: spec, place: namedPlace("spec") };
  if (lifecycleModelOf(placed, [...LIFECYCLE_MODELS, "replication"]) !== "replication")
    return solveLifecycleModel(placed);
  return replicate(validate(replicationSchema, placed), typeof spec === "string" ? dirname(spec) : ".", onProgress);
}

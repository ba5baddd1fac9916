import { z } from "zod";
import type { Placed } from "../input/place.js";
import { validate } from "../input/validate.js";
import { compareTaxes, type OverlappingGenerationsResult } from "./overlapping-generations/comparison.js";
import { overlappingGenerationsSchema } from "./overlapping-generations/spec.js";
import { type RogersonWalleniusResult, runExperiment } from "./rogerson-wallenius/experiment.js";
import { rogersonWalleniusSchema } from "./rogerson-wallenius/spec.js";

export const LIFECYCLE_MODELS = ["overlapping-generations", "rogerson-wallenius"] as const;

export type ModelResult = OverlappingGenerationsResult | RogersonWalleniusResult;

/** A spec's `model`, which is checked first because it decides what the other keys mean. */
export function lifecycleModelOf<Name extends string>(spec: Placed<unknown>, names: readonly Name[]): Name {
  return validate(z.object({ model: z.enum(names) }), spec).value.model;
}

export function solveLifecycleModel(spec: Placed<unknown>): ModelResult {
  return lifecycleModelOf(spec, LIFECYCLE_MODELS) === "overlapping-generations"
    ? compareTaxes(validate(overlappingGenerationsSchema, spec))
    : runExperiment(validate(rogersonWalleniusSchema, spec));
}

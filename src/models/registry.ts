import type { z } from "zod";
import type { Formula } from "../formula/scope.js";
import type { TaxFunction } from "../tax/calculators/tax-function.js";
import { dagsvik } from "./dagsvik/model.js";
import { hausman } from "./hausman/model.js";
import { heckman } from "./heckman/model.js";
import { jobChoice } from "./job-choice/model.js";
import { logit } from "./logit/model.js";
import type { Model } from "./model.js";
import { staticModel } from "./static/model.js";
import { tobit } from "./tobit/model.js";

/** Every model, by its name in a spec. */
export const MODELS = {
  "job-choice": jobChoice,
  dagsvik,
  hausman,
  logit,
  tobit,
  heckman,
  static: staticModel,
} as const;

export type ModelName = keyof typeof MODELS;

type OrWithTaxFunction<Keys> = "tax_system" extends keyof Keys
  ? Omit<Keys, "tax_system"> & { tax_system?: Keys["tax_system"] | TaxFunction }
  : Keys;

type KeysOf<Name extends ModelName> = OrWithTaxFunction<z.infer<(typeof MODELS)[Name]["schema"]>>;
type EstimatedModel = Exclude<ModelName, "static">;

/** One model's spec as a plain object, with the keys of the YAML file. Its tax system may also be a function. */
export type Spec = { [Name in EstimatedModel]: KeysOf<Name> }[EstimatedModel];

/** A spec in which nobody chooses. */
export type StaticSpec = Omit<KeysOf<"static">, "model"> & { model?: "static" };

/** The keys may stand at the top level, for every segment, or in a segment. */
export type SegmentedSpec = Partial<Spec | StaticSpec> & {
  segments: Record<string, Partial<Spec | StaticSpec> & { where?: Formula }>;
};

export type AnySpec = Spec | StaticSpec | SegmentedSpec;

export function isModelName(name: unknown): name is ModelName {
  return typeof name === "string" && Object.hasOwn(MODELS, name);
}

export function modelNamed(name: ModelName): Model {
  return MODELS[name];
}

/** The top-level keys that a spec of the model may have. */
export function keysOfModel(name: ModelName): string[] {
  return Object.keys((MODELS[name].schema as unknown as z.ZodObject).shape);
}

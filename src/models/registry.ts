import type { z } from "zod";
import type { TaxFunction } from "../tax/calculators/tax-function.js";
import { dagsvik } from "./dagsvik/model.js";
import { hausman } from "./hausman/model.js";
import { heckman } from "./heckman/model.js";
import { jobChoice } from "./job-choice/model.js";
import { logit } from "./logit/model.js";
import type { Model } from "./model.js";
import { tobit } from "./tobit/model.js";

/** Every model, by its name in a spec. */
export const MODELS = {
  "job-choice": jobChoice,
  dagsvik,
  hausman,
  logit,
  tobit,
  heckman,
} as const;

export type ModelName = keyof typeof MODELS;

type OrWithTaxFunction<Keys> = "tax_system" extends keyof Keys
  ? Omit<Keys, "tax_system"> & { tax_system?: Keys["tax_system"] | TaxFunction }
  : Keys;

/** A spec as a plain object, with the keys of the YAML file. Its tax system may also be a function. */
export type Spec = { [Name in ModelName]: OrWithTaxFunction<z.infer<(typeof MODELS)[Name]["schema"]>> }[ModelName];

export function modelNamed(name: ModelName): Model {
  return MODELS[name];
}

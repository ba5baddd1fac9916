import { z } from "zod";
import { nameSchema } from "../formula/scope.js";
import { refuse } from "../input/errors.js";
import { count } from "../input/phrases.js";
import { namedPlace } from "../input/place.js";
import { validate } from "../input/validate.js";
import { DEFAULT_NAMES } from "./household.js";
import { DRAFT_MODELS, type DraftOptions } from "./options.js";
import { hasBudget } from "./plan.js";

const [text, texts] = [z.string().optional(), z.array(z.string()).optional()];

const optionsSchema = z.strictObject({
  folder: text,
  schema: text,
  zipMembers: z.array(z.string()).min(1).optional(),
  model: z.enum(DRAFT_MODELS).optional(),
  hours: z.array(z.string()).max(2).optional(),
  wage: z.array(z.string()).max(2).optional(),
  names: z.array(nameSchema).max(2).optional(),
  nonlaborIncome: text,
  weight: text,
  covariates: texts,
  wageCovariates: texts,
  partnerWageCovariates: texts,
});

export function checkOptions(given: DraftOptions): DraftOptions {
  const options = validate(optionsSchema, { value: given, place: namedPlace("options") }).value;
  const { model = "job-choice", hours = [], wage = [], names = [], partnerWageCovariates } = options;
  const size = Math.max(hours.length, wage.length, 1);
  const faults = [
    options.schema !== undefined &&
      options.zipMembers !== undefined &&
      "With a schema of your own, name the archive's files in it, as zip_members.",
    hours.length > 0 &&
      wage.length > 0 &&
      hours.length !== wage.length &&
      `There are hours for ${count(hours.length, "worker")}, but wages for ${wage.length}. Give one of each for every worker.`,
    names.length > size &&
      `There are ${names.length} names for one worker. Give the second worker's hours and wage too.`,
    size === 2 &&
      (names[0] ?? DEFAULT_NAMES[0]) === (names[1] ?? DEFAULT_NAMES[1]) &&
      "The two workers have the same name. Give two names.",
    names.includes("consumption") && 'A worker cannot be called "consumption". Choose another name.',
    size === 2 && !hasBudget(model) && `The ${model} model has one worker. Give one column of hours and one of wages.`,
    size === 1 &&
      partnerWageCovariates !== undefined &&
      "There are wage covariates for a partner, but no partner. Give a second column of hours and of wages.",
  ];
  refuse(faults.filter((fault) => fault !== false));
  return options;
}

// Which columns an outside calculator gets for each person.
import { z } from "zod";
import { definitionsSchema, type Formula, formulaSchema, nameSchema } from "../formula/scope.js";
import { namedPlace, type Placed } from "../input/place.js";
import { validate } from "../input/validate.js";
import { readYaml } from "../input/yaml-file.js";
import { namesNeededBy } from "../survey/persons/person-variables.js";
import type { SurveySchema } from "../survey/schema.js";

export const personLayoutSchema = z.strictObject({
  keep: z
    .union([z.literal("all"), z.array(z.string())])
    .optional()
    .describe("Columns that are written as they are; all is every column of the person file"),
  columns: definitionsSchema.optional().describe("Formulas of one person. They may use job.nonlabor_change"),
  workers: definitionsSchema.describe(
    "What the columns hold for the spec's workers: formulas of job.hours and job.earnings",
  ),
  roles: z
    .record(nameSchema, z.string())
    .optional()
    .describe("Each worker's role in the schema, such as wife: partner, where the worker's hours do not show it"),
  person_id: formulaSchema.optional().describe("What pointers refer to (default: that of the units, or idperson)"),
  pointers: definitionsSchema
    .optional()
    .describe("Columns that are rewritten for each copy, such as idmother: MOMLOC. 0 or missing is nobody"),
});

export type PersonLayout = z.infer<typeof personLayoutSchema>;

export function loadPersonLayout(source: string | PersonLayout): Placed<PersonLayout> {
  const input = typeof source === "string" ? readYaml(source) : { value: source, place: namedPlace("layout") };
  return validate(personLayoutSchema, input);
}

/** The pointers that every export has. */
export const STANDARD_POINTERS = ["idpartner", "idmother", "idfather"] as const;
/** Some of EUROMOD's data sets have this one too. */
export const PARENT_POINTER = "idparent";

/** Which columns of the person and household files must be read for a layout. */
export function columnsForLayout(layout: PersonLayout, schema: SurveySchema = {}): (name: string) => boolean {
  const { keep = [], columns = {}, workers, pointers = {}, person_id = "idperson" } = layout;
  if (keep === "all") return () => true;
  const formulas: Formula[] = [person_id, ...[columns, workers, pointers].flatMap(Object.values)];
  const needed = namesNeededBy(formulas, schema.persons?.variables);
  const named = [...keep, ...Object.keys(workers)].map((name) => schema.persons?.variables?.[name] ?? 0);
  for (const name of namesNeededBy(named, schema.persons?.variables)) needed.add(name);
  for (const name of [...keep, ...Object.keys(workers), ...STANDARD_POINTERS, PARENT_POINTER])
    needed.add(name.toLowerCase());
  return (name) => needed.has(name.toLowerCase());
}

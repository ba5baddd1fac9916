import { dirname, resolve } from "node:path";
import { z } from "zod";
import { definitionsSchema, formulaSchema, nameSchema } from "../formula/scope.js";
import { isKnownEncoding } from "../input/encoding.js";
import { refuse } from "../input/errors.js";
import { suggest } from "../input/phrases.js";
import { type KeyPath, namedPlace, type Place, type Placed } from "../input/place.js";
import { validate } from "../input/validate.js";
import { readYaml } from "../input/yaml-file.js";

const code = z.union([z.number(), z.string()]);

const columnSchema = z.strictObject({
  label: z.string().optional().describe("What the column holds"),
  unit: z.string().optional().describe("Such as dollars a year"),
  type: z
    .enum(["number", "text", "id"])
    .optional()
    .describe("text keeps the cells as written; number refuses anything else; id never merges two spellings"),
  range: z
    .tuple([z.number().nullable(), z.number().nullable()])
    .refine(([low, high]) => low === null || high === null || low <= high, "must be [lowest, highest], in that order.")
    .optional()
    .describe("The lowest and highest valid values; null leaves an end open"),
  missing: z.array(code).optional().describe("Codes and words that stand for a missing value, such as [-9, refused]"),
  real: z.array(z.number()).optional().describe("Values that look like missing codes but are real, such as [99]"),
  value_labels: z
    .record(z.string().regex(/^-?\d+(\.\d+)?$/, "is no number. Write the code first, as in 1: married."), z.string())
    .optional()
    .describe("The label of each code, such as {1: married, 2: single}"),
  position: z
    .tuple([z.int().min(1), z.int().min(1)])
    .refine(([first, last]) => first <= last, "must be [first, last], in that order.")
    .optional()
    .describe("In a fixed-width file, the column's first and last character, counting from 1"),
  implied_decimals: z
    .int()
    .min(0)
    .max(15)
    .optional()
    .describe("Decimal places that the file leaves unmarked: with 2, 1234 is 12.34"),
});

const unitsSchema = z.strictObject({
  person_id: z.string().describe("The column that identifies a person within the household"),
  partner: z.string().optional().describe("The column that holds the partner's person_id; 0 or missing is nobody"),
  one_sided_partners: z
    .boolean()
    .optional()
    .describe(
      "Only one of two partners need point to the other, as when pointers come from the relationship to person 1",
    ),
  parents: z
    .union([z.string(), z.array(z.string())])
    .optional()
    .describe("The columns that hold the parents' person_id. A dependent joins the unit of the first who is there"),
  dependent: formulaSchema
    .optional()
    .describe("Makes a dependent of a person who has a parent in the household and no partner, such as age < 18"),
  head_order: formulaSchema.optional().describe("Of two partners, the head has the lower value, then the lower id"),
  broken_pointers: z
    .enum(["refuse", "leave_out"])
    .optional()
    .describe(
      "Whether households whose ids or pointers are broken are an error (the default), or left out and counted",
    ),
});

const zipMembersSchema = z.union([z.string(), z.array(z.string()).min(1)]);

const personsSchema = z.strictObject({
  file: z
    .string()
    .optional()
    .describe("The person file to join to the survey file. Without it, the survey file is the person file"),
  zip_members: zipMembersSchema
    .optional()
    .describe("If the person file is a zip archive, its file to read, or several to stack"),
  household_id: z
    .union([z.string(), z.array(z.string()).min(1)])
    .describe("The column, or the columns together, that identify a household"),
  household_id_in_persons: z
    .union([z.string(), z.array(z.string()).min(1)])
    .optional()
    .describe("The same columns in the person file, if it names them differently"),
  roles: z
    .record(nameSchema, z.record(z.string(), z.union([code, z.array(code).min(1)])))
    .optional()
    .describe(
      "The values that mark each role, such as wife: {sex: 2, relation: [1, 2]}. Gives columns like wife_hours",
    ),
  optional_roles: z.array(z.string()).optional().describe("Roles that a household may lack and still be kept"),
  household_columns: z
    .array(z.string())
    .optional()
    .describe("Columns of the person file that describe the household, and so keep their names"),
  variables: definitionsSchema.optional().describe("Formulas of one person, which then count as that person's columns"),
  units: unitsSchema
    .optional()
    .describe("Makes one row of each tax unit, with columns like head_age and partner_age, and members to count"),
});

/** Describes one survey once, for all its studies. */
export const surveySchema = z.strictObject({
  title: z.string().optional().describe("The survey's name"),
  source: z.string().optional().describe("Who made the survey, and where it comes from"),
  encoding: z.string().optional().describe("The text's encoding, such as utf-8, windows-1250 or shift_jis"),
  delimiter: z
    .string()
    .regex(/^(tab|space|[\t !#-/:-@[-`{-~])$/, 'must be tab, space, or one punctuation mark such as ";".')
    .optional()
    .describe("What separates the cells of a text file: one character, tab, or space for any run of blanks"),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark of a text file"),
  thousands: z.enum([",", ".", " ", "'"]).optional().describe("The thousands separator of a text file"),
  header_line: z
    .int()
    .min(0)
    .optional()
    .describe("The line that holds the column names, counting from 1. With 0 there is none, and `columns` names them"),
  missing_words: z
    .array(code)
    .optional()
    .describe("The words and codes for a missing value in any column, in place of NA, N/A, NaN, null and the like"),
  sheet: z
    .union([z.string(), z.int().min(1)])
    .optional()
    .describe(
      "The sheet of a workbook, or the data set, data frame or record type among several, by name or counting from 1",
    ),
  zip_members: zipMembersSchema.optional().describe("The file of a zip archive to read, or several to stack"),
  codebook: z
    .string()
    .optional()
    .describe("The DDI codebook of an IPUMS extract, if it is not NAME.xml beside NAME.dat"),
  columns: z.record(z.string(), columnSchema).optional().describe("What is known about each column"),
  persons: personsSchema.optional().describe("Joins persons to households, and pairs spouses"),
  variables: definitionsSchema.optional().describe("Formulas that every study of this survey can use"),
});

export type SurveySchema = z.infer<typeof surveySchema>;
export type ColumnSchema = z.infer<typeof columnSchema>;
export type UnitsSchema = z.infer<typeof unitsSchema>;
export type PersonsSchema = z.infer<typeof personsSchema>;

/** The decimal mark that the schema states, or implies by its thousands separator. */
export function declaredDecimal({ decimal, thousands }: SurveySchema): "." | "," | undefined {
  return decimal ?? (thousands === "," ? "." : thousands === "." ? "," : undefined);
}

/** The name as it is spelled among `names`: exactly, or else in another letter case if only one fits. */
export function matchName(name: string, names: readonly string[]): string | undefined {
  if (names.includes(name)) return name;
  const matches = names.filter((other) => other.toLowerCase() === name.toLowerCase());
  return matches.length === 1 ? matches[0] : undefined;
}

/** Looks up the schema's key for a column of the file. A key that is another column's exact name is that column's. */
export function keyFinder(schema: SurveySchema, names: readonly string[]): (name: string) => string | undefined {
  const present = new Set(names);
  const keys = Object.keys(schema.columns ?? {});
  const exact = new Set(keys);
  const loose = new Map(keys.filter((key) => !present.has(key)).map((key) => [key.toLowerCase(), key]));
  return (name) => (exact.has(name) ? name : loose.get(name.toLowerCase()));
}

/** Looks up what the schema says about a column of the file. */
export function ruleFinder(schema: SurveySchema, names: readonly string[]): (name: string) => ColumnSchema | undefined {
  const keyFor = keyFinder(schema, names);
  return (name) => {
    const key = keyFor(name);
    return key === undefined ? undefined : schema.columns?.[key];
  };
}

export function declaresNumbers(rule: ColumnSchema): boolean {
  return rule.type === "number" || (rule.range ?? rule.value_labels ?? rule.implied_decimals) !== undefined;
}

export function isFixedWidth(schema: SurveySchema): boolean {
  return Object.values(schema.columns ?? {}).some((column) => column.position !== undefined);
}

/** Faults that no key shows on its own. */
function contradictions(schema: SurveySchema): [KeyPath, string][] {
  const { encoding, decimal, columns = {}, persons } = schema;
  const faults: [KeyPath, string][] = [];
  if (encoding !== undefined && !isKnownEncoding(encoding)) {
    faults.push([["encoding"], `No encoding "${encoding}". Use a name such as utf-8, windows-1252 or iso-8859-2.`]);
  }
  if (decimal !== undefined && decimal === schema.thousands) {
    faults.push([["thousands"], "The thousands separator is also the decimal mark. Change one of them."]);
  }
  if (schema.header_line === 0 && Object.keys(columns).length === 0) {
    faults.push([["header_line"], "A file without a header needs its columns listed, in order, under columns."]);
  }
  for (const [name, column] of Object.entries(columns)) {
    for (const key of ["range", "value_labels", "implied_decimals"] as const) {
      if ((column.type ?? "number") === "number" || column[key] === undefined) continue;
      faults.push([
        ["columns", name, key],
        `"${key}" is for numbers, but the type is ${column.type}. Remove one of the two.`,
      ]);
    }
  }
  for (const [name, { real = [], missing = [] }] of Object.entries(columns)) {
    const both = real.find((value) => missing.includes(value));
    if (both !== undefined) faults.push([["columns", name, "real"], `${both} is also listed as missing. Remove one.`]);
  }
  if (schema.codebook !== undefined && isFixedWidth(schema)) {
    faults.push([["codebook"], "The codebook gives the positions. Remove those under columns, or the codebook."]);
  }
  if (!persons) return faults;
  if (persons.zip_members !== undefined && persons.file === undefined) {
    faults.push([
      ["persons", "zip_members"],
      "This needs a persons file. Name the archive as file, even if it is the survey's own.",
    ]);
  }
  const roles = Object.keys(persons.roles ?? {});
  if (persons.file === undefined && roles.length === 0 && !persons.units) {
    faults.push([["persons"], "Give a file of persons to join, roles to pair, or units to form."]);
  }
  if (persons.units && roles.length > 0) {
    faults.push([["persons", "roles"], "Roles and units are two ways to group persons. Remove one of them."]);
  }
  if (persons.units && [persons.units.parents ?? []].flat().length > 0 !== (persons.units.dependent !== undefined)) {
    faults.push([["persons", "units"], 'Dependents need both "parents" and "dependent". Give both, or neither.']);
  }
  if (persons.file !== undefined && isFixedWidth(schema)) {
    faults.push([
      ["persons", "file"],
      "Positions describe one file, so two fixed-width files cannot be joined. Save them as CSV.",
    ]);
  }
  const [ids, personIds] = [persons.household_id, persons.household_id_in_persons].map((id) => [id ?? []].flat());
  if (personIds.length > 0 && (personIds.length !== ids.length || persons.file === undefined)) {
    faults.push([
      ["persons", "household_id_in_persons"],
      "This needs a persons file, and as many columns as household_id.",
    ]);
  }
  persons.optional_roles?.forEach((role, i) => {
    if (!roles.includes(role))
      faults.push([["persons", "optional_roles", i], `No role "${role}". ${suggest(role, roles)}`]);
  });
  return faults;
}

/** The schema, or an empty one, with these members of a zip archive in place of its own. */
export function withZipMembers(
  schema: Placed<SurveySchema> | undefined,
  members?: readonly string[],
): Placed<SurveySchema> | undefined {
  if (members === undefined) return schema;
  const { value, place } = loadSchema({ zip_members: members });
  return { value: { ...schema?.value, ...value }, place: schema?.place ?? place };
}

/** The same schema, with each path in it converted. */
export function withSchemaPaths(schema: SurveySchema, convert: (path: string) => string): SurveySchema {
  const { persons, codebook } = schema;
  return {
    ...schema,
    ...(codebook === undefined ? {} : { codebook: convert(codebook) }),
    ...(persons?.file === undefined ? {} : { persons: { ...persons, file: convert(persons.file) } }),
  };
}

/**
 * Validates a schema file or object, and makes its paths absolute: a file's from its folder, an object's from the
 * working directory. `namedAt` is where a spec names the file, or holds the object.
 */
export function loadSchema(source: string | object, namedAt?: Place): Placed<SurveySchema> {
  const isFile = typeof source === "string";
  const input = isFile ? readYaml(source, namedAt) : { value: source, place: namedAt ?? namedPlace("schema") };
  const { value, place } = validate(surveySchema, input);
  refuse(contradictions(value).map(([path, message]) => `${place.at(...path).describe()}  ${message}`));
  return { value: withSchemaPaths(value, (path) => resolve(isFile ? dirname(source) : ".", path)), place };
}

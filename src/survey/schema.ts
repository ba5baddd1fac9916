import { dirname, resolve } from "node:path";
import { z } from "zod";
import { definitionsSchema, nameSchema } from "../formula/scope.js";
import { namedPlace, type Place, type Placed } from "../input/place.js";
import { validate } from "../input/validate.js";
import { readYaml } from "../input/yaml-file.js";

const code = z.union([z.number(), z.string()]);

const columnSchema = z.strictObject({
  label: z.string().optional().describe("What the column holds"),
  unit: z.string().optional().describe("Such as dollars a year"),
  type: z
    .enum(["number", "text"])
    .optional()
    .describe("text keeps the cells as written, as ids need; number refuses anything else"),
  range: z
    .tuple([z.number().nullable(), z.number().nullable()])
    .refine(([low, high]) => low === null || high === null || low <= high, "must be [lowest, highest], in that order.")
    .optional()
    .describe("The lowest and highest valid values; null leaves an end open"),
  missing: z.array(code).optional().describe("Codes and words that stand for a missing value, such as [-9, refused]"),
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

const personsSchema = z.strictObject({
  file: z
    .string()
    .optional()
    .describe("The person file to join to the survey file. Without it, the survey file is the person file"),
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
    .array(z.string())
    .optional()
    .describe("The words for a missing value in any column, in place of NA, N/A, NaN, null and the like"),
  sheet: z
    .union([z.string(), z.int().min(1)])
    .optional()
    .describe("The sheet of a workbook, by name or counting from 1"),
  columns: z.record(z.string(), columnSchema).optional().describe("What is known about each column"),
  persons: personsSchema.optional().describe("Joins persons to households, and pairs spouses"),
  variables: definitionsSchema.optional().describe("Formulas that every study of this survey can use"),
});

export type SurveySchema = z.infer<typeof surveySchema>;
export type ColumnSchema = z.infer<typeof columnSchema>;
export type PersonsSchema = z.infer<typeof personsSchema>;

/** The same schema, with each path in it converted. */
export function withSchemaPaths(schema: SurveySchema, convert: (path: string) => string): SurveySchema {
  const { persons } = schema;
  return persons?.file === undefined ? schema : { ...schema, persons: { ...persons, file: convert(persons.file) } };
}

/**
 * Validates a schema file or object, and makes its paths absolute: a file's from its folder, an object's from the
 * working directory. `namedAt` is where a spec names the file, or holds the object.
 */
export function loadSchema(source: string | object, namedAt?: Place): Placed<SurveySchema> {
  const isFile = typeof source === "string";
  const input = isFile ? readYaml(source, namedAt) : { value: source, place: namedAt ?? namedPlace("schema") };
  const { value, place } = validate(surveySchema, input);
  return { value: withSchemaPaths(value, (path) => resolve(isFile ? dirname(source) : ".", path)), place };
}

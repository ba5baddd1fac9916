import type { ReadOptions } from "../formats/reader.js";
import type { ColumnRules } from "./identifiers.js";
import { declaredDecimal, type SurveySchema } from "./schema.js";

/** What a schema says about how to read its file. */
export function readOptionsOf(schema: SurveySchema, columnOptions: ColumnRules): ReadOptions {
  const { encoding, sheet, delimiter, columns = {} } = schema;
  return {
    encoding,
    sheet,
    zipMembers: [schema.zip_members ?? []].flat(),
    codebook: schema.codebook,
    headerLine: schema.header_line,
    columnNames: Object.keys(columns),
    delimiter: delimiter === "tab" ? "\t" : delimiter === "space" ? " " : delimiter,
    decimal: declaredDecimal(schema),
    missingWords: schema.missing_words,
    fields: Object.entries(columns).flatMap(([name, { position }]) =>
      position ? [{ name, start: position[0] - 1, end: position[1] }] : [],
    ),
    columnOptions,
  };
}

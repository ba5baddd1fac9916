// Columns that only tell rows apart: ids of households, persons, clusters, strata and groups.
import { type ColumnSchema, declaresNumbers, ruleFinder, type SurveySchema } from "./schema.js";

/** Given all of a file's column names, returns a lookup of each column's rule. */
export type ColumnRules = (names: readonly string[]) => (name: string) => ColumnSchema | undefined;

/** What precedes a person's column in a household's row, as in wife_hours. */
export function rolePrefixes({ persons }: SurveySchema): string[] {
  return Object.keys(persons?.roles ?? {}).map((role) => `${role}_`);
}

/** A column's name, followed by the name of the person's column that it may come from. */
export function sourceNames(name: string, schema: SurveySchema): string[] {
  const prefixes = rolePrefixes(schema).filter((prefix) => name.toLowerCase().startsWith(prefix.toLowerCase()));
  return [name, ...prefixes.map((prefix) => name.slice(prefix.length))];
}

/** The schema's rules, with `type: id` for its own ids and for `identifiers`, unless it gives them another type. */
export function rulesWithIdentifiers(schema: SurveySchema, identifiers: readonly string[] = []): ColumnRules {
  const { household_id = [], household_id_in_persons = [] } = schema.persons ?? {};
  const all = [household_id, household_id_in_persons, identifiers.flatMap((name) => sourceNames(name, schema))].flat();
  const ids = new Set(all.map((name) => name.toLowerCase()));
  return (names) => {
    const ruleFor = ruleFinder(schema, names);
    return (name) => {
      const rule = ruleFor(name);
      const isTyped = rule !== undefined && (rule.type !== undefined || declaresNumbers(rule));
      return ids.has(name.toLowerCase()) && !isTyped ? { ...rule, type: "id" } : rule;
    };
  };
}

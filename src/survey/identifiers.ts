// Columns that only tell rows apart: ids of households, persons, clusters, strata and groups.
import { EACH } from "../formula/groups.js";
import { soleName } from "../formula/parse.js";
import {
  type ColumnSchema,
  declaredDecimal,
  declaresNumbers,
  matchName,
  type PersonsSchema,
  ruleFinder,
  type SurveySchema,
  type UnitsSchema,
} from "./schema.js";

/** Given all of a file's column names, returns a lookup of each column's rule. */
export type ColumnRules = (names: readonly string[]) => (name: string) => ColumnSchema | undefined;

/** The roles whose columns stand side by side in a row, as wife_hours and husband_hours do. */
export function roleNames(persons: PersonsSchema | undefined): string[] {
  return persons?.units ? ["head", "partner"] : Object.keys(persons?.roles ?? {});
}

/** The columns that hold a person's id within the household. */
export function personIdColumns({ person_id, partner, parents }: UnitsSchema): string[] {
  return [person_id, partner ?? [], parents ?? []].flat();
}

/** A column's name, followed by those of the person's variables and the column that it only renames. */
export function sourceNames(name: string, { persons }: SurveySchema): string[] {
  const prefixes = [...roleNames(persons).map((role) => `${role}_`), EACH];
  const own = prefixes.filter((prefix) => name.toLowerCase().startsWith(prefix.toLowerCase()));
  const names = new Set([name, ...own.map((prefix) => name.slice(prefix.length))]);
  const variables = new Map(Object.entries(persons?.variables ?? {}));
  for (const known of names) for (const other of soleName(variables.get(known))) names.add(other);
  return [...names];
}

/** The schema's rules, with `type: id` for its own ids and for `identifiers`, unless it gives them another type. */
export function rulesWithIdentifiers(schema: SurveySchema, identifiers: readonly string[] = []): ColumnRules {
  const { household_id = [], household_id_in_persons = [], units } = schema.persons ?? {};
  const all = [
    household_id,
    household_id_in_persons,
    units ? personIdColumns(units) : [],
    identifiers.flatMap((name) => sourceNames(name, schema)),
  ].flat();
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

/** The household ids about which the schema says nothing more. No rule needs to go through their many texts. */
export function undescribedHouseholdIds(schema: SurveySchema, names: readonly string[]): string[] {
  if (!schema.persons || schema.missing_words || declaredDecimal(schema)) return [];
  const ruleFor = ruleFinder(schema, names);
  const ids = [schema.persons.household_id].flat().flatMap((id) => matchName(id, names) ?? []);
  return ids.filter((name) => ruleFor(name) === undefined);
}

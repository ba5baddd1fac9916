// Tells a known survey from its columns' names, and finds how this file gives what a study needs.
import { namesIn } from "../../formula/parse.js";
import { matchName } from "../../survey/schema.js";
import {
  OPTIONAL_VARIABLES,
  PERSON_VARIABLES,
  type PointerColumns,
  type Recipe,
  SURVEY_LAYOUTS,
  type SurveyLayout,
} from "./layouts.js";

/** A layout as one file has it. */
export interface MatchedLayout {
  readonly layout: SurveyLayout;
  readonly householdId: readonly string[];
  readonly pointers: PointerColumns;
  readonly variables: Readonly<Record<string, Recipe>>;
}

export interface IncompleteLayout {
  readonly layout: SurveyLayout;
  /** Each thing that the file lacks, with the columns that would give it. */
  readonly lacking: readonly string[];
}

/** A layout writes columns in capitals, and its own variables not. */
export function surveyColumnsIn(formulas: readonly string[]): string[] {
  return [...new Set(formulas.flatMap(namesIn).filter((name) => /^[A-Z]/.test(name)))];
}

const asRecipe = (entry: string | Recipe): Recipe => (typeof entry === "string" ? { formula: entry } : entry);

const pointerFormulas = ({ partner, parents, variables = {} }: PointerColumns): string[] => [
  partner,
  ...parents,
  ...Object.values(variables),
];

/** Every column that any layout may use. */
export function layoutColumns(): string[] {
  return surveyColumnsIn(
    SURVEY_LAYOUTS.flatMap(({ householdId, samples, personId, pointers, variables }) => [
      ...householdId,
      ...samples,
      personId,
      ...pointers.flatMap(pointerFormulas),
      ...Object.values(variables).flatMap((entries) => entries.map((entry) => asRecipe(entry).formula)),
    ]),
  );
}

/** Undefined if the names are of no known survey. */
export function recognizeLayout(names: readonly string[]): MatchedLayout | IncompleteLayout | undefined {
  const has = (column: string): boolean => matchName(column, names) !== undefined;
  const layout = SURVEY_LAYOUTS.find(({ signature }) => signature.filter(has).length >= 2);
  if (!layout) return undefined;

  const lacking: string[] = [];
  function first<Way>(ways: readonly Way[], formulasOf: (way: Way) => string[], meaning?: string): Way | undefined {
    const absent = ways.map((way) => surveyColumnsIn(formulasOf(way)).filter((column) => !has(column)));
    const found = ways.find((_, n) => absent[n].length === 0);
    if (found !== undefined || meaning === undefined) return found;
    const least = absent.filter(
      (own) => !absent.some((other) => other.length < own.length && other.every((column) => own.includes(column))),
    );
    lacking.push(`${meaning} (${[...new Set(least.map((columns) => columns.join(" and ")))].join(", or ")})`);
    return undefined;
  }
  const householdId = first(layout.householdId, (name) => [name], "the household's id");
  first([layout.personId], (name) => [name], "the person's id");
  const pointers = first(layout.pointers, pointerFormulas, "each person's partner and parents");
  const meanings: Readonly<Record<string, string | undefined>> = PERSON_VARIABLES;
  const variables = [...Object.keys(PERSON_VARIABLES), ...OPTIONAL_VARIABLES].flatMap((name) => {
    const recipes = (layout.variables[name as keyof SurveyLayout["variables"]] ?? []).map(asRecipe);
    const recipe = first(recipes, ({ formula }) => [formula], meanings[name]);
    return recipe ? [[name, recipe] as const] : [];
  });
  if (lacking.length > 0 || !householdId || !pointers) return { layout, lacking };
  return {
    layout,
    householdId: [...layout.samples.filter(has), householdId],
    pointers,
    variables: Object.fromEntries(variables),
  };
}

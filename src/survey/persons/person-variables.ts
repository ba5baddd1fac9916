// A schema's `persons.variables`: formulas of one person.
import { type Column, columnDoubles, pickRows } from "../../formats/table.js";
import { bindValue, type Scope } from "../../formula/bind.js";
import { HOUSEHOLD, type Node } from "../../formula/graph.js";
import { namesIn, quoteName, soleName } from "../../formula/parse.js";
import { type Formula, placedEntries, withDefinitions } from "../../formula/scope.js";
import { faultAt, type Placed } from "../../input/place.js";
import { type CodeUse, findCodes } from "../code-screening.js";
import type { NamedColumns } from "../column-rules.js";
import { type AbsentCategoryTest, type ColumnInput, columnSourceOf, isColumn, scopeOfColumns } from "../columns.js";
import { everyRow, valuesIn } from "../sample.js";
import type { PersonsSchema } from "../schema.js";

/** Every name in some formulas and in the variables that they use, in lower case. */
export function namesNeededBy(formulas: readonly Formula[], variables: PersonsSchema["variables"] = {}): Set<string> {
  const definitions = new Map(Object.entries(variables));
  const names = new Set(formulas.flatMap((formula) => namesIn(String(formula))));
  for (const name of names) for (const other of namesIn(String(definitions.get(name) ?? ""))) names.add(other);
  return new Set([...names].map((name) => name.toLowerCase()));
}

/** A person file with its variables, which are computed only for the persons that are asked for. */
export interface Persons extends NamedColumns {
  readonly scope: Scope;
  /** Whether a name is a variable that does more than rename a column. */
  readonly isComputed: (name: string) => boolean;
  /** The named columns or variables at rows of the file, or at all. A negative row gives a missing value. */
  pick(names: readonly string[], rows?: Int32Array): Column[];
  /** Survey codes that the named columns and variables take as amounts at these rows. */
  codesUsedBy(names: readonly string[], rows: Int32Array): CodeUse[];
}

/** The rows that are not negative. */
function withoutGaps(rows: Int32Array): Int32Array {
  if (!rows.includes(-1)) return rows;
  const present = new Int32Array(rows.length);
  let found = 0;
  for (let i = 0; i < rows.length; i++) if (rows[i] >= 0) present[found++] = rows[i];
  return present.subarray(0, found);
}

/** Formulas in each of the rows, and NaN where a row is negative. In one pass, they share their columns and terms. */
function valuesWithGaps(rows: Int32Array, formulas: readonly Node[]): Float64Array[] {
  const present = withoutGaps(rows);
  const results = valuesIn(present, formulas, () => columnDoubles(rows.length));
  if (present.length < rows.length) for (const values of results) insertGaps(values, rows, present.length);
  return results;
}

function insertGaps(values: Float64Array, rows: Int32Array, present: number): void {
  for (let i = rows.length - 1, left = present; i >= left; i--) values[i] = rows[i] < 0 ? Number.NaN : values[--left];
}

export function withPersonVariables(
  sheet: NamedColumns,
  { value, place }: Placed<PersonsSchema>,
  mayLack?: AbsentCategoryTest,
): Persons {
  const definitions = new Map(placedEntries(value.variables ?? {}, place.at("variables")));
  const scope = withDefinitions(scopeOfColumns(columnSourceOf(sheet), HOUSEHOLD, mayLack), definitions);

  function isComputed(name: string): boolean {
    const definition = definitions.get(name);
    const [renamed] = soleName(definition?.value);
    return definition !== undefined && (renamed === undefined || isComputed(renamed));
  }

  function variablesAt(names: readonly string[], rows?: Int32Array): Map<string, Column> {
    const variables = names.map((name) => {
      const at = (definitions.get(name) as Placed<Formula>).place;
      const bound = bindValue(quoteName(name), at, scope);
      if ("node" in bound) return bound;
      throw faultAt(at, "A person's variable must be a number or a column. Write a name without quotes.");
    });
    // For everyone, a variable that only renames a column shares its memory.
    const isShared = (node: Node): node is ColumnInput => !rows && isColumn(node);
    const formulas = variables.map(({ node }) => node).filter((node) => !isShared(node));
    const computed = formulas.length > 0 ? valuesWithGaps(rows ?? everyRow(sheet.rows), formulas) : [];
    const all = variables.map(({ node }) => (isShared(node) ? node.values : (computed.shift() as Float64Array)));
    const columns = variables.map((bound, k): Column => {
      const [name, values] = [names[k], all[k]];
      if (bound.kind === "number") return { kind: "number", name, values, valueLabels: bound.labels };
      const codes = new Int32Array(values.length);
      for (let i = 0; i < codes.length; i++) codes[i] = Number.isNaN(values[i]) ? -1 : values[i];
      return { kind: "text", name, codes, texts: bound.labels.map(([text]) => text) };
    });
    return new Map(columns.map((column) => [column.name, column]));
  }

  return {
    ...sheet,
    names: [...new Set([...sheet.names, ...definitions.keys()])],
    scope,
    isComputed,
    pick(names, rows): Column[] {
      const defined = names.filter((name) => definitions.has(name));
      const variables = variablesAt(defined, rows);
      return names.flatMap(
        (name) =>
          variables.get(name) ??
          sheet.columns
            .filter((column) => column.name === name)
            .map((column) => (rows ? pickRows(column, rows, columnDoubles) : column)),
      );
    },
    codesUsedBy(names, rows): CodeUse[] {
      const formulas = names.flatMap((name) => {
        const bound = scope.find(name, place);
        return bound?.kind === "number" ? bound.node : [];
      });
      return formulas.length === 0 ? [] : findCodes(formulas, withoutGaps(rows));
    },
  };
}

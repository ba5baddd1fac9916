// A schema's `persons.variables`: formulas of one person.
import { type Column, pickRows } from "../../formats/table.js";
import { bindValue, type Scope } from "../../formula/bind.js";
import { HOUSEHOLD } from "../../formula/graph.js";
import { namesIn, quoteName, soleName } from "../../formula/parse.js";
import { type Formula, placedEntries, withDefinitions } from "../../formula/scope.js";
import { faultAt, type Placed } from "../../input/place.js";
import { type CodeUse, findCodes } from "../code-screening.js";
import type { NamedColumns } from "../column-rules.js";
import { type AbsentCategoryTest, columnSourceOf, scopeOfColumns } from "../columns.js";
import { valuesIn } from "../sample.js";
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

/** The values of the rows that are not negative, with NaN for the others. */
function withGaps(present: Float64Array, rows: Int32Array): Float64Array {
  if (present.length === rows.length) return present;
  const values = new Float64Array(rows.length);
  for (let i = 0, k = 0; i < rows.length; i++) values[i] = rows[i] < 0 ? Number.NaN : present[k++];
  return values;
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

  function variableAt(name: string, { place: at }: Placed<Formula>, rows: Int32Array): Column {
    const bound = bindValue(quoteName(name), at, scope);
    if (!("node" in bound))
      throw faultAt(at, "A person's variable must be a number or a column. Write a name without quotes.");
    const values = withGaps(valuesIn(withoutGaps(rows), [bound.node])[0], rows);
    if (bound.kind === "number") return { kind: "number", name, values, valueLabels: bound.labels };
    const codes = Int32Array.from(values, (code) => (Number.isNaN(code) ? -1 : code));
    return { kind: "text", name, codes, texts: bound.labels.map(([text]) => text) };
  }

  return {
    ...sheet,
    names: [...new Set([...sheet.names, ...definitions.keys()])],
    scope,
    isComputed,
    pick: (names, rows) =>
      names.flatMap((name) => {
        const definition = definitions.get(name);
        if (definition) return variableAt(name, definition, rows ?? allRows(sheet.rows));
        return sheet.columns
          .filter((column) => column.name === name)
          .map((column) => (rows ? pickRows(column, rows) : column));
      }),
    codesUsedBy(names, rows): CodeUse[] {
      const formulas = names.flatMap((name) => {
        const bound = scope.find(name, place);
        return bound?.kind === "number" ? bound.node : [];
      });
      return formulas.length === 0 ? [] : findCodes(formulas, withoutGaps(rows));
    },
  };
}

function allRows(length: number): Int32Array {
  const rows = new Int32Array(length);
  for (let row = 0; row < length; row++) rows[row] = row;
  return rows;
}

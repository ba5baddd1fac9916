// The columns and formulas that a user names, with their values in every row of the survey.
import { leastSquares } from "../estimation/regression.js";
import { type Column, columnOf } from "../formats/table.js";
import { obstacleToNumbers } from "../formats/text-fault.js";
import { bindFormula, type Scope } from "../formula/bind.js";
import { HOUSEHOLD } from "../formula/graph.js";
import { isPlainName, parseFormula, quoteName } from "../formula/parse.js";
import { placedEntries, withDefinitions } from "../formula/scope.js";
import { faultAt, namedPlace } from "../input/place.js";
import { sum } from "../numerics/statistics.js";
import { tallyNumbers, tallyTexts } from "../survey/frequency-table.js";
import { gather, valuesIn } from "../survey/sample.js";
import { matchName } from "../survey/schema.js";
import { columnScope } from "../survey/survey-scope.js";
import type { DraftSurvey } from "./schema.js";

export interface DraftTerm {
  readonly formula: string;
  /** The formula as it can stand beside any operator. */
  readonly operand: string;
  /** The formula and its column's label, from which to tell what it measures. */
  readonly meaning: string;
  readonly values: Float64Array;
}

/** `role` is how messages call the term. */
export interface Terms {
  one(text: string, role: string): DraftTerm;
  /** A column of categories becomes a dummy for each but the commonest. */
  covariates(texts: readonly string[], role: string): DraftTerm[];
}

const MOST_CATEGORIES = 60;

/** A model's own names hide a column only in their exact spelling, and a column answers to any letter case. */
function formulaOf(column: string): string {
  return /^(consumption|constant|.*\.hours)$/.test(column) ? quoteName(column.toUpperCase()) : quoteName(column);
}

/** What to compare a column with to find each category, and its rows; nothing if the column is a quantity. */
function categoriesOf(column: Column, rows: number): [literal: string, rows: number][] | undefined {
  const none = new Float64Array(rows);
  if (column.kind === "text") {
    if (obstacleToNumbers(column)) return undefined;
    const tally = tallyTexts(column, none);
    return tally.values.map((text, k) => [text.includes('"') ? `'${text}'` : `"${text}"`, tally.rows[k]]);
  }
  const labelled = new Set(column.valueLabels?.map(([, code]) => code));
  if (labelled.size < 3) return undefined;
  const tally = tallyNumbers(column.values, none);
  return tally.values.every((code) => labelled.has(code))
    ? tally.values.map((code, k) => [String(code), tally.rows[k]])
    : undefined;
}

export function termsOf({ survey, schema }: Pick<DraftSurvey, "survey" | "schema">): Terms {
  const variables = placedEntries(schema.variables ?? {}, namedPlace("the schema's variables"));
  const scope: Scope = withDefinitions(columnScope(survey, HOUSEHOLD), variables);
  const rows = new Int32Array(survey.table.numRows).map((_, row) => row);
  const columnNamed = (text: string): Column | undefined => {
    const name = variables.some(([variable]) => variable === text) ? undefined : matchName(text, survey.names);
    return name === undefined ? undefined : columnOf(survey.table, name);
  };

  function evaluated(formula: string, role: string, label = ""): DraftTerm {
    const place = namedPlace(role);
    const [values] = valuesIn(rows, [bindFormula(formula, place, scope)]);
    const isAtom = ["name", "call", "number"].includes(parseFormula(formula, place).kind);
    return { formula, operand: isAtom ? formula : `(${formula})`, meaning: `${formula} ${label}`, values };
  }

  function one(text: string, role: string): DraftTerm {
    const column = columnNamed(text);
    if (column?.name.includes("`")) {
      throw faultAt(namedPlace(role), `No formula can name the column "${text}". Take the \` out of its name.`);
    }
    // Words with nothing but spaces between them are a mistyped name, not a formula.
    const isWords = text.trim().split(/ +/).every(isPlainName);
    return evaluated(
      column ? formulaOf(column.name) : isWords ? quoteName(text.trim()) : text.trim(),
      role,
      column?.label,
    );
  }

  function dummiesOr(text: string, role: string): DraftTerm[] {
    const column = columnNamed(text);
    const listed = text
      .split(",")
      .map((part) => part.trim())
      .filter(Boolean);
    if (!column && text.includes(",") && !/[(`"']/.test(text)) return listed.flatMap((part) => dummiesOr(part, role));
    const categories = column && !column.name.includes("`") ? categoriesOf(column, rows.length) : undefined;
    if (!column || !categories) return [one(text, role)];
    if (categories.length > MOST_CATEGORIES) {
      throw faultAt(
        namedPlace(role),
        `"${column.name}" has ${categories.length} categories, too many for a dummy each. Leave it out, or compare it with the values that matter.`,
      );
    }
    const [, ...others] = categories.toSorted((a, b) => b[1] - a[1]);
    return others.map(([literal]) => evaluated(`${formulaOf(column.name)} == ${literal}`, role, column.label));
  }

  return { one, covariates: (texts, role) => texts.flatMap((text) => dummiesOr(text, role)) };
}

/** Of a term's standard deviation. A calendar year leaves more than this of its square. */
const LEAST_UNEXPLAINED = 1e-4;

const FEW_ROWS = 3;

/** As when experience is age less schooling in all rows but one, or a category has two members. */
function restsOnFewRows(residuals: Float64Array): boolean {
  if (residuals.length < 10 * FEW_ROWS) return false;
  const squares = residuals.map((residual) => residual * residual);
  const total = sum(squares);
  const large = squares.filter((square) => square > 0.01 * total).sort();
  return sum(large.subarray(-FEW_ROWS)) > 0.9 * total;
}

/** The terms that are neither constant nor a combination of earlier ones, in these rows or all but a few of them. */
export function independentIn(rows: Int32Array, terms: readonly DraftTerm[]): DraftTerm[] {
  const complete = rows.filter((row) => terms.every(({ values }) => Number.isFinite(values[row])));
  if (complete.length === 0) return [...terms];
  const ones = new Float64Array(complete.length).fill(1);
  const kept: Float64Array[] = [ones];
  return terms.filter(({ values }) => {
    const column = gather(values, complete);
    if (column.every((value) => value === column[0])) return false;
    const centred = leastSquares([ones], column, ones);
    const { sigma, residuals } = leastSquares(kept, centred.residuals, ones);
    const isNew = sigma > LEAST_UNEXPLAINED * centred.sigma && !restsOnFewRows(residuals);
    if (isNew) kept.push(centred.residuals);
    return isNew;
  });
}

// What a column's name, label and values suggest that it holds.
import type { ColumnDescription } from "../survey/describe.js";

export interface Candidates {
  readonly hours: readonly string[];
  readonly wage: readonly string[];
  readonly nonlabor_income: readonly string[];
  readonly weight: readonly string[];
  readonly covariates: readonly string[];
}

const HOURS = /hour|hrs|stunden|heures|horas|^pl060|^lhw$|^wkhp$/i;
const WAGE = /wage|hourly|per.?hour|an hour|pay|earn|salar|lohn|^wagp$|^wsal_val$|^py010g$/i;
const INCOME = /inc(?!l)|non.?lab|unearned|revenu|einkommen|ingreso|^ptotval$/i;
const WEIGHT = /weight|wgt|wt$|^wt|gewicht|pond|^db090|^[rp]b0[45]0$/i;
export const SKILL = /educ|school|degree|college|qualif|exp(?!en)|tenure|bildung|isced|^schl\b|^a_hga\b|^pe04[01]\b/i;
export const AGE = /(?<![a-z])(?:h|hus|wife|sp)?age(?![a-z])|^alter|^agep\b/i;
const CHILDREN = /kid|child|kinder|enfant/i;

const MOST_CANDIDATES = 6;

export function candidatesAmong(columns: readonly ColumnDescription[]): Candidates {
  const like = (pattern: RegExp, fits: (column: ColumnDescription) => boolean): string[] =>
    columns
      .filter((column) => (pattern.test(column.name) || pattern.test(column.label ?? "")) && fits(column))
      .map(({ name }) => name);
  const isAmount = ({ summary, distinct }: ColumnDescription): boolean => summary !== null && distinct > 2;
  const isSize = (column: ColumnDescription): boolean => isAmount(column) && (column.summary?.min ?? -1) >= 0;
  const wage = like(WAGE, isSize);
  const covariates = [CHILDREN, AGE, SKILL].flatMap((pattern) =>
    like(pattern, ({ distinct }) => distinct > 1).slice(0, 4),
  );
  return {
    hours: like(HOURS, (column) => isSize(column) && !wage.includes(column.name)).slice(0, MOST_CANDIDATES),
    // A rate of pay before an amount of earnings.
    wage: [...new Set([...wage.filter((name) => /wage/i.test(name)), ...wage])].slice(0, MOST_CANDIDATES),
    nonlabor_income: like(INCOME, isAmount).slice(0, MOST_CANDIDATES),
    weight: like(WEIGHT, isSize).slice(0, MOST_CANDIDATES),
    covariates: [...new Set(covariates)],
  };
}

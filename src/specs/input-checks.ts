// Mistakes in a spec that would give a plausible estimate of the wrong thing.

import { type Budget, choosers } from "../budget/budget.js";
import { budgetUnder } from "../budget/scenario.js";
import { hiddenColumns, observedInPlaceOfChosen, taxWarnings } from "../budget/tax-checks.js";
import type { Column } from "../formats/table.js";
import { HOUSEHOLD, input } from "../formula/graph.js";
import { InputError } from "../input/errors.js";
import { count, listSome } from "../input/phrases.js";
import type { Place } from "../input/place.js";
import type { CommonSpec } from "../models/spec.js";
import { systematicSubsample } from "../models/subsample.js";
import type { LaborSpec } from "../models/workers.js";
import { codeWarnings, findCodes } from "../survey/code-screening.js";
import { positionsWhere, rowsOf } from "../survey/sample.js";
import type { TaxSystem } from "../tax/tax-system.js";
import { idColumn } from "./formula-column.js";
import { looksLikeEarnings, nonlaborIncomeWarning } from "./income-checks.js";
import type { Study } from "./study.js";

/** `log(wage)`, or a name such as lwage, lnwage or log_hrwage. */
const LOG_WAGE = /^(log\([^()]*\)|(l|ln|log)_?(hr)?wage)$/i;

function wageWarnings({ workers }: Budget, spec: LaborSpec, place: Place): string[] {
  return workers.flatMap(({ name, hours, wages, earnings }) => {
    if (earnings) return [];
    const subject = `${place.at("workers", name, "wage").describe()}  The wage of "${name}"`;
    if (LOG_WAGE.test(String(spec.workers[name].wage))) {
      return `${subject} looks like a logarithm, but is taken as pay for one hour. If it is one, give exp() of it.`;
    }
    return looksLikeEarnings(hours, wages)
      ? `${subject} rises almost in proportion to hours, as earnings do. If it is not pay for one hour, divide it by the hours.`
      : [];
  });
}

function incomeWarnings(budget: Budget, place: Place): string[] {
  const { workers, nonlaborIncome } = budget;
  const earningsOf = (some: Budget["workers"]): Float64Array =>
    nonlaborIncome.map((_, i) =>
      some.reduce((total, { hours, wages, earnings }) => total + (earnings?.[i] ?? (hours[i] * wages[i] || 0)), 0),
    );
  const [earnings, ownEarnings] = [workers, choosers(budget)].map(earningsOf);
  const hours = workers[0]?.hours ?? earnings;
  const warning = nonlaborIncomeWarning({ nonlaborIncome, earnings, ownEarnings, hours });
  return warning ? [`${place.describe()}  ${warning}`] : [];
}

/** In a panel an id repeats by design, and the spec says so by clustering on it. */
function repeatedIdWarnings(study: Study): string[] {
  const { spec, sample } = study;
  const { id, cluster } = spec.value.data ?? {};
  if (id === undefined || id === cluster || sample.starts) return [];
  const column = idColumn(study, sample.rows) as Column;
  const keys =
    column.kind === "text" ? Float64Array.from(column.codes, (code) => (code < 0 ? Number.NaN : code)) : column.values;
  const repeated = new Set(keys.toSorted().filter((key, i, sorted) => key === sorted[i - 1]));
  if (repeated.size === 0) return [];
  const ids = [...repeated].map((key) => (column.kind === "text" ? column.texts[key] : key));
  const rows = rowsOf(
    sample,
    positionsWhere(keys.length, (i) => repeated.has(keys[i])),
  );
  return [
    `${spec.place.at("data", "id").describe()}  ${count(ids.length, "id stands", "ids stand")} in more than one row of ${sample.name}: ${listSome(ids)} (${rows}). Each row counts as a separate observation. Remove rows that are duplicates; if they are one unit observed several times, give this column as data.cluster too.`,
  ];
}

/** Survey codes that the model would take as amounts. */
export function surveyCodeWarnings({ model, sample, schema, survey }: Study): string[] {
  const { uses = [], screened } = survey.personCodes ?? {};
  const isUsed = new Uint8Array(uses.length > 0 ? survey.table.numRows : 0);
  if (uses.length > 0) for (const row of sample.rows) isUsed[row] = 1;
  const ofPersons = uses
    .map((use) => ({ ...use, rows: use.rows.filter((row) => isUsed[row]) }))
    .filter((use) => use.rows.length > 0);
  const ofRows = findCodes(
    model.needs.map(({ value }) => value),
    sample.rows,
    screened,
  );
  return codeWarnings([...ofPersons, ...ofRows], schema?.value ?? {}, sample.name);
}

/** A variable is resolved only when it is used, so a fault in an unused one has not yet been reported. */
function variableWarnings({ spec: { value: spec, place }, names }: Study, own: readonly string[]): string[] {
  const variables = Object.keys(spec.variables ?? {});
  const scope = names.with(
    own.filter((name) => !variables.includes(name)).map((name) => [name, input(name, HOUSEHOLD)]),
  );
  return variables.flatMap((name) => {
    const at = place.at("variables", name);
    if (name === "nonlabor_income" && "workers" in spec && (spec as LaborSpec).nonlabor_income === undefined) {
      return `${at.describe()}  This is only a variable, and the model's non-labor income is 0. Move it out of "variables", to the top level.`;
    }
    try {
      scope.find(name, at);
      return [];
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return error.faults.map((fault) => `${fault} The estimate does not use this variable.`);
    }
  });
}

/** Warnings that need no estimate. A tax that cannot be meant is refused. */
export function studyWarnings(study: Study): string[] {
  const { value: spec, place } = study.spec;
  const budget = study.model.surveyed?.(systematicSubsample(study.sample));
  const parameters = Object.keys(spec.parameters ?? {});
  const own = ["consumption", ...parameters, ...(budget?.workers ?? []).map(({ name }) => `${name}.hours`)];
  const written = "utility" in spec && typeof spec.utility === "string" ? spec.utility : "";
  const utility = [{ value: written, place: place.at("utility") }];
  const warnings = [
    ...surveyCodeWarnings(study),
    ...repeatedIdWarnings(study),
    ...variableWarnings(study, own),
    ...hiddenColumns(utility, parameters, study.names.data.names()),
  ];
  if (budget) {
    // A variable may use the parameters, and so cannot be evaluated on the survey alone.
    const skipped = [...own, ...Object.keys(spec.variables ?? {})];
    warnings.push(
      ...wageWarnings(budget, spec as CommonSpec & LaborSpec, place),
      ...incomeWarnings(budget, place.at("nonlabor_income")),
      ...observedInPlaceOfChosen(budget, utility, skipped),
      ...taxWarnings(budget, study.tax),
    );
  }
  return [...new Set(warnings)];
}

/** For a command that applies a reform without a fitted model. A tax that cannot be meant is refused. */
export function unestimatedReformWarnings({ model, sample }: Study, reform: TaxSystem): string[] {
  const budget = model.surveyed?.(systematicSubsample(sample));
  const unbalanced = `"${reform.balance}" is taken as the reform writes it. Only a simulation solves for its balanced value.`;
  return [
    ...(budget ? taxWarnings(budgetUnder(budget, reform), reform) : []),
    ...(reform.balance === undefined ? [] : [unbalanced]),
  ];
}

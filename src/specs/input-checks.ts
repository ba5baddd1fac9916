// Slips in a spec that would give a plausible estimate of the wrong thing.

import { type Budget, choosers } from "../budget/budget.js";
import { hiddenColumns, medianOf, observedInPlaceOfChosen, rounded, taxWarnings } from "../budget/tax-checks.js";
import { leastSquares } from "../estimation/regression.js";
import { HOUSEHOLD, input } from "../formula/graph.js";
import { InputError } from "../input/errors.js";
import type { Place } from "../input/place.js";
import type { CommonSpec } from "../models/spec.js";
import { thinned } from "../models/thinned.js";
import type { LaborSpec } from "../models/workers.js";
import { gather, positionsWhere } from "../survey/sample.js";
import type { Study } from "./study.js";

/** Whether the slope of y on x is above `bound` by three standard errors. */
function slopeExceeds(x: Float64Array, y: Float64Array, bound: number): boolean {
  if (x.length < 3 || x.every((value) => value === x[0])) return false;
  const ones = x.map(() => 1);
  const { coefficients, sigma } = leastSquares([ones, x], y, ones);
  const error = sigma / (leastSquares([ones], x, ones).sigma * Math.sqrt(x.length - 2));
  return coefficients[1] - 3 * error > bound;
}

/** The slope of log pay on log hours is near 0 for a rate of pay, and near 1 for earnings. */
export function looksLikeEarnings(hours: Float64Array, pay: Float64Array): boolean {
  const paid = Int32Array.from(
    positionsWhere(hours.length, (i) => hours[i] > 0 && pay[i] > 0 && hours[i] * pay[i] < Infinity),
  );
  return slopeExceeds(gather(hours, paid).map(Math.log), gather(pay, paid).map(Math.log), 0.5);
}

/** `log(wage)`, or a name such as lwage, lnwage or log_hrwage. */
const LOG_WAGE = /^(log\([^()]*\)|(l|ln|log)_?(hr)?wage)$/i;

function doubtsAboutWages({ workers }: Budget, spec: LaborSpec, place: Place): string[] {
  return workers.flatMap(({ name, hours, wages }) => {
    const subject = `${place.at("workers", name, "wage").describe()}  The wage of "${name}"`;
    if (LOG_WAGE.test(String(spec.workers[name].wage))) {
      return `${subject} looks like a logarithm, but is taken as pay for one hour. If it is one, give exp() of it.`;
    }
    return looksLikeEarnings(hours, wages)
      ? `${subject} rises almost in proportion to hours, as earnings do. If it is not pay for one hour, divide it by the hours.`
      : [];
  });
}

/** Stricter than a draft's doubts, since these return with every estimate. */
function doubtsAboutIncome(budget: Budget, place: Place): string[] {
  const { workers, nonlaborIncome } = budget;
  const earningsOf = (some: Budget["workers"]): Float64Array =>
    nonlaborIncome.map((_, i) => some.reduce((total, { hours, wages }) => total + (hours[i] * wages[i] || 0), 0));
  const [earned, other] = [earningsOf(workers), nonlaborIncome].map((all) => all.filter((amount) => amount > 0));
  if (other.length < 50) return [];
  const [usualPay, usualOther] = [earned, other].map(medianOf);
  if (usualOther > 15 * usualPay || other.every((income) => income < 0.02 * usualPay)) {
    return [
      `${place.describe()}  Where above zero, non-labor income has a median of ${rounded(usualOther)}, against ${rounded(usualPay)} for hours times wage. They must be for the same period and in the same money: convert one with a formula.`,
    ];
  }
  const own = earningsOf(choosers(budget));
  const earners = Int32Array.from(positionsWhere(own.length, (i) => own[i] > 0));
  const below = earners.filter((i) => nonlaborIncome[i] < 0.99 * own[i]).length;
  return below <= 0.005 * earners.length && slopeExceeds(gather(own, earners), gather(nonlaborIncome, earners), 0.5)
    ? [
        `${place.describe()}  Non-labor income rises with earnings and is almost never below them. If it includes them, subtract hours times wage from it.`,
      ]
    : [];
}

/** A variable is resolved only when it is used, so a fault in an unused one has not yet been reported. */
function doubtsAboutVariables({ spec: { value: spec, place }, names }: Study, own: readonly string[]): string[] {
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
  const budget = study.model.surveyed?.(thinned(study.sample));
  const parameters = Object.keys(spec.parameters ?? {});
  const own = ["consumption", ...parameters, ...(budget?.workers ?? []).map(({ name }) => `${name}.hours`)];
  const written = "utility" in spec && typeof spec.utility === "string" ? spec.utility : "";
  const utility = [{ value: written, place: place.at("utility") }];
  const doubts = [...doubtsAboutVariables(study, own), ...hiddenColumns(utility, parameters, study.names.data.names())];
  if (budget) {
    // A variable may use the parameters, and so cannot be evaluated on the survey alone.
    const skipped = [...own, ...Object.keys(spec.variables ?? {})];
    doubts.push(
      ...doubtsAboutWages(budget, spec as CommonSpec & LaborSpec, place),
      ...doubtsAboutIncome(budget, place.at("nonlabor_income")),
      ...observedInPlaceOfChosen(budget, utility, skipped),
      ...taxWarnings(budget, study.tax),
    );
  }
  return [...new Set(doubts)];
}

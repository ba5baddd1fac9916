// What a search for the best tax is asked to do, once its options are found sound.
import { InputError, mapAll } from "../../input/errors.js";
import { faultAt, namedPlace } from "../../input/place.js";
import { namesInUse } from "../../tax/tax-file.js";
import { parameterKey, parameterValue, type TaxSystem, withParameters } from "../../tax/tax-system.js";
import { type Condition, figuresIn, parseCondition } from "./conditions.js";
import type { Bounds } from "./search.js";
import { criterionName, RANK_WEIGHTS, type RankWeights, type WelfareCriterion } from "./social-welfare.js";

export interface DesignOptions {
  /** The parameters to search, with their bounds. A number in a table is named as in `rates.2.rate` or `rates.2.from`. */
  readonly vary: Readonly<Record<string, Bounds>>;
  /** Aversion to inequality, from 0 for none. Several give a frontier. The default is 1, unless `ranks` is given. */
  readonly aversion?: number | readonly number[];
  /** Weights by rank, in place of an aversion or beside it. */
  readonly ranks?: RankWeights | readonly RankWeights[];
  /** Conditions on headline figures, such as `change.poverty_rate <= 0`. */
  readonly subjectTo?: readonly string[];
  /** The parameter that holds revenue at the baseline's, in place of the reform's own `balance`. */
  readonly balance?: string;
  /** How many of the best points of a first scan are climbed from (default 3). */
  readonly starts?: number;
}

export interface DesignProblem {
  readonly system: TaxSystem;
  readonly names: readonly string[];
  readonly bounds: readonly Bounds[];
  readonly criteria: readonly WelfareCriterion[];
  readonly conditions: readonly Condition[];
  readonly starts: number;
}

const MOST = { parameters: 12, criteria: 20, starts: 100 };

export function criteriaOf({ aversion = [], ranks = [] }: DesignOptions): WelfareCriterion[] {
  const criteria = [
    ...[aversion].flat().map((own): WelfareCriterion => {
      if (own >= 0 && own < Infinity) return { aversion: own };
      throw new InputError(`The aversion is ${own}. Give 0 for none, or more: 1 is the geometric mean.`);
    }),
    ...[ranks].flat().map((own): WelfareCriterion => {
      if (RANK_WEIGHTS.includes(own)) return { ranks: own };
      throw new InputError(`There are no rank weights "${own}". Choose from: ${RANK_WEIGHTS.join(", ")}.`);
    }),
  ];
  const distinct = [...new Map(criteria.map((own) => [criterionName(own), own])).values()];
  if (distinct.length > MOST.criteria)
    throw new InputError(`Give at most ${MOST.criteria} aversions and rank weights.`);
  return distinct.length > 0 ? distinct : [{ aversion: 1 }];
}

/** Refuses a name that is no parameter of the system, or one that no rule uses. */
export function requireUsedParameter(system: TaxSystem, name: string, flag: string): void {
  parameterValue(system, name, namedPlace(flag));
  if (!namesInUse(system.rules, { ...system, report: [] }).has(parameterKey(name)))
    throw faultAt(namedPlace(flag), `"${name}" has no effect on tax or benefits. Name a parameter that a rule uses.`);
}

export function checkBounds(name: string, bounds: Bounds): void {
  if (bounds?.length === 2 && bounds.every(Number.isFinite) && bounds[0] < bounds[1]) return;
  throw faultAt(
    namedPlace("--vary"),
    `The bounds of "${name}" must be two numbers, the lower first, as in ${name}=0:0.9.`,
  );
}

export function designProblemOf(reform: TaxSystem, options: DesignOptions): DesignProblem {
  const { vary = {}, subjectTo = [], balance = reform.balance, starts = 3 } = options;
  const names = Object.keys(vary);
  if (names.length === 0 || names.length > MOST.parameters)
    throw new InputError(`Name from 1 to ${MOST.parameters} parameters to search, as in --vary rate=0:0.9.`);
  if (!Number.isInteger(starts) || starts < 1 || starts > MOST.starts)
    throw new InputError(`There cannot be ${starts} starts. Give a whole number from 1 to ${MOST.starts}.`);
  mapAll(names, (name) => {
    requireUsedParameter(reform, name, "--vary");
    checkBounds(name, vary[name]);
    if (name === balance) {
      throw faultAt(
        namedPlace("--vary"),
        `"${name}" is solved for to hold revenue, so it cannot also be searched. Leave it out, or name another with --balance.`,
      );
    }
  });
  const conditions = mapAll([subjectTo].flat(), parseCondition);
  if (balance !== undefined) requireUsedParameter(reform, balance, "--balance");
  else if (!conditions.flatMap(figuresIn).some((name) => /(^|\.)net_tax$/.test(name))) {
    throw faultAt(
      reform.place,
      'Nothing holds revenue, so the best tax would be the lowest. Name a parameter to solve for with "balance" in this file or with --balance, or set a target, as in --subject-to "change.net_tax >= 100".',
    );
  }
  const bounds = names.map((name) => vary[name]);
  return { system: { ...reform, balance }, names, bounds, criteria: criteriaOf(options), conditions, starts };
}

export function systemAtPoint({ system, names }: DesignProblem, point: readonly number[]): TaxSystem {
  return withParameters(system, new Map(names.map((name, k) => [name, point[k]])));
}

import { bindFormula } from "../../formula/bind.js";
import { evaluateAt, input, SCALAR } from "../../formula/graph.js";
import { EMPTY_SCOPE, withValues } from "../../formula/scope.js";
import { mapAll } from "../../input/errors.js";
import { listSome } from "../../input/phrases.js";
import { faultAt, type Placed } from "../../input/place.js";
import type { Technology } from "./ces.js";
import type { CesPreferences } from "./preferences.js";
import type { CheckedOlgSpec } from "./spec.js";

/** An interval of hours that one may work; a point has equal ends. */
export type HoursInterval = readonly [from: number, to: number];

export interface OlgHousehold {
  readonly preferences: CesPreferences;
  /** By age, from 0. */
  readonly productivity: readonly number[];
  /** Ascending and apart. */
  readonly parts: readonly HoursInterval[];
  readonly borrowing: boolean;
}

export interface OlgGroup extends OlgHousehold {
  readonly name: "indivisible" | "divisible";
  readonly share: number;
}

export interface OlgEconomy {
  readonly groups: readonly OlgGroup[];
  readonly growth: number;
  readonly technology: Technology;
}

function partsOf({ value, place }: Placed<CheckedOlgSpec["hours"]>): HoursInterval[] {
  if (value.length === 0) {
    throw faultAt(place, "The hours set is empty. List points and intervals, such as [0, 0.2, [0.4, 0.44]].");
  }
  const listed = mapAll(value, (item, i): HoursInterval => {
    const [from, to] = typeof item === "number" ? [item, item] : item;
    if (from > to) throw faultAt(place.at(i), `The interval from ${from} to ${to} is empty. Put the lower end first.`);
    if (from === 1) throw faultAt(place.at(i), "Hours of 1 leave no leisure at all. Give a share of time below 1.");
    return [from, to];
  });
  const parts: HoursInterval[] = [];
  for (const [from, to] of listed.sort((a, b) => a[0] - b[0])) {
    const last = parts.at(-1);
    if (last && from <= last[1]) parts[parts.length - 1] = [last[0], Math.max(last[1], to)];
    else parts.push([from, to]);
  }
  if (parts[parts.length - 1][1] === 0) {
    throw faultAt(place, "Nobody can work, so nothing is produced. Add hours above 0 to the hours set.");
  }
  return parts;
}

function productivityOf({ value: spec, place: root }: Placed<CheckedOlgSpec>): number[] {
  const place = root.at("productivity");
  const formula = bindFormula(spec.productivity, place, withValues(EMPTY_SCOPE, [["age", input("age", SCALAR)]]));
  const profile = Array.from({ length: spec.ages }, (_, j) => evaluateAt(formula, () => j + 1));
  const wrong = profile.flatMap((e, j) => (Number.isFinite(e) && e >= 0 ? [] : [j + 1]));
  if (wrong.length > 0) {
    throw faultAt(
      place,
      `Productivity is negative or undefined at age ${listSome(wrong)}. It must be 0 or more from age 1 to ${spec.ages}.`,
    );
  }
  if (profile.every((e) => e === 0)) throw faultAt(place, "Productivity is 0 at every age. Make it positive at some.");
  if (profile[0] === 0 && !spec.borrowing) {
    throw faultAt(
      place,
      "Productivity is 0 at age 1, so without borrowing the young have nothing to consume. Make it positive, or allow borrowing.",
    );
  }
  return profile;
}

export function olgEconomyOf(spec: Placed<CheckedOlgSpec>): OlgEconomy {
  const { preferences, production, hours, borrowing, indivisible_share: share, population_growth } = spec.value;
  const parts = partsOf({ value: hours, place: spec.place.at("hours") });
  const common = {
    preferences: {
      gamma: preferences.intertemporal_elasticity,
      rho: preferences.leisure_elasticity,
      alpha: preferences.leisure_weight,
      discountRate: preferences.discount_rate,
    },
    productivity: productivityOf(spec),
    borrowing,
  };
  const isFree = parts[0][0] === 0 && parts[0][1] === 1;
  const groups: OlgGroup[] = [
    { ...common, name: "indivisible", share: isFree ? 0 : share, parts },
    { ...common, name: "divisible", share: isFree ? 1 : 1 - share, parts: [[0, 1]] },
  ];
  return {
    groups: groups.filter((group) => group.share > 0),
    growth: population_growth,
    technology: {
      capitalShare: production.capital_share,
      scale: production.scale,
      elasticity: production.substitution_elasticity,
    },
  };
}

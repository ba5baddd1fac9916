import { z } from "zod";
import { LIMITS } from "../input/limits.js";
import { suggest } from "../input/phrases.js";
import { faultAt, type Place, type Placed } from "../input/place.js";
import type { TaxBracket } from "./algebra.js";
import { bindValue, type Scope, type Value } from "./bind.js";
import { constant, type Node } from "./graph.js";
import { isPlainName } from "./parse.js";

/** Wherever a file takes a formula, it takes a number too. */
export const formulaSchema = z.union([z.string(), z.number()]);
export type Formula = string | number;

export const nameSchema = z
  .string()
  .refine((name) => isPlainName(name), "is not a name. Use letters, digits and _, beginning with a letter.");

/** Named formulas: a spec's `variables`, a tax file's `rules`. */
export const definitionsSchema = z.record(nameSchema, formulaSchema);

export const EMPTY_SCOPE: Scope = {
  find: () => undefined,
  names: () => [],
  unknown: (name, known) => `No variable "${name}". ${suggest(name, known)}`,
};

/** A scope with more names, which hide the outer scope's. */
export function withValues(outer: Scope, values: Iterable<readonly [string, Node | Value]>): Scope {
  const own = new Map(values);
  return {
    find(name: string, usedAt: Place): Value | undefined {
      const value = own.get(name);
      if (value === undefined) return outer.find(name, usedAt);
      return "op" in value ? { kind: "number", node: value } : value;
    },
    names: () => [...own.keys(), ...outer.names()],
    unknown: outer.unknown,
    groups: outer.groups,
  };
}

export function tableValue(rows: readonly (readonly [number, number])[]): Value {
  return { kind: "table", brackets: rows.map(([from, rate]): TaxBracket => [constant(from), constant(rate)]) };
}

export function placedEntries<Item>(record: Readonly<Record<string, Item>>, place: Place): [string, Placed<Item>][] {
  return Object.entries(record).map(([name, value]) => [name, { value, place: place.at(name) }]);
}

/** A scope with named formulas, which may use each other in any order. Each is bound when it is first used. */
export function withDefinitions(outer: Scope, definitions: Iterable<readonly [string, Placed<Formula>]>): Scope {
  const own = new Map(definitions);
  const bound = new Map<string, Value>();
  const beingBound: string[] = [];

  function define(name: string, { value, place }: Placed<Formula>): Value {
    if (beingBound.includes(name)) {
      const cycle = [...beingBound.slice(beingBound.indexOf(name)), name];
      const remedy = outer.names().includes(name)
        ? `This definition hides the "${name}" that it uses: give it another name.`
        : "Define one of them without the others.";
      throw faultAt(place, `"${name}" is defined through itself: ${cycle.join(" -> ")}. ${remedy}`);
    }
    if (beingBound.length >= LIMITS.formulaDepth) {
      throw faultAt(place, `Definitions use one another more than ${LIMITS.formulaDepth} deep. Merge some of them.`);
    }
    beingBound.push(name);
    try {
      const result = bindValue(value, place, scope, name);
      bound.set(name, result);
      return result;
    } finally {
      beingBound.pop();
    }
  }

  const scope: Scope = {
    find(name: string, usedAt: Place): Value | undefined {
      const definition = own.get(name);
      return definition ? (bound.get(name) ?? define(name, definition)) : outer.find(name, usedAt);
    },
    names: () => [...own.keys(), ...outer.names()],
    unknown: outer.unknown,
    groups: outer.groups,
  };
  return scope;
}

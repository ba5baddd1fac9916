// count(GROUP), count(GROUP, test) and sum(GROUP, formula): the groups that they run over.
import { suggest } from "../input/phrases.js";
import type { Place } from "../input/place.js";
import { add, not } from "./algebra.js";
import type { Scope, Value } from "./bind.js";
import type { Node } from "./graph.js";

export const GROUP_NAMES = ["members", "dependents", "workers"] as const;
export type GroupName = (typeof GROUP_NAMES)[number];

/** In the formula of a count or a sum, `each.X` is one member's X. */
export const EACH = "each.";

/** The values of one member of a group, by name. */
export type Member = Pick<Scope, "find" | "names">;

export interface MemberGroup {
  /** Σ over the group of the formula that `termOf` binds for a member. `scope` is where the sum is written. */
  sum(termOf: (member: Member) => Node, scope: Scope): Node;
}

export type Groups = Readonly<Partial<Record<GroupName, MemberGroup>>>;

export const ABSENT_GROUP: Readonly<Record<GroupName, string>> = {
  members:
    'Only a tax unit has members. Add "units" under "persons" in the schema, and use this in a spec or a tax rule.',
  dependents:
    'Only a tax unit has dependents. Add "units" under "persons" in the schema, and use this in a spec or a tax rule.',
  workers: "Only tax rules, work costs and utility see the workers. Elsewhere, use the survey's own columns.",
};

/** The scope of a count's or a sum's formula, for one member. */
export function withMember(outer: Scope, group: GroupName, member: Member): Scope {
  const own = (): string[] => member.names().map((name) => EACH + name);
  return {
    ...outer,
    find: (name: string, usedAt: Place): Value | undefined =>
      name.startsWith(EACH) ? member.find(name.slice(EACH.length), usedAt) : outer.find(name, usedAt),
    names: () => [...own(), ...outer.names()],
    unknown(name: string, known: readonly string[]): string {
      if (name.startsWith(EACH)) return `The ${group} have no "${name}". ${suggest(name, own())}`;
      return member.names().includes(name)
        ? `"${name}" is one person's. Write ${EACH}${name}.`
        : outer.unknown(name, known);
    },
  };
}

/** The scope with a group of the named workers, whose `each.hours` is NAME.hours and `each.earnings` NAME.earnings. */
export function withWorkers(outer: Scope, workers: readonly string[]): Scope {
  const memberOf = (worker: string, scope: Scope): Member => ({
    find: (name, usedAt) => scope.find(`${worker}.${name}`, usedAt),
    names: () => scope.names().flatMap((name) => (name.startsWith(`${worker}.`) ? name.slice(worker.length + 1) : [])),
  });
  const group: MemberGroup = {
    sum: (termOf, scope) => add(...workers.map((worker) => termOf(memberOf(worker, scope)))),
  };
  return { ...outer, groups: { ...outer.groups, workers: group } };
}

function isZeroOrOne({ op, args }: Node): boolean {
  return op === "scale" ? args.every(isZeroOrOne) : ["less", "lessOrEqual", "equal", "missing"].includes(op);
}

/** 1 where a test holds. A comparison or a conjunction is left as it is, so that a sum can take it apart. */
export function indicatorOf(test: Node): Node {
  return isZeroOrOne(test) ? test : not(not(test));
}

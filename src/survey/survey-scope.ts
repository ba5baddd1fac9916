// What a survey offers to formulas: its columns, and the members of its tax units.
import type { Scope } from "../formula/bind.js";
import { HOUSEHOLD, type Level } from "../formula/graph.js";
import { type AbsentCategoryTest, columnSourceOf, scopeOfColumns } from "./columns.js";
import type { Survey } from "./load.js";
import { memberGroups } from "./persons/members.js";

/** `level` says what a row is. */
export function columnScope(survey: Survey, level: Level, mayLack?: AbsentCategoryTest): Scope {
  const { members } = survey;
  const scope = scopeOfColumns(columnSourceOf(survey), level, mayLack);
  if (!members || level !== HOUSEHOLD) return scope;
  return {
    ...scope,
    groups: memberGroups(members, mayLack),
    unknown: (typed, known) =>
      members.names.includes(typed)
        ? `"${typed}" is one person's, but a row is a tax unit. Write head_${typed} or partner_${typed}, or each.${typed} inside a count or a sum.`
        : scope.unknown(typed, known),
  };
}

// The formulas of a spec that only tell rows apart.
import { namesIn } from "../formula/parse.js";
import type { LoadedSpec } from "./spec-file.js";

/** The columns that serve as ids, directly or through variables that only rename them. */
export function identifierColumns({ spec, schema }: Pick<LoadedSpec, "spec" | "schema">): string[] {
  const { data, variables, ...rest } = spec.value;
  const { group, person } = rest as { readonly group?: unknown; readonly person?: unknown };
  const definitions = new Map(Object.entries({ ...schema?.value.variables, ...variables }));
  const nameIn = (formula: unknown): string[] =>
    typeof formula === "string"
      ? namesIn(formula).filter((name) => [name, `\`${name}\``].includes(formula.trim()))
      : [];
  const names = new Set([data?.id, data?.cluster, data?.strata, group, person].flatMap(nameIn));
  for (const name of names) for (const other of nameIn(definitions.get(name))) names.add(other);
  return [...names];
}

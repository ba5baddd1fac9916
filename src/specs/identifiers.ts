// The formulas of a spec that only tell rows apart.
import { soleName } from "../formula/parse.js";
import type { LoadedSpec } from "./spec-file.js";

/** The columns that serve as ids, directly or through variables that only rename them. */
export function identifierColumns({ spec, schema }: Pick<LoadedSpec, "spec" | "schema">): string[] {
  const { data, variables, ...rest } = spec.value;
  const { group, person } = rest as { readonly group?: unknown; readonly person?: unknown };
  const definitions = new Map(Object.entries({ ...schema?.value.variables, ...variables }));
  const names = new Set([data?.id, data?.cluster, data?.strata, group, person].flatMap(soleName));
  for (const name of names) for (const other of soleName(definitions.get(name))) names.add(other);
  return [...names];
}

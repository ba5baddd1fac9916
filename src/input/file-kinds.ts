// A file of one kind given in the place of another would otherwise get a fault for each of its keys.
import { faultAt, type Placed } from "./place.js";

type FileKind = "spec" | "tax file" | "fitted model" | "schema";

const USES: Readonly<Record<FileKind, string>> = {
  spec: 'Give it to "laborlab estimate".',
  "tax file": 'Name it as a spec\'s "tax_system", or after --reform.',
  "fitted model": "Give it to table, simulate, elasticities or report.",
  schema: 'Name it as "schema" under a spec\'s "data".',
};

function kindOf(document: unknown): FileKind | undefined {
  if (typeof document !== "object" || document === null) return undefined;
  if ("log_likelihood" in document) return "fitted model";
  if ("model" in document || "segments" in document || "workers" in document) return "spec";
  if ("rules" in document || "extends" in document) return "tax file";
  return "columns" in document ? "schema" : undefined;
}

/** Passes on a document unless it is plainly of another kind. */
export function ofKind(wanted: FileKind, document: Placed<unknown>): Placed<unknown> {
  const kind = kindOf(document.value);
  if (kind !== undefined && kind !== wanted) {
    throw faultAt(document.place, `This is a ${kind}, but a ${wanted} is needed here. ${USES[kind]}`);
  }
  return document;
}

// Runs several specs, and sets their results beside the numbers that a paper prints.
import { resolve } from "node:path";
import { z } from "zod";
import { bindFormula, type Scope, type Value } from "../formula/bind.js";
import { constant, evaluateAt } from "../formula/graph.js";
import { nameSchema } from "../formula/scope.js";
import { InputError, mapAll } from "../input/errors.js";
import { count, suggest } from "../input/phrases.js";
import { faultAt, type KeyPath, type Place, type Placed, placeFrom } from "../input/place.js";
import type { ProgressListener } from "../input/progress.js";
import { readYaml } from "../input/yaml-file.js";
import { type ModelResult, solveLifecycleModel } from "./models.js";

const toleranceSchema = z
  .union([z.number().min(0), z.string().regex(/^\d+(\.\d+)?%$/, "must be a number, or a percentage such as 1%.")])
  .optional();

const rowSchema = z.strictObject({
  label: z.string().describe("What the row shows."),
  value: z.string().describe("A formula of the run's results, such as change_percent.output, or of RUN.results."),
  printed: z.array(z.number().nullable()).optional().describe("The paper's value for each run; null if it has none."),
  tolerance: toleranceSchema.describe("This row's own tolerance."),
});

const tableSchema = z.strictObject({
  title: z.string().describe("The table's title."),
  runs: z.array(z.string()).min(1).describe("The runs to show."),
  tolerance: toleranceSchema.describe("The largest difference that is a match: a number, or a percentage such as 1%."),
  rows: z.array(rowSchema).min(1).describe("The quantities to show for each run."),
  note: z.string().optional().describe("Text under the table."),
});

export const replicationSchema = z.strictObject({
  model: z.literal("replication"),
  runs: z
    .record(
      nameSchema,
      z.strictObject({
        spec: z.string().describe("The path of a life-cycle spec."),
        with: z.record(z.string(), z.unknown()).default({}).describe("Keys that replace the spec's, block by block."),
      }),
    )
    .describe("The specs to solve, by name."),
  tables: z.array(tableSchema).min(1).describe("What to show of them."),
});

export type ReplicationSpec = z.input<typeof replicationSchema>;

export interface ReplicatedValue {
  readonly run: string;
  readonly label: string;
  readonly computed: number | null;
  /** These three are null where the paper prints nothing. */
  readonly printed: number | null;
  readonly tolerance: number | null;
  readonly matches: boolean | null;
}

export interface ReplicatedTable {
  readonly title: string;
  readonly note?: string;
  /** Run by run. */
  readonly values: readonly ReplicatedValue[];
}

export interface ReplicationResult {
  readonly model: "replication";
  readonly compared: number;
  readonly matched: number;
  readonly tables: readonly ReplicatedTable[];
  readonly runs: Readonly<Record<string, ModelResult>>;
  readonly warnings: readonly string[];
}

function isBlock(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** What lies at a path. Lists count from 1, so that `ages.5` is age 5. */
function lookUp(root: unknown, path: KeyPath): unknown {
  return path.reduce((at: unknown, key) => {
    if (Array.isArray(at)) return at[Number(key) - 1];
    return isBlock(at) && Object.hasOwn(at, key) ? at[key] : undefined;
  }, root);
}

function merge(base: unknown, changes: unknown): unknown {
  if (!isBlock(base) || !isBlock(changes)) return changes;
  const changed = Object.entries(changes).map(([key, value]) => [key, merge(lookUp(base, [key]), value)]);
  return { ...base, ...Object.fromEntries(changed) };
}

/** A spec with changes. A fault is shown in the file that holds the offending key. */
function overlay(base: Placed<unknown>, changes: Placed<unknown>): Placed<unknown> {
  const place = placeFrom((path, offset) => {
    const firstItem = path.findIndex((step) => typeof step === "number");
    const isChanged = lookUp(changes.value, firstItem < 0 ? path : path.slice(0, firstItem)) !== undefined;
    return (isChanged ? changes : base).place.at(...path).describe(offset);
  });
  return { value: merge(base.value, changes.value), place };
}

/** The numbers in one run's results, and under each run's name, in that run's. */
function resultScope(own: ModelResult, runs: ReplicationResult["runs"]): Scope {
  const root = { ...runs, ...own };
  return {
    find(name: string): Value | undefined {
      const found = lookUp(root, name.split("."));
      if (found !== null && typeof found !== "number") return undefined;
      return { kind: "number", node: constant(found ?? Number.NaN) };
    },
    names: () => [],
    unknown(name: string): string {
      const path = name.split(".");
      const depth = path.findIndex((_, i) => lookUp(root, path.slice(0, i + 1)) === undefined);
      const parent = lookUp(root, depth < 0 ? path : path.slice(0, depth));
      if (Array.isArray(parent))
        return `No number "${name}" in the results. Count this list's items from 1 to ${parent.length}.`;
      return `No number "${name}" in the results. ${suggest(path[depth] ?? "", isBlock(parent) ? Object.keys(parent) : [])}`;
    },
  };
}

function replicateTable(
  table: z.output<typeof tableSchema>,
  place: Place,
  runs: ReplicationResult["runs"],
): ReplicatedTable {
  const values = mapAll(table.runs, (run, column) => {
    if (!Object.hasOwn(runs, run))
      throw faultAt(place.at("runs", column), `No run "${run}". ${suggest(run, Object.keys(runs))}`);
    return mapAll(table.rows, (row, i): ReplicatedValue => {
      const at = place.at("rows", i);
      if (row.printed && row.printed.length !== table.runs.length) {
        throw faultAt(at.at("printed"), `Give ${count(table.runs.length, "value")}, one for each run; null for none.`);
      }
      const value = evaluateAt(bindFormula(row.value, at.at("value"), resultScope(runs[run], runs)), () => Number.NaN);
      const computed = Number.isFinite(value) ? value : null;
      const printed = row.printed?.[column] ?? null;
      if (printed === null) return { run, label: row.label, computed, printed, tolerance: null, matches: null };
      const given = row.tolerance ?? table.tolerance;
      if (given === undefined) throw faultAt(place, 'Add a "tolerance": the largest difference that is a match.');
      const tolerance = typeof given === "number" ? given : (Number.parseFloat(given) / 100) * Math.abs(printed);
      return { run, label: row.label, computed, printed, tolerance, matches: Math.abs(value - printed) <= tolerance };
    });
  });
  return { title: table.title, ...(table.note !== undefined && { note: table.note }), values: values.flat() };
}

/** Paths in the spec are relative to `folder`. */
export function replicate(
  { value: spec, place }: Placed<z.output<typeof replicationSchema>>,
  folder: string,
  onProgress?: ProgressListener,
): ReplicationResult {
  const listed = Object.entries(spec.runs);
  const solved = mapAll(listed, ([name, run], done): [string, ModelResult] => {
    onProgress?.({ task: "Solving", done, total: listed.length });
    const at = place.at("runs", name);
    const base = readYaml(resolve(folder, run.spec), at.at("spec"));
    try {
      return [name, solveLifecycleModel(overlay(base, { value: run.with, place: at.at("with") }))];
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(error.faults.map((fault) => `${fault} (Run ${name}.)`))
        : error;
    }
  });
  const runs = Object.fromEntries(solved);
  const tables = mapAll(spec.tables, (table, i) => replicateTable(table, place.at("tables", i), runs));
  const verdicts = tables.flatMap(({ values }) => values.flatMap(({ matches }) => matches ?? []));
  return {
    model: "replication",
    compared: verdicts.length,
    matched: verdicts.filter(Boolean).length,
    tables,
    runs,
    warnings: solved.flatMap(([name, { warnings }]) => warnings.map((warning) => `${name}: ${warning}`)),
  };
}

// Each household's or person's probabilities of the latent classes, given its choices: πₖ Lₖ / Σ πₗ Lₗ.
import type { Table } from "apache-arrow";
import { type Column, tableOf } from "../formats/table.js";
import type { Formula } from "../formula/scope.js";
import { InputError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import { using } from "../models/density.js";
import { formulaColumn, idColumn, rowColumn } from "../specs/formula-column.js";
import { type Study, seedOf } from "../specs/study.js";
import { positionsWhere, rowsOf } from "../survey/sample.js";
import { type Fit, thetaOf } from "./fit.js";

export interface ClassPosteriors {
  readonly study: Study;
  /** The first row in the survey of each household or person. */
  readonly rows: Int32Array;
  /** By class, and then as `rows`. */
  readonly probabilities: readonly Float64Array[];
}

/** The study is the fit's own spec, on any survey. */
export function classPosteriorsOf(study: Study, fit: Fit, threads: number): ClassPosteriors {
  const { sample } = study;
  const estimates = new Map(fit.parameters.map(({ name, estimate }) => [name, estimate]));
  const problem = study.model.problem(sample, {
    seed: seedOf(study),
    threads,
    stages: fit.stages,
    keepsStarts: true,
    applyUserSettings: (defaults) =>
      defaults.map((own) => ({ ...own, start: estimates.get(own.name) ?? own.start, fixed: true })),
  });
  const probabilities = using(problem, ({ classPosteriors }) => classPosteriors?.(thetaOf(fit)) ?? []);
  const rows = new Int32Array(problem.design.weights.length);
  for (let i = sample.households - 1; i >= 0; i--) rows[problem.units?.[i] ?? i] = sample.rows[sample.starts?.[i] ?? i];
  const unexplained = positionsWhere(rows.length, (i) => Number.isNaN(probabilities[0][i]));
  if (unexplained.length === 0) return { study, rows, probabilities };
  throw new InputError(
    `${sample.name} (${rowsOf({ rows }, unexplained)}): no class explains the choices of ${count(unexplained.length, "household")}, whose utility is undefined in what they chose. Remove them from this survey.`,
  );
}

/** `data.id` or the row's number, and in logit the column that names the person. */
function identifiersOf(study: Study, rows: Int32Array): Column[] {
  const { value: spec, place } = study.spec;
  const { person, group } = spec as { readonly person?: Formula; readonly group?: Formula };
  const [key, value] = person === undefined ? ["group", group] : ["person", person];
  const id = idColumn(study, rows);
  if (value === undefined) return [id ?? rowColumn(rows)];
  return [...(id ? [id] : []), formulaColumn(study, key, { value, place: place.at(key) }, rows)];
}

/** One row for each household or person. `segments` names each part, if the fit has segments. */
export function posteriorTable(parts: readonly ClassPosteriors[], segments?: readonly string[]): Table {
  const joined = (of: (part: ClassPosteriors, n: number) => Float64Array): Float64Array =>
    Float64Array.from(parts.flatMap((part, n) => [...of(part, n)]));
  const rows = Int32Array.from(joined((part) => Float64Array.from(part.rows)));
  const most = Math.max(...parts.map(({ probabilities }) => probabilities.length));
  const byClass = Array.from({ length: most }, (_, k) =>
    joined(({ rows: own, probabilities }) => probabilities[k] ?? new Float64Array(own.length)),
  );
  const likeliest = byClass[0].map(
    (_, i) => 1 + byClass.reduce((best, own, k) => (own[i] > byClass[best][i] ? k : best), 0),
  );
  const codes = Int32Array.from(joined((part, n) => new Float64Array(part.rows.length).fill(n)));
  const columns: Column[] = [
    ...identifiersOf(parts[0].study, rows),
    ...(segments ? [{ kind: "text", name: "segment", codes, texts: [...segments] } as const] : []),
    ...byClass.map((values, k) => ({ kind: "number", name: `class${k + 1}`, values }) as const),
    { kind: "number", name: "likeliest_class", values: likeliest },
  ];
  return tableOf(columns, rows.length);
}

import type { Table } from "apache-arrow";
import type { Fit } from "../fits/fit.js";
import { type Column, columnOf, tableOf } from "../formats/table.js";
import { InputError } from "../input/errors.js";
import { count, listSome } from "../input/phrases.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { Outcome } from "../models/model.js";
import type { Spec } from "../models/registry.js";
import { withShownWages } from "../models/wages/drawn.js";
import { wageEquationsIn } from "../models/wages/stage.js";
import { type Study, seedOf } from "../specs/study.js";
import type { ColumnInput } from "../survey/columns.js";
import { ruleFinder } from "../survey/schema.js";
import { cellsOf } from "../synthesis/cells.js";
import { dataFormulas, formulaAt, type KeyedFormula } from "../synthesis/formulas.js";
import { readingWarnings, reopenOn } from "../synthesis/reading.js";
import { copyOf } from "../synthesis/resample.js";
import { rewrite } from "../synthesis/rewrite.js";
import { type ModelToDrawFrom, openSource } from "../synthesis/source.js";

export interface SynthesizeOptions {
  /** How many to draw, with replacement, from the survey's. By default each of the survey's is used once. */
  readonly households?: number;
  /** The default is the spec's. */
  readonly seed?: number;
  /** A survey file or an Arrow table to take the covariates from, in place of the model's own. */
  readonly data?: string | Table;
  /** Go on although the fit cannot be trusted. */
  readonly force?: boolean;
}

function drawOutcomes(
  { name, model, sample }: Study,
  { stages, theta }: ModelToDrawFrom,
  seed: number,
): { outcomes: Outcome[]; warnings: string[] } {
  if (!model.synthesize) throw new InputError(`A survey cannot be drawn from a ${name} model.`);
  const outcomes = model.synthesize(sample, stages, theta, seed);
  const economy = Object.keys(wageEquationsIn(stages)).length > 0 && model.economy?.(sample, stages, theta);
  return economy ? withShownWages(economy.baseline, stages, outcomes, seed) : { outcomes, warnings: [] };
}

/** The study's columns with the outcomes written into them. It overwrites the study's own copy of the survey. */
function withOutcomes(
  study: Study,
  outcomes: readonly Outcome[],
  seed: number,
): { columns: Column[]; notes: string[] } {
  const { table, names } = study.survey;
  const cells = cellsOf(table.numRows);
  const drawn = outcomes.map(({ key, values }) => ({ ...(formulaAt(study, key) as KeyedFormula), values }));
  const givens = dataFormulas(study).filter((formula) => !drawn.some(({ key }) => key === formula.key));
  const ruleFor = ruleFinder(study.schema?.value ?? {}, names);
  const rangeOf = ({ name }: ColumnInput): [number, number] => {
    const [low, high] = ruleFor(name)?.range ?? [];
    return [low ?? -Infinity, high ?? Infinity];
  };
  const notes = rewrite({ cells, drawn, givens, rangeOf, seed });
  const columns = names.map((name): Column => {
    const column = columnOf(table, name);
    const values = cells.written().find((written) => written.name === name)?.values;
    if (!values) return column;
    if (column.kind === "number") return { ...column, values };
    return { ...column, codes: Int32Array.from(values, (code) => (Number.isNaN(code) ? -1 : code)) };
  });
  return { columns, notes };
}

export async function drawSurvey(source: ModelToDrawFrom, options: SynthesizeOptions): Promise<Table> {
  const { study } = source;
  const { seed = seedOf(study), households = study.sample.households } = options;
  requireWholeNumber("seed", seed, 0);
  const { columns: copied, rows, renumbered } = copyOf(study, options.households, seed);
  const copy = await reopenOn(
    study,
    tableOf(copied, rows),
    households,
    `Numbers from 1 take the place of ${listSome(renumbered)}: keep that out of data.where and of the missing codes.`,
  );
  const { outcomes, warnings } = drawOutcomes(copy, source, seed);
  const { columns, notes } = withOutcomes(copy, outcomes, seed);
  const table = tableOf(columns, rows);
  await reopenOn(
    study,
    table,
    households,
    "Use columns that every household has, and no missing code that can be drawn.",
  );

  const label = `Synthetic data: outcomes of ${count(households, "household")}, drawn from a ${study.name} model with seed ${seed}. The covariates are copied from the real survey, and are as confidential as it is.`;
  const ids = renumbered.length > 0 ? [`Renumbered: ${listSome(renumbered)}.`] : [];
  table.schema.metadata
    .set("synthetic", label)
    .set("notes", [...notes, ...ids].join("\n"))
    .set("warnings", [...source.warnings, ...warnings, ...readingWarnings(study, columns)].join("\n"));
  return table;
}

/**
 * Draws a survey from a fitted model, or from a spec whose parameters are all fixed, such that the same spec can be
 * estimated on it. Only outcomes are drawn: covariates are the real survey's. The table's schema has the metadata
 * `synthetic`, which says so, and `notes` and `warnings`, one to a line.
 */
export async function synthesize(model: string | Fit | Spec, options: SynthesizeOptions = {}): Promise<Table> {
  return drawSurvey(await openSource(model, options.data, options.force), options);
}

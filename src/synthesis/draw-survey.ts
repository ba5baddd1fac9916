// Draws each segment's outcomes on a copy of its rows, and puts the copies together.
import type { Table } from "apache-arrow";
import { type ColumnBlock, stackColumns } from "../formats/stack-columns.js";
import { type Column, columnOf, pickRows, tableOf } from "../formats/table.js";
import { InputError } from "../input/errors.js";
import { count, listSome } from "../input/phrases.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { Outcome } from "../models/model.js";
import { withShownWages } from "../models/wages/drawn.js";
import { wageEquationsIn } from "../models/wages/stage.js";
import { sum } from "../numerics/statistics.js";
import { labelBySegment } from "../specs/segments.js";
import { type Study, seedOf } from "../specs/study.js";
import type { ColumnInput } from "../survey/columns.js";
import { ruleFinder } from "../survey/schema.js";
import { cellsOf } from "./cells.js";
import { dataFormulas, formulaAt, type KeyedFormula } from "./formulas.js";
import { readingWarnings, reopenOn } from "./reading.js";
import { copyOf, seedOfSegment, segmentSizes } from "./resample.js";
import { rewrite } from "./rewrite.js";
import type { ModelToDrawFrom } from "./source.js";
import { asPersons, membersOfUnits, personsKeyFor, requireUnsummed } from "./tax-units.js";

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
  if (study.survey.members)
    requireUnsummed(
      cells.written().map(({ name }) => name),
      study.survey.members,
    );
  const columns = names.map((name): Column => {
    const column = columnOf(table, name);
    const values = cells.written().find((written) => written.name === name)?.values;
    if (!values) return column;
    if (column.kind === "number") return { ...column, values };
    return { ...column, codes: Int32Array.from(values, (code) => (Number.isNaN(code) ? -1 : code)) };
  });
  return { columns, notes };
}

interface DrawnSegment extends ColumnBlock {
  readonly name: string | null;
  /** With one row for each unit, even where `columns` has one for each person. */
  readonly unitColumns: readonly Column[];
  /** For each row, its household's row in the real survey. */
  readonly origins: Int32Array;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

async function drawSegment(
  source: ModelToDrawFrom,
  size: number | undefined,
  seed: number,
  firstId: number,
): Promise<DrawnSegment> {
  const { study, name } = source;
  const households = size ?? study.sample.households;
  const { columns: copied, origins, renumbered } = copyOf(study, size, seed, firstId);
  const members = study.survey.members && membersOfUnits(study.survey.members, origins);
  const reopen = (columns: readonly Column[], remedy: string): Promise<Study> =>
    reopenOn(study, tableOf(columns, origins.length), households, remedy, members && { ...members, sums: new Map() });
  const copy = await reopen(
    copied,
    `Numbers from 1 take the place of ${listSome(renumbered)}: keep that out of data.where and of the missing codes.`,
  );
  const { outcomes, warnings } = drawOutcomes(copy, source, seed);
  const { columns, notes } = withOutcomes(copy, outcomes, seed);
  await reopen(columns, "Use columns that every household has, and no missing code that can be drawn.");

  if (study.name === "static") notes.push("Nobody chooses, so nothing is drawn: these rows are real.");
  if (renumbered.length > 0) notes.push(`Renumbered: ${listSome(renumbered)}.`);
  const drawn = { name, unitColumns: columns, notes, warnings: [...warnings, ...readingWarnings(study, columns)] };
  if (!members) return { ...drawn, columns, rows: origins.length, origins };
  const ids = Float64Array.from(origins, (row, n) => (size === undefined ? row + 1 : firstId + n));
  return { ...drawn, ...asPersons(columns, members, ids), origins: members.unitOf.map((unit) => origins[unit]) };
}

function inSurveyOrder({ columns, rows }: ColumnBlock, segments: readonly DrawnSegment[]): ColumnBlock {
  const origins = segments.flatMap((own) => [...own.origins]);
  const order = Int32Array.from(origins.keys()).sort((a, b) => origins[a] - origins[b] || a - b);
  return { columns: columns.map((column) => pickRows(column, order)), rows };
}

export async function drawSurvey(
  sources: readonly ModelToDrawFrom[],
  options: { readonly households?: number; readonly seed?: number },
): Promise<Table> {
  const studies = sources.map(({ study }) => study);
  const { seed = seedOf(studies[0]), households } = options;
  requireWholeNumber("seed", seed, 0);
  const models = new Set(studies.map(({ name }) => name).filter((name) => name !== "static"));
  if (models.size === 0) throw new InputError("Nobody chooses, so there is no outcome to draw. Give the spec a model.");
  const sizes = households === undefined ? undefined : segmentSizes(studies, households, seed);
  const segments: DrawnSegment[] = [];
  for (const [n, source] of sources.entries()) {
    if (sizes?.[n] === 0 && sources.length > 1) continue;
    const firstId = 1 + sum(sizes?.slice(0, n) ?? []);
    const drawn = await drawSegment(source, sizes?.[n], seedOfSegment(seed, n), firstId).catch((error: unknown) => {
      if (!(error instanceof InputError) || source.name === null) throw error;
      throw new InputError(labelBySegment(new Map([[source.name, error.faults]])));
    });
    segments.push(drawn);
  }

  const stacked = stackColumns(segments);
  const { columns, rows } = sizes || segments.length === 1 ? stacked : inSurveyOrder(stacked, segments);
  const table = tableOf(columns, rows);
  const labelled = (key: "notes" | "warnings"): readonly string[] =>
    sources[0].name === null
      ? segments[0][key]
      : labelBySegment(new Map(segments.map((own) => [own.name as string, own[key]])));
  const { members } = studies[0].survey;
  const ofLayout = members
    ? [
        `This is a file of persons, with the schema's persons.variables as columns. Estimate on it with a copy of the schema that has ${personsKeyFor(
          segments.flatMap((own) => own.unitColumns),
          members,
        )}`,
      ]
    : [];
  const total = households ?? sum(studies.map(({ sample }) => sample.households));
  const origin =
    sources[0].name === null ? `a ${studies[0].name} model` : `the models of ${count(sources.length, "segment")}`;
  const label = `Synthetic data: outcomes of ${count(total, "household")}, drawn from ${origin} with seed ${seed}. The covariates are copied from the real survey, and are as confidential as it is.`;
  const warnings = new Set([...sources.flatMap((source) => source.warnings), ...labelled("warnings"), ...ofLayout]);
  table.schema.metadata
    .set("synthetic", label)
    .set("notes", labelled("notes").join("\n"))
    .set("warnings", [...warnings].join("\n"));
  return table;
}

import type { Table } from "apache-arrow";
import { type Budget, choosers } from "../budget/budget.js";
import { type BudgetLine, lineOf } from "../budget/line.js";
import { budgetUnder } from "../budget/scenario.js";
import { withSettings } from "../estimation/parameters.js";
import { InputError } from "../input/errors.js";
import { count, suggest } from "../input/phrases.js";
import { faultAt } from "../input/place.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { Spec } from "../models/registry.js";
import { reviewOfStages } from "../models/wages/stage.js";
import { loadSpec } from "../specs/spec-file.js";
import { openStudy, type Study, seedOf } from "../specs/study.js";
import { describeCounts } from "../survey/selection.js";
import { loadTaxSystem, type TaxSource } from "../tax/tax-file.js";
import { warningsOf } from "../tax/tax-system.js";

export interface BudgetOptions {
  /** The household's row in the survey, counted from 1 without the header, as messages count. */
  readonly row: number;
  /** Whose hours move. The default is the first worker who chooses. */
  readonly worker?: string;
  /** A tax file, or its content, under which the line is also given. */
  readonly reform?: TaxSource;
  /** A survey file or an Arrow table, in place of the spec's `data.file`. */
  readonly data?: string | Table;
  /** In place of the worker's own wage. */
  readonly wage?: number;
  /** Where the line ends. The default is the spec's `max_hours`, or the end of its offers. */
  readonly maxHours?: number;
  /** Also give the convex hull. */
  readonly hull?: boolean;
  /** Also give the curve that is smoothed with this bandwidth, in money. */
  readonly smoothing?: number;
}

export interface HouseholdBudget {
  readonly row: number;
  readonly baseline: BudgetLine;
  readonly reform?: BudgetLine;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

interface HoursKeys {
  readonly max_hours?: number;
  readonly offers?: { readonly range?: readonly number[]; readonly points?: readonly number[] };
}

export function hoursKeysOf({ spec }: Study, worker: string): HoursKeys {
  return (spec.value as { workers?: Record<string, HoursKeys> }).workers?.[worker] ?? {};
}

/** The most hours that the study's spec lets a worker choose. */
export function maxHoursIn(study: Study, worker: string): number {
  const { max_hours, offers } = hoursKeysOf(study, worker);
  return max_hours ?? Math.max(...(offers?.range ?? offers?.points ?? [0]));
}

/** The sample's budgets after any first stage, with the model's own parameters at their starts. */
export function budgetOf(study: Study): { baseline: Budget; hasStages: boolean; warnings: string[] } {
  const { model, sample, spec } = study;
  if (!model.economy) {
    throw faultAt(spec.place.at("model"), `A ${study.name} model has no budget. Use job-choice, dagsvik or hausman.`);
  }
  const { stages, parameters, likelihood } = model.problem(sample, {
    seed: seedOf(study),
    threads: 1,
    applyUserSettings: (defaults) => withSettings(defaults, spec.value.parameters, spec.place.at("parameters")),
  });
  likelihood.close();
  const { failures, warnings, notes } = reviewOfStages(stages);
  const starts = parameters.map(({ start }) => start);
  return {
    baseline: model.economy(sample, stages ?? {}, starts).baseline,
    hasStages: notes.length > 0,
    warnings: [...study.tax.warnings, ...failures, ...warnings],
  };
}

function positionOf({ sample, counts }: Study, row: number): number {
  const position = sample.rows.indexOf(row - 1);
  if (position >= 0) return position;
  if (row > counts.read) {
    throw new InputError(`${sample.name} has only ${count(counts.read, "row")}. Give a row from 1 to ${counts.read}.`);
  }
  const nearest = 1 + (sample.rows.find((used) => used >= row) ?? sample.rows[sample.rows.length - 1]);
  throw new InputError(
    `Row ${row} of ${sample.name} is not in the sample. ${describeCounts(counts)} Give one that is, such as ${nearest}.`,
  );
}

function chooserNamed(baseline: Budget, name: string | undefined): number {
  const names = choosers(baseline).map((worker) => worker.name);
  if (name === undefined || names.includes(name)) return names.indexOf(name ?? names[0]);
  throw new InputError(
    baseline.workers.some((worker) => worker.name === name)
      ? `"${name}" is fixed, and has no budget line to choose on. Name ${names.join(" or ")}, or make "${name}" the one who chooses.`
      : `No worker is named "${name}". ${suggest(name, names)}`,
  );
}

/** One household's budget line under a spec's tax system and perhaps a reform. Nothing is estimated but imputed wages. */
export async function budget(spec: string | Spec, options: BudgetOptions): Promise<HouseholdBudget> {
  const { row, data, wage, maxHours, hull, smoothing } = options;
  requireWholeNumber("row", row ?? Number.NaN, 1);
  for (const [name, value] of Object.entries({ wage, maxHours, smoothing })) {
    if (value === undefined || (value > 0 && value < Infinity)) continue;
    throw new InputError(`The option ${name} is ${value}. Give a number above zero.`);
  }
  const system = options.reform === undefined ? undefined : loadTaxSystem(options.reform);
  const study = await openStudy(loadSpec(spec), { data, reforms: system && [system] });
  const { baseline, hasStages, warnings } = budgetOf(study);
  const position = positionOf(study, row);
  const chooser = chooserNamed(baseline, options.worker);
  const worker = choosers(baseline)[chooser];
  const request = { chooser, wage, hull, smoothing, maxHours: maxHours ?? maxHoursIn(study, worker.name) };
  const before = lineOf(baseline, position, request);
  const after = system && lineOf(budgetUnder(baseline, system), position, request);

  const origin = hasStages ? "imputed by the wage equation" : "predicted by the wage equation at its start values";
  const notes = baseline.workers.flatMap((other) => {
    if (other !== worker)
      return [`"${other.name}" stays at the observed ${Number(other.hours[position].toPrecision(6))} hours.`];
    return wage === undefined && worker.wageErrors?.[position] ? [`The wage of "${worker.name}" is ${origin}.`] : [];
  });
  if (system?.balance !== undefined) {
    warnings.push(
      `"${system.balance}" is taken as the reform writes it. Only a simulation solves for its balanced value.`,
    );
  }
  return {
    row,
    baseline: before,
    ...(after && { reform: after }),
    notes,
    warnings: [...warnings, ...(system ? warningsOf(system) : []), ...before.warnings, ...(after?.warnings ?? [])],
  };
}

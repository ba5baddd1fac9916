import type { Table } from "apache-arrow";
import { type Budget, choosers } from "../budget/budget.js";
import { type BudgetLine, lineOf } from "../budget/line.js";
import { budgetUnder } from "../budget/scenario.js";
import { taxWarnings } from "../budget/tax-checks.js";
import { requireAboveZero } from "../input/above-zero.js";
import { InputError } from "../input/errors.js";
import { count, suggest } from "../input/phrases.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { Spec } from "../models/registry.js";
import { economyAtStarts, maxHoursIn } from "../specs/budgets.js";
import { loadSpec } from "../specs/spec-file.js";
import { openStudy, type Study } from "../specs/study.js";
import { describeCounts } from "../survey/selection.js";
import { loadReform, type TaxSource } from "../tax/tax-file.js";
import { scenarioFormulas, warningsOf } from "../tax/tax-system.js";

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
  requireAboveZero({ wage, maxHours, smoothing });
  const loaded = loadSpec(spec);
  const system = options.reform === undefined ? undefined : loadReform(options.reform, loaded.tax);
  const formulas = system && scenarioFormulas(system).map(({ value }) => value);
  const study = await openStudy(loaded, { data, reforms: system && [system], formulas });
  const { baseline, hasStages, warnings: ofStages } = economyAtStarts(study);
  const reformed = system && budgetUnder(baseline, system);
  const warnings = [
    ...ofStages,
    ...taxWarnings(baseline, study.tax),
    ...(reformed ? taxWarnings(reformed, system) : []),
  ];
  const position = positionOf(study, row);
  const chooser = chooserNamed(baseline, options.worker);
  const worker = choosers(baseline)[chooser];
  const request = { chooser, wage, hull, smoothing, maxHours: maxHours ?? maxHoursIn(study, worker.name) };
  const before = lineOf(baseline, position, request);
  const after = reformed && lineOf(reformed, position, request);

  const origin = hasStages ? "imputed by the wage equation" : "predicted by the wage equation at its start values";
  const notes = baseline.workers.flatMap((other) => {
    if (other !== worker)
      return [`"${other.name}" stays at the observed ${Number(other.hours[position].toPrecision(6))} hours.`];
    return wage === undefined && worker.wageErrors?.[position] ? [`The wage of "${worker.name}" is ${origin}.`] : [];
  });
  if (baseline.workCosts) notes.push("Consumption, net wages and marginal rates are after work costs.");
  if ([baseline, reformed].some((own) => own && own.tax.prices !== 1)) notes.push("Money is in the survey's prices.");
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
    warnings: [
      ...new Set([
        ...warningsOf(study.tax),
        ...warnings,
        ...(system ? warningsOf(system) : []),
        ...before.warnings,
        ...(after?.warnings ?? []),
      ]),
    ],
  };
}

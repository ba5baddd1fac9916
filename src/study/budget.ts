import type { Table } from "apache-arrow";
import { choosers } from "../budget/budget.js";
import { type BudgetLine, lineOf } from "../budget/line.js";
import { budgetUnder } from "../budget/scenario.js";
import { taxWarnings } from "../budget/tax-checks.js";
import { requireAboveZero } from "../input/above-zero.js";
import { requireWholeNumber } from "../input/whole-number.js";
import type { AnySpec } from "../models/registry.js";
import { economyAtStarts } from "../specs/budgets.js";
import { movingWorker, studyOfRow } from "../specs/household-line.js";
import { unestimatedReformWarnings } from "../specs/input-checks.js";
import { bindSegments } from "../specs/segment-studies.js";
import { loadSpecFile } from "../specs/spec-file.js";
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
  /** The segment of the population that the household is in, if the spec has any. */
  readonly segment?: string;
  readonly baseline: BudgetLine;
  readonly reform?: BudgetLine;
  readonly notes: readonly string[];
  readonly warnings: readonly string[];
}

/** One household's budget line under a spec's tax system and perhaps a reform. Nothing is estimated but imputed wages. */
export async function budget(spec: string | AnySpec, options: BudgetOptions): Promise<HouseholdBudget> {
  const { row, data, wage, maxHours, hull, smoothing } = options;
  requireWholeNumber("row", row ?? Number.NaN, 1);
  requireAboveZero({ wage, maxHours, smoothing });
  const file = loadSpecFile(spec);
  const system = options.reform === undefined ? undefined : loadReform(options.reform, file.specs[0].tax);
  const formulas = system && scenarioFormulas(system).map(({ value }) => value);
  const { study, position } = studyOfRow(
    await bindSegments(file, { data, reforms: system && [system], formulas }),
    row,
  );
  const { baseline: modeled, hasStages, warnings: ofStages } = economyAtStarts(study);
  const { baseline, chooser, maxHours: longest } = movingWorker(study, modeled, options.worker);
  const reformed = system && budgetUnder(baseline, system);
  const warnings = [
    ...ofStages,
    ...taxWarnings(baseline, study.tax),
    ...(system ? unestimatedReformWarnings(study, system) : []),
  ];
  const worker = choosers(baseline)[chooser];
  const request = { chooser, wage, hull, smoothing, maxHours: maxHours ?? longest };
  const before = lineOf(baseline, position, request);
  const after = reformed && lineOf(reformed, position, request);

  const origin = hasStages ? "imputed by the wage equation" : "predicted by the wage equation at its start values";
  const notes = baseline.workers.flatMap((other) => {
    if (other !== worker)
      return [`"${other.name}" stays at the observed ${Number(other.hours[position].toPrecision(6))} hours.`];
    return wage === undefined && worker.wageErrors?.[position] ? [`The wage of "${worker.name}" is ${origin}.`] : [];
  });
  if (study.segment) notes.push(`The household is in the segment "${study.segment.name}".`);
  if (study.name === "static") notes.push(`In a simulation "${worker.name}" does not move along this line.`);
  if (baseline.workCosts) notes.push("Consumption, net wages and marginal rates are after work costs.");
  if ([baseline, reformed].some((own) => own && own.tax.prices !== 1)) notes.push("Money is in the survey's prices.");
  return {
    row,
    ...(study.segment && { segment: study.segment.name }),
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

import type { Table } from "apache-arrow";
import type { Formula } from "../formula/scope.js";
import { requireAboveZero } from "../input/above-zero.js";
import type { AnySpec } from "../models/registry.js";
import { incentivesOf, type SystemIncentives } from "../simulation/incentives.js";
import { populationOf } from "../simulation/population/population.js";
import { observedBudget } from "../specs/budgets.js";
import { studyWarnings, unestimatedReformWarnings } from "../specs/input-checks.js";
import { openStudies } from "../specs/segment-studies.js";
import { labelBySegment, mapSegments } from "../specs/segments.js";
import { loadSpecFile } from "../specs/spec-file.js";
import type { SampleCounts } from "../survey/sample.js";
import { loadReform, type TaxSource } from "../tax/tax-file.js";
import { NO_TAX, scenarioFormulas, warningsOf } from "../tax/tax-system.js";

export interface IncentivesOptions {
  /** A tax file, or its content, under which the rates are also given. */
  readonly reform?: TaxSource;
  /** The rise in earnings behind marginal rates, in money. The default is 1% of mean earnings, to one digit. */
  readonly step?: number;
  /** Groupings besides deciles, segments and workers: `tails`, `wage-quintile`, or a formula. */
  readonly by?: readonly string[];
  /** A formula by which incomes are divided for deciles. The default is the spec's. */
  readonly equivalenceScale?: Formula;
  /** A survey file or an Arrow table, in place of the spec's `data.file`. */
  readonly data?: string | Table;
}

/** The rates under the spec's tax system, with those under any reform beside them. */
export interface Incentives extends SystemIncentives {
  readonly step: number;
  readonly reform?: SystemIncentives;
  readonly sample: SampleCounts & { readonly notes: readonly string[] };
  readonly warnings: readonly string[];
}

/** Marginal and participation tax rates at the survey's own jobs. It needs no estimate. */
export async function incentives(spec: string | AnySpec, options: IncentivesOptions = {}): Promise<Incentives> {
  const { data, step, by = [], equivalenceScale } = options;
  requireAboveZero({ step });
  const file = loadSpecFile(spec);
  const [{ tax }] = file.specs;
  const reforms = options.reform === undefined ? [] : [loadReform(options.reform, tax)];
  const formulas = [...by, equivalenceScale ?? 1, ...reforms.flatMap(scenarioFormulas).map(({ value }) => value)];
  const { studies, counts, warnings } = await openStudies(file, { data, reforms, formulas });
  const segments = mapSegments(studies, (study) => {
    const observed = observedBudget(study);
    const ofReforms = reforms.flatMap((reform) => unestimatedReformWarnings(study, reform));
    return {
      ...observed,
      name: study.segment?.name,
      warnings: [...observed.warnings, ...studyWarnings(study), ...ofReforms],
    };
  });
  const budgets = segments.map(({ budget }) => budget);
  const result = incentivesOf(populationOf(studies, { equivalenceScale }), budgets, { by, step, reform: reforms[0] });
  return {
    ...result.baseline,
    step: result.step,
    ...(result.reform && { reform: result.reform }),
    sample: { ...counts, notes: studies[0].survey.notes },
    warnings: [
      ...new Set([
        ...(tax === NO_TAX ? ['The spec has no "tax_system", so every rate under it is 0.'] : []),
        ...warnings,
        ...(studies.length > 1
          ? labelBySegment(new Map(segments.map((own) => [own.name ?? "", own.warnings])))
          : segments[0].warnings),
        ...[tax, ...reforms].flatMap(warningsOf),
        ...result.warnings,
      ]),
    ],
  };
}

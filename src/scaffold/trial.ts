// Estimates the versions of a draft, so that the one that is written is known to run.
import type { Table } from "apache-arrow";
import { columnOf, pickRows, tableOf } from "../formats/table.js";
import { InputError } from "../input/errors.js";
import type { Spec } from "../models/registry.js";
import { estimate } from "../study/estimate.js";
import type { TaxFile } from "../tax/tax-file.js";
import type { SpecBody } from "./models.js";
import type { Plan } from "./plan.js";
import type { DraftSurvey } from "./schema.js";

export interface SpecVersion {
  readonly plan: Plan;
  readonly body: SpecBody;
}

export interface Trial extends SpecVersion {
  /** Why the estimate is not sound; empty if it is. */
  readonly faults: readonly string[];
  readonly converged: boolean;
  /** What was wrong with the richest version, if this is a plainer one. */
  readonly richestFault?: string;
}

/** A larger survey is tried on evenly spaced rows. */
const MOST_TRIAL_ROWS = 20_000;

function thinned(table: Table): Table {
  if (table.numRows <= MOST_TRIAL_ROWS) return table;
  const rows = new Int32Array(MOST_TRIAL_ROWS).map((_, i) => Math.floor((i * table.numRows) / MOST_TRIAL_ROWS));
  const columns = table.schema.fields.map(({ name }) => pickRows(columnOf(table, name), rows));
  return tableOf(columns, rows.length);
}

async function attempt(version: SpecVersion, data: Table, { schema }: DraftSurvey, tax: TaxFile): Promise<Trial> {
  const { plan, body } = version;
  const spec = {
    model: plan.model,
    data: { schema: { variables: schema.variables }, where: plan.where, weight: plan.household.weight?.formula },
    starts: 1,
    ...body.value,
    ...(body.value.tax_system ? { tax_system: tax } : {}),
  };
  try {
    const { converged, diagnostics, parameters } = await estimate(JSON.parse(JSON.stringify(spec)) as Spec, { data });
    const isUnreliable =
      parameters.some(({ status }) => status === "on_ridge") || Number(diagnostics.model.negative_marginal_utility) > 0;
    const warnings = diagnostics.warnings.filter((warning) => /ridge|Marginal utility/.test(warning));
    return { ...version, converged, faults: !converged ? diagnostics.failures : isUnreliable ? warnings : [] };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...version, converged: false, faults: error.faults };
  }
}

/** The first version whose estimate is sound; or else the first that converges; or else the first. */
export async function firstTrustworthy(
  versions: Iterable<SpecVersion>,
  source: DraftSurvey,
  tax: TaxFile,
): Promise<Trial> {
  const data = thinned(source.survey.table);
  const trials: Trial[] = [];
  for (const version of versions) {
    const trial = await attempt(version, data, source, tax);
    if (trial.converged && trial.faults.length === 0) return { ...trial, richestFault: trials[0]?.faults[0] };
    trials.push(trial);
  }
  return trials.find(({ converged }) => converged) ?? trials[0];
}

// A sweep as plain data. Slurm's tasks open the same files under the same names, so even their messages are the same.

import type { Fit } from "../fits/fit.js";
import type { FittedStudy } from "../fits/reopen.js";
import { type Column, tableOf } from "../formats/table.js";
import { hashOf, type Identity } from "../parallel/checkpoint.js";
import { columnsOf, identityOf } from "../specs/serialized-study.js";
import type { TaxSystem } from "../tax/tax-system.js";
import type { SweepOptions } from "./sweep.js";

export interface SweepOrder {
  readonly fit: string | Fit;
  readonly options: SweepOptions;
  /** In place of a table in memory. */
  readonly table?: { readonly columns: readonly Column[]; readonly rows: number };
}

/** The options on which a point depends, apart from those that name files. */
function settingsOf({ parameter, values, method, wages, subsample, seed }: SweepOptions): SweepOptions {
  return { parameter, values, method, wages, subsample, seed };
}

export function sweepOrderOf(fit: string | Fit, options: SweepOptions): SweepOrder {
  const { data, reform, force } = options;
  const plain = { ...settingsOf(options), reform, force };
  if (typeof data !== "object") return { fit, options: { ...plain, data } };
  return { fit, options: plain, table: { columns: columnsOf(data), rows: data.numRows } };
}

export function sweepOptionsOf({ options, table }: SweepOrder): SweepOptions {
  return table ? { ...options, data: tableOf(table.columns, table.rows) } : options;
}

export function identityOfSweep({ fit, study }: FittedStudy, system: TaxSystem, options: SweepOptions): Identity {
  const { parameters, rules, balance, wageFactors = [], nonlaborIncome } = system;
  const entries = [parameters, rules, wageFactors].map((own) => [...own].map(([name, { value }]) => [name, value]));
  return {
    ...identityOf(study),
    "another fit": hashOf([fit.parameters.map(({ estimate }) => estimate), fit.stages]),
    "another reform": hashOf([entries, balance, nonlaborIncome?.value]),
    "a sweep with other values or options": hashOf(settingsOf(options)),
  };
}

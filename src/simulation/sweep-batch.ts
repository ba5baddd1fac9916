// A sweep's points as a batch, for checkpoints and Slurm. Tasks open the same files under the same names, so even their
// messages are the same.
import type { Fit } from "../fits/fit.js";
import { type Column, tableOf } from "../formats/table.js";
import { InputError } from "../input/errors.js";
import { openBatch, runBatch, runBatchLocally } from "../parallel/batch.js";
import type { BatchTask, UnitRunner } from "../parallel/batch-task.js";
import { hashOf, type Identity } from "../parallel/checkpoint.js";
import { columnsOf, identityOf } from "../specs/serialized-study.js";
import type { TaxSystem } from "../tax/tax-system.js";
import { openSimulator } from "./simulator.js";
import { type OpenSweep, openSweep, type SweepOptions, type SweepPoint, sweepPoint } from "./sweep.js";

interface SerializedSweep {
  readonly fit: string | Fit;
  readonly options: SweepOptions;
  /** In place of a table in memory. */
  readonly table?: { readonly columns: readonly Column[]; readonly rows: number };
}

/** The options on which a point depends, apart from those that name files. */
function settingsOf({ parameter, values, method, wages, subsample, seed, calibrate }: SweepOptions): SweepOptions {
  return { parameter, values, method, wages, subsample, seed, calibrate };
}

function serializeSweep(fit: string | Fit, options: SweepOptions): SerializedSweep {
  const { data, reform, baseline, force } = options;
  const plain = { ...settingsOf(options), reform, baseline, force };
  if (typeof data !== "object") return { fit, options: { ...plain, data } };
  return { fit, options: plain, table: { columns: columnsOf(data), rows: data.numRows } };
}

function contentOf({
  parameters,
  rules,
  balance,
  wageFactors = new Map(),
  nonlaborIncome,
  uprating,
}: TaxSystem): unknown {
  const entries = [parameters, rules, wageFactors].map((own) => [...own].map(([name, { value }]) => [name, value]));
  return [entries, balance, nonlaborIncome?.value, uprating];
}

function identityOfSweep({ baseline: { simulator }, system }: OpenSweep, options: SweepOptions): Identity {
  const { study, segments } = simulator.fitted;
  return {
    ...identityOf(study),
    "another fit": hashOf(
      segments.map(({ fit, study: own }) => [
        fit.parameters.map(({ estimate }) => estimate),
        fit.stages,
        identityOf(own),
      ]),
    ),
    "another reform": hashOf([system, simulator.baselineSystem].map(contentOf)),
    "a sweep with other values or options": hashOf(settingsOf(options)),
  };
}

export const task: BatchTask<SerializedSweep, SweepPoint> = {
  module: "simulation/sweep-batch.js",
  unit: "point",
  async open({ fit, options: plain, table }, { checkpoint, threads }): Promise<UnitRunner<SweepPoint>> {
    const options = { ...plain, threads, data: table ? tableOf(table.columns, table.rows) : plain.data };
    const simulator = await openSimulator(fit, [options.reform ?? []].flat(), options);
    const open = await openSweep(simulator, options);
    if (hashOf(identityOfSweep(open, options)) !== hashOf(checkpoint?.identity)) {
      throw new InputError(
        "The fit, tax file or survey has changed since this sweep was submitted. Put it back, or start afresh.",
      );
    }
    return { run: (n) => sweepPoint(open, n), close: () => simulator.session.close() };
  },
};

export function sweepPoints(fit: string | Fit, open: OpenSweep, options: SweepOptions): Promise<SweepPoint[]> {
  const batch = openBatch(options, () => identityOfSweep(open, options));
  const workload = { task: `Sweeping ${options.parameter}`, total: open.values.length };
  return batch.slurm
    ? runBatch(task, { ...workload, input: () => serializeSweep(fit, options) }, batch)
    : runBatchLocally(task, (n) => sweepPoint(open, n), workload, batch);
}

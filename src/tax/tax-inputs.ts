// What tax rules and calculators are told about households and their jobs.
import type { Scope } from "../formula/bind.js";
import type { Input, Node } from "../formula/graph.js";
import type { Frame } from "../kernel/frame.js";

/** A worker's hours and earnings vary by alternative, unless the worker is fixed. */
export interface WorkerInputs {
  readonly name: string;
  readonly fixed: boolean;
  readonly hours: Input;
  readonly earnings: Input;
}

/** What tax rules can see. */
export interface TaxInputs {
  readonly workers: readonly WorkerInputs[];
  readonly nonlaborIncome: Input;
  /** The spec's formula for it, which no scenario changes. */
  readonly surveyedIncome: Node;
  /** The survey's columns and the variables. */
  readonly scope: Scope;
}

/** The values of the inputs for a block of households, one row for each job. */
export interface TaxFrame extends Frame {
  readonly starts: Int32Array;
  /** How messages call the survey. */
  readonly survey: string;
  /** Each household's row in the survey, from 0. */
  readonly rows: Int32Array;
}

/** The inputs that are amounts of money. */
export function moneyInputs({ workers, nonlaborIncome }: TaxInputs): Input[] {
  return [nonlaborIncome, ...workers.map((worker) => worker.earnings)];
}

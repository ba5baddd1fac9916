import { builtFile } from "../kernel/machine.js";
import type { Checkpoint } from "./checkpoint.js";

/**
 * Work in numbered units, such as bootstrap replicates. A unit's result depends on the input and on its number alone,
 * so any thread or machine may compute it, in any order. Inputs and results are plain data.
 */
export interface Job<Input, Result> {
  /** The module that exports this as `job`, as a path below `dist/`. Other threads and machines import it. */
  readonly module: string;
  /** What a unit is called, in the singular: "replicate". */
  readonly unit: string;
  /** Runs once in each thread or Slurm task. */
  open(input: Input, workplace: Workplace): Promise<Runner<Result>>;
}

export interface Workplace {
  /** How many threads one unit may use. */
  readonly threads: number;
  /** Where a long unit may keep its own progress. */
  readonly checkpoint?: Checkpoint;
}

export interface Runner<Result> {
  run(unit: number): Result;
  close?(): void;
}

export async function jobIn(module: string): Promise<Job<unknown, unknown>> {
  return (await import(builtFile(module).href)).job;
}

export const unitsUpTo = (total: number): number[] => Array.from({ length: total }, (_, unit) => unit);

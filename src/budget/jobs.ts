/** Some jobs for each of a block of consecutive households: their alternatives, their choices, or points on their budget lines. */
export interface Jobs {
  /** The position in the sample of the block's first household. */
  readonly from: number;
  readonly households: number;
  /** The block's i-th household has the jobs starts[i] up to starts[i + 1]. */
  readonly starts: Int32Array;
  /** For each worker who chooses, the hours in each job. */
  readonly hours: readonly Float64Array[];
  /** For each worker who chooses, each job's own wage, in models where the wage is not the household's given one. */
  readonly wages?: readonly (Float64Array | undefined)[];
}

export function countJobs(jobs: Jobs): number {
  return jobs.starts[jobs.households];
}

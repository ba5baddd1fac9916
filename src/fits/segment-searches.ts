// The searches of a spec's segments as one batch, so that Slurm runs them side by side.
import type { Search } from "../estimation/search.js";
import { InputError, MemoryError } from "../input/errors.js";
import { type BatchContext, runBatch } from "../parallel/batch.js";
import type { BatchTask, UnitRunner } from "../parallel/batch-task.js";
import { type Checkpoint, hashOf } from "../parallel/checkpoint.js";
import { openProblem } from "../specs/problem.js";
import {
  identityOf,
  openSerializedStudies,
  type SerializedStudy,
  serializeStudies,
} from "../specs/serialized-study.js";
import type { Study } from "../specs/study.js";
import { searchFrom, task as startTask } from "./searches.js";

function searchSegment(study: Study, threads: number, checkpoint?: Checkpoint): Search {
  const { problem, options } = openProblem(study, threads);
  try {
    return searchFrom(0, study, problem, options, checkpoint);
  } finally {
    problem.likelihood.close();
  }
}

/** A segment with bad input gives null. The caller meets the same fault, and can say at which line of the spec. */
export const task: BatchTask<readonly SerializedStudy[], Search | null> = {
  module: "fits/segment-searches.js",
  unit: "segment",
  async open(serialized, { threads, checkpoint }): Promise<UnitRunner<Search | null>> {
    const studies = await openSerializedStudies(serialized);
    return {
      run(n: number): Search | null {
        try {
          return searchSegment(studies[n], threads, checkpoint?.nested({ "another segment": String(n) }));
        } catch (error) {
          if (error instanceof InputError && !(error instanceof MemoryError)) return null;
          throw error;
        }
      },
    };
  },
};

export interface SegmentWork {
  readonly study: Study;
  /** With the segment's own checkpoint. */
  readonly batch: BatchContext;
}

/** Leaves each search in its segment's checkpoint. A segment with several starts is left out: those are a batch already. */
export async function searchSegments(segments: readonly SegmentWork[], whole: BatchContext): Promise<void> {
  const missing = segments.filter(
    ({ study, batch }) =>
      study.name !== "static" &&
      (study.spec.value.starts ?? 1) === 1 &&
      !batch.checkpoint?.store(startTask.unit).has(0),
  );
  const studies = missing.map(({ study }) => study);
  if (studies.length === 0) return;
  const searches = await runBatch(
    task,
    { task: "Segments", total: studies.length, input: (destination) => serializeStudies(studies, destination) },
    { ...whole, checkpoint: whole.checkpoint?.nested({ "other segments": hashOf(studies.map(identityOf)) }) },
  );
  for (const [n, search] of searches.entries())
    if (search) missing[n].batch.checkpoint?.store(startTask.unit).put(0, search);
  whole.checkpoint?.saveAtEndOfStage();
}

// A linear logit spends most of its time on one thread, building its likelihood. So large segments of that kind are
// estimated at once: the largest on the calling thread, and the others on workers, which then join its search.
import type { Search } from "../estimation/search.js";
import { reportingTo } from "../input/progress.js";
import { sum } from "../numerics/statistics.js";
import { unitsThatFit } from "../parallel/available-memory.js";
import type { BatchContext } from "../parallel/batch.js";
import { collectGarbageIfGrown } from "../parallel/garbage.js";
import { type ChunkRunner, type ChunkTask, openSession } from "../parallel/session.js";
import { openProblem } from "../specs/problem.js";
import { openSerializedStudies, type SerializedStudy, serializeStudies } from "../specs/serialized-study.js";
import type { Study } from "../specs/study.js";
import { inputWarningsOf, iterationReporter } from "./estimate-study.js";
import type { Fit } from "./fit.js";
import { choosePeak } from "./peaks.js";
import { recordFit, sourcesOf } from "./record.js";
import { searchFrom, task as startTask } from "./searches.js";
import type { SegmentWork } from "./segment-searches.js";

/** The fit lacks what only the calling thread knows, which `withInputFindings` adds. */
interface LinearEstimate {
  readonly fit: Fit;
  readonly search: Search;
}

/** Undefined if it fails. The segment is then estimated in its turn, and its fault is placed at the spec's own line. */
function estimateLinear(study: Study, threads: number, batch: BatchContext = {}): LinearEstimate | undefined {
  const { checkpoint, onProgress } = batch;
  collectGarbageIfGrown();
  try {
    const { problem, options: settings } = reportingTo(onProgress, () => openProblem(study, threads));
    try {
      const options = { ...settings, onStep: iterationReporter(onProgress) };
      const search = searchFrom(0, study, problem, options, checkpoint);
      const choice = choosePeak(problem, [search], options, study.spec);
      return { fit: recordFit(study, problem, choice, options, []), search };
    } finally {
      problem.likelihood.close();
    }
  } catch {
    return undefined;
  }
}

export const task: ChunkTask<readonly SerializedStudy[], undefined, LinearEstimate | undefined> = {
  module: "fits/concurrent-segments.js",
  async open(serialized): Promise<ChunkRunner<undefined, LinearEstimate | undefined>> {
    const studies = await openSerializedStudies(serialized);
    return (n) => estimateLinear(studies[n], 1);
  },
};

/** The numbers that a segment's likelihood stores, or 0 if it is to be estimated in its turn. */
function sizeOf({ study, batch }: SegmentWork): number {
  const { starts = 1, optimizer = "newton", data } = study.spec.value;
  const isPlain = starts === 1 && optimizer === "newton" && !data?.replicate_weights && !study.tax.calculator;
  const isResumed = batch.checkpoint?.store(startTask.unit).has(0);
  return isPlain && !isResumed ? study.sample.households * (study.model.linearSize?.() ?? 0) : 0;
}

/** Smaller segments, taken together, are done before a worker has opened them. */
const SIZE_FOR_A_WORKER = 1_000_000;

/** The fits of those segments that gain by it. Each has the bits that `estimateStudy` gives. */
export async function estimateConcurrently(
  segments: readonly SegmentWork[],
  threads: number,
  leastSize = SIZE_FOR_A_WORKER,
): Promise<Map<Study, Fit>> {
  const fits = new Map<Study, Fit>();
  const [largest, ...others] = segments
    .map((own) => ({ ...own, size: sizeOf(own) }))
    .filter(({ size }) => size > 0)
    .sort((a, b) => b.size - a.size);
  if (!largest || sum(others.map(({ size }) => size)) < leastSize) return fits;
  const atOnce = Math.min(threads, others.length + 1, unitsThatFit(8 * largest.size));
  if (atOnce < 2) return fits;

  function take({ study, batch }: SegmentWork, estimate: LinearEstimate | undefined): void {
    if (!estimate) return;
    fits.set(study, estimate.fit);
    batch.checkpoint?.store(startTask.unit).put(0, estimate.search);
    batch.checkpoint?.saveAtEndOfStage();
  }
  const studies = others.map(({ study }) => study);
  const session = openSession(task, {
    local: (n) => estimateLinear(studies[n], threads, others[n].batch),
    input: () => serializeStudies(studies, "threads"),
    threads: atOnce,
    longChunks: true,
    sharesWorkers: true,
  });
  try {
    const ofOthers = session.run(undefined, others.length, (estimate, n) => take(others[n], estimate));
    const own = estimateLinear(largest.study, threads, largest.batch);
    await ofOthers;
    take(largest, own);
    return fits;
  } finally {
    session.close();
  }
}

/** A fit of `estimateConcurrently`, with the survey's notes and the warnings that name lines of the spec. */
export function withInputFindings(study: Study, fit: Fit): Fit {
  const warnings = [...inputWarningsOf(study), ...fit.diagnostics.warnings];
  return { ...fit, ...sourcesOf(study), diagnostics: { ...fit.diagnostics, warnings } };
}

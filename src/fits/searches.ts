// The searches of an estimation: one, or one for each of the spec's starts.

import type { Problem } from "../estimation/problem.js";
import { relabeled, type Search, type SearchOptions, startOf } from "../estimation/search.js";
import { searchFromSubsample } from "../estimation/subsample-search.js";
import { type BatchContext, runBatch } from "../parallel/batch.js";
import { type BatchTask, type UnitRunner, unitsUpTo } from "../parallel/batch-task.js";
import type { Checkpoint } from "../parallel/checkpoint.js";
import { defaultThreads } from "../parallel/threads.js";
import { openProblem } from "../specs/problem.js";
import { openSerializedStudy, type SerializedStudy, serializeStudy } from "../specs/serialized-study.js";
import { type Study, seedOf } from "../specs/study.js";
import { cachedLikelihood } from "./cached-likelihood.js";

/** The problem, with its evaluations kept in the checkpoint under a name. */
export function resumable<Own extends Problem>(problem: Own, name: string, checkpoint: Checkpoint | undefined): Own {
  return checkpoint
    ? { ...problem, likelihood: cachedLikelihood(problem.likelihood, checkpoint.store(name)) }
    : problem;
}

export function searchFrom(
  n: number,
  study: Study,
  whole: Problem,
  options: SearchOptions,
  checkpoint?: Checkpoint,
): Search {
  const problem = resumable(whole, `search-${n}`, checkpoint);
  const found = relabeled(problem, searchFromSubsample(problem, startOf(problem, seedOf(study), n), options));
  checkpoint?.store(task.unit).put(n, found);
  checkpoint?.discard(`search-${n}`);
  return found;
}

export const task: BatchTask<SerializedStudy, Search> = {
  module: "fits/searches.js",
  unit: "start",
  async open(serialized, { threads, checkpoint }): Promise<UnitRunner<Search>> {
    const study = await openSerializedStudy(serialized);
    const { problem, options } = openProblem(study, threads);
    return { run: (n) => searchFrom(n, study, problem, options, checkpoint), close: () => problem.likelihood.close() };
  },
};

/** A search takes about this many evaluations of the likelihood. */
const EVALUATIONS = 100;
/** Starts run side by side if that repays opening the study again. A long search shares out each evaluation instead. */
const SIDE_BY_SIDE = { totalSecondsAbove: 3, secondsEachBelow: 20 };

function secondsForSearch({ likelihood, parameters }: Problem): number {
  const began = performance.now();
  likelihood.evaluate(parameters.map(({ start }) => start));
  return (EVALUATIONS * (performance.now() - began)) / 1000;
}

export async function searchesOf(
  study: Study,
  problem: Problem,
  options: SearchOptions,
  batch: BatchContext,
): Promise<Search[]> {
  const isEstimated = problem.parameters.some(({ fixed }) => !fixed);
  const total = study.spec.value.starts ?? (isEstimated ? problem.defaultStarts : undefined) ?? 1;
  const seconds = total > 1 && (batch.threads ?? defaultThreads()) > 1 ? secondsForSearch(problem) : 0;
  const isSideBySide = total * seconds > SIDE_BY_SIDE.totalSecondsAbove && seconds < SIDE_BY_SIDE.secondsEachBelow;
  if (batch.slurm ? (study.spec.value.starts ?? 1) > 1 : isSideBySide) {
    const input = (destination: "threads" | "slurm"): SerializedStudy => serializeStudy(study, destination);
    return runBatch(task, { task: "Starts", total, seconds, bytes: process.memoryUsage.rss(), input }, batch);
  }
  const finished = batch.checkpoint?.store<Search>(task.unit);
  return unitsUpTo(total).map((n) => finished?.get(n) ?? searchFrom(n, study, problem, options, batch.checkpoint));
}

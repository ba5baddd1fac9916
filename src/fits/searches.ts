// The searches of an estimation, one for each start.

import type { EstimationOptions } from "../estimation/maximum-likelihood.js";
import type { Problem } from "../estimation/problem.js";
import { relabeled, type Search, type SearchOptions, startOf } from "../estimation/search.js";
import { searchFromSubsample } from "../estimation/subsample-search.js";
import type { ModelProblem } from "../models/model.js";
import { type BatchContext, runBatch } from "../parallel/batch.js";
import { type BatchTask, type UnitRunner, unitsUpTo } from "../parallel/batch-task.js";
import type { Checkpoint } from "../parallel/checkpoint.js";
import { defaultThreads } from "../parallel/threads.js";
import { openProblem } from "../specs/problem.js";
import { openSerializedStudy, type SerializedStudy, serializeStudy } from "../specs/serialized-study.js";
import { type Study, seedOf } from "../specs/study.js";
import { cachedLikelihood } from "./cached-likelihood.js";
import { choosePeak, type PeakChoice, satiatedIn } from "./peaks.js";

/** The problem, with its evaluations kept in the checkpoint under a name. */
function resumable<Own extends Problem>(problem: Own, name: string, checkpoint: Checkpoint | undefined): Own {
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
  // A slow random start is most often on a path without a maximum. Those that the spec did not ask for give up early.
  const { starts, max_iterations: limit } = study.spec.value;
  const isCut = n > 0 && options.optimizer !== "lbfgs" && (starts ?? limit) === undefined;
  const maxIterations = isCut
    ? (problem.randomStart ? 2 : 1) * (100 + 5 * problem.parameters.length)
    : options.maxIterations;
  const found = relabeled(
    problem,
    searchFromSubsample(problem, startOf(problem, seedOf(study), n), { ...options, maxIterations }),
  );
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

async function searchesOf(
  study: Study,
  problem: Problem,
  total: number,
  options: SearchOptions,
  batch: BatchContext,
): Promise<Search[]> {
  const seconds = total > 1 && (batch.threads ?? defaultThreads()) > 1 ? secondsForSearch(problem) : 0;
  const isSideBySide = total * seconds > SIDE_BY_SIDE.totalSecondsAbove && seconds < SIDE_BY_SIDE.secondsEachBelow;
  if (batch.slurm ? (study.spec.value.starts ?? 1) > 1 : isSideBySide) {
    const input = (destination: "threads" | "slurm"): SerializedStudy => serializeStudy(study, destination);
    return runBatch(task, { task: "Starts", total, seconds, bytes: process.memoryUsage.rss(), input }, batch);
  }
  const finished = batch.checkpoint?.store<Search>(task.unit);
  return unitsUpTo(total).map((n) => finished?.get(n) ?? searchFrom(n, study, problem, options, batch.checkpoint));
}

const STARTS_ON_RETRY = 5;

/** A fit that is too large for several starts gets them all the same if most households prefer less income at its peak. */
export async function findPeak(
  study: Study,
  problem: ModelProblem,
  options: EstimationOptions,
  batch: BatchContext,
): Promise<PeakChoice> {
  async function bestOfStarts(total: number): Promise<PeakChoice> {
    const searches = await searchesOf(study, problem, total, options, batch);
    return choosePeak(resumable(problem, "verdict", batch.checkpoint), searches, options, study.spec);
  }
  const { starts } = study.spec.value;
  const byDefault = problem.parameters.some(({ fixed }) => !fixed) ? problem.defaultStarts : undefined;
  const choice = await bestOfStarts(starts ?? byDefault ?? 1);
  const mayRetry = starts === undefined && byDefault === 1 && choice.found.verdict === "converged";
  const isSatiated = mayRetry && (satiatedIn(problem.diagnose?.(choice.found, options.errors)) ?? 0) > 0.5;
  return isSatiated ? bestOfStarts(STARTS_ON_RETRY) : choice;
}

// One chunk of a pass: every query on each of its blocks. Any thread may run it, and gets the same bits.
import type { Fit } from "../../fits/fit.js";
import type { ParameterDraw } from "../../fits/parameter-draws.js";
import type { BehaviorSettings, Resolution } from "../../models/behavior.js";
import { memoize } from "../../numerics/memoize.js";
import type { ChunkRunner, ChunkTask } from "../../parallel/session.js";
import { openSerializedStudies, type SerializedStudy } from "../../specs/serialized-study.js";
import type { Study } from "../../specs/study.js";
import { type Histogram, type HistogramCells, newHistogram } from "../distribution/distribution.js";
import { MEASURES } from "../measures/registry.js";
import type { PopulationColumns } from "../population/population.js";
import type { HouseholdSet } from "../population/subsample.js";
import { type BlockRange, buildHouseholds, type Households, type SegmentModel, segmentModel } from "./blocks.js";
import type { Block, Query } from "./measure.js";
import { slopeSums } from "./slopes.js";
import { addSums } from "./sums.js";

/** What stays the same from pass to pass. */
export interface SimulationInput {
  /** By segment. */
  readonly fits: readonly Fit[];
  readonly columns: PopulationColumns;
  readonly settings: BehaviorSettings;
  readonly prices: number;
  /** The most jobs whose blocks one thread keeps between passes. */
  readonly keptJobs: number;
}

export interface Chunk extends BlockRange {
  readonly blockLength: number;
  /** For each household, roughly. */
  readonly jobsEach: number;
}

/** Other parameters than a segment's estimate. Without `stages`, the earlier stages are the fit's. */
export type SegmentDraw = Pick<ParameterDraw, "theta"> & Partial<ParameterDraw>;

export interface PassRequest {
  readonly households: HouseholdSet;
  readonly chunks: readonly Chunk[];
  readonly queries: readonly Query[];
  readonly resolution: Resolution;
  readonly calibrate: boolean;
  readonly draw?: readonly (SegmentDraw | undefined)[];
  /** Whether the set is small enough that keeping its blocks saves time. */
  readonly isWorthKeeping: boolean;
}

export interface ChunkAnswer {
  readonly sums: unknown;
  /** By direction of the chunk's segment; or why there are none. */
  readonly slopes: readonly unknown[] | string;
  readonly histograms: ReadonlyMap<string, HistogramCells>;
}

interface QueryRun {
  add(households: Households): void;
  answer(): ChunkAnswer;
}

function startQuery(
  model: SegmentModel,
  draw: ParameterDraw,
  own: Query,
  usual: { readonly resolution: Resolution; readonly calibrate: boolean; readonly prices: number },
): QueryRun {
  const measure = MEASURES[own.measure];
  const settings = {
    resolution: own.resolution ?? usual.resolution,
    calibrate: own.calibrate ?? usual.calibrate,
    prices: own.prices ?? usual.prices,
  };
  const histograms = new Map<string, Histogram>();
  const histogram = (name: string): Histogram =>
    histograms.get(name) ?? (histograms.set(name, newHistogram()).get(name) as Histogram);
  const compute = (block: Block): unknown => measure.compute(block, own.args, histogram);
  const slopes = own.slopes ? slopeSums(model, compute, measure.isLinear ?? false, settings) : undefined;
  let sums: unknown;
  return {
    add(households): void {
      if (own.slopes !== "only") sums = addSums(sums, compute(households.at(draw, settings)));
      slopes?.add(households);
    },
    answer: () => ({
      sums,
      slopes: slopes?.result() ?? [],
      histograms: new Map([...histograms].map(([name, filled]) => [name, filled.cells()])),
    }),
  };
}

export function simulationRunner(
  studies: readonly Study[],
  { fits, columns, settings, prices, keptJobs }: SimulationInput,
): ChunkRunner<PassRequest, ChunkAnswer[]> {
  const models = studies.map((study, s) => segmentModel(study, fits[s]));
  const kept = new Map<string, Households>();
  let jobsLeft = keptJobs;
  const drawsOf = memoize(({ draw }: PassRequest) =>
    models.map(({ estimate }, s) => (draw?.[s] ? { stages: estimate.stages, ...draw[s] } : estimate)),
  );

  function householdsIn({ households: set, isWorthKeeping }: PassRequest, range: Chunk): Households {
    const key = `${set.id} ${range.from}`;
    const found = kept.get(key);
    if (found) return found;
    const built = buildHouseholds(models[range.segment], columns, settings, set, range);
    const jobs = (range.to - range.from) * range.jobsEach;
    if (isWorthKeeping && jobs <= jobsLeft) {
      jobsLeft -= jobs;
      kept.set(key, built);
    }
    return built;
  }

  return (number, request) => {
    const chunk = request.chunks[number];
    const usual = { resolution: request.resolution, calibrate: request.calibrate, prices };
    const draw = drawsOf(request)[chunk.segment];
    const runs = request.queries.map((own) => startQuery(models[chunk.segment], draw, own, usual));
    for (let from = chunk.from; from < chunk.to; from += chunk.blockLength) {
      const households = householdsIn(request, { ...chunk, from, to: Math.min(chunk.to, from + chunk.blockLength) });
      for (const run of runs) run.add(households);
    }
    return runs.map((run) => run.answer());
  };
}

export const task: ChunkTask<
  SimulationInput & { readonly studies: readonly SerializedStudy[] },
  PassRequest,
  ChunkAnswer[]
> = {
  module: "simulation/pass/chunk-task.js",
  open: async ({ studies, ...input }) => simulationRunner(await openSerializedStudies(studies), input),
};

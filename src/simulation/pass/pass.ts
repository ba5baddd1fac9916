// One pass over households: the chunks' sums, added in the chunks' order.
import type { ProgressListener } from "../../input/progress.js";
import type { Resolution } from "../../models/behavior.js";
import type { Session } from "../../parallel/session.js";
import { type Distribution, type Histogram, newHistogram } from "../distribution/distribution.js";
import type { HouseholdSet } from "../population/subsample.js";
import type { Chunk, ChunkAnswer, PassRequest, SegmentDraw } from "./chunk-task.js";
import type { Query } from "./measure.js";
import { addSums } from "./sums.js";

export interface PassRunner {
  readonly session: Session<PassRequest, ChunkAnswer[]>;
  /** The households of a pass, unless its view names others. */
  readonly simulated: HouseholdSet;
  /** By segment: how many jobs the model sums over for one household. */
  readonly jobsEach: readonly Readonly<Record<Resolution, number>>[];
  readonly keptJobs: number;
  readonly calibrate: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: ProgressListener;
}

/** By default a pass is over the simulated households, at the estimate and in fine resolution. */
export interface View {
  readonly households?: HouseholdSet;
  readonly resolution?: Resolution;
  /** By segment. */
  readonly draw?: readonly (SegmentDraw | undefined)[];
  /** The label of its progress. Without one, none is shown. */
  readonly task?: string;
}

export interface Slopes<Sums> {
  /** The derivatives along each direction of the estimates' errors, of one segment after another. */
  readonly byDirection: readonly Sums[];
  /** Why some are missing. */
  readonly fault?: string;
}

export interface Answer<Sums> {
  readonly sums: Sums;
  readonly bySegment: readonly Sums[];
  readonly slopes: Slopes<Sums>;
  /** Of the histograms with these names, taken together. */
  distribution(...names: readonly string[]): Distribution;
}

export type Answers<Queries> = {
  readonly [Key in keyof Queries]: NonNullable<Queries[Key]> extends Query<infer Sums>
    ? Answer<Sums> | Extract<Queries[Key], undefined>
    : never;
};

/** A block's arrays should stay in the processor's cache, and yet be long enough to hide the cost of building it. */
const BLOCK = { jobs: 32_768, leastHouseholds: 64, mostHouseholds: 8192, mostJobs: 262_144 };
/** A pass has about this many chunks, unless they would then hold more blocks than this. */
const CHUNK = { count: 24, mostBlocks: 12 };

/** They depend on the households alone, and not on the number of threads. */
function chunksOf({ starts }: HouseholdSet, jobs: PassRunner["jobsEach"]): Chunk[] {
  const segments = jobs.map(({ fine }, segment) => {
    const least = Math.max(1, Math.min(BLOCK.leastHouseholds, Math.floor(BLOCK.mostJobs / fine)));
    const blockLength = Math.min(BLOCK.mostHouseholds, Math.max(least, Math.floor(BLOCK.jobs / fine)));
    return { segment, from: starts[segment], to: starts[segment + 1], blockLength, jobsEach: fine };
  });
  const blocks = segments.reduce((total, { from, to, blockLength }) => total + (to - from) / blockLength, 0);
  const blocksEach = Math.min(CHUNK.mostBlocks, Math.max(1, Math.floor(blocks / CHUNK.count)));
  return segments.flatMap((own) => {
    const length = blocksEach * own.blockLength;
    return Array.from({ length: Math.ceil((own.to - own.from) / length) }, (_, n) => {
      const from = own.from + n * length;
      return { ...own, from, to: Math.min(own.to, from + length) };
    });
  });
}

export function jobsIn({ starts }: HouseholdSet, jobs: PassRunner["jobsEach"], resolution: Resolution): number {
  return jobs.reduce((total, own, s) => total + own[resolution] * (starts[s + 1] - starts[s]), 0);
}

interface Collector {
  take(answer: ChunkAnswer, segment: number): void;
  answer(): Answer<unknown>;
}

function newCollector(segments: number): Collector {
  const bySegment: unknown[] = new Array(segments).fill(undefined);
  const slopesBySegment: unknown[][] = bySegment.map(() => []);
  const histograms = new Map<string, Histogram>();
  let fault: string | undefined;
  return {
    take({ sums, slopes, histograms: own }, segment): void {
      bySegment[segment] = addSums(bySegment[segment], sums);
      if (typeof slopes === "string") fault ??= slopes;
      else slopesBySegment[segment] = addSums(slopesBySegment[segment], [...slopes]);
      for (const [name, cells] of own) {
        if (!histograms.has(name)) histograms.set(name, newHistogram());
        histograms.get(name)?.merge(cells);
      }
    },
    answer: () => ({
      sums: bySegment.reduce((total, own) => addSums(total, own), undefined),
      bySegment,
      slopes: { byDirection: slopesBySegment.flat(), fault },
      distribution(...names): Distribution {
        const found = names.flatMap((name) => histograms.get(name) ?? []);
        if (found.length === 1) return found[0].distribution();
        const joined = newHistogram();
        for (const own of found) joined.merge(own.cells());
        return joined.distribution();
      },
    }),
  };
}

/** Answers several groups of queries in one pass, so that they share each block's taxes and choices. */
export async function runPasses<Queries extends Readonly<Record<string, Query | undefined>>>(
  { session, simulated, jobsEach, keptJobs, calibrate, signal, onProgress }: PassRunner,
  groups: readonly Queries[],
  { households = simulated, resolution = "fine", draw, task }: View = {},
): Promise<Answers<Queries>[]> {
  const asked = groups.map((group) => Object.entries(group).filter((entry): entry is [string, Query] => !!entry[1]));
  const queries = asked.flat().map(([, own]) => own);
  const collectors = new Map(queries.map((own) => [own, newCollector(jobsEach.length)]));
  const chunks = chunksOf(households, jobsEach);
  const isWorthKeeping = jobsIn(households, jobsEach, "fine") <= 2 * keptJobs;
  const distinct = [...collectors.keys()];
  const take = (answers: ChunkAnswer[], chunk: number): void => {
    for (const [q, own] of distinct.entries()) collectors.get(own)?.take(answers[q], chunks[chunk].segment);
    if (task) onProgress?.({ task, done: chunk + 1, total: chunks.length });
  };
  await session.run(
    { households, chunks, queries: distinct, resolution, calibrate, draw, isWorthKeeping },
    chunks.length,
    take,
    signal,
  );
  return asked.map(
    (entries) =>
      Object.fromEntries(entries.map(([key, own]) => [key, collectors.get(own)?.answer()])) as Answers<Queries>,
  );
}

export async function runPass<Queries extends Readonly<Record<string, Query | undefined>>>(
  runner: PassRunner,
  queries: Queries,
  view?: View,
): Promise<Answers<Queries>> {
  return (await runPasses(runner, [queries], view))[0];
}

/** Several answers' slopes as those of one object, which `join` builds from a reader of the direction's derivatives. */
export function joinSlopes<Sums>(
  parts: readonly Slopes<unknown>[],
  join: (along: <Part>(slopes: Slopes<Part>) => Part) => Sums,
): Slopes<Sums> {
  const fault = parts.find((own) => own.fault !== undefined)?.fault;
  if (fault !== undefined) return { byDirection: [], fault };
  return { byDirection: (parts[0]?.byDirection ?? []).map((_, d) => join((own) => own.byDirection[d])) };
}

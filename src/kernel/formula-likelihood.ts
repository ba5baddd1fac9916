import { scoresOf } from "../formula/derivative.js";
import {
  ALTERNATIVE,
  apply,
  constant,
  HOUSEHOLD,
  inOrder,
  input,
  type Level,
  merged,
  type Node,
  SCALAR,
  substitute,
} from "../formula/graph.js";
import { reportProgress } from "../input/progress.js";
import { sum } from "../numerics/statistics.js";
import { collectYoungGarbage } from "../parallel/garbage.js";
import { startThreads } from "../parallel/pool.js";
import type { SharedMemoryTask } from "../parallel/threads.js";
import { hessianAccumulator, hessianBytes, linearTerms } from "./exact-hessian.js";
import { type Frame, firstRow, withInputs } from "./frame.js";
import {
  chunkedLikelihood,
  DETAILS,
  type Likelihood,
  MOMENTS,
  SECOND_ORDER,
  type SharedBuffers,
} from "./likelihood.js";
import { requireLikelihoodMemory, threadsThatFit } from "./memory-checks.js";
import { momentsAccumulator, momentsBytes, momentsWidth, triangle } from "./moments.js";
import { compile, type Program } from "./program.js";
import { type ColumnStore, fullestShard, pointAtBlock, type StoredBlock, storeColumns } from "./store.js";
import { growMemory, instantiateKernel } from "./wasm.js";
import { alignUp, openWorkspace, type Workspace, workspaceBytes } from "./workspace.js";

/**
 * What the formula is:
 * - `density`: a household's log-likelihood itself.
 * - `choice`: an alternative's utility. Each household's first row is the chosen one.
 * - `integral`: the same, but the other rows are quadrature nodes, and they alone make the denominator.
 */
export type FormulaKind = "density" | "choice" | "integral";

export interface FormulaSetup {
  readonly kind: FormulaKind;
  readonly formula: Node;
  /** In the order of θ. What depends only on fixed parameters is computed once. */
  readonly parameters: readonly { readonly node: Node; readonly fixed?: number }[];
  /** All the households, in order, in frames of any size. */
  readonly frames: Iterable<Frame>;
  /** The rows of all the frames, if their households differ in size. */
  readonly rows?: number;
  readonly weights: Float64Array;
  readonly threads: number;
}

interface Compiled {
  readonly kind: FormulaKind;
  readonly program: Program;
  readonly store: ColumnStore;
  /** Chunk c has the blocks from chunkStarts[c] up to chunkStarts[c + 1]. */
  readonly chunkStarts: readonly number[];
}

const CHUNK_ROWS = 16_384;
/** A thread takes some 50 ms to start, which a smaller sample does not repay. */
const ROWS_FOR_THREADS = 200_000;

/** The largest subformulas that depend on the data but on no parameter. */
export function dataColumns(roots: readonly Node[]): Node[] {
  const isData = (node: Node): boolean => !node.parametric && node.level !== SCALAR;
  return inOrder(roots, isData).filter(isData);
}

/**
 * The setup's frames, unless the first shows that they will not fit: there must be memory for `levels` to be stored, and
 * for each household's value and scores.
 */
export function* framesThatFit(
  setup: FormulaSetup,
  households: number,
  levels: readonly Level[],
  onFit?: (rows: number, storedBytes: number) => void,
): Generator<Frame> {
  let isFirst = true;
  let done = 0;
  for (const frame of setup.frames) {
    if (isFirst) {
      const rows = setup.rows ?? (households * firstRow(frame, frame.households)) / frame.households;
      const stored = sum(levels.map((level) => (level === ALTERNATIVE ? rows : households)));
      requireLikelihoodMemory({ households, rows, bytes: 8 * (stored + households * (setup.parameters.length + 1)) });
      onFit?.(rows, 8 * stored);
    }
    isFirst = false;
    yield frame;
    done += frame.households;
    if (done < households) collectYoungGarbage();
    reportProgress({ task: "Building the likelihood", done, total: households });
  }
}

function chunkStartsOf(blocks: readonly StoredBlock[]): number[] {
  const starts = [0];
  let rows = 0;
  blocks.forEach((block, i) => {
    rows += block.rows;
    if (rows < CHUNK_ROWS && i + 1 < blocks.length) return;
    starts.push(i + 1);
    rows = 0;
  });
  return starts;
}

/** A thread's workspace, and after it its memory for moments, for the Hessian, and for a block's sums and their slots. */
function threadBytes(program: Program, { size }: ColumnStore): number {
  return (
    workspaceBytes(program, size) +
    momentsBytes(program.results[1].length) +
    hessianBytes(program.results[2].length, size) +
    alignUp(12 * (1 + program.results[1].length))
  );
}

/** The likelihood of a model that is written as a formula: its value and exact scores, on the vector kernel. */
export function formulaLikelihood(setup: FormulaSetup): Likelihood {
  const { kind, parameters, weights } = setup;
  const fixed = new Map(parameters.flatMap(({ node, fixed }) => (fixed === undefined ? [] : [[node, fixed] as const])));
  const [formula] = merged(substitute([kind === "density" ? setup.formula : apply("spread", setup.formula)], fixed));
  const slopes = input("slopes", ALTERNATIVE, true);
  const nodes = parameters.map(({ node }) => node);
  const [root, ...derivatives] = merged([
    formula,
    ...scoresOf(formula, kind === "density" ? constant(1) : slopes, nodes),
    ...((kind !== "density" && fixed.size < nodes.length && linearTerms(formula, nodes)) || []),
  ]);
  const [scores, terms] = [derivatives.slice(0, nodes.length), derivatives.slice(nodes.length)];

  const weight = input("weight", HOUSEHOLD);
  const columns = [weight, ...dataColumns([root, ...scores])];
  const threadsFor = (rows: number, chunks: number): number =>
    rows < ROWS_FOR_THREADS ? 1 : Math.min(setup.threads, chunks);
  let expected = 0;
  const frames = framesThatFit(
    setup,
    weights.length,
    columns.map(({ level }) => level),
    (rows, storedBytes) => {
      expected = storedBytes;
      startThreads(threadsFor(rows, Math.floor(rows / CHUNK_ROWS)) - 1);
    },
  );
  function* weighted(): Generator<Frame> {
    let before = 0;
    for (const frame of frames) {
      yield withInputs(frame, [[weight, weights.subarray(before, before + frame.households)]]);
      before += frame.households;
    }
  }
  const program = compile(
    [[root], scores, terms],
    [...columns, slopes, input("values", HOUSEHOLD), input("sums", HOUSEHOLD), ...nodes],
  );
  const store = storeColumns(columns, weighted(), { expectedBytes: () => expected });

  const rows = store.blocks.reduce((total, block) => total + block.rows, 0);
  const chunkStarts = chunkStartsOf(store.blocks);
  const chunks = chunkStarts.length - 1;
  const threads = threadsThatFit(
    threadsFor(rows, chunks),
    threadBytes(program, store),
    fullestShard(store),
    store.size.rows,
  );
  for (const { memory, end } of store.shards) growMemory(memory, end + threads * threadBytes(program, store));
  const data: Compiled = { kind, program, store, chunkStarts };
  return chunkedLikelihood({
    task,
    data,
    households: weights.length,
    parameters: nodes.length,
    chunks,
    threads,
    takesMoments: true,
    takesSecondOrder: terms.length > 0,
  });
}

export const task: SharedMemoryTask<{ buffers: SharedBuffers; data: Compiled }> = {
  module: "kernel/formula-likelihood.js",
  setUp({ buffers, data: { kind, program, store, chunkStarts } }, thread: number): (chunk: number) => void {
    const offset = thread * threadBytes(program, store);
    const spaces = store.shards.map(({ memory, end }) =>
      openWorkspace(instantiateKernel(memory), memory, end + offset, program, store.size),
    );
    const [weight, slopes, values, sums, firstParameter] = [0, ...[0, 1, 2, 3].map((i) => store.levels.length + i)];
    const [[root], scores, terms] = program.results;
    const results = [kind === "density" ? root : values, ...scores];
    const accumulators = store.shards.map(({ end }, shard) =>
      momentsAccumulator(spaces[shard], end + offset + workspaceBytes(program, store.size), weight, scores),
    );
    const width = momentsWidth(scores.length);
    const afterMoments = offset + workspaceBytes(program, store.size) + momentsBytes(scores.length);
    const hessianAdders = store.shards.map(({ end }, shard) =>
      hessianAccumulator(spaces[shard], end + afterMoments, store.size, { weight, slopes, terms }),
    );
    const atTotals = afterMoments + hessianBytes(terms.length, store.size);
    for (const [shard, { end }] of store.shards.entries()) {
      spaces[shard].words.set(results, (end + atTotals + 8 * results.length) >> 2);
    }
    const wantsMoments = (): boolean => buffers.request[0] === MOMENTS || buffers.request[0] === SECOND_ORDER;

    function runBlock(space: Workspace, block: StoredBlock, chunk: number): void {
      const { kernel, addressOf } = space;
      const { households, address: starts } = block;
      pointAtBlock(space, store, block);
      space.run(0, households, starts);
      if (kind !== "density") {
        kernel.logit(
          households,
          starts,
          addressOf(root),
          Number(kind === "choice"),
          addressOf(values),
          addressOf(slopes),
          addressOf(sums),
        );
      }
      space.run(1, households, starts);
      if (wantsMoments()) accumulators[block.shard].add(block.first, households);
      if (buffers.request[0] === SECOND_ORDER) {
        space.run(2, households, starts);
        hessianAdders[block.shard](households, starts, buffers.hessians.subarray(chunk * triangle(terms.length)));
      }
      const totals = store.shards[block.shard].end + atTotals;
      kernel.weightedSums(
        space.table,
        totals + 8 * results.length,
        results.length,
        addressOf(weight),
        households,
        totals,
      );
      for (let k = 0; k < results.length; k++)
        buffers.sums[chunk * results.length + k] += space.doubles[(totals >> 3) + k];
      if (buffers.request[0] !== DETAILS) return;
      for (let k = 0; k < results.length; k++) {
        const address = addressOf(results[k]);
        buffers.details.set(
          space.doubles.subarray(address >> 3, (address >> 3) + households),
          k * buffers.households + block.first,
        );
      }
    }

    return (chunk: number): void => {
      for (const space of spaces)
        for (const [k, value] of buffers.theta.entries()) space.setScalar(firstParameter + k, value);
      for (let i = chunkStarts[chunk]; i < chunkStarts[chunk + 1]; i++) {
        const block = store.blocks[i];
        // The moments are carried from shard to shard, so that their last bits do not depend on the shards' size.
        const previous = store.blocks[i - 1]?.shard ?? block.shard;
        if (i > chunkStarts[chunk] && previous !== block.shard)
          accumulators[previous].moveTo(accumulators[block.shard].sums);
        const next = store.blocks[i + 1];
        if (next?.shard === block.shard) spaces[block.shard].kernel.readAhead(next.address, next.bytes);
        runBlock(spaces[block.shard], block, chunk);
      }
      if (!wantsMoments()) return;
      for (const accumulator of accumulators) accumulator.moveTo(buffers.moments.subarray(chunk * width));
    };
  },
};

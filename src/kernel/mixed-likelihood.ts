// The logit with random coefficients:  L = (1/R) Σᵣ Πₜ P(the person's t-th choice | draw r).
import { ALTERNATIVE, apply, HOUSEHOLD, input, merged, type Node, substitute } from "../formula/graph.js";
import { firstDraw, normalHaltonDraws } from "../numerics/halton.js";
import type { SharedMemoryTask } from "../parallel/threads.js";
import { Size } from "./contract.js";
import { type BatchProgram, batchSize, compileBatch, runDrawBatch } from "./draw-batches.js";
import { vectorFunction } from "./evaluate.js";
import { dataColumns, type FormulaSetup, framesThatFit } from "./formula-likelihood.js";
import { type Frame, firstRow } from "./frame.js";
import { addContribution, chunkedLikelihood, type Likelihood, type SharedBuffers } from "./likelihood.js";
import { threadsThatFit } from "./memory-checks.js";
import { type ColumnStore, fullestShard, pointAtBlock, type StoredBlock, storeColumns } from "./store.js";
import { growMemory, instantiateKernel } from "./wasm.js";
import { alignUp, type BlockSize, openWorkspace, type Workspace, workspaceBytes } from "./workspace.js";

/** The frames' households are choices, and `weights` has one entry for each person. */
export interface MixedLogitSetup extends FormulaSetup {
  readonly kind: "choice" | "integral";
  /** The formula's standard normal inputs. They must be `parametric`, so that they are not taken for data. */
  readonly shocks: readonly Node[];
  readonly draws: number;
  readonly seed: number;
  /** For each person, the number that decides which draws they get. */
  readonly keys: Int32Array;
  /** Person i makes the choices from panel[i] up to panel[i + 1], all in one frame. Without it, one each. */
  readonly panel?: Int32Array;
}

interface Compiled {
  readonly batch: BatchProgram;
  readonly store: ColumnStore;
  readonly size: BlockSize;
  readonly draws: number;
  readonly dimensions: number;
  /** In each shard, the draws lie at `end`, one dimension after another, and then come the workspaces. */
  readonly dimensionBytes: number;
  readonly keys: Int32Array;
  readonly weights: Float64Array;
  /** Chunk c has the people from chunkStarts[c] up to chunkStarts[c + 1]. */
  readonly chunkStarts: readonly number[];
}

/** Rows times draws: in one chunk, and in a sample for which threads pay. */
const CHUNK = 65_536;
const WORK_FOR_THREADS = 400_000;

/** Stores the columns row by row, with people as the households. A first column is 1 where a choice begins. */
function storeByPerson(setup: MixedLogitSetup, columns: readonly Node[]): { store: ColumnStore; sizes: number[] } {
  const { panel, weights } = setup;
  const compute = vectorFunction(columns.map((column) => apply("spread", column)));
  const stored = Array.from({ length: columns.length + 1 }, () => input("column", ALTERNATIVE));
  const frames = framesThatFit(
    setup,
    panel?.at(-1) ?? weights.length,
    stored.map(({ level }) => level),
  );
  const sizes: number[] = [];
  function* people(): Generator<Frame> {
    let choices = 0;
    for (const frame of frames) {
      const choiceStarts = new Float64Array(firstRow(frame, frame.households));
      const starts = [0];
      for (let i = 0; i < frame.households; i++) {
        choiceStarts[firstRow(frame, i)] = 1;
        if (panel && ++choices < panel[sizes.length + 1]) continue;
        sizes.push(firstRow(frame, i + 1) - starts[starts.length - 1]);
        starts.push(firstRow(frame, i + 1));
      }
      const values = new Map([choiceStarts, ...compute(frame)].map((column, k) => [stored[k], column]));
      yield { households: starts.length - 1, starts: Int32Array.from(starts), values };
    }
  }
  return { store: storeColumns(stored, people()), sizes };
}

export function mixedLikelihood(setup: MixedLogitSetup): Likelihood {
  const { parameters, draws, keys, weights } = setup;
  const fixed = new Map(parameters.flatMap(({ node, fixed }) => (fixed === undefined ? [] : [[node, fixed] as const])));
  const [original] = merged(substitute([setup.formula], fixed));
  const data = dataColumns([original]);
  const columns = data.map(() => input("column", HOUSEHOLD));
  const shocks = setup.shocks.map(() => input("shock", ALTERNATIVE, true));
  const placeholders = [...columns, ...shocks];
  const [moved] = substitute([original], new Map([...data, ...setup.shocks].map((node, k) => [node, placeholders[k]])));
  const nodes = parameters.map(({ node }) => node);
  const batch = compileBatch(moved, { columns, shocks, parameters: nodes }, setup.kind === "choice");
  const { program } = batch;

  const { store, sizes } = storeByPerson(setup, data);
  const size = { households: 0, rows: 0 };
  const chunkStarts = [0];
  let [work, unchunked] = [0, 0];
  sizes.forEach((rows, person) => {
    size.households = Math.max(size.households, rows);
    size.rows = Math.max(size.rows, batchSize(batch, rows, draws).length);
    work += rows * draws;
    unchunked += rows * draws;
    if (unchunked < CHUNK && person + 1 < sizes.length) return;
    chunkStarts.push(person + 1);
    unchunked = 0;
  });
  const chunks = chunkStarts.length - 1;

  const normals = normalHaltonDraws(shocks.length, draws, setup.seed);
  const dimensionBytes = alignUp(normals[0].byteLength + 8 * Size.lanes);
  const wanted = work < WORK_FOR_THREADS ? 1 : Math.min(setup.threads, chunks);
  const taken = fullestShard(store) + normals.length * dimensionBytes;
  const threads = threadsThatFit(wanted, workspaceBytes(program, size), taken, size.households);
  for (const { memory, end } of store.shards) {
    growMemory(memory, end + normals.length * dimensionBytes + threads * workspaceBytes(program, size));
    for (const [k, values] of normals.entries()) new Float64Array(memory.buffer, end + k * dimensionBytes).set(values);
  }
  const compiled: Compiled = {
    dimensions: normals.length,
    ...{ batch, store, size, draws, dimensionBytes, keys, weights, chunkStarts },
  };
  return chunkedLikelihood({
    task,
    data: compiled,
    households: sizes.length,
    parameters: nodes.length,
    chunks,
    threads,
  });
}

export const task: SharedMemoryTask<{ buffers: SharedBuffers; data: Compiled }> = {
  module: "kernel/mixed-likelihood.js",
  setUp({ buffers, data }, thread: number): (chunk: number) => void {
    const { batch, store, size, draws, dimensions, dimensionBytes, chunkStarts } = data;
    const { program, firstShock, firstParameter } = batch;
    const offset = dimensions * dimensionBytes + thread * workspaceBytes(program, size);
    const spaces = store.shards.map(({ memory, end }) =>
      openWorkspace(instantiateKernel(memory), memory, end + offset, program, size),
    );
    const scores = program.results[program.results.length - 1];
    const terms = new Float64Array(scores.length + 1);

    /** Fills `terms`. The person's scores are the batches', weighted by their parts of Σ Lᵣ. */
    function runPerson(space: Workspace, rows: number, source: number): void {
      const step = batchSize(batch, rows, draws).draws;
      let logTotal = -Infinity;
      terms.fill(0);
      for (let done = 0; done < draws; done += step) {
        const logSum = runDrawBatch(
          batch,
          space,
          rows,
          Math.min(step, draws - done),
          source + 8 * done,
          dimensionBytes,
        );
        if (logSum === -Infinity) continue;
        const part = 1 / (1 + Math.exp(logTotal - logSum));
        logTotal = Math.max(logTotal, logSum) - Math.log(Math.max(part, 1 - part));
        for (let k = 0; k < scores.length; k++) {
          let score = 0;
          for (let j = space.addressOf(scores[k]) >> 3, end = j + rows; j < end; j++) score += space.doubles[j];
          terms[k + 1] += part * (score - terms[k + 1]);
        }
      }
      terms[0] = logTotal - Math.log(draws);
    }

    const blockOf = store.blocks.flatMap((block) => new Array<StoredBlock>(block.households).fill(block));
    return (chunk: number): void => {
      for (const space of spaces)
        for (const [k, value] of buffers.theta.entries()) space.setScalar(firstParameter + k, value);
      for (let person = chunkStarts[chunk]; person < chunkStarts[chunk + 1]; person++) {
        const block = blockOf[person];
        const space = spaces[block.shard];
        const at = (block.address >> 2) + person - block.first;
        pointAtBlock(space, store, block);
        for (let slot = 0; slot < firstShock; slot++) space.point(slot, space.addressOf(slot) + 8 * space.words[at]);
        const source = store.shards[block.shard].end + 8 * firstDraw(data.keys[person], draws);
        runPerson(space, space.words[at + 1] - space.words[at], source);
        addContribution(buffers, chunk, person, data.weights[person], terms);
      }
    };
  },
};

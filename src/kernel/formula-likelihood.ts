import { scoresOf } from "../formula/derivative.js";
import {
  ALTERNATIVE,
  apply,
  constant,
  HOUSEHOLD,
  inOrder,
  input,
  merged,
  type Node,
  SCALAR,
  substitute,
} from "../formula/graph.js";
import { type Frame, withInputs } from "./frame.js";
import { chunkedLikelihood, type Ledger, type Likelihood } from "./likelihood.js";
import { machineOn, reserve } from "./machine.js";
import { compile, type Program } from "./program.js";
import { type Block, pointAtBlock, type Store, storeColumns } from "./store.js";
import type { Task } from "./threads.js";
import { openWorkspace, type Workspace, workspaceBytes } from "./workspace.js";

/**
 * What the formula is:
 * - `density`: a household's log-likelihood itself.
 * - `choice`: an alternative's utility. Each household's first row is the chosen one.
 * - `integral`: the same, but the other rows are quadrature nodes, and they alone make the denominator.
 */
export type FormulaKind = "density" | "choice" | "integral";

export interface FormulaJob {
  readonly kind: FormulaKind;
  readonly formula: Node;
  /** In the order of θ. What depends only on fixed parameters is computed once. */
  readonly parameters: readonly { readonly node: Node; readonly fixed?: number }[];
  /** All the households, in order, in frames of any size. */
  readonly frames: Iterable<Frame>;
  readonly weights: Float64Array;
  readonly threads: number;
}

interface Compiled {
  readonly kind: FormulaKind;
  readonly program: Program;
  readonly store: Store;
  /** Chunk c has the blocks from chunkStarts[c] up to chunkStarts[c + 1]. */
  readonly chunkStarts: readonly number[];
}

const CHUNK_ROWS = 16_384;
/** A thread takes some 50 ms to start, which a smaller job does not repay. */
const ROWS_FOR_THREADS = 200_000;

/** The largest subformulas that depend on the data but on no parameter. */
export function dataColumns(roots: readonly Node[]): Node[] {
  const isData = (node: Node): boolean => !node.parametric && node.level !== SCALAR;
  return inOrder(roots, isData).filter(isData);
}

function chunkStartsOf(blocks: readonly Block[]): number[] {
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

/** The likelihood of a model that is written as a formula: its value and exact scores, on the vector machine. */
export function formulaLikelihood({ kind, parameters, weights, ...job }: FormulaJob): Likelihood {
  const fixed = new Map(parameters.flatMap(({ node, fixed }) => (fixed === undefined ? [] : [[node, fixed] as const])));
  const [formula] = merged(substitute([kind === "density" ? job.formula : apply("spread", job.formula)], fixed));
  const slopes = input("slopes", ALTERNATIVE, true);
  const nodes = parameters.map(({ node }) => node);
  const [root, ...scores] = merged([formula, ...scoresOf(formula, kind === "density" ? constant(1) : slopes, nodes)]);

  const weight = input("weight", HOUSEHOLD);
  function* weighted(): Generator<Frame> {
    let before = 0;
    for (const frame of job.frames) {
      yield withInputs(frame, [[weight, weights.subarray(before, before + frame.households)]]);
      before += frame.households;
    }
  }
  const columns = [weight, ...dataColumns([root, ...scores])];
  const store = storeColumns(columns, weighted());
  const program = compile([[root], scores], [...columns, slopes, input("values", HOUSEHOLD), ...nodes]);

  const rows = store.blocks.reduce((total, block) => total + block.rows, 0);
  const chunkStarts = chunkStartsOf(store.blocks);
  const chunks = chunkStarts.length - 1;
  const threads = rows < ROWS_FOR_THREADS ? 1 : Math.min(job.threads, chunks);
  for (const { memory, end } of store.shards) reserve(memory, end + threads * workspaceBytes(program, store.size));
  const data: Compiled = { kind, program, store, chunkStarts };
  return chunkedLikelihood({ task, data, households: weights.length, parameters: nodes.length, chunks, threads });
}

export const task: Task<{ ledger: Ledger; data: Compiled }> = {
  module: "kernel/formula-likelihood.js",
  setUp({ ledger, data: { kind, program, store, chunkStarts } }, thread: number): (chunk: number) => void {
    const bytes = workspaceBytes(program, store.size);
    const spaces = store.shards.map(({ memory, end }) =>
      openWorkspace(machineOn(memory), memory, end + thread * bytes, program, store.size),
    );
    const [weight, slopes, values, firstParameter] = [0, ...[0, 1, 2].map((i) => store.levels.length + i)];
    const [[root], scores] = program.results;
    const results = [kind === "density" ? root : values, ...scores];

    function runBlock(space: Workspace, block: Block, chunk: number): void {
      const { machine, addressOf } = space;
      const { households, address: starts } = block;
      pointAtBlock(space, store, block);
      space.run(0, households, starts);
      if (kind !== "density") {
        machine.logit(
          households,
          starts,
          addressOf(root),
          Number(kind === "choice"),
          addressOf(values),
          addressOf(slopes),
        );
      }
      space.run(1, households, starts);
      for (let k = 0; k < results.length; k++) {
        const address = addressOf(results[k]);
        ledger.sums[chunk * results.length + k] += machine.sumOfProducts(addressOf(weight), address, households);
        if (!ledger.wantsDetails[0]) continue;
        ledger.details.set(
          space.doubles.subarray(address >> 3, (address >> 3) + households),
          k * ledger.households + block.first,
        );
      }
    }

    return (chunk: number): void => {
      for (const space of spaces)
        for (const [k, value] of ledger.theta.entries()) space.setScalar(firstParameter + k, value);
      for (let i = chunkStarts[chunk]; i < chunkStarts[chunk + 1]; i++) {
        runBlock(spaces[store.blocks[i].shard], store.blocks[i], chunk);
      }
    };
  },
};

// What does not depend on a parameter is computed once, and laid out block by block where the kernel reads it.
import { ALTERNATIVE, type Input, type Level, type Node } from "../formula/graph.js";
import { prefault } from "../parallel/pool.js";
import { Address } from "./contract.js";
import { reusingVectorFunction } from "./evaluate.js";
import { BLOCK_ROWS, blocksOf, type Frame, firstRow, frameColumn, largestBlock, writeStarts } from "./frame.js";
import { growMemory, MEMORY_BYTES, type Memory, newKernelMemory } from "./wasm.js";
import { alignUp, type BlockSize, type Workspace } from "./workspace.js";

/** At `address` lie the block's row numbers, and then each column's values. */
export interface StoredBlock {
  readonly shard: number;
  readonly address: number;
  readonly bytes: number;
  readonly first: number;
  readonly households: number;
  readonly rows: number;
}

export interface ColumnStore {
  /** One memory holds at most 2 GB, so a large sample has several. Each is free from `end` on. */
  readonly shards: readonly { readonly memory: Memory; readonly end: number }[];
  readonly blocks: readonly StoredBlock[];
  readonly levels: readonly Level[];
  readonly size: BlockSize;
}

/** The other half of a memory is for the threads' workspaces. */
const SHARD_BYTES = MEMORY_BYTES / 2;

export const roundUpToEven = (length: number): number => length + (length & 1);
const startsBytes = (block: BlockSize): number => alignUp(4 * (block.households + 1));
const columnBytes = (block: BlockSize, level: Level): number =>
  8 * roundUpToEven(level === ALTERNATIVE ? block.rows : block.households);

/**
 * Evaluates the columns on each frame in turn, so that only one frame's inputs are in memory at a time.
 * `expectedBytes` is asked for the size of the whole, once a frame has been seen.
 */
export function storeColumns(
  columns: readonly Node[],
  frames: Iterable<Frame>,
  { shardBytes = SHARD_BYTES, expectedBytes = (): number => 0 } = {},
): ColumnStore {
  const computed: Node[] = columns.filter((column) => column.op !== "input");
  const compute = reusingVectorFunction(computed);
  const levels = columns.map((column) => column.level);
  const shards: { memory: Memory; end: number }[] = [];
  const blocks: StoredBlock[] = [];
  let rows = BLOCK_ROWS;
  let before = 0;
  for (const frame of frames) {
    const results = compute(frame);
    const values = columns.map((column) => results[computed.indexOf(column)] ?? frameColumn(frame, column as Input));
    rows = Math.max(rows, largestBlock(frame));
    for (const [from, to] of blocksOf(frame)) {
      if ((shards.at(-1)?.end ?? Infinity) > shardBytes) {
        const [memory, left] = [newKernelMemory(), expectedBytes() - shards.length * shardBytes];
        if (left > 0) {
          const bytes = Math.min(left, shardBytes);
          growMemory(memory, bytes);
          prefault({
            words: new Int32Array(memory.buffer, 0, Math.floor(bytes / 4)),
            module: "kernel/formula-likelihood.js",
          });
        }
        shards.push({ memory, end: Address.free });
      }
      const shard = shards[shards.length - 1];
      const [fromRow, toRow] = [firstRow(frame, from), firstRow(frame, to)];
      const size = { households: to - from, rows: toRow - fromRow };
      const bytes = alignUp(levels.reduce<number>((sum, level) => sum + columnBytes(size, level), startsBytes(size)));
      const block = { shard: shards.length - 1, address: shard.end, bytes, first: before + from, ...size };
      blocks.push(block);
      let address = block.address + startsBytes(block);
      shard.end += bytes;
      growMemory(shard.memory, shard.end);
      writeStarts(frame, from, to, new Int32Array(shard.memory.buffer), block.address);
      const doubles = new Float64Array(shard.memory.buffer);
      levels.forEach((level, i) => {
        doubles.set(
          level === ALTERNATIVE ? values[i].subarray(fromRow, toRow) : values[i].subarray(from, to),
          address >> 3,
        );
        address += columnBytes(block, level);
      });
    }
    before += frame.households;
  }
  return { shards, blocks, levels, size: { households: BLOCK_ROWS, rows } };
}

export function fullestShard({ shards }: ColumnStore): number {
  return Math.max(...shards.map(({ end }) => end));
}

/** Points the workspace's first slots at a block's columns. */
export function pointAtBlock(space: Workspace, { levels }: ColumnStore, block: StoredBlock): void {
  let address = block.address + startsBytes(block);
  for (let slot = 0; slot < levels.length; slot++) {
    space.point(slot, address);
    address += columnBytes(block, levels[slot]);
  }
}

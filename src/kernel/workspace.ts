import { HOUSEHOLD, type Level, SCALAR } from "../formula/graph.js";
import { Size } from "./contract.js";
import type { Program } from "./program.js";
import type { Kernel, Memory } from "./wasm.js";

/** The most that one block holds. */
export interface BlockSize {
  readonly households: number;
  readonly rows: number;
}

/** One thread's copy of a program in a memory, with a vector for each slot. */
export interface Workspace {
  readonly kernel: Kernel;
  readonly doubles: Float64Array;
  readonly words: Int32Array;
  /** The address of the table of slots. */
  readonly table: number;
  addressOf(slot: number): number;
  /** Makes a slot stand for values that already lie in memory. */
  point(slot: number, address: number): void;
  setScalar(slot: number, value: number): void;
  /** `starts` is the address of the block's row numbers. */
  run(stage: number, households: number, starts: number): void;
}

const CACHE_LINE = 64;

export function alignUp(bytes: number): number {
  return Math.ceil(bytes / CACHE_LINE) * CACHE_LINE;
}

/** A vector's bytes, with space for the lanes past its end. */
function bytesOf(level: Level, size: BlockSize): number {
  return alignUp(8 * ((level === SCALAR ? 0 : level === HOUSEHOLD ? size.households : size.rows) + Size.lanes));
}

/** The address of each slot from the workspace's start, and then its end. Vectors come first, on whole cache lines. */
function layOut(program: Program, size: BlockSize): { slots: number[]; table: number; code: number; end: number } {
  const slots: number[] = [];
  let next = 0;
  for (const scalars of [false, true]) {
    program.levels.forEach((level, slot) => {
      if ((level === SCALAR) !== scalars) return;
      slots[slot] = next;
      next += bytesOf(level, size);
    });
  }
  const code = next + 8 * slots.length;
  return { slots, table: next, code, end: alignUp(code + program.code.byteLength) };
}

export function workspaceBytes(program: Program, size: BlockSize): number {
  return layOut(program, size).end;
}

/** Writes the program at `address`, where `workspaceBytes` must be free. */
export function openWorkspace(
  kernel: Kernel,
  memory: Memory,
  address: number,
  program: Program,
  size: BlockSize,
): Workspace {
  const layout = layOut(program, size);
  const [table, code] = [address + layout.table, address + layout.code];
  const doubles = new Float64Array(memory.buffer);
  const words = new Int32Array(memory.buffer);
  const addressOf = (slot: number): number => words[(table >> 2) + 2 * slot];
  const point = (slot: number, to: number): void => {
    words[(table >> 2) + 2 * slot] = to;
  };
  const setScalar = (slot: number, value: number): void => {
    const index = addressOf(slot) >> 3;
    for (let lane = 0; lane < Size.lanes; lane++) doubles[index + lane] = value;
  };

  words.set(program.code, code >> 2);
  program.levels.forEach((level, slot) => {
    point(slot, address + layout.slots[slot]);
    words[(table >> 2) + 2 * slot + 1] = level === SCALAR ? 0 : -1;
  });
  for (const [slot, value] of program.constants) setScalar(slot, value);
  const run = (stage: number, households: number, starts: number): void =>
    kernel.run(code + 4 * program.stages[stage], code + 4 * program.stages[stage + 1], table, households, starts);
  return { kernel, doubles, words, table, addressOf, point, setScalar, run };
}

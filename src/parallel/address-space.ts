// Clusters often limit a process's virtual memory (ulimit -v). WebAssembly and threads reserve far more of it than
// they use, and V8 aborts the process when it runs out, so under such a limit both are rationed.
import { readFileSync } from "node:fs";
import { MemoryError } from "../input/errors.js";

/** A number from one of Linux's files about this process. Other systems do not enforce the limit. */
function processFigure(file: string, pattern: RegExp): number | undefined {
  try {
    const found = readFileSync(`/proc/self/${file}`, "latin1").match(pattern);
    return found ? Number(found[1]) : undefined;
  } catch {
    return undefined;
  }
}

/** In bytes. Infinite if there is no limit. */
export const ADDRESS_SPACE_LIMIT: number = processFigure("limits", /^Max address space +(\d+)/m) ?? Infinity;

/** Without this flag of Node's (20.15 and later), each WebAssembly memory reserves 10 GB as a guard region. */
export const NO_GUARD_REGION_FLAG = "--disable-wasm-trap-handler";

/** The most that one WebAssembly memory may grow to. All of it is reserved from the start. */
export const WASM_MEMORY_LIMIT: number = 2 ** 20 * Math.max(64, Math.floor(ADDRESS_SPACE_LIMIT / 2 ** 26));

/** Left free for the JavaScript heap and for Node's own allocations. */
const HEADROOM_BYTES = 2 ** 28;
/** What Node and the calling thread's libraries reserve. */
const BASE_BYTES = 2e9;
/** A worker's code, heap and stack, and two WebAssembly memories. */
const WORKER_BYTES = 2 ** 28 + 2 * WASM_MEMORY_LIMIT;

export function freeAddressSpace(): number {
  if (ADDRESS_SPACE_LIMIT === Infinity) return Infinity;
  return ADDRESS_SPACE_LIMIT - 1024 * (processFigure("status", /^VmSize:\s+(\d+)/m) ?? 0) - HEADROOM_BYTES;
}

/** The most workers that the pool may have, given that it has `running`. They leave half of the limit to the data. */
export function workersThatFit(running: number): number {
  if (ADDRESS_SPACE_LIMIT === Infinity) return Infinity;
  const inAll = (ADDRESS_SPACE_LIMIT - BASE_BYTES) / 2 / WORKER_BYTES;
  return Math.floor(Math.min(inAll, running + freeAddressSpace() / 2 / WORKER_BYTES));
}

export function hasGuardRegions(): boolean {
  return ![...process.execArgv, process.env.NODE_OPTIONS ?? ""].some((flags) => flags.includes(NO_GUARD_REGION_FLAG));
}

/** Says that memory ran out, and what to do about it. */
export function outOfMemory(): MemoryError {
  const useLess = "use fewer threads or households";
  if (ADDRESS_SPACE_LIMIT === Infinity) return new MemoryError(`Out of memory. Ask for more, or ${useLess}.`);
  const limit = `Virtual memory is limited to ${(ADDRESS_SPACE_LIMIT / 1e9).toFixed(1)} GB (ulimit -v ${Math.round(ADDRESS_SPACE_LIMIT / 1024)})`;
  if (!hasGuardRegions())
    return new MemoryError(`${limit}, which is too little for this. Raise the limit, or ${useLess}.`);
  const version = process.allowedNodeEnvironmentFlags.has(NO_GUARD_REGION_FLAG) ? "" : " 20.15 or later";
  return new MemoryError(
    `${limit}, and WebAssembly reserves 10 GB at a time. Start Node${version} with ${NO_GUARD_REGION_FLAG} (or put that in NODE_OPTIONS), or raise the limit.`,
  );
}

/** Whether the error is V8's or Node's way of saying that memory could not be had. */
export function isAllocationFailure(error: unknown): boolean {
  return error instanceof Error && /allocation failed|could not allocate|Out of memory|ENOMEM/i.test(error.message);
}

/** Throws the error again, or in its place one that says what to do about a lack of memory. */
export function explainIfOutOfMemory(error: unknown): never {
  throw isAllocationFailure(error) ? outOfMemory() : error;
}

import { readFileSync } from "node:fs";
import erfcx from "@stdlib/math-base-special-erfcx";
import { builtFile } from "../input/built-file.js";
import {
  ADDRESS_SPACE_LIMIT,
  explainIfOutOfMemory,
  freeAddressSpace,
  outOfMemory,
  WASM_MEMORY_LIMIT,
} from "../parallel/address-space.js";
import { collectGarbage } from "../parallel/garbage.js";
import { Address, Size } from "./contract.js";

/** The little of WebAssembly's interface that is used; Node's own types leave it out. */
export interface Memory {
  readonly buffer: SharedArrayBuffer;
  grow(pages: number): number;
}
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Memory: new (limits: { initial: number; maximum: number; shared: true }) => Memory;
  Instance: new (module: object, imports: { env: { memory: Memory } }) => { exports: Kernel };
};

/** The functions of `assembly/index.ts`. All addresses are in bytes. */
export interface Kernel {
  run(code: number, end: number, slots: number, households: number, starts: number): void;
  readAhead(from: number, bytes: number): void;
  sumOfProducts(a: number, b: number, n: number): number;
  weightedSums(slots: number, list: number, count: number, weights: number, n: number, out: number): void;
  crossProducts(columns: number, count: number, weights: number, n: number, scratch: number, sums: number): void;
  logit(
    households: number,
    starts: number,
    utility: number,
    chosenInDenominator: number,
    values: number,
    slopes: number,
    scratch: number,
  ): void;
  logitCurvature(
    households: number,
    starts: number,
    slopes: number,
    weights: number,
    columns: number,
    count: number,
    scratch: number,
    vectorBytes: number,
    sums: number,
  ): void;
  tile(rows: number, draws: number, source: number, out: number): void;
  mixedLogit(
    rows: number,
    draws: number,
    choiceStarts: number,
    utility: number,
    chosenInDenominator: number,
    products: number,
    slopes: number,
  ): number;
  linearMixedLogit(
    rows: number,
    draws: number,
    choiceStarts: number,
    chosenInDenominator: number,
    terms: number,
    vectors: number,
    addresses: number,
    packed: number,
    products: number,
    odds: number,
  ): number;
}

const PAGE_BYTES = 65536;
/** Addresses stay below 2³¹, so that they are the same as signed and as unsigned words. */
export const MEMORY_BYTES: number = Math.min(2 ** 31 - PAGE_BYTES, WASM_MEMORY_LIMIT);

let compiled: object | undefined;

/** A machine for this thread, on a memory that threads may share. */
export function instantiateKernel(memory: Memory): Kernel {
  compiled ??= new WebAssembly.Module(readFileSync(builtFile("kernel/vector.wasm")));
  return new WebAssembly.Instance(compiled, { env: { memory } }).exports;
}

/** Interpolates (1 + 2x) erfcx(x) at the Chebyshev nodes of t = (x - c)/(x + c) (Shepherd and Laframboise's form). */
function erfcxSeries(): number[] {
  const n: number = Size.erfcxTerms;
  const cosine = (multiple: number): number => Math.cos((Math.PI * (multiple % (4 * n))) / (2 * n));
  const values = Array.from({ length: n }, (_, j) => {
    const x = (Size.erfcxCentre * (1 + cosine(2 * j + 1))) / (1 - cosine(2 * j + 1));
    return (1 + 2 * x) * erfcx(x);
  });
  const series = values.map(() => 0);
  // The powers of t in Chebyshev's polynomials, by Tₖ₊₁ = 2t Tₖ - Tₖ₋₁ from T₋₁ = t and T₀ = 1.
  let [before, polynomial] = [series.with(1, 1), series.with(0, 1)];
  for (let k = 0; k < n; k++) {
    const amount = values.reduce((sum, value, j) => sum + value * cosine(k * (2 * j + 1)), 0) * (k ? 2 / n : 1 / n);
    for (const [power, times] of polynomial.entries()) series[power] += amount * times;
    [before, polynomial] = [polynomial, before.map((times, power) => 2 * (polynomial[power - 1] ?? 0) - times)];
  }
  return series;
}

function allocateMemory(): Memory {
  // Memories that are no longer used keep their address space until they are collected.
  if (freeAddressSpace() < ADDRESS_SPACE_LIMIT / 2) collectGarbage();
  if (freeAddressSpace() < MEMORY_BYTES) throw outOfMemory();
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: MEMORY_BYTES / PAGE_BYTES, shared: true });
  } catch (error) {
    return explainIfOutOfMemory(error);
  }
}

/** A memory with the kernel's tables in place. All from `Address.free` on is the caller's. */
export function newKernelMemory(): Memory {
  const memory = allocateMemory();
  const doubles = new Float64Array(memory.buffer);
  const words = new Int32Array(memory.buffer);
  for (let i = 0; i < 256; i++) {
    doubles[Address.powersOfTwo / 8 + i] = 2 ** (i / 256);
    words[Address.powersOfTwo / 4 + 2 * i + 1] -= i << 12;
  }
  doubles.set(erfcxSeries(), Address.erfcxSeries / 8);
  return memory;
}

/** Grows the memory to hold `bytes`. Pages that are never touched cost nothing, so it grows generously. */
export function growMemory(memory: Memory, bytes: number): void {
  const held = memory.buffer.byteLength;
  if (bytes <= held) return;
  if (bytes > WASM_MEMORY_LIMIT) throw outOfMemory();
  const wanted = Math.max(bytes, Math.min(MEMORY_BYTES, 1.5 * held));
  memory.grow(Math.ceil((wanted - held) / PAGE_BYTES));
}

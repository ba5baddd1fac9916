import { freemem, totalmem } from "node:os";
import { freeAddressSpace } from "./address-space.js";

/** What this process may still take, within a container's or batch job's limit too. */
export function availableBytes(): number {
  const held = process.memoryUsage.rss();
  // macOS counts its file cache as used.
  const free = process.platform === "darwin" ? totalmem() - held : freemem();
  return Math.max(0, Math.min(free, freeAddressSpace(), (process.constrainedMemory() || Infinity) - held));
}

/** A thread's own code and heap. */
const THREAD_BYTES = 100 * 2 ** 20;

/** How many units of this size can be under way at once, within a container's or batch job's limit too. */
export function unitsThatFit(bytesEach: number): number {
  // On macOS, what is available is only an upper limit.
  const free = Math.min(availableBytes(), process.platform === "darwin" ? totalmem() / 2 : Infinity);
  return Math.max(1, Math.floor((0.7 * free) / (Math.max(0, bytesEach) + THREAD_BYTES)));
}

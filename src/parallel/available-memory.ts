import { freemem, totalmem } from "node:os";
import { freeAddressSpace } from "./address-space.js";
import { limitedGroups } from "./control-groups.js";

/** Slurm's sizes are in megabytes, unless they end in another unit. 0 stands for all of the node's memory. */
function slurmBytes(size = ""): number | undefined {
  const [, amount, unit] = /^(\d+)([KMGT]?)$/i.exec(size) ?? [];
  return amount === undefined ? undefined : Number(amount) * 1024 ** (1 + "KMGT".indexOf(unit.toUpperCase() || "M"));
}

/** What the job has on this node. Where Slurm only polls, no control group shows it. */
function slurmLimit({ env }: NodeJS.Process): number {
  const processors = Number(env.SLURM_CPUS_ON_NODE) || Number(env.SLURM_CPUS_PER_TASK) || 1;
  return (slurmBytes(env.SLURM_MEM_PER_NODE) ?? (slurmBytes(env.SLURM_MEM_PER_CPU) ?? 0) * processors) || Infinity;
}

export interface AvailableMemory {
  readonly bytes: number;
  readonly limitedBy: "slurm" | "group" | "address space" | "machine";
}

/** What this process may still take, within a container's or batch job's limit too. `root` is the file system's. */
export function availableMemory(root?: string): AvailableMemory {
  const held = process.memoryUsage.rss();
  const groups = [...limitedGroups(root), { limit: process.constrainedMemory() || Infinity, used: held }];
  const inGroups = Math.min(...groups.map(({ limit, used }) => limit - Math.max(used, held)));
  const limits: AvailableMemory[] = [
    // macOS counts its file cache as used.
    { limitedBy: "machine", bytes: process.platform === "darwin" ? totalmem() - held : freemem() },
    { limitedBy: "slurm", bytes: slurmLimit(process) - held },
    { limitedBy: process.env.SLURM_JOB_ID ? "slurm" : "group", bytes: inGroups },
    { limitedBy: "address space", bytes: freeAddressSpace() },
  ];
  const { bytes, limitedBy } = limits.reduce((least, next) => (next.bytes < least.bytes ? next : least));
  return { bytes: Math.max(0, bytes), limitedBy };
}

/** A thread's own code and heap. */
const THREAD_BYTES = 100 * 2 ** 20;

/** How many units of this size can be under way at once, within a container's or batch job's limit too. */
export function unitsThatFit(bytesEach: number): number {
  // On macOS, what is available is only an upper limit.
  const free = Math.min(availableMemory().bytes, process.platform === "darwin" ? totalmem() / 2 : Infinity);
  return Math.max(1, Math.floor((0.7 * free) / (Math.max(0, bytesEach) + THREAD_BYTES)));
}

// Refuses work that cannot fit in memory, before the system kills the process for trying.
import { MemoryError } from "../input/errors.js";
import { count } from "../input/phrases.js";
import { type AvailableMemory, availableMemory } from "./available-memory.js";
import { collectGarbage } from "./garbage.js";

export interface MemoryNeed {
  /** What needs it, as the subject of a sentence: "The likelihood of 300,000 households". */
  readonly work: string;
  /** Beyond what the process holds now. */
  readonly bytes: number;
  /** How many there are of what the need is proportional to, and what one is called. */
  readonly units: number;
  readonly unit: string;
  /** The start of a sentence: "Use fewer households (data.where)". */
  readonly remedy: string;
}

/** Less than this is not worth asking the system about. */
const MODEST_BYTES = 32 * 2 ** 20;

const WAYS_TO_MORE: Readonly<Record<AvailableMemory["limitedBy"], string>> = {
  slurm: "ask Slurm for more memory (--mem, or --slurm-memory for laborlab's own tasks)",
  group: "raise the memory limit of this container or control group",
  "address space": "raise the limit on virtual memory (ulimit -v)",
  machine: "use a machine with more free memory",
};

export const describeBytes = (bytes: number): string =>
  bytes < 1e9 ? `${Math.round(bytes / 1e6)} MB` : `${Number((bytes / 1e9).toPrecision(3)).toLocaleString("en-US")} GB`;

/** What is available, if that is less than `bytes` even after a collection. */
function shortage(bytes: number): AvailableMemory | undefined {
  if (bytes < MODEST_BYTES || bytes <= availableMemory().bytes) return undefined;
  collectGarbage();
  const available = availableMemory();
  return bytes > available.bytes ? available : undefined;
}

function roundedDown(amount: number): number {
  const step = 10 ** Math.max(0, Math.floor(Math.log10(amount)) - 1);
  return step * Math.floor(amount / step);
}

export function requireMemory({ work, bytes, units, unit, remedy }: MemoryNeed): void {
  const available = shortage(bytes);
  if (!available) return;
  const fitting = roundedDown((units * available.bytes) / bytes);
  const enough = fitting > 0 ? `: enough for about ${count(fitting, unit)}` : "";
  throw new MemoryError(
    `${work} needs ${describeBytes(bytes)} of memory, and ${describeBytes(available.bytes)} is available${enough}. ${remedy}, or ${WAYS_TO_MORE[available.limitedBy]}.`,
  );
}

/** For work whose size is not known ahead. Call it each time the work has grown by some megabytes. */
export function requireSpareMemory(soFar: string, remedy: string): void {
  const available = shortage(2 * MODEST_BYTES);
  if (available) throw new MemoryError(`${soFar}. ${remedy}, or ${WAYS_TO_MORE[available.limitedBy]}.`);
}

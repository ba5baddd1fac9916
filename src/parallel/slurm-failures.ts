// Why a Slurm task ended before its units were done, from its state and its log.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { displayPath } from "../input/files.js";
import { hasEnded, type TaskStatus, taskLogName } from "./slurm-commands.js";

export interface TaskFailure {
  readonly task: number;
  readonly cause: "cancelled" | "time" | "memory" | "other";
  /** What Slurm said and what to do, or the end of the log. */
  readonly explanation: string;
}

/** The limits, by the state that Slurm gives a task that reaches one and by what it writes in the log. */
const LIMITS = [
  { cause: "time", state: "TIMEOUT", message: /DUE TO TIME LIMIT/, remedy: "Raise --slurm-time or --slurm-tasks." },
  {
    cause: "memory",
    state: "OUT_OF_MEMORY",
    message: /oom[-_]kill|exceeded .*memory limit/i,
    remedy: "Raise --slurm-memory.",
  },
] as const;

/** Slurm adds "DUE TO" and a reason when it is not a person who cancels. */
const CANCELLED_BY_USER = /\*\*\* JOB .* CANCELLED AT \S+( DUE to SIGNAL \w+)? \*\*\*/;

/** `statuses` are all that were seen of the task's job, the latest last. */
export function taskFailure(task: number, statuses: readonly TaskStatus[], folder: string): TaskFailure {
  const log = join(folder, taskLogName(task));
  const lines = existsSync(log) ? readFileSync(log, "utf8").trim().split("\n") : undefined;
  const ended = statuses.filter(hasEnded);
  const own = ended.findLast(({ tasks }) => tasks?.includes(task)) ?? ended.findLast(({ tasks }) => !tasks);
  const state = own?.state;
  for (const limit of LIMITS) {
    const message = lines?.findLast((line) => limit.message.test(line)) ?? (state === limit.state && state);
    if (!message) continue;
    const explanation = `Task ${task} reached its ${limit.cause} limit. Slurm says: ${message}\n${limit.remedy}`;
    return { task, cause: limit.cause, explanation };
  }
  // A waiting task that is cancelled by itself leaves the queue without a record, whereas the others keep theirs.
  const hasVanished = !lines && ended.length > 0;
  const isCancelled = state
    ? state === "CANCELLED"
    : hasVanished || lines?.some((line) => CANCELLED_BY_USER.test(line));
  const explanation = [
    `Task ${task} ended${state ? ` as ${state}` : ""} before it was done.`,
    ...(lines
      ? [`${displayPath(log)} ends:`, ...lines.slice(-12).map((line) => `  ${line}`)]
      : ["It left no log. If the nodes cannot see the folder, name one that they share with --checkpoint."]),
  ].join("\n");
  return { task, cause: isCancelled ? "cancelled" : "other", explanation };
}

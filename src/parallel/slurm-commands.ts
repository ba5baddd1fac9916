// Calls of sbatch, squeue and sacct. Arguments are passed as they are, never through a shell.
import { execFile } from "node:child_process";
import { InputError } from "../input/errors.js";

export interface SlurmOptions {
  readonly partition?: string;
  readonly account?: string;
  /** Each task's time limit, as sbatch takes it: "30" minutes, "2:00:00", or "1-12" days and hours. */
  readonly time?: string;
  /** Each task's memory, as sbatch takes it: "8G". */
  readonly memory?: string;
  /** The most tasks in an array (default 50). The units are dealt out among them. */
  readonly tasks?: number;
}

/** A job array, as sbatch reports it. The cluster is named if it was chosen, as by SBATCH_CLUSTERS. */
export interface SlurmJob {
  readonly id: string;
  readonly cluster?: string;
}

/** The user's defaults that would make sbatch wait, change the array or its logs, or hide the job from squeue. */
const OVERRIDDEN_VARIABLES =
  /^(SQUEUE_|SACCT_|SBATCH_(WAIT|TEST_ONLY|ARRAY_INX|JOB_NAME|INPUT|OUTPUT|ERROR|OPEN_MODE)$)/;

interface CommandResult {
  readonly output: string;
  /** What the command said, if it failed. */
  readonly failure?: string;
}

function call(command: string, args: readonly string[], cwd?: string): Promise<CommandResult> {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OVERRIDDEN_VARIABLES.test(name)));
  return new Promise((resolve, reject) => {
    execFile(command, args, { env, cwd }, (error, output, stderr) => {
      if (error?.code !== "ENOENT") resolve({ output, failure: error ? stderr.trim() || error.message : undefined });
      else {
        reject(
          new InputError(
            `Slurm's ${command} is not on the PATH. Run this where you can submit jobs, such as a login node, or leave out --slurm.`,
          ),
        );
      }
    });
  });
}

const clusterArguments = (cluster?: string): string[] => (cluster ? ["-M", cluster] : []);

export const cancelCommand = ({ id, cluster }: SlurmJob): string =>
  ["scancel", ...clusterArguments(cluster), id].join(" ");

/** The file in the submission's folder that gets a task's output, and Slurm's own messages about it. */
export const taskLogName = (task: number | "%a"): string => `task-${task}.log`;

export interface Submission {
  readonly name: string;
  /** It holds the script, and gets the logs. */
  readonly folder: string;
  readonly script: string;
  readonly tasks: readonly number[];
  readonly threads: number;
}

/** `0-3,7,9-10` */
export function rangesOf(ascending: readonly number[]): string {
  const firsts = ascending.filter((task, i) => ascending[i - 1] !== task - 1);
  const lasts = ascending.filter((task, i) => ascending[i + 1] !== task + 1);
  return firsts.map((first, i) => (first === lasts[i] ? first : `${first}-${lasts[i]}`)).join(",");
}

export async function submitArray(
  { name, folder, script, tasks, threads }: Submission,
  { partition, account, time, memory }: SlurmOptions,
): Promise<SlurmJob> {
  const options = {
    "job-name": name,
    array: rangesOf(tasks),
    ntasks: 1,
    "cpus-per-task": threads,
    // Relative to the working directory, since Slurm would read % and \ in the folder's name as a pattern.
    output: taskLogName("%a"),
    partition,
    account,
    time,
    mem: memory,
  };
  const args = Object.entries(options).flatMap(([key, value]) => (value === undefined ? [] : [`--${key}=${value}`]));
  const { output, failure } = await call("sbatch", ["--parsable", ...args, script], folder);
  if (failure !== undefined) {
    throw new InputError(
      `Slurm refused the job array: ${failure}\nCheck --slurm-partition, --slurm-account, --slurm-time and --slurm-memory, or lower --slurm-tasks or --threads.`,
    );
  }
  // A site's plugins may print lines of their own.
  const found = [...output.matchAll(/^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$/gm)].at(-1);
  if (found) return { id: found[1], cluster: found[2] };
  throw new InputError(
    `sbatch printed no job number, but "${output.trim()}". Look for ${name} with squeue, and run this again.`,
  );
}

/** What Slurm knows of some tasks of an array. */
export interface TaskStatus {
  readonly job: string;
  /** Undefined if the record is of the whole array. */
  readonly tasks?: readonly number[];
  /** Such as PENDING, RUNNING, CANCELLED or TIMEOUT. */
  readonly state: string;
  /** Why they wait, or "None". */
  readonly reason: string;
}

export const hasEnded = ({ state }: TaskStatus): boolean =>
  /^(BOOT_FAIL|CANCELLED|COMPLETED|DEADLINE|FAILED|NODE_FAIL|OUT_OF_MEMORY|PREEMPTED|REVOKED|TIMEOUT)$/.test(state);

/** The numbers in `0-3,7` or `0-8:2`. */
function tasksInRanges(ranges: string): number[] {
  return ranges.split(",").flatMap((range) => {
    const [first, last = first, step = 1] = range.split(/[-:]/).map(Number);
    return Array.from({ length: (last - first) / step + 1 }, (_, i) => first + i * step);
  });
}

/** Reads lines such as `12_3|RUNNING|None` and `12_[4-7%2]|CANCELLED by 1000`, and skips `CLUSTER: name`. */
function parseStatuses(output: string): TaskStatus[] {
  return [...output.matchAll(/^ *(\d+)(?:_\[?(\d[\d,:-]*)?[^|\n]*)?\|([A-Z_]+)[^|\n]*\|?(.*)$/gm)].map(
    ([, job, ranges, state, reason]) => ({
      job,
      tasks: ranges ? tasksInRanges(ranges) : undefined,
      state,
      reason: reason.trim() || "None",
    }),
  );
}

/** The tasks of the jobs with this name. Those that have ended stay listed for some minutes (Slurm's MinJobAge). */
export async function readQueue(name: string, cluster?: string): Promise<{ statuses: TaskStatus[]; failure?: string }> {
  const args = ["--all", "--array", "--noheader", "--states=all", `--name=${name}`, "--format=%i|%T|%r"];
  const { output, failure } = await call("squeue", [...clusterArguments(cluster), ...args]);
  return { statuses: parseStatuses(output), failure };
}

/** The job's tasks in the accounting database, or none if the cluster has no such database. */
export async function readAccounting({ id, cluster }: SlurmJob): Promise<TaskStatus[]> {
  const args = ["--allocations", "--noheader", "--parsable2", `--jobs=${id}`, "--format=JobID,State"];
  const { output } = await call("sacct", [...clusterArguments(cluster), ...args]).catch(() => ({ output: "" }));
  return parseStatuses(output);
}

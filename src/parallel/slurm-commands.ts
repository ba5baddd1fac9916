// All that is said to Slurm. Arguments go to its commands as they are, never through a shell.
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

/** The command's output, or else what it said when it failed. */
function call(
  command: string,
  args: readonly string[],
  cwd?: string,
): Promise<{ readonly output: string; readonly complaint?: string }> {
  // The user's own defaults for squeue could hide the job.
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("SQUEUE_")));
  return new Promise((resolve, reject) => {
    execFile(command, args, { env, cwd }, (error, output, said) => {
      if (error?.code !== "ENOENT") resolve({ output, complaint: error ? said.trim() || error.message : undefined });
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

/** Submits a job array, and gives its id. */
export async function submit(
  { name, folder, script, tasks, threads }: Submission,
  { partition, account, time, memory }: SlurmOptions,
): Promise<string> {
  const options = {
    "job-name": name,
    array: rangesOf(tasks),
    ntasks: 1,
    "cpus-per-task": threads,
    // The script writes the log itself, since Slurm would read % and \ in the folder's name as a pattern.
    output: "/dev/null",
    partition,
    account,
    time,
    mem: memory,
  };
  const args = Object.entries(options).flatMap(([key, value]) => (value === undefined ? [] : [`--${key}=${value}`]));
  const { output, complaint } = await call("sbatch", ["--parsable", ...args, script], folder);
  if (complaint === undefined) return output.trim().split(";")[0];
  throw new InputError(
    `Slurm refused the job array: ${complaint}\nCheck --slurm-partition, --slurm-account, --slurm-time and --slurm-memory, or lower --slurm-tasks or --threads.`,
  );
}

/** Why each of the job's entries in the queue waits ("None" if it runs), or else why the queue cannot be read. */
export async function queueFor(name: string): Promise<{ readonly reasons: string[]; readonly complaint?: string }> {
  const { output, complaint } = await call("squeue", ["--all", "--noheader", `--name=${name}`, "--format=%r"]);
  return { reasons: output.split("\n").flatMap((line) => (line.trim() ? [line.trim()] : [])), complaint };
}

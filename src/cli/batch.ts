// The flags of commands whose work can be long: checkpoints and Slurm.
import { type Command, Option } from "commander";
import type { BatchOptions } from "../parallel/batch.js";
import { wholeNumber } from "./options.js";
import { showProgress, tell } from "./terminal.js";

export interface BatchFlags {
  readonly threads?: number;
  readonly checkpoint?: string;
  readonly restart?: boolean;
  readonly slurm?: boolean;
  readonly slurmPartition?: string;
  readonly slurmAccount?: string;
  readonly slurmTime?: string;
  readonly slurmMemory?: string;
  readonly slurmTasks?: number;
}

/** Work this short is quicker to do again than to think about. */
const UNASKED_AFTER_SECONDS = 5;

export function addBatchOptions(command: Command, work: string, defaultFolder: string): void {
  const ofSlurm = (flags: string, description: string): Option =>
    new Option(flags, description).implies({ slurm: true });
  command
    .optionsGroup("Long work:")
    .option("--checkpoint <folder>", `where to keep progress until the work is done (default: ${defaultFolder})`)
    .option("--restart", "discard the checkpoint instead of resuming it")
    .option("--slurm", `run ${work} as a Slurm job array; the nodes must see the checkpoint's folder`)
    .addOption(ofSlurm("--slurm-partition <name>", "the tasks' partition"))
    .addOption(ofSlurm("--slurm-account <name>", "the account to charge"))
    .addOption(ofSlurm("--slurm-time <limit>", "each task's time limit, such as 30 or 2:00:00"))
    .addOption(ofSlurm("--slurm-memory <size>", "each task's memory, such as 8G"))
    .addOption(ofSlurm("--slurm-tasks <n>", "the most tasks in the array (default: 50)").argParser(wholeNumber(1)));
}

export function asksForBatch({ slurm, checkpoint, restart }: BatchFlags): boolean {
  return Boolean(slurm || restart) || checkpoint !== undefined;
}

/** The library's options for the flags, and what to call once the result is safe. The checkpoint lies beside `file`. */
export async function batchFrom(flags: BatchFlags, file: string): Promise<{ options: BatchOptions; finish(): void }> {
  const { removeCheckpoint } = await import("../parallel/checkpoint.js");
  const { threads, slurmPartition: partition, slurmAccount: account, slurmTime: time, slurmMemory: memory } = flags;
  const isDevice = /^\/dev\/(fd\/)?[^/]+$/.test(file);
  const folder = flags.checkpoint ?? `${isDevice ? "laborlab" : file}.checkpoint`;
  if (flags.restart) removeCheckpoint(folder);
  return {
    options: {
      threads,
      checkpoint: flags.checkpoint ?? { folder, afterSeconds: UNASKED_AFTER_SECONDS },
      slurm: flags.slurm ? { partition, account, time, memory, tasks: flags.slurmTasks } : undefined,
      onProgress: showProgress,
      onNotice: tell,
    },
    finish: () => removeCheckpoint(folder),
  };
}

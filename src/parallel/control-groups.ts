// Containers and Slurm limit memory through Linux's control groups, of version 1 or 2. Slurm sets its limit on a group
// above the process's own, which is all that Node looks at.
import { readFileSync } from "node:fs";
import { posix } from "node:path";

export interface GroupMemory {
  readonly limit: number;
  /** By all the group's processes, without the file cache that the system would give back. */
  readonly used: number;
}

const VERSIONS = [
  {
    line: /^0::(.*)$/m,
    mount: "sys/fs/cgroup",
    limit: "memory.max",
    used: "memory.current",
    cache: /^(?:in)?active_file (\d+)/gm,
  },
  {
    line: /^\d+:(?:[^:]*,)?memory(?:,[^:]*)?:(.*)$/m,
    mount: "sys/fs/cgroup/memory",
    limit: "memory.limit_in_bytes",
    used: "memory.usage_in_bytes",
    cache: /^total_(?:in)?active_file (\d+)/gm,
  },
] as const;

/** Version 1 writes "no limit" as a number near 2⁶³. */
const NO_LIMIT = 2 ** 60;

function textOf(...path: readonly string[]): string {
  try {
    return readFileSync(posix.join(...path), "latin1");
  } catch {
    return "";
  }
}

/** The group itself and those above it. In a container the mount may begin below the top, so some do not exist. */
function lineageOf(group: string): string[] {
  const names = group.split("/").filter((name) => name !== "" && name !== "..");
  return ["", ...names.map((_, n) => names.slice(0, n + 1).join("/"))];
}

/** Each of this process's groups that limits memory. `root` is that of the file system. */
export function limitedGroups(root = "/"): GroupMemory[] {
  const membership = textOf(root, "proc/self/cgroup");
  return VERSIONS.flatMap((version) => {
    const own = version.line.exec(membership)?.[1];
    return (own === undefined ? [] : lineageOf(own)).flatMap((group) => {
      const read = (file: string): string => textOf(root, version.mount, group, file);
      const limit = Number(read(version.limit));
      if (!(limit > 0 && limit < NO_LIMIT)) return [];
      const cached = [...read("memory.stat").matchAll(version.cache)].reduce((total, [, n]) => total + Number(n), 0);
      return { limit, used: Number(read(version.used)) - cached };
    });
  });
}

import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterEach, beforeEach, describe, expect, it, vi } from "vitest";
import { availableMemory } from "../../src/parallel/available-memory.js";
import { requireMemory } from "../../src/parallel/required-memory.js";
import { folderWith } from "../support/studies.js";

const MB = 2 ** 20;

function rootWith(files) {
  const root = folderWith();
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), `${text}\n`);
  }
  return root;
}

beforeEach(() => {
  vi.spyOn(process.memoryUsage, "rss").mockReturnValue(20 * MB);
  vi.spyOn(process, "constrainedMemory").mockReturnValue(0);
  for (const name of Object.keys(process.env)) if (name.startsWith("SLURM_")) vi.stubEnv(name, undefined);
});

afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

describe("the memory that is available", () => {
  it("is what a group of version 2 above the process's own has left, its file cache included", () => {
    const root = rootWith({
      "proc/self/cgroup": "0::/job_7/step_0",
      "sys/fs/cgroup/job_7/step_0/memory.max": "max",
      "sys/fs/cgroup/job_7/memory.max": 100 * MB,
      "sys/fs/cgroup/job_7/memory.current": 90 * MB,
      "sys/fs/cgroup/job_7/memory.stat": `anon 1\ninactive_file ${30 * MB}\nactive_file ${10 * MB}`,
    });
    expect(availableMemory(root)).toEqual({ bytes: 50 * MB, limitedBy: "group" });
  });

  it("is found in a container of version 1, whose mount begins at its own group", () => {
    const root = rootWith({
      "proc/self/cgroup": "5:cpu,cpuacct:/other\n4:memory:/docker/abc\n0::/",
      "sys/fs/cgroup/memory/memory.limit_in_bytes": 100 * MB,
      "sys/fs/cgroup/memory/memory.usage_in_bytes": 70 * MB,
      "sys/fs/cgroup/memory/memory.stat": `inactive_file 5\ntotal_inactive_file ${30 * MB}`,
    });
    expect(availableMemory(root)).toEqual({ bytes: 60 * MB, limitedBy: "group" });
  });

  it("is the machine's where no group has a limit", () => {
    const unlimited = {
      "proc/self/cgroup": "4:memory:/",
      "sys/fs/cgroup/memory/memory.limit_in_bytes": "9223372036854771712",
    };
    for (const files of [{}, unlimited]) expect(availableMemory(rootWith(files)).limitedBy).toBe("machine");
  });

  it.each([
    [{ SLURM_MEM_PER_NODE: "100" }, 80],
    [{ SLURM_MEM_PER_NODE: "102400K" }, 80],
    [{ SLURM_MEM_PER_CPU: "30" }, 10],
    [{ SLURM_MEM_PER_CPU: "30", SLURM_CPUS_PER_TASK: "2" }, 40],
    [{ SLURM_MEM_PER_CPU: "30", SLURM_CPUS_PER_TASK: "2", SLURM_CPUS_ON_NODE: "4" }, 100],
  ])("is within Slurm's %j", (variables, megabytes) => {
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);
    expect(availableMemory(rootWith({}))).toEqual({ bytes: megabytes * MB, limitedBy: "slurm" });
  });

  it.each(["0", "", "much"])("is the machine's if SLURM_MEM_PER_NODE is %j", (value) => {
    vi.stubEnv("SLURM_MEM_PER_NODE", value);
    expect(availableMemory(rootWith({})).limitedBy).toBe("machine");
  });

  it("gives a refusal that says what would fit, and how to get more", () => {
    vi.stubEnv("SLURM_MEM_PER_NODE", "120");
    const need = { work: "This", bytes: 800 * MB, units: 1e6, unit: "row", remedy: "Use fewer" };
    expect(() => requireMemory(need)).toThrow(
      /^This needs 839 MB of memory, and 105 MB is available: enough for about 120,000 rows\. Use fewer, or ask Slurm/,
    );
    expect(() => requireMemory({ ...need, bytes: 99 * MB })).not.toThrow();
  });
});

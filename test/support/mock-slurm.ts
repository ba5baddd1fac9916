import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { folderWith } from "./studies.js";

/**
 * Puts an sbatch and an squeue first on the PATH. sbatch runs its tasks before it returns, apart from those for which
 * the shell condition `loses` holds, given $submission (from 1) and $task. squeue prints what `queue` prints.
 */
export function mockSlurm({ loses = "false", queue = ":", sbatch = ":" } = {}) {
  const folder = folderWith({
    sbatch: `#!/bin/sh
here=$(dirname "$0")
${sbatch}
for script; do case $script in --array=*) array=\${script#*=};; esac; done
printf '%s\\0' "$@" '' >>"$here/calls"
echo >>"$here/count"
submission=$(wc -l <"$here/count")
for range in $(echo "$array" | tr , ' '); do
  for task in $(seq "\${range%-*}" "\${range#*-}"); do
    ${loses} || SLURM_ARRAY_TASK_ID=$task sh "$script"
  done
done
echo "$((submission + 100));cluster"
`,
    squeue: `#!/bin/sh\nhere=$(dirname "$0")\n${queue}\n`,
  });
  for (const name of ["sbatch", "squeue"]) chmodSync(join(folder, name), 0o755);
  vi.stubEnv("PATH", `${folder}:${process.env.PATH}`);
  onTestFinished(() => vi.unstubAllEnvs());
  const calls = join(folder, "calls");
  /** The arguments of each submission so far. */
  return () =>
    existsSync(calls)
      ? readFileSync(calls, "utf8")
          .split("\0\0")
          .slice(0, -1)
          .map((call) => call.split("\0"))
      : [];
}

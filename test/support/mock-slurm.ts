import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { folderWith } from "./studies.js";

/**
 * Puts an sbatch, an squeue and an sacct first on the PATH. sbatch runs its tasks before it returns, apart from those
 * for which the shell condition `loses` holds, given $submission (from 1) and $task. Those end in `state` (none: they
 * leave no record), with Slurm's `message` in their log. squeue runs `queue`, and lists the ended tasks unless it
 * `forgets` them; sacct lists them if there is `accounting`. With SBATCH_CLUSTERS set, both see them only with -M.
 */
export function mockSlurm({
  loses = "false",
  state = "NODE_FAIL",
  message = "",
  queue = ":",
  sbatch = ":",
  forgets = false,
  accounting = false,
} = {}) {
  const onCluster = `#!/bin/sh
here=$(dirname "$0")
cluster=$(cat "$here/cluster")
[ -z "$cluster" ] || [ "$1 $2" = "-M $cluster" ] || exit 0`;
  const folder = folderWith({
    cluster: "",
    states: "",
    sbatch: `#!/bin/sh
here=$(dirname "$0")
${sbatch}
for script; do case $script in --array=*) array=\${script#*=};; --output=*) output=\${script#*=};; esac; done
printf '%s\\0' "$@" '' >>"$here/calls"
echo >>"$here/count"
submission=$(wc -l <"$here/count")
job=$((submission + 100))
cluster=\${SBATCH_CLUSTERS##*,}
echo "$cluster" >"$here/cluster"
status=0
for range in $(echo "$array" | tr , ' '); do
  for task in $(seq "\${range%-*}" "\${range#*-}"); do
    log=$(echo "$output" | sed "s/%a/$task/")
    if ${loses}; then
      state=${state}
      [ -z '${message}' ] || echo '${message}' >"\${SBATCH_ERROR:-$log}"
    else
      SLURM_ARRAY_TASK_ID=$task sh "$script" >"$log" 2>&1 && state=COMPLETED || state=FAILED
    fi
    [ "$state" = COMPLETED ] || status=1
    [ -z "$state" ] || echo "\${job}_$task|$state" >>"$here/states"
  done
done
echo "Remember the maintenance on Friday"
echo "$job\${cluster:+;$cluster}"
[ -z "$SBATCH_WAIT" ] || exit $status
`,
    squeue: `${onCluster}
[ -z "$cluster" ] || echo "CLUSTER: $cluster"
${queue}
${forgets} || sed 's/$/|None/' "$here/states"
`,
    sacct: `${onCluster}\n${accounting} && sed 's/CANCELLED/& by 1000/' "$here/states"\n`,
  });
  for (const name of ["sbatch", "squeue", "sacct"]) chmodSync(join(folder, name), 0o755);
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

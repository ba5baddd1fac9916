import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { estimate, loadFit } from "../../src/index.js";
import { rangesOf } from "../../src/parallel/slurm-commands.js";
import { loadSurvey } from "../../src/survey/load.js";
import { TRAVEL_LOGIT } from "../support/long-work.js";
import { mockSlurm } from "../support/mock-slurm.js";
import { folderWith, laborlab, TRAVEL } from "../support/studies.js";

const arraysOf = (calls) => calls.map((args) => args.find((arg) => arg.startsWith("--array=")));
const onSlurm = (options = {}) =>
  estimate(TRAVEL_LOGIT, { bootstrap: 4, slurm: { tasks: 2 }, checkpoint: folderWith(), ...options });

describe.skipIf(process.platform === "win32")("Slurm", () => {
  it("resubmits only the task that was lost, keeps the user's text as text, and gives a local run's bits", async () => {
    const calls = mockSlurm({ loses: '[ "$submission $task" = "1 1" ]' });
    const folder = folderWith({ "spec.json": JSON.stringify(TRAVEL_LOGIT) });
    const odd = 'it\'s "my" $HOME `pwd` %j \\ and\na line';
    const flags = ["--slurm-partition", odd, "--slurm-account", "tax office", "--slurm-time", "1:30:00"];
    const { status, stderr } = laborlab(
      ["estimate", "spec.json", "--bootstrap", "7", "--checkpoint", odd, "--slurm-tasks", "2", ...flags],
      folder,
    );
    expect(stderr).toMatch(
      /Submitted 7 replicates in 2 tasks as Slurm job 101.*\nResubmitted the missing 3 replicates/,
    );
    expect(status).toBe(0);
    expect(arraysOf(calls())).toEqual(["--array=0-1", "--array=1"]);
    expect(calls()[1]).toEqual(
      expect.arrayContaining([`--partition=${odd}`, "--account=tax office", "--time=1:30:00"]),
    );
    expect(readdirSync(folder).sort()).toEqual(["spec.fit.json", "spec.json"]);
    expect(loadFit(join(folder, "spec.fit.json"))).toEqual(await estimate(TRAVEL_LOGIT, { bootstrap: 7 }));
  });

  it("runs a multistart on a table in memory", async () => {
    const calls = mockSlurm();
    const spec = { ...TRAVEL_LOGIT, starts: 4 };
    const { table: data } = await loadSurvey({ source: TRAVEL });
    const fit = await estimate(spec, { data, slurm: { tasks: 1 }, checkpoint: folderWith() });
    expect(fit).toEqual(await estimate(spec, { data }));
    expect(arraysOf(calls())).toEqual(["--array=0"]);
  });

  it("gives up after three submissions, and shows why from the log", async () => {
    const folder = folderWith({ "travel.csv": readFileSync(TRAVEL) });
    const data = join(folder, "travel.csv");
    const calls = mockSlurm({ sbatch: `echo >>'${data}'`, loses: '[ "$submission $task" != "3 0" ]' });
    await expect(onSlurm({ data })).rejects.toThrow(
      /After 3 submissions Slurm has not finished 4 replicates in 2 tasks.*travel.csv has changed since/s,
    );
    expect(calls()).toHaveLength(3);
  });

  it("waits for the tasks of an earlier run before it submits any, and outlasts a silent controller", async () => {
    const queue = `echo >>"$here/looks"; case $(wc -l <"$here/looks") in 1) exit 1;; 2) echo QOSMaxJobsPerUserLimit;; esac`;
    mockSlurm({ queue, sbatch: `echo "looked $(wc -l <"$here/looks") times" >&2; exit 1` });
    const notices = [];
    await expect(onSlurm({ onNotice: (notice) => notices.push(notice) })).rejects.toThrow(
      /Slurm refused the job array: looked 3 times\nCheck --slurm-partition/,
    );
    expect(notices.at(-1)).toMatch(/QOSMaxJobsPerUserLimit/);
  });

  it("says so when there is no Slurm", async () => {
    vi.stubEnv("PATH", folderWith());
    onTestFinished(() => vi.unstubAllEnvs());
    await expect(onSlurm()).rejects.toThrow(/squeue is not on the PATH/);
  });

  it("writes task numbers as ranges", () => {
    expect(rangesOf([0, 1, 2, 3, 7, 9, 10])).toBe("0-3,7,9-10");
  });
});

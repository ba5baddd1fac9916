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
      /Submitted 7 replicates in 2 tasks as Slurm job 101.*\nTask 1 ended as NODE_FAIL.*\nIt left no log.*\nResubmitted the missing 3 replicates/,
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
    const queue = `echo >>"$here/looks"; case $(wc -l <"$here/looks") in 1) exit 1;; 2) echo "90_0|PENDING|QOSMaxJobsPerUserLimit";; esac`;
    mockSlurm({ queue, sbatch: `echo "looked $(wc -l <"$here/looks") times" >&2; exit 1` });
    const notices = [];
    await expect(onSlurm({ onNotice: (notice) => notices.push(notice) })).rejects.toThrow(
      /Slurm refused the job array: looked 3 times\nCheck --slurm-partition/,
    );
    expect(notices.at(-1)).toMatch(/QOSMaxJobsPerUserLimit/);
  });

  it("follows the job to the cluster that sbatch chose, and a later run finds it there", async () => {
    vi.stubEnv("SBATCH_CLUSTERS", "north,south");
    const calls = mockSlurm({
      loses: "true",
      state: "CANCELLED",
      queue:
        '[ ! -e "$here/count" ] || [ $(wc -l <"$here/count") = 2 ] || { echo >>"$here/looks"; [ $(wc -l <"$here/looks") != 2 ] || echo "90_0|RUNNING|None"; }',
    });
    const notices = [];
    const options = { checkpoint: folderWith(), onNotice: (notice) => notices.push(notice) };
    await expect(onSlurm(options)).rejects.toThrow(/tasks 0-1 were cancelled/);
    expect(notices.at(-1)).toMatch(/as Slurm job 101\. .*"scancel -M south 101"/);
    expect(calls()).toHaveLength(1);
    vi.stubEnv("SBATCH_CLUSTERS", "");
    await expect(onSlurm(options)).rejects.toThrow(/cancelled/);
    expect(notices.join("\n")).toMatch(/Waiting for the tasks/);
    expect(calls()).toHaveLength(2);
  });

  it.each([
    ["the accounts", { loses: "true", state: "CANCELLED", forgets: true, accounting: true }],
    [
      "its log",
      {
        loses: "true",
        forgets: true,
        message: "slurmstepd: error: *** JOB 7 ON n1 CANCELLED AT 2024-05-01T10:00:00 ***",
      },
    ],
    ["its absence", { loses: "[ $task = 1 ]", state: "" }],
  ])("does not resubmit a task that was cancelled, as known from %s", async (_, behavior) => {
    vi.stubEnv("SBATCH_CLUSTERS", "south");
    const calls = mockSlurm(behavior);
    await expect(onSlurm()).rejects.toThrow(/cancelled, so nothing is submitted again/);
    expect(calls()).toHaveLength(1);
  });

  it("does not resubmit the tasks of an earlier run that are cancelled while it waits", async () => {
    const queue = `[ -e "$here/looked" ] && echo "90_[0-1]|CANCELLED|None" || echo "90_0|PENDING|None"; touch "$here/looked"`;
    const calls = mockSlurm({ queue });
    await expect(onSlurm()).rejects.toThrow(/task 0 was cancelled/);
    expect(calls()).toHaveLength(0);
  });

  it.each([
    ["TIMEOUT", "*** JOB 7 ON n1 CANCELLED AT 2024-05-01T10:00:00 DUE TO TIME LIMIT ***", "--slurm-time"],
    ["OUT_OF_MEMORY", "Detected 1 oom_kill event in StepId=7.batch.", "--slurm-memory"],
    ["CANCELLED", "Exceeded job memory limit", "--slurm-memory"],
    ["TIMEOUT", "", "--slurm-time"],
  ])("reports a limit, whatever the user's defaults for sbatch: %s %s", async (state, message, flag) => {
    vi.stubEnv("SBATCH_WAIT", "1");
    vi.stubEnv("SBATCH_ERROR", "/dev/null");
    const calls = mockSlurm({ loses: "true", state, message });
    const notices = [];
    const error = await onSlurm({ onNotice: (notice) => notices.push(notice) }).catch((thrown) => thrown);
    for (const text of [error.message, notices.join("\n")]) {
      expect(text).toContain(`Slurm says: ${message || state}\nRaise ${flag}`);
    }
    expect(calls()).toHaveLength(3);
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

import { spawnSync } from "node:child_process";
import { expect, it, onTestFinished, vi } from "vitest";
import { builtFile } from "../../src/input/built-file.js";
import { openSession } from "../../src/parallel/session.js";
import { CLOSED, GATE, OPENED, STARTED, sleep, task } from "./chunk-task.mjs";

const upTo = (n) => Array.from({ length: n }, (_, i) => i);

function open(extra = {}) {
  const counters = new Int32Array(new SharedArrayBuffer(16));
  const input = vi.fn(() => ({ counters, ...extra }));
  const local = (chunk, { factor = 1, failsFrom = Infinity, pause = 20 }) => {
    sleep(pause);
    if (chunk >= failsFrom) throw new RangeError(`Chunk ${chunk}`);
    return { value: chunk * factor, threadId: "local" };
  };
  const session = openSession(task, { local, input, threads: 2 });
  onTestFinished(() => session.close());
  async function results(request, chunks, signal) {
    const taken = [];
    await session.run(request, chunks, (result) => taken.push(result), signal);
    return taken;
  }
  return { session, counters, input, results };
}

/** A session whose worker is ready. */
async function warm() {
  const opened = open();
  await opened.results({}, 12);
  await vi.waitUntil(() => opened.counters[OPENED] === 1, { timeout: 60_000 });
  return opened;
}

const valuesOf = (results) => results.map(({ value }) => value);
const workersOf = (results) => [...new Set(results.map(({ threadId }) => threadId))].filter((id) => id !== "local");

it("starts no thread for short work", async () => {
  const { results, input } = open();
  expect(valuesOf(await results({ pause: 0 }, 5))).toEqual(upTo(5));
  expect(input).not.toHaveBeenCalled();
});

it("keeps order in concurrent passes of two sessions, on one worker that opens each task once", async () => {
  const [a, b] = [await warm(), await warm()];
  const passes = await Promise.all([a.results({ factor: 2 }, 60), a.results({ factor: 3 }, 60), b.results({}, 60)]);
  expect(passes.map(valuesOf)).toEqual([2, 3, 1].map((factor) => upTo(60).map((n) => n * factor)));
  expect(workersOf(passes.flat())).toHaveLength(1);
  expect([a.counters[OPENED], a.input.mock.calls.length]).toEqual([1, 1]);
  a.session.close();
  await vi.waitUntil(() => a.counters[CLOSED] === 1, { timeout: 60_000 });
  expect(b.counters[CLOSED]).toBe(0);
});

it("holds back a bounded number of results", async () => {
  const { session, counters } = await warm();
  const before = counters[STARTED];
  let most = 0;
  await session.run({}, 80, (_, chunk) => {
    most = Math.max(most, counters[STARTED] - before - chunk);
  });
  expect(most).toBeLessThanOrEqual(8);
  expect(counters[STARTED]).toBeGreaterThan(before);
});

it("does not wait for a worker that is still opening", async () => {
  const { results, counters, input } = open({ gated: true });
  expect(valuesOf(await results({}, 12))).toEqual(upTo(12));
  expect([input.mock.calls.length, counters[OPENED]]).toEqual([1, 0]);
  Atomics.store(counters, GATE, 1);
  Atomics.notify(counters, GATE);
});

it("works alone if the input or the request cannot be cloned", async () => {
  expect(valuesOf(await open({ calculator() {} }).results({}, 12))).toEqual(upTo(12));
  expect(valuesOf(await (await warm()).results({ calculator() {} }, 3))).toEqual(upTo(3));
});

it("throws the calling thread's error for the lowest chunk that fails", async () => {
  const { results } = await warm();
  for (const failsFrom of [0, 3, 17]) await expect(results({ failsFrom }, 40)).rejects.toThrow(`Chunk ${failsFrom}`);
});

it("computes the chunk of a worker that dies", async () => {
  expect(valuesOf(await (await warm()).results({ dies: true }, 12))).toEqual(upTo(12));
});

it("lets a timer run, and stops when it aborts the pass", async () => {
  const { results, counters } = await warm();
  await expect(results({}, 1e6, AbortSignal.timeout(30))).rejects.toThrow(/timeout/);
  const started = counters[STARTED];
  sleep(50);
  expect(counters[STARTED]).toBeLessThanOrEqual(started + 1);
});

it("lets the process end while a session is open", () => {
  const script = `
    import { openSession } from "${builtFile("parallel/session.js")}";
    import { sleep, task } from "${builtFile(task.module)}";
    const input = () => ({ counters: new Int32Array(new SharedArrayBuffer(16)) });
    await openSession(task, { local: () => sleep(20), input, threads: 2 }).run({}, 30, () => {});
    console.log("done");`;
  const { status, stdout } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { timeout: 60_000 });
  expect([status, String(stdout)]).toEqual([0, "done\n"]);
});

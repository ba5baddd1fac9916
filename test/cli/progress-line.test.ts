import { describe, expect, it } from "vitest";
import { progressWriter } from "../../src/cli/progress-line.js";
import { estimate } from "../../src/index.js";
import { populationSpec } from "../support/population.js";

describe("a progress line", () => {
  it("gives the time left at the pace since the step began, without what a checkpoint had", () => {
    const lineOf = progressWriter();
    const at = (done, now) => lineOf({ task: "Replicates", done, total: 200 }, now, 79);
    expect(at(100, 50)).toBe("Replicates [##########          ] 100 of 200");
    expect(at(110, 55)).toBe("Replicates [###########         ] 110 of 200, 45 s left");
    expect(at(120, 170)).toMatch(/, 8 min left$/);
    expect(at(120, 1550)).toMatch(/, 1 h 40 min left$/);
    expect(at(200, 1600)).toMatch(/200 of 200$/);
    // The same step, begun again.
    expect(at(1, 2000)).toMatch(/ 1 of 200$/);
    expect(at(2, 2001)).toMatch(/, 3 min left$/);
  });

  it("gives a share of a large total, and the time so far where there is none", () => {
    const lineOf = progressWriter();
    expect(lineOf({ task: "Reading", done: 5e5, total: 2e6 }, 0, 79)).toMatch(/\] 25%$/);
    lineOf({ task: "Iteration", done: 1 }, 0, 79);
    expect(lineOf({ task: "Iteration", done: 9 }, 12, 79)).toBe("Iteration 9, 12 s so far");
  });

  it("keeps the figures on a narrow terminal", () => {
    expect(progressWriter()({ task: "Building the likelihood", done: 1, total: 4 }, 0, 15)).toBe("Building 1 of 4");
  });
});

it("is told of every step of an estimation, in order", async () => {
  const tasks = new Set();
  await estimate(populationSpec(), { onProgress: ({ task }) => tasks.add(task) });
  expect([...tasks]).toEqual([
    "Reading the survey",
    "Forming tax units",
    ...["couples", "singles"].flatMap((name) => [`${name}: Building the likelihood`, `${name}: Estimating: iteration`]),
  ]);
});

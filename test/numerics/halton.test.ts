import { expect, test } from "vitest";
import { firstDraw, halton, normalHaltonDraws } from "../../src/numerics/halton.js";

test("any run of 2³·3² points has one in each cell of an 8 by 9 grid", () => {
  const [xs, ys] = [0, 1].map((dimension) => halton(dimension, 200, 3));
  for (const from of [0, 1, 107]) {
    const cells = Array.from(
      xs.subarray(from, from + 72),
      (x, n) => `${Math.floor(8 * x)} ${Math.floor(9 * ys[from + n])}`,
    );
    expect(new Set(cells).size).toBe(72);
  }
});

test("dimensions with large bases do not move together", () => {
  const [xs, ys] = [13, 14].map((dimension) => halton(dimension, 40, 1));
  const correlation = (12 * xs.reduce((sum, x, n) => sum + (x - 0.5) * (ys[n] - 0.5), 0)) / 40;
  expect(Math.abs(correlation)).toBeLessThan(0.4);
});

test("each person's normal draws have nearly the right mean, and people's draws differ", () => {
  const [pool] = normalHaltonDraws(1, 500, 1);
  const runs = [0, 1, 131, 2_000_000].map((key) => pool.subarray(firstDraw(key, 500), firstDraw(key, 500) + 500));
  for (const run of runs) expect(Math.abs(run.reduce((a, b) => a + b) / 500)).toBeLessThan(0.015);
  expect(new Set(runs.map((run) => run[0])).size).toBe(4);
});

import { expect, test } from "vitest";
import { InputError } from "../../../src/input/errors.js";
import { namedPlace } from "../../../src/input/place.js";
import { solveBalance } from "../../../src/simulation/reform/balance.js";

const solve = async (surplus, start, direction = 1, guess = undefined) =>
  (
    await solveBalance(
      {
        name: "rate",
        place: namedPlace("tax"),
        start,
        surplus,
        direction: () => direction,
        tolerance: 1e-12,
        jump: 1e-6,
      },
      guess,
    )
  ).at;
/** Zero at 0.3 and 0.7. */
const laffer = (rate) => rate * (1 - rate) - 0.21;

test.each([-1, 0, 0.1, 0.45, 0.5, 0.55, 0.69, 0.72, 0.95, 3])(
  "from %d it finds the near side of a Laffer curve",
  async (start) => {
    expect(await solve(laffer, start)).toBeCloseTo(0.3, 9);
    // As for an allowance, which lightens the tax as it rises.
    expect(await solve(laffer, start, -1)).toBeCloseTo(0.7, 9);
  },
);

test("a guess that lies past the peak is not followed", async () => {
  expect(await solve(laffer, 0.2, 1, { at: 0.68, slope: 0.4 })).toBeCloseTo(0.3, 9);
});

test("it finds a large amount from zero, and steps back from values that cannot be simulated", async () => {
  expect(await solve((grant) => 25_000 - grant, 0, -1)).toBeCloseTo(25_000, 6);
  const fragile = (rate) => {
    if (rate > 0.32) throw new InputError("No job is left.");
    return rate ** 3 - 0.027;
  };
  expect(await solve(fragile, 0.01)).toBeCloseTo(0.3, 9);
});

test("it refuses a revenue above the peak, a jump, and a balance only past the peak", async () => {
  await expect(solve((rate) => laffer(rate) - 0.1, 0.2)).rejects.toThrow(
    /nearest found, 0.5000, is 0.06000 a household short/,
  );
  await expect(solve((rate) => (rate < 0.3 ? rate - 1 : rate), 0.2)).rejects.toThrow(/jumps past it at 0.3000/);
  await expect(solve((rate) => 0.7 - rate, 0.9)).rejects.toThrow(/only at 0.7000, past the peak/);
});

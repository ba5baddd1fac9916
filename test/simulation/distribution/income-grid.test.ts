import { expect, test } from "vitest";
import {
  blurredMedian,
  blurredShareBelow,
  GRID_POINTS,
  gridDistribution,
  placesOnGrid,
} from "../../../src/simulation/distribution/income-grid.js";

function onGrid(incomes, unit) {
  const { points, parts } = placesOnGrid(Float64Array.from(incomes), unit);
  const weights = new Float64Array(GRID_POINTS);
  for (const [j, point] of points.entries()) {
    weights[point] += 1 - parts[j];
    weights[point + 1] += parts[j];
  }
  return gridDistribution(weights, unit);
}

test.each([0, 0.3, -0.3, 63.9, 64, 129, -7777, 123_456.7, 3e9, -3e9])(
  "the grid keeps an income of %d as its mean",
  (income) => {
    const { values, shares } = onGrid([income], 64);
    expect(values.reduce((mean, value, n) => mean + value * shares[n], 0)).toBeCloseTo(income, 3);
  },
);

test("on few households, the blurred poverty rate moves as their density says", () => {
  const uniform = onGrid(
    Array.from({ length: 100 }, (_, i) => 100 * (i + 0.5)),
    64,
  );
  for (const line of [3000, 3045]) {
    expect(blurredShareBelow(uniform, line + 10, 64) - blurredShareBelow(uniform, line, 64)).toBeCloseTo(0.001, 4);
  }
  expect(blurredMedian(uniform, 64)).toBeCloseTo(5000, -1);
});

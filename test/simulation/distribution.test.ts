import { expect, test } from "vitest";
import { blurredShareBelow, distributionOf, shareBelow } from "../../src/simulation/distribution.js";

test("on few households, the blurred poverty rate moves as their density says, and the sharp one in steps", () => {
  const incomes = Float64Array.from({ length: 100 }, (_, i) => 100 * (i + 0.5));
  const uniform = distributionOf(incomes, new Float64Array(100).fill(1));
  for (const line of [3000, 3045]) {
    expect(blurredShareBelow(uniform, line + 10) - blurredShareBelow(uniform, line)).toBeCloseTo(0.001, 6);
  }
  expect(shareBelow(uniform, 3010) - shareBelow(uniform, 3000)).toBe(0);
  expect(shareBelow(uniform, 3055) - shareBelow(uniform, 3045)).toBeCloseTo(0.01, 10);
  expect(blurredShareBelow(uniform, 0)).toBe(0);
});

import { expect, test } from "vitest";
import { gaussLegendre } from "../../../src/numerics/quadrature.js";
import { bandsBetween, predictedShares } from "../../../src/simulation/distribution/bands.js";
import { distributionOf } from "../../../src/simulation/distribution/distribution.js";
import { quantileGroups } from "../../../src/simulation/population/groups.js";

test("ties across a boundary are split alike, losses rank lowest, and missing values stand apart", () => {
  const { labels, cells, shares } = quantileGroups(
    "income",
    Float64Array.of(5, -1, Number.NaN, 5, 9),
    Float64Array.of(1, 1, 1, 3, 3),
    ["low", "high"],
  );
  expect(labels.map((label, g) => [label, ...Array.from(cells, (cell) => shares[cell][g])])).toEqual([
    ["low", 0.75, 1, 0, 0.75, 0],
    ["high", 0.25, 0, 0, 0.25, 1],
    ["missing", 0, 0, 1, 0, 0],
  ]);
});

test("quadrature nodes leave no lumps in bands of hours", () => {
  const { nodes, weights } = gaussLegendre(28);
  const uniform = distributionOf(
    Float64Array.from(nodes, (x) => 1500 * (x + 1)),
    Float64Array.from(weights),
  );
  const bands = [{ label: "0", from: 0, to: 0 }, ...bandsBetween([500, 1000, 1500, 2000, 2500], 0)];
  for (const share of predictedShares(uniform, bands).slice(1)) expect(share).toBeCloseTo(1 / 6, 2);
});

import { expect, it } from "vitest";
import { searchLocally } from "../../../src/simulation/design/search.js";
import { socialWelfare } from "../../../src/simulation/design/social-welfare.js";

const SQUARE = [
  [-2, 2],
  [-2, 2],
];
const climb = (values, start, bounds = SQUARE) =>
  searchLocally({ bounds, evaluate: async (point) => values(...point) }, start, {
    firstRadius: 1 / 8,
    lastRadius: 1 / 2048,
  });
const near = (point, digits) => point.map((value) => expect.closeTo(value, digits));

it("follows a curved ridge to its top", async () => {
  const found = await climb((x, y) => [-((1 - x) ** 2) - 10 * (y - x * x) ** 2], [-1.2, 1]);
  expect(found).toMatchObject({ point: near([1, 1], 2), converged: true });
});

it("slides along a curved condition, from a start that fails it, and never ends outside", async () => {
  const { point, values } = await climb((x, y) => [x + 2 * y, 1 - Math.hypot(x, y)], [-1.8, 0.3]);
  expect(point).toEqual(near([1 / Math.sqrt(5), 2 / Math.sqrt(5)], 2));
  expect(values[1]).toBeGreaterThanOrEqual(0);
});

it("ends exactly on a bound, with the other value at its best there", async () => {
  const { point } = await climb((x, y) => [-((x - 3) ** 2) - (y - x / 4) ** 2], [0, 0]);
  expect(point).toEqual([2, expect.closeTo(0.5, 4)]);
});

it("finds a peak at a kink, and says when infeasible points stop it", async () => {
  const found = await climb((x, y) => (x > 0.7 ? undefined : [x - Math.abs(y - 0.3)]), [0, -1]);
  expect(found).toMatchObject({ point: near([0.7, 0.3], 2), blocked: [true, false] });
});

it("gives the textbook means", () => {
  const [values, weights] = [Float64Array.of(4, 1), Float64Array.of(3, 3)];
  const by = (criterion) => socialWelfare(values, weights, criterion);
  expect([0, 1, 2, 5000].map((aversion) => by({ aversion }))).toEqual(near([2.5, 2, 1.6, 1], 3));
  // The poorer half has 3/4 of Gini's weight, and (1 + log 2) / 2 of Aaberge's.
  expect(by({ ranks: "gini" })).toBeCloseTo(1.75, 12);
  expect(by({ ranks: "aaberge" })).toBeCloseTo(4 - 1.5 * (1 + Math.LN2), 12);
});

import fc from "fast-check";
import { expect, test } from "vitest";
import { ascendingOrder } from "../../src/numerics/statistics.js";

test("the radix sort is a stable sort, with NaN last", () => {
  const value = fc.oneof(fc.double(), fc.constantFrom(0, -0, 1, -1, Number.NaN));
  const compare = (a, b) => Number.isNaN(a) - Number.isNaN(b) || (a > b) - (a < b);
  fc.assert(
    fc.property(fc.array(value, { maxLength: 40 }), (values) => {
      expect([...ascendingOrder(values)]).toEqual([...values.keys()].sort((i, j) => compare(values[i], values[j])));
    }),
    { seed: 1 },
  );
});

import { test } from "vitest";
import { chiSquareTest } from "../../src/estimation/chi-square.js";
import { expectNear } from "../support/gradients.js";

// R: pchisq(x, df, lower.tail = FALSE)
test.each([
  [0, 2, 1],
  [0.001, 3, 0.9999915920809],
  [3.84, 1, 0.05004352124871],
  [90, 101, 0.7753608400779],
  [20, 1, 7.744216431044e-6],
  [80, 1, 3.744097384203e-19],
  [30, 4, 4.894437128029e-6],
  [200, 7, 1.147781224014e-39],
  [1200, 30, 2.439248248171e-233],
])("the p-value of %d with %d degrees of freedom is R's", (x, degrees, p) => {
  expectNear(chiSquareTest(x, degrees).p_value, p, 1e-7);
});

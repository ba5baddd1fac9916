import { expect, test } from "vitest";
import { simulate } from "../../src/index.js";
import { fitOn, flat, householdsOf } from "../support/linear-economy.js";
import { tableOfRows } from "../support/studies.js";

test("any number of threads gives the same bits", async () => {
  const fit = await fitOn(householdsOf(60), { parameters: { money: { fixed: 0.0004 }, effort: -0.002 } });
  // Long enough for the other threads to join.
  const options = {
    data: tableOfRows(householdsOf(40_000)),
    reform: flat(0.2, { rules: { tax: "rate * (earnings - 100)" }, balance: "rate" }),
  };
  const one = await simulate(fit, { ...options, threads: 1 });
  expect(one.headline.balanced_at.std_error).toBeGreaterThan(0);
  expect(await simulate(fit, { ...options, threads: 3 })).toEqual(one);
});

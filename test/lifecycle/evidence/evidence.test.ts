import { expect, test } from "vitest";
import { benchmarks, evidence } from "../../../src/lifecycle/evidence/evidence.js";
import { evidenceGrids, forestPlot } from "../../../src/report/evidence.js";
import { drawChart } from "../../../src/report/formats/chart.js";
import { formatGrids } from "../../../src/report/formats/formats.js";

const roundsTo = (value, printed) => expect(Math.abs(value - printed)).toBeLessThan(0.00501);

test("the means are those of the paper's table 1", () => {
  const { pooled } = evidence();
  expect([pooled.hicksian.studies, pooled.frisch.studies, pooled.all.studies]).toEqual([9, 6, 15]);
  roundsTo(pooled.hicksian.mean, 0.25);
  roundsTo(pooled.frisch.mean, 0.32);
  roundsTo(pooled.all.mean, 0.28);
});

test("micro against macro is the paper's table 2", () => {
  const { micro, macro } = evidence();
  const printed = [
    [micro.hicksian, 0.33, 0.25, 0.58],
    [macro.hicksian, 0.33, 0.17, 0.5],
    // Printed as 0.86, the sum of the two margins after rounding.
    [micro.frisch, 0.54, 0.32, 0.85],
    [macro.frisch, 0.54, 2.77, 3.31],
  ];
  for (const [found, intensive, extensive, aggregate] of printed) {
    roundsTo(found.intensive, intensive);
    roundsTo(found.extensive, extensive);
    roundsTo(found.aggregate, aggregate);
  }
  expect(benchmarks()).toEqual(micro);
});

test("pooled errors match R", () => {
  // t.test(y)$stderr; Q = deviance(lm(y ~ 1, weights = 1/s^2)); lm(y ~ 1, weights = 1/(s^2 + tau2))
  const { std_error, random_effects } = evidence().pooled.all;
  expect(std_error).toBeCloseTo(0.0287098235497, 11);
  expect(random_effects.mean).toBeCloseTo(0.2774471840009, 11);
  expect(random_effects.std_error).toBeCloseTo(0.0260834182025, 11);
  expect(random_effects.between_sd).toBeCloseTo(0.075523854507, 11);
});

test("the tables round halves up, as the paper does", () => {
  expect(formatGrids(evidenceGrids())).toMatch(/Frisch\) +micro +0\.54 +0\.32 /);
});

test("the forest plot shows every study, and a user's labels as text", async () => {
  const svg = await drawChart(
    forestPlot([
      { label: "<wife>", value: 0.6, interval: [0.4, 0.8] },
      { label: "<wife>", value: 0.1 },
    ]),
  );
  for (const { study } of evidence().estimates) expect(svg).toContain(`>${study}</text>`);
  expect(svg.match(/>&lt;wife&gt;<\/text>/g)).toHaveLength(2);
  expect(svg).not.toContain("NaN");
});

import { expect, test } from "vitest";
import { incomesAt } from "../../src/budget/budget.js";
import { convexHull, isConvex } from "../../src/budget/hull.js";
import { approximationWarnings, netTaxAt, taxSchedules } from "../../src/budget/schedules.js";
import { consumptionOn, insideEnd, segmentsOf } from "../../src/budget/segments.js";
import { smoothedTax } from "../../src/budget/smoothing.js";
import { normalPdf } from "../../src/numerics/normal.js";
import { randomStream } from "../../src/numerics/random.js";
import { expectNear, slopeOf } from "../support/gradients.js";
import { budgetUnder, randomTax } from "./random-taxes.js";

const maxHours = 4000;

/** The tax rules run on numbers, with the husband at his observed hours. */
function directly(budget, i, hours, wage) {
  const all = (value) => new Float64Array(hours.length).fill(value);
  return incomesAt(budget, {
    from: i,
    households: 1,
    starts: Int32Array.of(0, hours.length),
    hours: [Float64Array.from(hours), all(budget.workers[1].hours[i])],
    wages: [wage && all(wage)],
  });
}

const within = (segments, hours) => segments.find(({ from, to }) => from < hours && hours < to);

test("segments and schedules equal the rules under random tax systems, and the hull is tight", async () => {
  const seen = { jumps: 0, overHundred: 0, points: 0 };
  for (let seed = 1; seed <= 80; seed++) {
    const plain = await budgetUnder(randomTax(seed));
    const factors = Float64Array.of(1.1, 0.9, 1.3);
    const budget = seed % 3 ? plain : { ...plain, wageFactors: { wife: factors, husband: factors } };
    const wages = seed % 4 ? undefined : Float64Array.of(6, 12.5, 20);
    const schedules = taxSchedules(budget, { maxHours, wages });
    const { uniform } = randomStream(seed, "hours");
    expect([...schedules.errors]).toEqual([0, 0, 0]);
    for (const i of [0, 1, 2]) {
      const segments = segmentsOf(schedules, i, maxHours);
      const points = segments.flatMap((segment) =>
        segment.from < segment.to || segment.to === 0
          ? [insideEnd(segment, "from"), insideEnd(segment, "to")].map((hours) => [hours, segment])
          : [],
      );
      if (segments[0].includesFrom) points.push([0, segments[0]]);
      for (let k = 0; k < 20; k++) points.push([maxHours * uniform()]);
      const { consumption } = directly(
        budget,
        i,
        points.map(([hours]) => hours),
        wages?.[i],
      );
      const hull = convexHull(segments);
      const missed = points.filter(([hours, segment = within(segments, hours)], k) => {
        const above = Math.min(...hull.map((edge) => consumptionOn(edge, hours))) - consumption[k];
        return !(Math.abs(consumptionOn(segment, hours) - consumption[k]) < 1e-6 && above > -1e-6);
      });
      expect(missed, `seed ${seed}`).toEqual([]);
      expect(isConvex(hull)).toBe(true);
      for (const edge of hull) {
        const touching = segments.filter(({ from, to }) => from === edge.to || to === edge.to);
        expectNear(consumptionOn(edge, edge.to), Math.max(...touching.map((s) => consumptionOn(s, edge.to))), 0, 1e-6);
      }
      const anywhere = Array.from({ length: 8 }, () => 20000 * (uniform() - 0.6));
      directly(budget, i, anywhere, wages?.[i]).netTax.forEach((tax, k) => {
        expectNear(netTaxAt(schedules, i, anywhere[k] * schedules.wages[i]), tax, 0, 1e-6);
      });
      seen.jumps += segments.filter((segment) => !segment.includesTo || !segment.includesFrom).length;
      seen.overHundred += segments.filter((segment) => segment.netWage < 0).length;
      seen.points += segments.filter((segment) => segment.from === segment.to).length;
    }
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(10);
});

test.each([
  ["<=", true, false],
  ["<", false, true],
])("a cliff written with %s gives the point to the right side", async (sign, includesTo, includesFrom) => {
  const budget = await budgetUnder({ rules: { tax: "0.2 * earnings", benefits: `if(earnings ${sign} 5000, 900, 0)` } });
  expect(segmentsOf(taxSchedules(budget, { maxHours }), 0, maxHours)).toEqual([
    { from: 0, to: 500, netWage: 8, virtualIncome: 900, includesFrom: true, includesTo },
    { from: 500, to: 4000, netWage: 8, virtualIncome: 0, includesFrom, includesTo: true },
  ]);
});

test("the second chooser's line keeps the first at observed hours", async () => {
  const budget = await budgetUnder({ rules: { tax: "0.5 * max(0, earnings - 12000)" } });
  expect(segmentsOf(taxSchedules(budget, { maxHours, chooser: 1 }), 0, maxHours)).toMatchObject([
    { to: 400, netWage: 5, virtualIncome: 10000 },
    { from: 400, netWage: 2.5, virtualIncome: 11000 },
  ]);
});

test("a curved tax is approximated to the stated error, and says so", async () => {
  const budget = await budgetUnder({ rules: { tax: "earnings - 2 * earnings^0.9 + 700 * (wife.hours > 1234)" } });
  const schedules = taxSchedules(budget, { maxHours });
  const hours = Array.from({ length: 500 }, (_, k) => 7.99 * k);
  for (const i of [0, 1, 2]) {
    directly(budget, i, hours).netTax.forEach((tax, k) => {
      expectNear(netTaxAt(schedules, i, hours[k] * schedules.wages[i]), tax, 0, schedules.errors[i]);
    });
  }
  expect(approximationWarnings(schedules, budget)[0]).toMatch(/3 of 3 budget lines .* within 0.4 of tax/);
});

test("a tax without a formula has its kinks and jumps found from its values", async () => {
  const rules = { tax: "0.3 * max(0, earnings - 9111) + 700 * (wife.hours > 1234) - 300 * (wife.hours == 0)" };
  const budget = await budgetUnder({ rules });
  const opaque = { ...budget, tax: { ...budget.tax, formula: undefined } };
  for (const i of [0, 1, 2]) {
    const [exact, found] = [budget, opaque].map((b) => segmentsOf(taxSchedules(b, { maxHours }), i, maxHours));
    expect(found.length).toBe(exact.length);
    found.forEach((segment, k) => {
      for (const key of ["to", "netWage", "virtualIncome"]) expectNear(segment[key], exact[k][key], 1e-8, 1e-6);
    });
  }
});

test("the smoothed tax is the normal average of the rules, and its derivatives are its slopes", async () => {
  for (let seed = 1; seed <= 4; seed++) {
    const budget = await budgetUnder(randomTax(seed));
    const schedules = taxSchedules(budget, { maxHours });
    const z = Array.from({ length: 40000 }, (_, k) => -8 + (k + 0.5) / 2500);
    for (const earnings of [0, 6100]) {
      const { netTax } = directly(
        budget,
        1,
        z.map((x) => (earnings + 2000 * x) / 7.3),
      );
      const at = (e) => smoothedTax(schedules, 1, e, 2000);
      expectNear(
        at(earnings).tax,
        netTax.reduce((total, tax, k) => total + (tax * normalPdf(z[k])) / 2500, 0),
        0,
        0.5,
      );
      expectNear(
        at(earnings).rate,
        slopeOf((e) => at(e).tax, earnings, 5),
        0,
        1e-8,
      );
      expectNear(
        at(earnings).curvature,
        slopeOf((e) => at(e).rate, earnings, 5),
        0,
        1e-11,
      );
    }
  }
});

import { expect, test } from "vitest";
import { bestPlan } from "../../src/lifecycle/overlapping-generations/optimum.js";
import { assetsOf, careerRanges, convexPlan } from "../../src/lifecycle/overlapping-generations/plan.js";

const prices = { wage: 1, interest: 0.07, baseRate: 0.24, progressivity: 0.25 };
const byAge = (ages, at) => Array.from({ length: ages }, (_, j) => at(j));
const point = (hours) => [hours, hours];

function householdWith(changes) {
  return {
    preferences: { gamma: 0.25, rho: 0.8, alpha: 1.5, discountRate: 0.015 },
    productivity: byAge(12, (j) => Math.exp(0.15 * j - 0.012 * j * j)),
    parts: [point(0), point(0.2), [0.4, 0.44]],
    borrowing: false,
    ...changes,
  };
}

/** Petersen's equations 1 and 2, written out. */
function utility({ gamma, rho, alpha }, c, hours) {
  const q = 1 - 1 / rho;
  const u =
    rho === 1 ? (c * (1 - hours) ** alpha) ** (1 / (1 + alpha)) : (c ** q + alpha * (1 - hours) ** q) ** (1 / q);
  return gamma === 1 ? Math.log(u) : u ** (1 - 1 / gamma) / (1 - 1 / gamma);
}

function netIncome(household, age, hours) {
  const base = prices.wage * household.productivity[age] * hours;
  return base * (1 - prices.baseRate - (prices.progressivity * base) / 2);
}

/** Backward induction on a grid of assets, with a grid of hours in each interval. */
function dynamicProgram(household) {
  const { preferences, parts, borrowing, productivity } = household;
  const assets = byAge(borrowing ? 200 : 120, (i) => 0.006 * (borrowing ? i - 100 : i));
  const choices = parts.flatMap(([from, to]) => {
    const steps = Math.ceil((Math.min(to, 0.7) - from) / 0.04 - 1e-9);
    return byAge(steps + 1, (i) => from + (i * (Math.min(to, 0.7) - from)) / (steps || 1));
  });
  let later = assets.map((a) => (a === 0 ? 0 : -Infinity));
  for (let age = productivity.length - 1; age >= 0; age--) {
    const next = later;
    later = assets.map((held) => {
      let best = -Infinity;
      for (const hours of choices) {
        const cash = (1 + prices.interest) * held + netIncome(household, age, hours);
        for (let i = 0; i < assets.length && assets[i] < cash; i++) {
          best = Math.max(
            best,
            utility(preferences, cash - assets[i], hours) + next[i] / (1 + preferences.discountRate),
          );
        }
      }
      return best;
    });
  }
  return later[assets.indexOf(0)];
}

function lifetimeUtility({ preferences }, { years }, scale = 1) {
  return years.reduce(
    (total, { consumption, hours }, age) =>
      total + utility(preferences, scale * consumption, hours) / (1 + preferences.discountRate) ** age,
    0,
  );
}

const steep = byAge(12, (j) => 0.5 + 0.1 * j);
const preferences = (gamma, rho) => ({ gamma, rho, alpha: 1.5, discountRate: 0.015 });

test.each([
  ["Petersen's hours", {}],
  ["any hours", { parts: [[0, 1]] }],
  ["a binding borrowing limit", { productivity: steep }],
  ["debt", { productivity: steep, borrowing: true }],
  ["elasticities of 1", { preferences: preferences(1, 1), parts: [point(0), point(0.4)] }],
  ["elasticities above 1", { preferences: preferences(2, 1.5), parts: [point(0), point(0.3)] }],
])("with %s, the plan is affordable and a dynamic program comes just below it", (_, changes) => {
  const household = householdWith(changes);
  const { plan, optimalityGap } = bestPlan(household, prices);
  expect(optimalityGap).toBe(0);
  let assets = 0;
  for (const [age, { hours, consumption }] of plan.years.entries()) {
    expect(household.parts.some(([from, to]) => hours >= from && hours <= to)).toBe(true);
    assets = (1 + prices.interest) * assets + netIncome(household, age, hours) - consumption;
    expect(assetsOf(plan, prices.interest)[age]).toBeCloseTo(assets, 10);
    if (!household.borrowing) expect(assets).toBeGreaterThan(-1e-10);
  }
  expect(assets).toBeCloseTo(0, 10);
  const onGrid = dynamicProgram(household);
  expect(onGrid).toBeLessThan(lifetimeUtility(household, plan));
  expect(onGrid).toBeGreaterThan(lifetimeUtility(household, plan, 0.997));
});

test("the borrowing limit of those cases does bind", () => {
  const lowest = (borrowing) =>
    Math.min(...assetsOf(bestPlan(householdWith({ productivity: steep, borrowing }), prices).plan, prices.interest));
  expect(lowest(true)).toBeLessThan(-0.05);
  expect(lowest(false)).toBeCloseTo(0, 10);
});

test.each([true, false])("no career of all 729 beats the optimum (borrowing: %s)", (borrowing) => {
  for (const slope of [-0.08, 0, 0.1, 0.3]) {
    const household = householdWith({ productivity: byAge(6, (j) => 0.8 + slope * j), borrowing });
    const values = byAge(3 ** 6, (code) => {
      const career = byAge(6, (j) => Math.floor(code / 3 ** j) % 3);
      return convexPlan(household, prices, careerRanges(career))?.value ?? -Infinity;
    });
    expect(bestPlan(household, prices).plan.value / Math.max(...values)).toBeCloseTo(1, 8);
  }
});

test("when all ages tie, the search stops and bounds what it may have missed", () => {
  const household = householdWith({
    preferences: { ...preferences(0.25, 0.8), discountRate: 0 },
    productivity: byAge(24, () => 1),
    parts: [point(0), point(0.7)],
    borrowing: true,
  });
  const timeless = { ...prices, interest: 0 };
  // Only the number of years worked matters.
  const values = byAge(24, (last) => {
    const career = byAge(24, (age) => Number(age <= last));
    return convexPlan(household, timeless, careerRanges(career)).value;
  });
  const { plan, optimalityGap } = bestPlan(household, timeless);
  expect(optimalityGap).toBeGreaterThan(0);
  expect(plan.value + optimalityGap * plan.consumptionScale).toBeGreaterThan(Math.max(...values));
  expect(plan.value / Math.max(...values)).toBeCloseTo(1, 8);
});

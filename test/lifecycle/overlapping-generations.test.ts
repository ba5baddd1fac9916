import { describe, expect, test } from "vitest";
import { InputError } from "../../src/input/errors.js";
import { namedPlace } from "../../src/input/place.js";
import { readYaml } from "../../src/input/yaml-file.js";
import { lifecycle } from "../../src/lifecycle/lifecycle.js";
import { olgEconomyOf } from "../../src/lifecycle/overlapping-generations/economy.js";
import { clearCapitalMarket } from "../../src/lifecycle/overlapping-generations/markets.js";
import { bestPlan } from "../../src/lifecycle/overlapping-generations/optimum.js";
import { careerRanges } from "../../src/lifecycle/overlapping-generations/plan.js";
import { overlappingGenerationsSchema } from "../../src/lifecycle/overlapping-generations/spec.js";

const petersen = readYaml("estimations/petersen/continuous.yaml").value;
const DISCRETE = [0, 0.2, [0.4, 0.44]];

function specWith({ preferences, production, taxes, ...rest }) {
  return {
    ...petersen,
    ...rest,
    preferences: { ...petersen.preferences, ...preferences },
    production: { ...petersen.production, ...production },
    taxes: { ...petersen.taxes, ...taxes },
  };
}
const solve = (changes) => lifecycle(specWith(changes));

test("Diamond's two-period economy has its closed form", () => {
  const { proportional, change_percent } = solve({
    ages: 2,
    population_growth: 0.3,
    productivity: "age == 1",
    hours: [0, 0.4],
    preferences: { intertemporal_elasticity: 1, leisure_elasticity: 1, discount_rate: 0.5 },
    taxes: { progressivity: 0 },
  });
  // The young save 1/(2+δ) of their net wage, so k^(1-ε) = (1-τ)(1-ε)Λ/[(2+δ)(1+n)].
  const k = ((0.7 * 0.75 * 0.8927) / (2.5 * 1.3)) ** (1 / 0.75);
  expect(proportional.capital).toBeCloseTo(0.4 * k, 10);
  expect(proportional.interest_rate).toBeCloseTo(0.25 * 0.8927 * k ** -0.75, 8);
  expect(change_percent.output).toBe(0);
  expect(change_percent.utility).toBeNull();
});

test("Petersen's table 2, continuous, and table 5 at high ρ, discrete", () => {
  const continuous = solve({}).change_percent;
  expect(Math.abs(continuous.hours - 3.173)).toBeLessThan(0.05);
  expect(Math.abs(continuous.utility - 3.312)).toBeLessThan(0.05);
  const discrete = solve({ hours: DISCRETE, preferences: { leisure_elasticity: 1.5 } }).change_percent;
  expect(discrete.hours).toBeCloseTo(4.244, 2);
  expect(discrete.effective_labor).toBeCloseTo(4.959, 2);
});

describe.each([
  ["Petersen's economy", { hours: DISCRETE }],
  ["a mixed population", { hours: DISCRETE, indivisible_share: 0.4 }],
  ["complements in production", { production: { substitution_elasticity: 0.6 }, population_growth: -0.005 }],
  ["substitutes, and equal shares", { production: { substitution_elasticity: 1.3 }, taxes: { equal_yield: "share" } }],
  ["a binding borrowing limit", { ages: 30, productivity: "0.3 * 1.1^min(age, 20)", hours: [0, 0.2, 0.4] }],
  ["debt", { ages: 30, productivity: "0.3 * 1.1^min(age, 20)", borrowing: true }],
])("%s", (_, changes) => {
  const spec = specWith(changes);
  const result = lifecycle(spec);
  const { capital_share: share, scale, substitution_elasticity: sigma } = spec.production;
  const q = 1 - 1 / sigma;
  const produce = (K, L) =>
    scale * (q === 0 ? K ** share * L ** (1 - share) : (share * K ** q + (1 - share) * L ** q) ** (1 / q));
  const n = spec.population_growth;
  const total = ({ groups }, of) =>
    groups.flatMap((g) => g.ages.map((y) => (g.share * of(y)) / (1 + n) ** (y.age - 1))).reduce((a, b) => a + b);

  test.each(["proportional", "progressive"])("goods and factor markets clear under the %s tax", (system) => {
    const state = result[system];
    const K = total(state, (y) => y.assets) / (1 + n);
    const L = total(state, (y) => y.earnings) / state.wage;
    const spent = total(state, (y) => y.consumption + y.earnings * y.average_tax) + n * K;
    expect(spent).toBeCloseTo(produce(K, L), 7);
    expect(state.output).toBeCloseTo(produce(K, L), 7);
    expect((produce(K + 1e-4, L) - produce(K - 1e-4, L)) / 2e-4).toBeCloseTo(state.interest_rate, 7);
    expect((produce(K, L + 1e-4) - produce(K, L - 1e-4)) / 2e-4).toBeCloseTo(state.wage, 7);
  });

  test("the yields are equal", () => {
    const raised = (state) =>
      total(state, (y) => y.earnings * y.average_tax) / (result.equal_yield === "share" ? state.output : 1);
    expect(raised(result.progressive)).toBeCloseTo(raised(result.proportional), 8);
  });

  test("the consumption equivalent closes the gap in Petersen's utility", () => {
    const utility = ({ groups }, factor) =>
      groups
        .flatMap(({ share, ages }) =>
          ages.map(
            (y) =>
              (share * ((factor * y.consumption) ** -0.25 + 1.5 * (1 - y.hours) ** -0.25) ** 12) /
              -3 /
              1.015 ** (y.age - 1),
          ),
        )
        .reduce((a, b) => a + b);
    const factor = 1 + result.change_percent.consumption_equivalent / 100;
    expect(utility(result.progressive, 1) / result.progressive.utility).toBeCloseTo(1, 9);
    expect(utility(result.progressive, factor) / result.proportional.utility).toBeCloseTo(1, 9);
  });
});

test.each([
  (x) => ({ preferences: { intertemporal_elasticity: x } }),
  (x) => ({ preferences: { leisure_elasticity: x } }),
  (x) => ({ production: { substitution_elasticity: x } }),
])("an elasticity of exactly 1 is the limit of its neighbours (%#)", (changes) => {
  const [below, at, above] = [1 - 1e-7, 1, 1 + 1e-7].map((x) => solve(changes(x)).change_percent);
  for (const near of [below, above]) {
    expect(near.capital).toBeCloseTo(at.capital, 4);
    expect(near.consumption_equivalent).toBeCloseTo(at.consumption_equivalent, 4);
  }
});

test("a mixed population tends to the two pure ones", () => {
  const gain = (changes) => solve(changes).change_percent.consumption_equivalent;
  expect(gain({ hours: DISCRETE, indivisible_share: 1e-7 })).toBeCloseTo(gain({}), 5);
  expect(gain({ hours: DISCRETE, indivisible_share: 1 - 1e-7 })).toBeCloseTo(gain({ hours: DISCRETE }), 5);
});

test("parts of the hours set may overlap and come in any order", () => {
  expect(solve({ hours: [[0.42, 0.44], 0.2, 0.41, 0, [0.4, 0.43], 0.2] })).toEqual(solve({ hours: DISCRETE }));
});

test("the least regretted of all careers is reported, and called pure only if nobody regrets it", () => {
  const verdicts = [0.05, 0.15, 0.25, 0.35, 0.45, 0.55].map((rate) => {
    const spec = specWith({
      ages: 6,
      productivity: 1,
      hours: [0, 0.45],
      preferences: { intertemporal_elasticity: 0.5 },
      taxes: { proportional_rate: rate, progressivity: 0 },
    });
    const economy = olgEconomyOf({ value: overlappingGenerationsSchema.parse(spec), place: namedPlace("spec") });
    const regrets = Array.from({ length: 64 }, (_, code) => {
      const ranges = [careerRanges([0, 1, 2, 3, 4, 5].map((age) => (code >> age) & 1))];
      const state = clearCapitalMarket(
        { economy, ranges, tolerance: 1e-11, slack: 1e-7 },
        { baseRate: rate, progressivity: 0 },
      );
      if (!state) return Infinity;
      const [plan] = state.plans;
      return (100 * (bestPlan(economy.groups[0], state.prices, plan).plan.value - plan.value)) / plan.consumptionScale;
    });
    const { proportional, warnings } = lifecycle(spec);
    expect(proportional.regret_percent).toBeCloseTo(Math.min(...regrets), 6);
    expect(proportional.pure_equilibrium).toBe(regrets.includes(0));
    expect(warnings.some((warning) => warning.includes("No pure equilibrium"))).toBe(!regrets.includes(0));
    return proportional.pure_equilibrium;
  });
  expect(new Set(verdicts).size).toBe(2);
});

test("an imposed career is followed, and its regret is told", () => {
  const { proportional, warnings } = solve({ hours: DISCRETE, imposed_years: { proportional: [34, 12, 9] } });
  expect(proportional.groups[0].career.map(({ years }) => years)).toEqual([34, 12, 9]);
  expect(proportional.regret_percent).toBeGreaterThan(0);
  expect(warnings).toEqual([expect.stringContaining("imposed under the proportional tax is not the best")]);
});

test("past the top of the Laffer curve, the progressive tax takes the lower rate", () => {
  const { progressive, warnings } = solve({ taxes: { proportional_rate: 0.97 } });
  expect(progressive.base_rate).toBeLessThan(0.6);
  expect(warnings.join()).toContain("past the top of the Laffer curve");
});

test.each([
  [{ hours: [] }, /spec\.hours {2}The hours set is empty/],
  [{ hours: [0] }, /Nobody can work/],
  [{ hours: [[0.5, 0.4]] }, /spec\.hours\.0 .*lower end first/],
  [{ hours: [0, 1] }, /no leisure/],
  [{ hours: [0, 40] }, /at most 1/],
  [{ productivity: "1 - age / 50" }, /negative or undefined at age 51, 52/],
  [{ productivity: "agee" }, /Did you mean "age"/],
  [{ productivity: "age > 3" }, /young have nothing to consume/],
  [{ taxes: { progressivity: 5 } }, /beyond the top of the Laffer curve.*at most about 3\.25/],
  [{ ages: 2, production: { substitution_elasticity: 0.3 } }, /No steady state/],
  [{ hours: DISCRETE, imposed_years: { progressive: [30, 25] } }, /Give 3 numbers.*add up to 55/],
  [{ hours: DISCRETE, imposed_years: { proportional: [0, 0, 55] } }, /Impose more work/],
  [{ model: "overlapping" }, /"model" cannot be "overlapping"/],
])("%j is refused", (changes, message) => {
  expect(() => solve(changes)).toThrow(
    expect.objectContaining({ name: InputError.name, message: expect.stringMatching(message) }),
  );
});

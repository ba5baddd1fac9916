import { expect, test } from "vitest";
import { readYaml } from "../../src/input/yaml-file.js";
import { lifecycle } from "../../src/lifecycle/lifecycle.js";

const specOf = (name) => readYaml(`estimations/rogerson-wallenius/${name}.yaml`).value;
const eitc = specOf("eitc");
const solve = ({ calibration, ...rest }) =>
  lifecycle({ ...eitc, ...rest, calibration: { ...eitc.calibration, ...calibration } });

test.each([
  ["iceland", 0.5, 10.106, 0.384],
  ["iceland", 0.25, 32.861, 0.509],
  ["eitc", 0.5, 22.871, 0.247],
  ["eitc", 0.25, 179.957, 0.327],
])("%s at an elasticity of %d has the paper's calibration", (name, intensive_elasticity, alpha, hbar) => {
  const spec = specOf(name);
  const { calibration, steady_states } = lifecycle({
    ...spec,
    calibration: { ...spec.calibration, intensive_elasticity },
  });
  expect(calibration.alpha).toBeCloseTo(alpha, 3);
  expect(calibration.hbar).toBeCloseTo(hbar, 3);
  expect(steady_states.before.employment).toBeCloseTo(spec.calibration.working_share, 10);
});

test("Canada's productivity is floored, with a warning, and its elasticities are the paper's", () => {
  const { calibration, elasticities, warnings } = lifecycle(specOf("canada"));
  expect(calibration.e1).toBe(0);
  expect(warnings).toEqual([expect.stringContaining("0.615")]);
  expect(elasticities.compensated.participation).toBeCloseTo(0.705, 2);
  expect(elasticities.compensated.intensive).toBeCloseTo(0.109, 3);
});

test.each([0.5, 1, 2])(
  "Frisch elasticities have their closed form at an intensive elasticity of %d",
  (intensive_elasticity) => {
    const { calibration, elasticities } = solve({ calibration: { intensive_elasticity } });
    // With c fixed, (1-τ) e at retirement stays what it was.
    const rise = 0.502 / 0.492;
    const working = (1 - (1 - (1 - calibration.e1) * 0.758) / rise) / (1 - calibration.e1);
    expect(elasticities.frisch.participation).toBeCloseTo(Math.log(working / 0.758) / Math.log(rise), 9);
    expect(elasticities.frisch.intensive).toBeCloseTo(intensive_elasticity, 9);
  },
);

/** Cohorts on a grid of ages, who compare working with not working at each age, and bisect for their consumption. */
function simulate({ gamma, alpha, e1, hbar }, oldTax, taxAt, steps) {
  const productivity = Array.from({ length: steps }, (_, i) => 1 - 2 * (1 - e1) * Math.abs((i + 0.5) / steps - 0.5));
  const hoursAt = (age, tax, c) => {
    const pay = ((1 - tax) * productivity[age]) / c;
    const h = Math.min(1, (pay / alpha) ** (1 / gamma));
    return pay * (h - hbar) > (alpha * h ** (1 + gamma)) / (1 + gamma) ? h : 0;
  };
  const saving = (from, to, tax, c) => {
    let total = 0;
    for (let age = from; age < to; age++)
      total += productivity[age] * Math.max(0, hoursAt(age, tax(age), c) - hbar) - c;
    return total;
  };
  const consumption = (from, assets, tax) => {
    let [low, high] = [0, 1];
    for (let i = 0; i < 18; i++) {
      if (assets + saving(from, steps, tax, (low + high) / 2) > 0) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return low;
  };
  const before = consumption(0, 0, () => oldTax);
  return (year) => {
    const hours = productivity.map((_, age) => {
      const birth = (year * steps) / 60 - age;
      const surprisedAt = Math.max(0, -birth);
      const tax = (at) => taxAt(((birth + at + 0.5) * 60) / steps);
      return hoursAt(
        age,
        tax(age),
        consumption(
          surprisedAt,
          saving(0, surprisedAt, () => oldTax, before),
          tax,
        ),
      );
    });
    return { employment: hours.filter((h) => h > 0).length / steps, hours: hours.reduce((a, b) => a + b) / steps };
  };
}

test.each([
  ["a cut, a rise and a return", 0.45, [0.3, 0.65, 0.508]],
  ["a subsidy that pushes hours to their limit", 0.9, [-0.5, 0.508, 0.4]],
])("after %s, the path is that of a plain simulation", (_, max_hours, [first, second, third]) => {
  const { calibration, path } = solve({
    calibration: { max_hours, intensive_elasticity: 1 },
    reform: [{ tax: first, years: 4 }, { tax: second, years: 10 }, { tax: third }],
    report: { years: [2, 8, 30] },
  });
  const simulated = simulate(calibration, 0.508, (year) => (year < 4 ? first : year < 14 ? second : third), 600);
  for (const { year, employment, hours } of path) {
    const plain = simulated(year);
    expect(Math.abs(employment - plain.employment)).toBeLessThan(0.005);
    expect(Math.abs(hours - plain.hours)).toBeLessThan(0.005);
  }
});

test("the path leaves one steady state and reaches the other", () => {
  const { path, steady_states } = solve({ report: { ages: [0.05, 0.9], years: [-3, 60, 500] } });
  for (const [i, state] of [steady_states.before, steady_states.after, steady_states.after].entries()) {
    expect(path[i].employment).toBeCloseTo(state.employment, 6);
    expect(path[i].hours).toBeCloseTo(state.hours, 6);
  }
});

test("a reform to the same tax changes nothing", () => {
  const { path } = solve({ reform: [{ tax: 0.508, years: 2 }, { tax: 0.508 }], report: { years: [0, 1, 7] } });
  for (const { employment } of path) expect(employment).toBeCloseTo(0.758, 6);
});

test("a moment's tax cut gives the Frisch response", () => {
  const { path, elasticities } = solve({
    reform: [{ tax: 0.498, years: 1e-5 }, { tax: 0.508 }],
    report: { years: [0] },
  });
  expect(Math.log(path[0].employment / 0.758) / Math.log(0.502 / 0.492)).toBeCloseTo(
    elasticities.frisch.participation,
    2,
  );
});

test("period measures give the paper's responses", () => {
  const [before, first] = lifecycle(eitc).periods;
  // In a year of the steady state, one more cohort of sixty starts work.
  expect(before.any_work).toBeCloseTo(0.758 + 2 / 60, 7);
  expect(100 * (first.any_work - before.any_work)).toBeCloseTo(6.0, 1);
  const [taxed, free] = lifecycle(specOf("iceland")).periods;
  expect(Math.abs(100 * (free.employment - taxed.employment) - 13.5)).toBeLessThan(0.1);
  expect(free.max_hours).toBeCloseTo(0.737, 3);
});

test("a change of tax falls on the year that its durations add up to", () => {
  const reform = [{ tax: 0.1, years: 0.1 }, { tax: 0.2, years: 0.2 }, { tax: 0.3 }];
  expect(solve({ reform, report: { years: [0.3] } }).path[0].tax).toBe(0.3);
});

test.each([
  [{ calibration: { retirement_wage_ratio: 1.2 } }, /No calibration has a retirement_wage_ratio of 1.2/],
  [{ calibration: { working_share: 1, max_hours: 45 } }, /working_share of 1:.*\n.*max_hours of 45/],
  [{ tax: 1 }, /less than 1/],
  [{ reform: [{ tax: 0.4, years: 2 }] }, /last tax lasts for ever/],
  [{ reform: [{ tax: 0.4 }, { tax: 0.3 }] }, /how many "years"/],
  [{ report: { ages: [16, 46] } }, /Ages are shares/],
  [{ report: { periods: [[2, 2]] } }, /period is empty/],
])("%j is refused", (changes, message) => {
  expect(() => solve(changes)).toThrow(message);
});

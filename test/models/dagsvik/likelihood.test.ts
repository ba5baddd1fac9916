import { describe, expect, test } from "vitest";
import { normalCdf, normalPdf } from "../../../src/numerics/normal.js";
import { gaussLegendre } from "../../../src/numerics/quadrature.js";
import { expectGradientToMatch, expectNear } from "../../support/gradients.js";
import { allFixed, tableOfRows, usingProblem } from "../../support/studies.js";
import {
  bisect,
  bruteForce,
  MAX_HOURS,
  PERSON,
  specOf,
  surveyOf,
  TAXES,
  TRUTH,
  tasteIndex,
  wageIndex,
} from "./economies.js";

/** Each row's likelihood at the true parameters. */
function chancesOf(tax, rows, keys, values = {}) {
  const spec = specOf(tax, { ...keys, parameters: allFixed({ ...TRUTH, ...values }) });
  return usingProblem(spec, tableOfRows(rows), ({ likelihood, parameters }) =>
    Array.from(likelihood.contributions(parameters.map(({ start }) => start)).values, Math.exp),
  );
}

/** The chance of not working, plus the workers' likelihood summed over log wages and the given hours. */
async function totalChance(tax, hours, keys, values) {
  const logWages = gaussLegendre(60, wageIndex(PERSON) - 2.4, wageIndex(PERSON) + 2.4);
  const cells = Array.from(logWages.nodes).flatMap((logWage, m) =>
    Array.from(hours.nodes, (worked, n) => ({
      row: { ...PERSON, hours: worked, wage: Math.exp(logWage) },
      weight: logWages.weights[m] * hours.weights[n],
    })),
  );
  const rows = [{ ...PERSON, hours: 0 }, ...cells.map(({ row }) => row)];
  const [idle, ...chances] = await chancesOf(tax, rows, keys, values);
  expect(idle).toBeGreaterThan(0.03);
  return chances.reduce((total, chance, k) => total + chance * cells[k].weight, idle);
}

async function expectExactGradient(tax, keys, values, relative) {
  const all = { ...TRUTH, interaction: 0.001, ...values };
  const data = tableOfRows(await surveyOf(tax, 80));
  await usingProblem(specOf(tax, { ...keys, parameters: all }), data, ({ likelihood, parameters }) =>
    expectGradientToMatch(
      likelihood,
      parameters.map(({ start }) => start),
      relative,
    ),
  );
}

describe("the first-order likelihood", () => {
  test.each([0, 0.004, -0.0002])("sums to one on a smoothed progressive tax, with r = %d", async (interaction) => {
    const hours = gaussLegendre(120, 0, MAX_HOURS);
    expectNear(await totalChance(TAXES.progressive, hours, { smoothing: 2500 }, { interaction }), 1, 1e-5);
  });

  test("has an exact gradient", () => expectExactGradient(TAXES.progressive, {}, {}, 1e-6));

  test("gives those who face a marginal rate of 100% at the first hour no chance to work", async () => {
    const confiscating = { system: { rules: { tax: "1.1 * earnings" } } };
    expect(await chancesOf(confiscating, [{ ...PERSON, hours: 0 }], {})).toEqual([1]);
  });
});

describe("the binned likelihood", () => {
  const keys = { likelihood: "binned", bins: [400, 800, 1300, 2000] };
  const inEachBin = [100, 800, 1000, 1500, 2500];

  test.each(["progressive", "taper", "cliff", "hoursRule"])("sums to one under the %s tax", async (name) => {
    const hours = { nodes: inEachBin, weights: [1, 1, 1, 1, 1] };
    expectNear(await totalChance(TAXES[name], hours, keys, { interaction: 0.002, misreported: 0.02 }), 1, 1e-3);
  });

  test.each([
    ["taper", {}],
    ["taper", { interaction: 0.004 }],
    ["taper", { interaction: -0.001 }],
    ["cliff", {}],
    ["hoursRule", { consumption_power: 0, "taste:constant": -7.6 }],
  ])("gives each bin the chance that brute force does, under the %s tax with %o", async (name, values) => {
    const person = { ...PERSON, wage: 6 };
    const error = Math.log(person.wage) - wageIndex(person);
    const mean = tasteIndex(person, values["taste:constant"]) + TRUTH.theta * error;
    const best = bruteForce(TAXES[name], person, values, 2);
    const beyond = (hours) =>
      normalCdf((bisect((taste) => best(taste).hours > hours, -20, 5) - mean) / TRUTH.sigma_taste);
    const tails = [...[0, ...keys.bins].map(beyond), 0];
    const rows = inEachBin.map((hours) => ({ ...person, hours }));
    const chances = await chancesOf(TAXES[name], rows, keys, { ...values, misreported: 1e-9 });
    const density = normalPdf(error / TRUTH.sigma_wage) / TRUTH.sigma_wage;
    for (const [k, chance] of chances.entries()) expectNear(chance / density, tails[k] - tails[k + 1], 0, 2e-3);
  });

  test("agrees with the closed form for not working on a convex budget", async () => {
    const rows = [{ ...PERSON, hours: 0 }];
    const [[binned], [closed]] = await Promise.all([keys, {}].map((own) => chancesOf(TAXES.flat, rows, own)));
    expectNear(binned, closed, 2e-4);
  });

  test.each([
    ["taper", {}],
    ["hoursRule", { consumption_power: 0.01, "taste:constant": -7.5, interaction: 0.02 }],
  ])("has an exact gradient under the %s tax", (name, values) =>
    expectExactGradient(TAXES[name], keys, { ...values, misreported: 0.02 }, 1e-4),
  );
});

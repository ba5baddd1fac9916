import { describe, expect, test } from "vitest";
import { firstDraw, normalHaltonDraws } from "../../../src/numerics/halton.js";
import { randomStream } from "../../../src/numerics/random.js";
import { loadSpec } from "../../../src/specs/spec-file.js";
import { openStudy } from "../../../src/specs/study.js";
import { estimate } from "../../../src/study/estimate.js";
import { expectGradientToMatch, expectNear } from "../../support/gradients.js";
import { allFixed, parametersOf, tableOfRows, usingProblem } from "../../support/studies.js";

/** LOGIT_PEOPLE=20000 runs the recovery tests at full size. */
const FULL_SIZE = Number(process.env.LOGIT_PEOPLE ?? 0);

const LINEAR = "a * x + b * y + first * (option == 0)";
const TASTES = { a: 1, b: -0.002, first: 0.5 };
const MODELS = {
  plain: { utility: LINEAR, truth: TASTES },
  nonlinear: { utility: "a * boxcox(y / 500, b) + first * x", start: { a: 0.1 }, truth: { a: 1, b: 0.5, first: 1 } },
  normal: { utility: LINEAR, random: { a: "normal" }, truth: { ...TASTES, "a:sd": 1 } },
  "log-normal, in a panel": {
    utility: LINEAR,
    random: { a: "normal", b: "log-normal" },
    person: "person",
    truth: { ...TASTES, "a:sd": 0.8, "b:log_sd": 0.6 },
  },
  "correlated, in a panel": {
    utility: LINEAR,
    random: { a: "normal", b: "normal", first: "normal" },
    correlated: ["a", "first"],
    person: "person",
    truth: { ...TASTES, "a:cholesky:a": 0.8, "b:sd": 0.002, "first:cholesky:a": -0.9, "first:cholesky:first": 1.2 },
  },
  "a random power": {
    utility: "a * boxcox(y / 500, b) + first * x",
    random: { b: "normal" },
    person: "person",
    start: { a: 0.1 },
    truth: { a: 1.5, b: 0.5, first: 1, "b:sd": 0.5 },
  },
};

/** Choices among two to four options. A person's choices lie apart in the file. */
function choices(people, each) {
  const random = randomStream(2, "choices");
  return Array.from({ length: people * each }, (_, choice) =>
    Array.from({ length: 2 + (choice % 3) }, (_, option) => ({
      ...{ person: choice % people, choice, option, taken: Number(option === 1) },
      ...{ x: 1.5 * random.normal(), y: 20 + 2000 * random.uniform() },
    })),
  ).flat();
}

const BASE = { model: "logit", group: "choice", chosen: "taken" };
const startsOf = ({ parameters }) => parameters.map(({ start }) => start);

async function drawn(spec, truth, rows) {
  const study = await openStudy(loadSpec({ ...spec, parameters: allFixed(truth) }), { data: tableOfRows(rows) });
  const [{ values }] = study.model.synthesize(study.sample, {}, Object.values(truth), 4);
  for (const [j, row] of study.sample.rows.entries()) rows[row].taken = values[j];
  return tableOfRows(rows);
}

describe.each(Object.entries(MODELS))("%s", (_, { truth, start, ...keys }) => {
  const spec = { ...BASE, ...keys, ...(keys.random && { draws: FULL_SIZE ? 200 : 51 }) };
  const each = keys.person ? 4 : 1;

  test("the chances of all that a person could choose sum to one", async () => {
    const rows = choices(1, keys.person ? 2 : 1);
    let total = 0;
    for (const picks of keys.person ? [0, 1].flatMap((a) => [0, 1, 2].map((b) => [a, b])) : [[0], [1]]) {
      const data = tableOfRows(rows.map((row) => ({ ...row, taken: Number(row.option === picks[row.choice]) })));
      total += await usingProblem({ ...spec, parameters: allFixed(truth) }, data, (problem) =>
        Math.exp(problem.likelihood.evaluate(startsOf(problem)).value),
      );
    }
    expectNear(total, 1, 1e-13);
  });

  test("the gradient matches differences", async () => {
    await usingProblem({ ...spec, parameters: truth }, tableOfRows(choices(7, each)), (problem) =>
      expectGradientToMatch(problem.likelihood, startsOf(problem)),
    );
  });

  test("recovers the parameters of people who maximize utility", { timeout: 600_000 }, async () => {
    const data = await drawn(spec, truth, choices(FULL_SIZE || 1600 / each, each));
    const fit = await estimate({ ...spec, parameters: { a: 0, b: 0, first: 0, ...start } }, { data, threads: 1 });
    expect(fit.diagnostics.failures).toEqual([]);
    const found = parametersOf(fit);
    const misses = Object.entries(truth).map(
      ([name, value]) => Math.abs(found[name].estimate - value) / found[name].std_error,
    );
    if (FULL_SIZE) console.log(`The largest miss is ${Math.max(...misses).toFixed(2)} standard errors.`);
    expect(Math.max(...misses), JSON.stringify(misses)).toBeLessThan(3.5);
  });
});

describe("random coefficients", () => {
  const { truth, ...keys } = MODELS["log-normal, in a panel"];
  const spec = { ...BASE, ...keys, parameters: truth };

  test("a long panel, in several batches and with unavailable options, equals a plain loop over the draws", async () => {
    const draws = 77;
    const rows = choices(2, 900);
    const pool = normalHaltonDraws(2, draws, 1);
    const expected = [0, 1].map((person) => {
      const own = Object.values(
        rows
          .filter((row) => row.person === person)
          .reduce((by, row) => {
            by[row.choice] = [...(by[row.choice] ?? []), row];
            return by;
          }, {}),
      );
      const logs = Array.from({ length: draws }, (_, r) => {
        const [a, b] = pool.map((normals) => normals[firstDraw(person, draws) + r]);
        const odds = ({ x, y, option }) =>
          option === 3 ? 0 : Math.exp((1 + 0.8 * a) * x - 0.002 * Math.exp(0.6 * b) * y + 0.5 * Number(option === 0));
        return own.reduce((sum, set) => sum + Math.log(odds(set[1]) / set.reduce((all, row) => all + odds(row), 0)), 0);
      });
      const top = Math.max(...logs);
      return top + Math.log(logs.reduce((sum, log) => sum + Math.exp(log - top), 0) / draws);
    });
    const utility = `${LINEAR} + boxcox(first * (option < 3), 1) - first`;
    await usingProblem({ ...spec, utility, draws }, tableOfRows(rows), (problem) => {
      const { values } = problem.likelihood.contributions(startsOf(problem));
      for (const person of [0, 1]) expectNear(values[person], expected[person], 1e-12);
      expect(expected[0]).toBeLessThan(-800);
      expectGradientToMatch(problem.likelihood, startsOf(problem), 1e-5);
      expect([...problem.units.subarray(0, 4)]).toEqual([0, 1, 0, 1]);
    });
  });

  test("spreads of zero give the plain logit", async () => {
    const data = await drawn({ ...BASE, utility: LINEAR }, TASTES, choices(50, 4));
    const zeros = allFixed({ "a:sd": 0, "b:log_sd": 0 });
    const mixed = await estimate({ ...spec, draws: 3, parameters: { ...TASTES, ...zeros } }, { data });
    const plain = await estimate({ ...BASE, utility: LINEAR, parameters: TASTES }, { data });
    expectNear(mixed.log_likelihood, plain.log_likelihood, 1e-9);
    expectNear(mixed.parameters[1].std_error, plain.parameters[1].std_error, 1e-3);
    expect(mixed.diagnostics.model).toEqual({ people: 50 });
  });

  test("gives the same bits on any number of threads", async () => {
    const data = await drawn(spec, truth, choices(80, 4));
    const [one, two] = [
      await estimate({ ...spec, draws: 450, max_iterations: 3 }, { data, threads: 1 }),
      await estimate({ ...spec, draws: 450, max_iterations: 3 }, { data, threads: 2 }),
    ];
    expect(two).toEqual(one);
  });

  test("reports the moments that the parameters imply", async () => {
    const parameters = allFixed({ ...TASTES, "a:cholesky:a": 2, "b:cholesky:a": 0.3, "b:cholesky:b": 0.4 });
    const fit = await estimate({ ...spec, correlated: true, parameters }, { data: tableOfRows(choices(3, 2)) });
    const mean = -0.002 * Math.exp(0.125);
    const expected = {
      ...{ "a:sd": 2, "b:log_sd": 0.5, "b:log_mean": Math.log(0.002), "b:mean": mean },
      ...{ "b:sd": -mean * Math.sqrt(Math.exp(0.25) - 1), "b:correlation:a": 0.6 },
    };
    expect(fit.derived.map(({ name }) => name)).toEqual(Object.keys(expected));
    for (const { name, estimate: value } of fit.derived) expectNear(value, expected[name], 1e-12);
  });
});

describe("bad input", () => {
  const spec = { ...BASE, utility: LINEAR, parameters: TASTES };
  const random = { a: "normal" };
  test.each([
    [{ chosen: "taken * (choice != 1)" }, /1 group has no chosen row \(beginning in row 3\)/],
    [{ chosen: "taken or choice == 2" }, /1 group has more than one chosen row \(beginning in row 6\)/],
    [{ chosen: "option" }, /neither 0 nor 1.*comparison/],
    [{ utility: `${LINEAR} + wait` }, /No column or variable "wait"/],
    [{ utility: "a * x + b * y" }, /"first" does not appear/],
    [{ utility: `${LINEAR} + log(a - 2)` }, /undefined at the start/],
    [{ data: { where: "x > 100" } }, /the sample is empty/],
    [{ alternatives: 3 }, /alternatives/],
    [{ random: { frist: "normal" } }, /no parameter "frist". Did you mean "first"/],
    [{ random: { a: "uniform" } }, /log-normal/],
    [{ draws: 100 }, /"draws" is for random coefficients/],
    [{ person: "person" }, /data\.cluster/],
    [{ random, correlated: true }, /nothing to be correlated with/],
    [{ random, correlated: ["a", "b"] }, /"b" is not listed under "random"/],
    [{ random, parameters: { ...TASTES, "a:sd": 0 } }, /cannot start at 0/],
    [{ random, person: "option" }, /differs within the groups/],
    [{ random, person: "person", data: { weight: "1 + choice" } }, /data\.weight differs between the choices/],
  ])("%j", async (keys, message) => {
    const fit = estimate({ ...spec, ...keys }, { data: tableOfRows(choices(3, 2)) });
    await expect(fit).rejects.toMatchObject({ name: "InputError", message: expect.stringMatching(message) });
  });
});

test("a bootstrap of a panel resamples people", async () => {
  const { truth, ...keys } = MODELS.normal;
  const spec = { ...BASE, ...keys, person: "person", draws: 20 };
  const data = await drawn(spec, truth, choices(60, 12));
  const [plain, resampled] = [
    await estimate({ ...spec, parameters: TASTES }, { data, threads: 1 }),
    await estimate({ ...spec, parameters: TASTES }, { data, threads: 1, bootstrap: 30 }),
  ].map((fit) => parametersOf(fit).a.std_error);
  expectNear(resampled, plain, 0.35);
  expect(resampled).not.toBe(plain);
});

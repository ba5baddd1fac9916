import { describe, expect, test } from "vitest";
import { randomStream } from "../../src/numerics/random.js";
import { classProbabilities } from "../../src/study/class-probabilities.js";
import { compareClasses } from "../../src/study/compare-classes.js";
import { estimate } from "../../src/study/estimate.js";
import { synthesize } from "../../src/study/synthesize.js";
import { expectGradientToMatch, expectNear } from "../support/gradients.js";
import { outcomesOf } from "../support/outcomes.js";
import { allFixed, tableOfRows, usingProblem } from "../support/studies.js";
import { economyOn } from "./job-choice/economies.js";

const total = (values) => values.reduce((a, b) => a + b, 0);
const logit = (utilities) => utilities.map((own) => Math.exp(own) / total(utilities.map(Math.exp)));
const bestOf = (values) => values.indexOf(Math.max(...values));
const secondShare = (z) => 1 / (1 + Math.exp(0.8 - z));
const MEMBERSHIP = { "membership:constant:class2": -0.8, "membership:z:class2": 1 };

function expectRecovered(fit, truth) {
  expect(fit.diagnostics.failures).toEqual([]);
  expect(fit.parameters.map(({ name }) => name)).toEqual(Object.keys(truth));
  for (const { name, estimate: value, std_error } of fit.parameters) expectNear(value, truth[name], 0, 3 * std_error);
}

describe("in logit", () => {
  const TRUTH = { "a:class1": 1.5, "a:class2": -1, b: 0.5, ...MEMBERSHIP };
  const SPEC = {
    model: "logit",
    group: "choice",
    person: "id",
    chosen: "chosen",
    utility: "a * x + b * y",
    parameters: { a: 0, b: 0 },
    classes: { count: 2, parameters: ["a"], covariates: ["z"] },
    starts: 4,
  };

  /** The people's choices are interleaved in the file. `tasteOf` gives a person's coefficient on x. */
  function drawnRows(people, choices, tasteOf = (z, random) => (random.uniform() < secondShare(z) ? -1 : 1.5)) {
    const random = randomStream(2, "classes");
    const drawn = Array.from({ length: people }, () => random.normal()).map((z) => ({ z, a: tasteOf(z, random) }));
    return Array.from({ length: people * choices }, (_, choice) => {
      const { z, a } = drawn[choice % people];
      const options = [0, 1, 2].map(() => ({ x: random.normal(), y: random.normal() }));
      const taken = bestOf(options.map(({ x, y }) => a * x + 0.5 * y + random.gumbel()));
      return options.map((own, j) => ({ ...own, z, choice, id: 100 + (choice % people), chosen: Number(j === taken) }));
    }).flat();
  }

  test("the probabilities of all sequences of choices sum to one", async () => {
    const rows = Array.from({ length: 9 }, (_, id) =>
      [id % 3, Math.floor(id / 3)].flatMap((taken, t) =>
        [0, 1, 2].map((j) => ({
          id,
          choice: 2 * id + t,
          x: j * (t - 0.4),
          y: j % 2,
          z: 0.3,
          chosen: Number(j === taken),
        })),
      ),
    ).flat();
    await usingProblem({ ...SPEC, parameters: allFixed(TRUTH) }, tableOfRows(rows), ({ likelihood }) => {
      expectNear(total(likelihood.contributions(Object.values(TRUTH)).values.map(Math.exp)), 1, 1e-12);
    });
  });

  test.each([
    ["a panel", {}],
    ["single choices", { person: undefined }],
    ["random coefficients", { random: { b: "normal" }, draws: 8, classes: { count: 3, parameters: ["a", "b:sd"] } }],
  ])("the gradient matches differences, with %s", async (_, keys) => {
    const spec = { ...SPEC, data: { weight: "id" }, ...keys };
    await usingProblem(spec, tableOfRows(drawnRows(15, 3)), ({ likelihood, parameters }) => {
      expectGradientToMatch(
        likelihood,
        parameters.map((_, k) => 0.2 + 0.15 * k),
      );
    });
  });

  test("recovers the parameters, numbers the classes by share, and gives Bayes' posteriors", async () => {
    const rows = drawnRows(250, 4);
    const data = tableOfRows(rows);
    const backwards = { a: 0, b: 0, "a:class1": -1, "a:class2": 1.5 };
    const fit = await estimate({ ...SPEC, parameters: backwards }, { data, threads: 1 });
    expectRecovered(fit, TRUTH);
    expect(fit.diagnostics.notes.join()).toMatch(/of 4 starts reached/);
    const [a1, a2, b, constant, slope] = fit.parameters.map((own) => own.estimate);
    const shareOf = (z) => logit([0, constant + slope * z])[1];
    expectNear(fit.derived[1].estimate, total(rows.map(({ z }) => shareOf(z))) / rows.length, 1e-10);

    const table = await classProbabilities(fit, { data });
    expect([table.numRows, table.get(7).person]).toEqual([250, 107]);
    const own = rows.filter(({ id }) => id === 107);
    const sequence = (a) =>
      [0, 3, 6, 9].reduce((product, first) => {
        const options = own.slice(first, first + 3);
        return product * logit(options.map(({ x, y }) => a * x + b * y))[bestOf(options.map(({ chosen }) => chosen))];
      }, 1);
    const joint = [(1 - shareOf(own[0].z)) * sequence(a1), shareOf(own[0].z) * sequence(a2)];
    expectNear(table.get(7).class2, joint[1] / total(joint), 1e-10);
    expect(table.get(7).likeliest_class).toBe(1 + bestOf(joint));

    const drawn = await synthesize({ ...SPEC, parameters: allFixed(TRUTH) }, { data });
    expectRecovered(await estimate(SPEC, { data: drawn, threads: 1 }), TRUTH);
  });

  test("BIC is lowest at the true number of classes, and one class is the plain logit", async () => {
    const data = tableOfRows(drawnRows(120, 4));
    const { counts } = await compareClasses({ ...SPEC, starts: 2 }, { data, upTo: 3, threads: 1 });
    expect(counts.map(({ lowest }) => lowest.includes("bic"))).toEqual([false, true, false]);
    const plain = await estimate({ ...SPEC, person: undefined, classes: undefined, starts: 1 }, { data });
    expectNear(counts[0].bic, plain.bic, 1e-9);
  });

  test.each([
    [/Class 2 is empty/, () => 1, { "membership:constant:class2": { fixed: -30 } }],
    [/Class \d predicts .*perfectly/, (z) => (z > 0.3 ? -1e6 : 1), {}],
  ])("a class that cannot be estimated fails the fit: %s", async (cause, tasteOf, more) => {
    const spec = { ...SPEC, starts: 2, classes: { count: 2 }, parameters: { a: 0, b: 0, ...more } };
    const fit = await estimate(spec, { data: tableOfRows(drawnRows(40, 5, tasteOf)), threads: 1 });
    expect(fit.converged).toBe(false);
    expect(fit.diagnostics.failures.join()).toMatch(cause);
  });

  test.each([
    [/no parameter "aa".*"a"/, { classes: { count: 2, parameters: ["aa"] } }],
    [/no parameter "a:class3"/, { parameters: { a: 0, b: 0, "a:class3": 1 } }],
    [/differs between the choices of the people/, { classes: { count: 2, covariates: ["choice"] } }],
    [/No parameter differs by class/, { classes: { count: 2 }, parameters: allFixed({ a: 1, b: 1 }) }],
  ])("bad input is refused: %s", async (message, keys) => {
    await expect(estimate({ ...SPEC, ...keys }, { data: tableOfRows(drawnRows(5, 2)) })).rejects.toThrow(message);
  });
});

describe("in job choice", () => {
  const POINTS = [0, 500, 1000, 1500, 2000, 2500];
  const TRUTH = { "l:class1": 0.4, "l:class2": 3, c: 4, ...MEMBERSHIP };
  const worker = { hours: "hours", wage: "wage", offers: { points: POINTS } };
  const SPEC = {
    model: "job-choice",
    workers: { w: worker },
    nonlabor_income: 6000,
    tax_system: { rules: { tax: "0.3 * earnings" } },
    utility: "c * log(consumption) - l * (w.hours / 1000)^2",
    parameters: allFixed(TRUTH),
    classes: { count: 2, parameters: ["l"], covariates: ["z"] },
  };
  const utilities = (wage, l, net = 0.7) =>
    POINTS.map((h) => 4 * Math.log(6000 + net * wage * h) - l * (h / 1000) ** 2);
  const ROWS = POINTS.map((hours) => ({ hours, wage: 12, z: 0.5 }));
  const shares = [1 - secondShare(0.5), secondShare(0.5)];
  const mixed = (j, net) => total([0.4, 3].map((l, k) => shares[k] * logit(utilities(12, l, net))[j]));

  test("the probabilities are the mixture's and sum to one, in the likelihood and in a simulation", async () => {
    await usingProblem(SPEC, tableOfRows(ROWS), ({ likelihood }) => {
      const found = [...likelihood.contributions(Object.values(TRUTH)).values].map(Math.exp);
      for (const j of POINTS.keys()) expectNear(found[j], mixed(j), 1e-12);
      expectNear(total(found), 1, 1e-12);
    });
    const { behavior, under, at, theta } = await economyOn(SPEC, ROWS);
    const untaxed = under({ tax: "0" });
    const { hours } = outcomesOf(untaxed, behavior.choices(untaxed));
    const wanted = total(POINTS.map((h, j) => h * mixed(j, 1)));
    expectNear(hours[0][0], wanted, 1e-12);
    // Calibrated choices, averaged over the jobs that may be observed, are the uncalibrated ones.
    const calibrated = outcomesOf(untaxed, at(theta, "fine", { calibrate: true }).choices(untaxed)).hours[0];
    expectNear(total(POINTS.map((_, j) => mixed(j) * calibrated[j])), wanted, 1e-9);
  });

  test("recovers the parameters of households that maximize utility, and of a synthesis", async () => {
    const random = randomStream(5, "classes of workers");
    const rows = Array.from({ length: 1200 }, () => {
      const [z, wage] = [random.normal(), 12 * Math.exp(0.6 * random.normal())];
      const l = random.uniform() < secondShare(z) ? 3 : 0.4;
      return { z, wage, hours: POINTS[bestOf(utilities(wage, l).map((v) => v + random.gumbel()))] };
    });
    const free = { ...SPEC, parameters: { c: 1, l: 1 }, starts: 2 };
    const data = tableOfRows(rows);
    for (const own of [data, await synthesize(SPEC, { data })])
      expectRecovered(await estimate(free, { data: own, threads: 1 }), TRUTH);
  });

  const EVERYTHING = {
    ...SPEC,
    workers: {
      w: { ...worker, impute_wage: { covariates: ["z"] } },
      m: { hours: "his", wage: "his / 100", offers: { points: [0, 2000] }, impute_wage: { covariates: [] } },
    },
    utility: `${SPEC.utility} - (m.hours > 0)`,
    random: { c: "log-normal" },
    draws: 4,
  };
  const OTHERS = {
    ...{ "w_wage:constant": 2.3, "w_wage:z": 0.2, "w_wage:sigma": 0.5 },
    ...{ "m_wage:constant": 2.8, "m_wage:sigma": 0.4, "c:log_sd": 0.3 },
  };
  const COUPLES = [0, 1, 2, 3].map((i) => ({
    hours: 1000 * (i % 2),
    wage: 9 * (i % 2),
    his: 2000 * (i >> 1),
    z: i / 3,
  }));

  test("with unseen wages and random tastes, the likelihood's and the simulation's derivatives match differences", async () => {
    await usingProblem({ ...EVERYTHING, parameters: { ...TRUTH, ...OTHERS } }, tableOfRows(COUPLES), (problem) => {
      expectGradientToMatch(
        problem.likelihood,
        problem.parameters.map(({ name }) => TRUTH[name] ?? OTHERS[name]),
      );
    });
    const spec = { ...EVERYTHING, parameters: allFixed({ ...TRUTH, ...OTHERS }) };
    const { baseline, at, theta, under } = await economyOn(spec, COUPLES);
    const reform = under({ tax: "0.4 * earnings - 2500" });
    const figuresOf = (own) => {
      const { winners, variation } = own.welfare(baseline, reform, 0.01);
      return [outcomesOf(reform, own.choices(reform)).netTax, winners, variation].flatMap((values) => [...values]);
    };
    // One class's taste, a wage coefficient, a wage's σ, a spread, and a coefficient of membership.
    for (const k of [1, 4, 7, 8, 10]) {
      const [up, down] = [1e-5, -1e-5].map((step) => figuresOf(at(theta.with(k, theta[k] + step), "coarse")));
      const exact = figuresOf(at(theta, "coarse").derivative(k));
      expect(exact.some((value) => value !== 0)).toBe(true);
      // The variation comes last, and is differentiated on another grid.
      for (const [n, value] of exact.entries())
        expectNear(value, (up[n] - down[n]) / 2e-5, n < 8 ? 1e-5 : 0.03, n < 8 ? 1e-5 : 3);
    }

    const alone = await economyOn(spec, COUPLES.slice(0, 1));
    const [together, apart] = [{ baseline, coarse: at(theta, "coarse") }, alone].map(
      (own) => outcomesOf(own.baseline, own.coarse.choices(own.baseline)).netTax[0],
    );
    expectNear(apart, together, 1e-12);
  });
});

import { describe, expect, it } from "vitest";
import { estimate } from "../../src/index.js";
import { expectNear } from "../support/gradients.js";
import { allFixed, PSID, parametersOf, TRAVEL } from "../support/studies.js";

const MODES = 'air * (mode == "air") + train * (mode == "train") + bus * (mode == "bus")';

function travel(terms = "cost * gcost + waiting * wait", parameters = {}, keys = {}) {
  return estimate({
    model: "logit",
    data: { file: TRAVEL },
    group: "individual",
    chosen: "choice",
    utility: `${MODES} + ${terms}`,
    parameters: { air: 0, train: 0, bus: 0, cost: 0, waiting: 0, ...parameters },
    ...keys,
  });
}

// R: clogit(choice ~ air + train + bus + gcost + wait + strata(individual), TravelMode)
const CLOGIT = { logLikelihood: -199.97662311, cost: [-0.015783745, 0.0043827919], air: [5.7763589, 0.65591872] };

describe("maximum likelihood", () => {
  it.each(["bfgs", "lbfgs"])("agrees with R by %s", async (optimizer) => {
    const fit = await travel(undefined, {}, { optimizer, cross_check: true });
    expectNear(fit.log_likelihood, CLOGIT.logLikelihood, 1e-8);
    expectNear(fit.diagnostics.cross_check, CLOGIT.logLikelihood, 1e-6);
    for (const name of ["cost", "air"]) {
      expectNear(parametersOf(fit)[name].estimate, CLOGIT[name][0], 3e-4);
      expectNear(parametersOf(fit)[name].std_error, CLOGIT[name][1], 1e-4);
    }
    expect(fit.diagnostics.warnings).toEqual([]);
  });

  it("derives t, p, the interval and the information criteria", async () => {
    const fit = await travel();
    const { t_value, p_value, interval } = parametersOf(fit).cost;
    const [estimated, error] = CLOGIT.cost;
    expectNear(t_value, estimated / error, 1e-4);
    expectNear(p_value, 0.000316631, 1e-3);
    expectNear(interval[1], estimated + 1.959964 * error, 1e-4);
    expectNear(fit.aic, 10 - 2 * CLOGIT.logLikelihood, 1e-8);
    expectNear(fit.bic, 5 * Math.log(210) - 2 * CLOGIT.logLikelihood, 1e-8);
  });

  it("takes the same path in any units", async () => {
    const [plain, scaled] = [await travel(), await travel("cost * gcost * 1e9 + waiting * wait / 1e9")];
    expect(scaled.diagnostics.iterations).toBe(plain.diagnostics.iterations);
    for (const [k, { t_value }] of plain.parameters.entries()) expectNear(scaled.parameters[k].t_value, t_value, 1e-7);
  });

  it("is not troubled by a calendar year and its square", async () => {
    const trend = (origin) =>
      travel(`cost * gcost + waiting * wait + (mode == "air") * (a * (size + ${origin}) + b * (size + ${origin})^2)`, {
        a: 0,
        b: 0,
      });
    const [centred, calendar] = [await trend(0), await trend(1990)];
    expect(calendar.diagnostics).toMatchObject({ verdict: "converged", warnings: [] });
    for (const name of ["cost", "b"])
      expectNear(parametersOf(calendar)[name].t_value, parametersOf(centred)[name].t_value, 1e-4);
  });

  it("holds a parameter on its bound as if it were fixed there", async () => {
    const [bounded, fixed] = [
      await travel(undefined, { air: { upper: 3 } }),
      await travel(undefined, allFixed({ air: 3 })),
    ];
    expect(parametersOf(bounded).air).toMatchObject({ estimate: 3, std_error: null, status: "on_bound" });
    expect(bounded.diagnostics.warnings[0]).toContain("air is on its upper bound of 3");
    expectNear(parametersOf(bounded).cost.std_error, parametersOf(fixed).cost.std_error, 1e-5);
  });

  it("leaves a bound that does not bind", async () => {
    const fit = await travel(undefined, { air: { start: 0, lower: 0 }, cost: { start: 0, upper: 0 } });
    expectNear(fit.log_likelihood, CLOGIT.logLikelihood, 1e-8);
  });

  it("estimates a power whose weight starts at zero", async () => {
    const terms = "cost * boxcox(gcost / 100, power) + waiting * wait";
    const [blind, guided] = [await travel(terms, { power: 1 }), await travel(terms, { power: 0, cost: -1 })];
    expect(blind.converged).toBe(true);
    expectNear(parametersOf(blind).power.estimate, parametersOf(guided).power.estimate, 1e-3);
  });

  it("finds the higher of two optima from seeded starts", async () => {
    // The coefficient on waiting, a³ - 3a + 2, cannot turn negative near the local optimum at a = 1.
    const twoPeaks = (keys) =>
      travel("cost * gcost + (waiting^3 - 3 * waiting + 2) * wait / 100", { waiting: 1.5 }, keys);
    const [one, many, again] = [await twoPeaks({}), await twoPeaks({ starts: 20 }), await twoPeaks({ starts: 20 })];
    expect(one.log_likelihood).toBeLessThan(CLOGIT.logLikelihood - 1);
    expectNear(many.log_likelihood, CLOGIT.logLikelihood, 1e-8);
    expect(many.diagnostics.warnings[0]).toContain("starts ended at a lower log-likelihood");
    expect(again).toEqual(many);
  });

  it("only evaluates when every parameter is fixed", async () => {
    const fit = await travel(undefined, allFixed({ air: 0, train: 0, bus: 0, cost: 0, waiting: 0 }));
    expect(fit.converged).toBe(true);
    expectNear(fit.log_likelihood, 210 * Math.log(1 / 4), 1e-14);
  });
});

describe("the verdict", () => {
  const BASE = "cost * gcost + waiting * wait";
  it.each([
    ["a term that is the same in all alternatives", "x * income", "inestimable", "Cannot estimate x:"],
    ["a term that is always zero", "x * (wait < 0)", "inestimable", "Cannot estimate x:"],
    ["a constant for every alternative", 'x * (mode == "car")', "collinear", "Collinear: air, train, bus, x."],
    ["a sum of other terms", "x * (0.1 * gcost - wait / 3)", "collinear", "Collinear: cost, waiting, x."],
    [
      "a group in which nobody takes an alternative",
      'x * (mode == "bus" and size >= 4 and income > 45)',
      "separated",
      "Perfect separation: x can",
    ],
    ["a term that gives the answer away", "x * choice", "separated", "Perfect separation"],
    [
      "a base group in which nobody takes an alternative",
      'x * (mode == "bus" and not (size >= 4 and income > 45))',
      "separated",
      "Perfect separation: bus, x can",
    ],
  ])("names %s", async (_, term, verdict, message) => {
    const fit = await travel(`${BASE} + ${term}`, { x: 0 });
    expect(fit).toMatchObject({ converged: false, covariance: null, diagnostics: { verdict } });
    expect(fit.diagnostics.failures[0]).toContain(message);
    expect(fit.parameters.map((parameter) => parameter.t_value)).toEqual(Array(6).fill(null));
  });

  it("names two parameters of which only the product counts", async () => {
    const fit = await travel("cost * x * gcost + waiting * wait", { x: 1, cost: -0.01 });
    expect(fit.diagnostics.failures[0]).toContain("Collinear: cost, x.");
  });

  it.each([1, 2, 3])("calls a search that is cut short at %d not converged", async (max_iterations) => {
    const fit = await travel(
      "cost * boxcox(gcost, power) + waiting * wait",
      { power: 0.5, cost: -0.01 },
      { max_iterations },
    );
    expect(fit).toMatchObject({ converged: false, diagnostics: { verdict: "not_converged" } });
    expect(fit.diagnostics.failures[0]).toContain("max_iterations");
  });

  it("warns of a curved ridge, and only of the parameters on it", async () => {
    const fit = await travel("cost * boxcox(gcost, power) + waiting * wait", { power: 0.5, cost: -0.1 });
    const onRidge = fit.parameters.filter(({ status }) => status === "on_ridge").map(({ name }) => name);
    expect(onRidge).toEqual(["cost", "power"]);
    expect(fit.converged).toBe(true);
  });
});

it("estimates a dummy for one household, whose score is zero at the top", async () => {
  const tobit = (covariates) => estimate({ model: "tobit", data: { file: PSID }, outcome: "hours", covariates });
  for (const hours of [456, 4950]) {
    const alone = `hours == ${hours}`;
    const fit = await tobit(["age", alone]);
    expect(fit.diagnostics.failures).toEqual([]);
    expect(fit.parameters[2].std_error).toBeGreaterThan(0.99 * parametersOf(fit).sigma.estimate);
  }
});

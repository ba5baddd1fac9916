// R: big <- clogit(y ~ air + train + bus + gcost + wait + travel + I(air * income) + strata(individual), d),
// and small without the last two terms.
import { describe, expect, test } from "vitest";
import { estimate, InputError, likelihoodRatioTest, UntrustworthyFitError, waldTest } from "../../../src/index.js";
import { expectNear } from "../../support/gradients.js";
import { PSID, parametersOf } from "../../support/studies.js";
import { travelFit, withEntry } from "../../support/travel.js";

const big = await travelFit();
const small = await travelFit({ without: ["time", "air_income"] });
const held = await travelFit({ parameters: { time: { fixed: 0 }, air_income: { fixed: 0 } } });
const bounded = await travelFit({ parameters: { time: { start: 0.1, lower: 0 } } });
const failed = await travelFit({ max_iterations: 0 });

function expectTest(found, statistic, degrees, p) {
  expectNear(found.statistic, statistic, 1e-4, 1e-4);
  expect(found.degrees_of_freedom).toBe(degrees);
  expectNear(found.p_value, p, 1e-3);
}

describe("the likelihood-ratio test", () => {
  test("is R's anova(small, big), in either order, for terms removed or held", () => {
    for (const pair of [
      [small, big],
      [big, held],
    ]) {
      expectTest(likelihoodRatioTest(...pair), 12.9570568866, 2, 0.00153606943027);
    }
    expect(likelihoodRatioTest(held, big)).toMatchObject({ hypothesis: "time == 0 and air_income == 0", warnings: [] });
    expect(likelihoodRatioTest(small, big).warnings).toEqual([expect.stringContaining("different formulas")]);
  });

  test.each([
    [{ data: { where: "individual > 5" } }, /samples differ/],
    [{ data: { weight: "size" } }, /data.weight.*Wald/],
    [{ data: { cluster: "income" } }, /data.cluster.*Wald/],
    [{ chosen: "choice == 1" }, /differ in chosen/],
    [{ variables: { wait: "vcost" } }, /differ in variables.wait/],
    [{ variables: { unused: "vcost" } }, /no restriction/],
  ])("is refused against %j", async (keys, message) => {
    const other = await travelFit(keys);
    expect(() => likelihoodRatioTest(big, other)).toThrow(message);
  });

  test("is refused for other data, another model, or a lower top", () => {
    expect(() => likelihoodRatioTest(held, { ...big, data: { file: null, sha256: "0" } })).toThrow(/different data/);
    expect(() => likelihoodRatioTest(held, { ...big, model: "tobit" })).toThrow(/a tobit model/);
    expect(() => likelihoodRatioTest(held, { ...big, log_likelihood: -300 })).toThrow(/local maximum/);
    expect(() => likelihoodRatioTest(held, failed)).toThrow(UntrustworthyFitError);
  });

  test("is refused for fits that are not nested", async () => {
    const [noBus, noTime] = [await travelFit({ without: ["bus"] }), await travelFit({ without: ["time"] })];
    expect(() => likelihoodRatioTest(small, noBus)).toThrow(/not nested: only the first fit estimates "bus"/);
    expect(() => likelihoodRatioTest(withEntry(held, "time", { estimate: 1 }), noTime)).toThrow(/fix "time"/);
  });

  test("warns of bounds", () => {
    expect(likelihoodRatioTest(held, bounded).warnings.join(" ")).toMatch(/puts "time" on its bound.*estimated on its/);
  });

  test("needs the same sampled alternatives", async () => {
    const wives = (shifters, keys) =>
      estimate({
        model: "job-choice",
        data: { file: PSID, where: "hours > 0 and hours < 3600" },
        workers: { wife: { hours: "hours", wage: "wage", offers: { range: [0, 3600] } } },
        nonlabor_income: "hhours * hwage",
        utility: { form: "translog", shifters: { wife: shifters } },
        alternatives: 10,
        ...keys,
      });
    const plain = await wives([]);
    expect(likelihoodRatioTest(plain, await wives(["oldkids"])).degrees_of_freedom).toBe(1);
    for (const keys of [{ seed: 2 }, { alternatives: 11 }]) {
      const other = await wives(["oldkids"], keys);
      expect(() => likelihoodRatioTest(plain, other)).toThrow(/different alternatives/);
    }
  });
});

describe("the Wald test", () => {
  test("is R's car::linearHypothesis", () => {
    expectTest(waldTest(big, "time == 0 and air_income == 0"), 11.7189145366, 2, 0.00285279156305);
    expectTest(waldTest(big, "(time) and air_income"), 11.7189145366, 2, 0.00285279156305);
    const three = waldTest(big, "air == train and (train == bus and 2 * cost - waiting == 0.05)");
    expectTest(three, 12.5183528309, 3, 0.00580290084711);
    expect(three.warnings).toEqual([]);
  });

  test("of a ratio is R's car::deltaMethod", () => {
    const found = waldTest(big, "waiting / cost == 5");
    expectTest(found, 0.0426688068745, 1, 0.8363501493512);
    expect(found.warnings).toEqual([expect.stringContaining("not linear")]);
  });

  test("of one parameter is its t-value squared, with clusters and an odd name too", async () => {
    const fit = withEntry(await travelFit({ data: { cluster: "income" } }), "time", { name: "wife:age^2" });
    const { t_value, p_value } = parametersOf(fit)["wife:age^2"];
    expectTest(waldTest(fit, "`wife:age^2` == 0"), t_value ** 2, 1, p_value);
  });

  test.each([
    [big, "tme == 0", /character 1.*Did you mean "time"/],
    [big, "time = 0", /Write == instead/],
    [big, "time > 0", /Only equations/],
    [big, "time == 0 or air == 0", /Only equations/],
    [big, "time != 0", /Only equations/],
    [big, "air == bus and bus == train and air == train", /follows from the others/],
    [big, "log(waiting) == 0", /undefined/],
    [big, "1 == 1", /no parameter/],
    [held, "time == 1", /not fixed/],
    [bounded, "time == 1", /on its bound/],
  ])("refuses hypothesis %#", (fit, hypothesis, message) => {
    expect(() => waldTest(fit, hypothesis)).toThrow(message);
    expect(() => waldTest(fit, hypothesis)).toThrow(InputError);
  });

  test("warns of ridges and bounds, and refuses a fit that cannot be trusted", () => {
    const { warnings } = waldTest(withEntry(big, "time", { status: "on_ridge", upper: 0 }), "time == 0");
    expect(warnings.join(" ")).toMatch(/ridge.*on its bound/);
    expect(() => waldTest(failed, "time == 0")).toThrow(UntrustworthyFitError);
  });
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { estimate, simulate } from "../../src/index.js";
import { folderWith, laborlab, PSID, US_1975 } from "../support/studies.js";

const WIFE = { hours: "hours", wage: "wage", offers: { points: [250, 750, 1250, 2000, 2500] } };
const SOUND = {
  model: "job-choice",
  data: { file: PSID, where: "hours > 0" },
  workers: { wife: WIFE },
  nonlabor_income: "fincome - hours * wage",
  tax_system: { rules: { tax: "0.25 * max(0, earnings + nonlabor_income - 2000)" } },
  utility: "c * log(consumption) + l * wife.hours / 1000",
  parameters: { c: { fixed: 1 }, l: 0 },
};
const wife = (keys) => ({ workers: { wife: { ...WIFE, ...keys } } });
const taxed = (tax, benefits = 0, parameters = {}) => ({ tax_system: { parameters, rules: { tax, benefits } } });
const brackets = (low, high) => taxed(`schedule([[${low}, 0.2], [${high}, 0.4]], earnings + nonlabor_income)`);
const points = (list) => wife({ offers: { points: list } });
const warningsWith = async (changes) => (await estimate({ ...SOUND, ...changes }, { threads: 1 })).diagnostics.warnings;

describe("slips that still converge", () => {
  test.each([
    ["a sound spec", {}],
    ["brackets in the survey's money", brackets(4000, 20000)],
    ["annual amounts that a rule converts", taxed("schedule([[80, 0.2], [400, 0.4]], earnings / 52) * 52")],
    ["a cliff where hours heap", taxed(0, "if(wife.hours > 2000, 0, 500)")],
    ["a rule on the husband's hours", taxed(0, "500 * (hhours > 2000)")],
    ["a variable kept for reforms", { variables: { kids: "youngkids + oldkids", long: "wife.hours > c" } }],
  ])("%s gets no warning", async (_, changes) => expect(await warningsWith(changes)).toEqual([]));

  test.each([
    [wife({ wage: "wage * hours / 1000" }), /rises almost in proportion to hours/],
    [{ variables: { lwage: "log(1 + wage)" }, ...wife({ wage: "lwage" }) }, /looks like a logarithm/],
    [{ nonlabor_income: "52 * (fincome - hours * wage)" }, /same period and in the same money: convert/],
    [{ nonlabor_income: "(fincome - hours * wage) / 2000" }, /same period and in the same money: convert/],
    [{ nonlabor_income: "fincome" }, /If it includes them/],
    [{ nonlabor_income: undefined, variables: { nonlabor_income: "fincome" } }, /only a variable/],
    [{ variables: { kids: "youngkid + oldkids" } }, /Did you mean "youngkids"\? The estimate does not use/],
    [brackets(52 * 4000, 52 * 20000), /Hardly any household reaches a threshold/],
    [brackets(80, 400), /far above every threshold/],
    [taxed(0, 52 * 3000), /Net benefits are [\d.]+ times/],
    [taxed(0, "500 * (hours > 800)"), /observed hours of "wife".*write wife.hours/],
    [{ variables: { pay: "hours * wage" }, ...taxed("0.2 * pay") }, /observed earnings.*write wife.earnings/],
    [taxed(0, "max(0, 5000 - 20 * max(0, earnings - 3000))"), /about 2,000% for [\d.]+% of households/],
    [taxed(0, "oldkids * oldkids", { oldkids: 20 }), /Every "oldkids" here is the parameter/],
    [{ utility: `${SOUND.utility} + hours * wife.hours / 1e7` }, /observed hours of "wife"/],
    [points([10, 20, 30, 40]), /far from every one of offers.points/],
    [points([0, 1000, 2000]), /everyone in the sample works/],
    [{ data: { file: PSID }, ...wife({ wage: "education / 3" }) }, /is counted at 250 hours/],
  ])("%j", async (changes, warning) => expect((await warningsWith(changes)).join("\n")).toMatch(warning));

  test("rates in percent are refused, in the baseline and in a reform", async () => {
    await expect(warningsWith(taxed("25 * earnings"))).rejects.toThrow(/2,500%.*25% as 0.25/);
    const fit = await estimate(SOUND);
    const run = (rules) => simulate(fit, { reform: { rules }, intervals: 0, draws: 2 });
    await expect(run({ tax: "25 * earnings" })).rejects.toThrow(/25% as 0.25/);
    expect((await run({ tax: "100 * (hours > 800)" })).warnings.join()).toMatch(/write wife.hours/);
  });
});

describe("slips that are refused", () => {
  test.each([
    ["i.city", /dummy for each value but one, as in city == 2/],
    ["c.age#c.age", /interaction as a \* b/],
    ["I(age^2)", /without it/],
    ["is.na(wage)", /missing\(x\)/],
    ["wage != .", /missing\(x\)/],
    ["age education", /list as \[a, b\]/],
    ["min(age", /put quotes around a formula with a comma/],
  ])("the covariate %s", async (covariate, advice) => {
    const spec = { model: "tobit", data: { file: PSID }, outcome: "hours", covariates: [covariate] };
    await expect(estimate(spec)).rejects.toThrow(advice);
  });

  test.each([
    [{ weight: "age" }, /Move it under "data"/],
    [{ tax: {} }, /Did you mean "tax_system"/],
    [{ tax_system: { parameters: { rate: 0.1 } } }, /under "extends"/],
    [{ tax_system: { extends: US_1975, rules: { tax: "tax + 100" } } }, /Write the base's formula/],
  ])("%j", (changes, advice) => expect(warningsWith(changes)).rejects.toThrow(advice));

  test("a file of the wrong kind gets one message", async () => {
    const folder = folderWith({ "a.fit.json": '{"model": "tobit", "log_likelihood": 0}', "a.yaml": "model: tobit" });
    await expect(estimate(join(folder, "a.fit.json"))).rejects.toThrow(/^.*is a fitted model, but a spec.*$/);
    await expect(estimate(US_1975)).rejects.toThrow(/is a tax file, but a spec/);
    await expect(estimate(PSID)).rejects.toThrow(/is a survey, but a spec/);
    await expect(warningsWith({ tax_system: join(folder, "a.yaml") })).rejects.toThrow(/is a spec, but a tax file/);
  });

  test("--out does not overwrite the tax file", () => {
    const tax = "rules: { tax: 0 }";
    const folder = folderWith({ "tax.yaml": tax, "a.yaml": JSON.stringify({ ...SOUND, tax_system: "tax.yaml" }) });
    expect(laborlab(["estimate", "a.yaml", "--out", "tax.yaml"], folder).stderr).toMatch(/would overwrite/);
    expect(readFileSync(join(folder, "tax.yaml"), "utf8")).toBe(tax);
  });
});

import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { constant, evaluateAt, HOUSEHOLD, input } from "../../src/formula/graph.js";
import { EMPTY_SCOPE, withValues } from "../../src/formula/scope.js";
import { asTaxFile, loadTaxSystem } from "../../src/tax/tax-file.js";
import { bindTax } from "../../src/tax/tax-rules.js";
import { folderWith, inProject, US_1975 } from "../support/studies.js";

function netTax(system, { wife = 0, husband = 0, other = 0, ...columns }) {
  const workers = ["wife", "husband"].map((name) => ({
    name,
    hours: input(`${name}.hours`, HOUSEHOLD),
    earnings: input(`${name}.earnings`, HOUSEHOLD),
  }));
  const scope = withValues(
    EMPTY_SCOPE,
    Object.entries(columns).map(([name, value]) => [name, constant(value)]),
  );
  const { formula } = bindTax(system, { workers, nonlaborIncome: input("other", HOUSEHOLD), scope });
  return evaluateAt(formula, ({ name }) => ({ "wife.earnings": wife, "husband.earnings": husband, other })[name]);
}

describe("the 1975 tax", () => {
  const system = loadTaxSystem(US_1975);

  it("taxes a couple as its schedule says", () => {
    // 21,000 less 2,600 and 4 × 750 leaves 15,400: 2,260 on the first 12,000, then 25%. Credits are 4 × 30.
    const payroll = 0.0585 * (5000 + 14_100);
    expect(netTax(system, { wife: 5000, husband: 15_000, other: 1000, children: 2 })).toBeCloseTo(
      2260 + 850 - 120 + payroll,
      9,
    );
  });

  it("pays the earned income credit to parents only", () => {
    expect(netTax(system, { husband: 4000, children: 1 })).toBeCloseTo(234 - 400, 9);
    expect(netTax(system, { husband: 4000, children: 0 })).toBeCloseTo(234 + 0.14 * 600 - 60, 9);
  });

  it("is overlaid by a reform, which then stands alone", () => {
    const cut = loadTaxSystem(inProject("estimations/psid-1975/taxes/cut-30.yaml"));
    const household = { husband: 10_000, children: 0 };
    const expected = 0.7 * (620 + 0.19 * 2600) - 60 + 585;
    expect(netTax(cut, household)).toBeCloseTo(expected, 9);
    expect(netTax(loadTaxSystem(asTaxFile(cut)), household)).toBeCloseTo(expected, 9);
  });
});

describe("tax files", () => {
  const BASE = "parameters: {rate: 0.2, floor: 10}\nrules: {tax: rate * earnings - floor}\nbalance: rate\n";
  const reform = (text) => loadTaxSystem(join(folderWith({ "base.yaml": BASE, "reform.yaml": text }), "reform.yaml"));

  it("hide the survey's columns, and take no benefits from them", () => {
    expect(netTax(reform("extends: base.yaml"), { wife: 100, tax: 1, rate: 1, benefits: 1 })).toBe(10);
  });

  it("inherit balance, unless they set its parameter or turn it off", () => {
    const balances = ["parameters: {floor: 5}", "parameters: {rate: 0.3}", "balance: null"].map(
      (line) => reform(`extends: base.yaml\n${line}`).balance,
    );
    expect(balances).toEqual(["rate", undefined, undefined]);
  });

  it("warn of a rule that has no effect", () => {
    expect(reform("rules: {tax: 0, child_allowance: 5}").warnings[0]).toContain('"child_allowance" has no effect');
  });

  it.each([
    [
      "extends: base.yaml\nparameters: {rat: 0.1}",
      'reform.yaml:2:14  "rat" has no effect on tax or benefits. Did you mean "rate"?',
    ],
    ["rules: {tax: 0, benefit: 5}", 'Did you mean "benefits"?'],
    ["extends: reform.yaml", "extend one another in a cycle"],
    ["rules: {levy: 0}", 'No rule is named "tax"'],
    ["rules: {tax: a, a: b, b: a}", "a -> b -> a"],
    ["extends: base.yaml\nbalance: rates", 'Did you mean "rate"?'],
    ["parameters: {rates: [[5, 0.1], [0, 0.2]]}\nrules: {tax: 0}", "rising thresholds"],
    ["rule: {tax: 0}", 'Unknown key "rule". Did you mean "rules"?'],
  ])("refuse %j", (text, message) => expect(() => netTax(reform(text), {})).toThrow(message));
});

import { describe, expect, it } from "vitest";
import { bindFormula } from "../../src/formula/bind.js";
import { constant } from "../../src/formula/graph.js";
import { EMPTY_SCOPE, placedEntries, withDefinitions, withValues } from "../../src/formula/scope.js";
import { namedPlace } from "../../src/input/place.js";
import { parseYaml } from "../../src/input/yaml-file.js";
import { numberOf } from "../support/formulas.js";

describe("formulas", () => {
  it.each([
    ["1 + x * y^2", 19],
    ["-x^2", -4],
    ["x^y^2", 512],
    ["x^-1", 0.5],
    ["12 / x / y", 2],
    ["10 - x - y", 5],
    ["x < y and not x == y", 1],
    ["x > y or x >= 2 and y != 3", 0],
    ["min(x, y, 1.5e0) + max(x, y)", 4.5],
    ["clamp(7, x, y) + clamp(0, x, y)", 5],
    ["log(exp(x)) + sqrt(abs(-16))", 6],
    ["boxcox(4, 0.5)", 2],
    ["schedule([[10, 0.1], [20, 0.5]], 5)", 0],
    ["schedule([[10, 0.1], [20, 0.5]], 10 * y)", 6],
    ['"a" == "a"', 1],
  ])("%s is %d", (text, value) => {
    expect(numberOf(text, { x: 2, y: 3 })).toBeCloseTo(value, 14);
  });

  it.each([
    ["if(x > 0, log(x), 7)", 7],
    ["if(missing(gap), 1, gap)", 1],
    ["x * gap", 0],
    ["x and gap", 0],
    ["1 or gap", 1],
    ["gap > 1", NaN],
    ["if(gap, 1, 1)", NaN],
    ["boxcox(x, 2)", NaN],
  ])("%s is %d when x is 0 and gap is missing", (text, value) => {
    expect(numberOf(text, { x: 0, gap: NaN })).toBe(value);
  });

  it("gives Box-Cox to full precision near power 0", () => {
    expect(numberOf("boxcox(x, p)", { x: 5, p: 0 })).toBe(Math.log(5));
    expect(numberOf("boxcox(x, p)", { x: 5, p: 1e-12 })).toBeCloseTo(Math.log(5) + (1e-12 * Math.log(5) ** 2) / 2, 15);
  });

  it.each([
    ["1 + educaton", 'character 5  No variable "educaton". Did you mean "education"?'],
    ["2 education", 'character 3  Found "education" where an operator'],
    ["(1 + 2", "The formula ends where"],
    ["1 < 2 < 3", "cannot be chained"],
    ["ln(2)", 'Did you mean "log"?'],
    ["clamp(1, 2)", "Write clamp(x, low, high)."],
    ["education = 1", "Write == instead"],
    ["constructor", 'No variable "constructor"'],
    ["toString(1)", 'No function "toString"'],
  ])("refuses %s", (text, message) => {
    expect(() => numberOf(text, { education: 1 })).toThrow(message);
  });

  it("points at the character in a folded YAML value", () => {
    const { value, place } = parseYaml("a: 1\nutility: >\n  age\n  + 2 * educaton\n", "wives.yaml");
    const scope = withValues(EMPTY_SCOPE, [["age", constant(1)]]);
    expect(() => bindFormula(value.utility, place.at("utility"), scope)).toThrow("wives.yaml:4:9");
  });
});

describe("definitions", () => {
  const place = namedPlace("variables");
  const bind = (definitions) =>
    bindFormula("a", place, withDefinitions(EMPTY_SCOPE, placedEntries(definitions, place)));

  it("may come in any order", () => {
    expect(bind({ a: "b * c", b: "c + 1", c: 2 }).value).toBe(6);
  });

  it("show a cycle", () => {
    expect(() => bind({ a: "b", b: "c", c: "b + 1" })).toThrow("b -> c -> b");
  });
});

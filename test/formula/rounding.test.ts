import { describe, expect, it } from "vitest";
import { derivative } from "../../src/formula/derivative.js";
import { evaluateAt, HOUSEHOLD, input } from "../../src/formula/graph.js";
import { evaluate } from "../../src/kernel/evaluate.js";
import { columnInput } from "../../src/survey/columns.js";
import { graphOf, numberOf } from "../support/formulas.js";

/** The formula's value by the scalar operations, on the kernel, and by constant folding. */
function everyWay(text, x) {
  const node = input("x", HOUSEHOLD);
  const [[onKernel]] = evaluate([graphOf(text, { x: node })], {
    households: 1,
    values: new Map([[node, Float64Array.of(x)]]),
  });
  return [numberOf(text, { x }), onKernel, graphOf(text.replace(/\bx\b/g, `(${x})`)).value];
}

describe("rounding and comparisons", () => {
  it.each([
    ["floor(x)", -2.5, -3],
    ["ceil(x)", -2.5, -2],
    ["ceil(x)", -0.5, 0],
    ["round(x)", 2.5, 3],
    ["round(x)", -2.5, -3],
    ["round(x)", -0.4, 0],
    ["round(100 * x)", 1.005, 101],
    ["floor(100 * x)", 0.29, 29],
    ["ceil(1500 * x / 100)", 8.8, 132],
    ["ceil(max(0, 1500 * x - 13200) / 1000)", 8.8, 0],
    ["ceil(max(0, 1500 * x - 13200) / 1000)", 8.80001, 1],
    ["floor(x / 1000)", 2019000000000999, 2019000000000],
    ["1500 * x <= 13200", 8.8, 1],
    ["1500 * x > 13200", 8.8, 0],
    ["1500 * x == 13200", 8.8, 1],
    ["1500 * x - 13200 > 0", 8.8, 0],
    ["1500 * x <= 13200", 8.80001, 0],
    ["x == 201900000000001", 201900000000002, 0],
    ["x > 0", 1e-300, 1],
    ["7 – x − 1", 2, 4],
  ])("%s at %d is %d", (text, x, value) => expect(everyWay(text, x)).toEqual([value, value, value]));

  it("leaves the functions' names free", () => {
    expect(numberOf("round(round) + floor", { round: 1.6, floor: 3 })).toBe(5);
  });

  it("gives a rounded amount no slope", () => {
    const x = input("x", HOUSEHOLD);
    expect(evaluateAt(derivative(graphOf("x * floor(x)", { x }), x), () => 3.5)).toBe(3);
  });

  it("refuses a range", () => expect(() => numberOf("1000–2000")).toThrow("looks like a range"));

  const top = Math.log(6000);
  it.each([
    ["widened floats", [Math.fround(7.123456789), Math.fround(top)], "x == log(6000)", 1],
    ["floats printed to 7 digits", [7.123457, 8.699514], "x >= log(6000)", 1],
    ["a formula of floats", [7.123457, 8.699514], "x / 2 < log(6000) / 2", 0],
    ["doubles", [Math.PI, Math.fround(top)], "x == log(6000)", 0],
    ["cents", [12345.67, 13200], "x < 13200.0001", 1],
  ])("compares %s", (_, values, text, holds) => {
    const x = columnInput("x", HOUSEHOLD, Float64Array.from(values));
    expect(evaluateAt(graphOf(text, { x }), () => values[1])).toBe(holds);
  });
});

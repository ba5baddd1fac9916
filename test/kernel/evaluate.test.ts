import { describe, expect, it } from "vitest";
import { ALTERNATIVE, apply, evaluateAt, HOUSEHOLD, input, parameter } from "../../src/formula/graph.js";
import { OPERATIONS, operate } from "../../src/formula/operations.js";
import { evaluate, vectorFunction } from "../../src/kernel/evaluate.js";
import { randomStream } from "../../src/numerics/random.js";
import { graphOf } from "../support/formulas.js";
import { expectNear } from "../support/gradients.js";

const [a, b, c] = ["a", "b", "c"].map((name) => input(name, HOUSEHOLD));

function vectorOf(node, ...columns) {
  const values = new Map(columns.map((column, i) => [[a, b, c][i], Float64Array.from(column)]));
  return evaluate([node], { households: columns[0].length, values })[0];
}

function worstError(operation, points) {
  const got = vectorOf(apply(operation, a), points);
  return points.reduce((worst, x, i) => Math.max(worst, Math.abs(got[i] / operate(operation, [x]) - 1)), 0);
}

const random = randomStream(1, "kernel test");
const draws = (draw) => Array.from({ length: 100_000 }, draw);

describe("vector functions", () => {
  it("keep exp within 2 ulps", () => {
    const points = draws(() => (random.uniform() - 0.5) * 1410 * random.uniform() ** 6);
    expect(worstError("exp", points)).toBeLessThanOrEqual(2 * Number.EPSILON);
  });

  it("keep log within 2 ulps", () => {
    const points = draws(() => Math.exp((random.uniform() - 0.5) * 1410 * random.uniform() ** 6) + 1e-15);
    expect(worstError("log", points)).toBeLessThanOrEqual(2 * Number.EPSILON);
  });

  it.each(["logNormalCdf", "inverseMills"])("match %s far into both tails", (operation) => {
    const points = draws(() => (random.uniform() < 0.5 ? 20 : -500) * random.uniform() ** 4);
    expect(worstError(operation, points)).toBeLessThan(2e-13);
  });

  const EDGES = [NaN, Infinity, -Infinity, 0, 1, -1, 0.005, 2.5, 5e-324, 709.7, 710, -745, -746, 1e300];
  it.each(Object.keys(OPERATIONS).filter((name) => name !== "boxcoxSlope"))(
    "treat %s's edge cases as the scalar does",
    (operation) => {
      const triples = EDGES.flatMap((x) => EDGES.flatMap((y) => [3, NaN].map((z) => [x, y, z])));
      const columns = [0, 1, 2].map((j) => triples.map((triple) => triple[j]));
      const got = vectorOf(apply(operation, ...[a, b, c].slice(0, OPERATIONS[operation].length)), ...columns);
      triples.forEach((triple, i) => {
        const wanted = operate(operation, triple);
        if (Number.isFinite(wanted)) expectNear(got[i], wanted, 1e-13, 1e-320);
        else expect(got[i], `${triple}`).toBe(wanted);
      });
    },
  );

  it("treat a bracket's edge cases as the scalar does, whichever of its parts it has", () => {
    const [cap, threshold] = ["cap", "threshold"].map(parameter);
    const capped = apply("min", a, cap);
    const brackets = [a, capped, apply("subtract", a, threshold), apply("subtract", capped, threshold)];
    const xs = Float64Array.from([...EDGES, -0]);
    for (const formula of [apply("min", a, cap), ...brackets.map((x) => apply("max", x, 0))]) {
      const compute = vectorFunction([formula]);
      for (const [top, from] of [NaN, Infinity, 0, -0, 1].flatMap((top) => [NaN, 0, -1].map((from) => [top, from]))) {
        const values = new Map([
          [a, xs],
          [cap, top],
          [threshold, from],
        ]);
        const wanted = xs.map((x) => evaluateAt(formula, (node) => (node === a ? x : values.get(node))));
        expect([...compute({ households: xs.length, values })[0]]).toEqual([...wanted]);
      }
    }
  });

  it("give Box-Cox beyond the range of the table", () => {
    expect([...vectorOf(apply("boxcoxOfLog", a, 2), [-400, 400, 352, -Infinity, 0])]).toEqual([
      -0.5,
      Infinity,
      Math.expm1(704) / 2,
      NaN,
      0,
    ]);
  });

  it.each([0, 1e-9, -0.009, 0.011, 0.5, -14])("give Box-Cox and its slope at power %s", (power) => {
    const logs = [-3, -0.2, -1e-3, 0, 1e-6, 0.13, 2, 11];
    const value = apply("boxcoxOfLog", a, power);
    const [values, slopes] = [value, apply("boxcoxSlope", a, power, value)].map((node) => vectorOf(node, logs));
    logs.forEach((x, i) => {
      const wanted = OPERATIONS.boxcoxOfLog(x, power);
      expectNear(values[i], wanted, 2e-13);
      expectNear(slopes[i], OPERATIONS.boxcoxSlope(x, power, wanted), 1e-9, 1e-18);
    });
  });
});

describe("compiled formulas", () => {
  const nodes = {
    p: parameter("p"),
    q: parameter("q"),
    h: a,
    g: b,
    x: input("x", ALTERNATIVE),
    y: input("y", ALTERNATIVE),
  };
  const pick = (items) => items[Math.floor(random.uniform() * items.length)];
  const formula = (depth) =>
    depth === 0
      ? pick([...Object.keys(nodes), "2"])
      : pick([
          "(A + B)",
          "(A + p * B)",
          "(A - B)",
          "(A * B)",
          "(A * B + h * x)",
          "min(A, B)",
          "max(0, min(A, q) - p)",
          "if(A > 0, B, q)",
        ]).replace(/[AB]/g, () => formula(depth - 1 - Number(depth > 1 && random.uniform() < 0.3)));

  it("agree with the scalar evaluator for random formulas on choice sets of any sizes", () => {
    const sizes = [1, 2, 3, 700, 5, 1, 8, 33, ...Array(150).fill(3)];
    const starts = new Int32Array(sizes.length + 1);
    for (const [i, size] of sizes.entries()) starts[i + 1] = starts[i] + size;
    const column = (length) => Float64Array.from({ length }, random.normal);
    const values = new Map(
      Object.values(nodes).map((node) => [node, [0.7, column(sizes.length), column(starts.at(-1))][node.level]]),
    );

    for (let trial = 0; trial < 150; trial++) {
      const root = graphOf(formula(4), nodes);
      const [rows, totals] = evaluate([apply("spread", root), apply("total", root)], {
        households: sizes.length,
        starts,
        values,
      });
      for (const i of [0, 1, 2, 4, 5, 6, 7, sizes.length - 1]) {
        let sum = 0;
        for (let row = starts[i]; row < starts[i + 1]; row++) {
          const wanted = evaluateAt(root, (node) => (node.level ? values.get(node)[node.level === 1 ? i : row] : 0.7));
          expectNear(rows[row], wanted, 1e-14);
          sum += wanted;
        }
        expectNear(totals[i], sum, 1e-12, 1e-12);
      }
    }
  });
});

// For a longer run: FUZZ_ROUNDS=5000 FUZZ_SEED=2 npx vitest run fuzz
import { expect, test } from "vitest";
import { bindFormula } from "../../src/formula/bind.js";
import { evaluateAt, HOUSEHOLD, input, parameter } from "../../src/formula/graph.js";
import { EMPTY_SCOPE, tableValue, withDefinitions, withValues } from "../../src/formula/scope.js";
import { InputError } from "../../src/input/errors.js";
import { LIMITS } from "../../src/input/limits.js";
import { namedPlace } from "../../src/input/place.js";
import { randomStream } from "../../src/numerics/random.js";

const ROUNDS = 100 * Number(process.env.FUZZ_ROUNDS ?? 40);
const SEED = Number(process.env.FUZZ_SEED ?? 1);
const place = namedPlace("formula");
const labels = [["north", 0]] as const;
const scope = withDefinitions(
  withValues(EMPTY_SCOPE, [
    ["x", input("x", HOUSEHOLD)],
    ["wife.hours", input("wife.hours", HOUSEHOLD)],
    ["b", parameter("b")],
    ["rates", tableValue([[0, 0.1]])],
    ["status", { kind: "number", node: input("status", HOUSEHOLD), labels }],
    ["region", { kind: "category", node: input("region", HOUSEHOLD), labels, fault: "This is text." }],
  ]),
  [["loop", { value: "1 + loop", place }]],
);

const FORMULAS = [
  "b * log(1 + wife.hours) - x ^ 2 / 1e3",
  'if(region == "north" and not missing(x), clamp(x, 0, 1), -boxcox(x, b))',
  "schedule([[0, 0.1], [1000, b]], max(x, 0, `wife.hours`)) + schedule(rates, x)",
  "status != 'north' or region == region or sqrt(abs(x)) >= exp(-.5)",
];
const PIECES = [
  ..."( ) [ ] , \" ' ` . ^ - * / == < = \\ \0 \n é 😀 \ud800 e 0 1e999 1e-999 0/0 [] [[0,1]] () not and or".split(" "),
  ..."x b rates region status loop if( min( schedule( missing( boxcox( __proto__ constructor toString(".split(" "),
];

function outcomeOf(formula) {
  try {
    return typeof evaluateAt(bindFormula(formula, place, scope), () => 2);
  } catch (error) {
    if (error instanceof InputError && !/undefined|\[object/.test(error.message)) return "refused";
    throw new Error(JSON.stringify(formula.slice(0, 200)), { cause: error });
  }
}

test("mutated formulas give a number or an InputError", () => {
  const random = randomStream(SEED, "formulas");
  const below = (bound) => Math.floor(random.uniform() * bound);
  const outcomes = new Set();
  for (let round = 0; round < ROUNDS; round++) {
    const tokens = FORMULAS[below(FORMULAS.length)].split(/\b/);
    for (let left = 1 + below(3); left > 0; left--) {
      const piece = [PIECES[below(PIECES.length)], tokens[below(tokens.length)], ""][below(3)];
      tokens.splice(below(tokens.length), below(3), piece);
    }
    outcomes.add(outcomeOf(tokens.join("")));
  }
  expect(outcomes).toEqual(new Set(["number", "refused"]));
});

const longest = (piece) => piece.repeat(Math.floor((LIMITS.formulaCharacters - 1) / piece.length));

test.each(["(", "-", "not ", "x^", "[", "log(", "`", "a.", "1 "])("a long run of %j is refused", (piece) => {
  expect(outcomeOf(`${longest(piece)}x`)).toBe("refused");
});

test.each(["x+", "x*b-", "x>1 or "])("a long chain of %j is no deep nesting", (piece) => {
  expect(outcomeOf(`${longest(piece)}x`)).toBe("number");
});

import { mapAll } from "../input/errors.js";
import { count, suggest } from "../input/phrases.js";
import { faultAt, type Place } from "../input/place.js";
import * as algebra from "./algebra.js";
import { adviceOnFunction, adviceOnName } from "./foreign.js";
import { apply, constant, type Node } from "./graph.js";
import { type Expression, type Link, parseFormula } from "./parse.js";

/** What a name or a formula stands for. */
export type Value =
  /** `labels` maps the value labels of a labelled column to their codes. */
  | { readonly kind: "number"; readonly node: Node; readonly labels?: Labels }
  /** A column of text, held as codes. `fault` says why it cannot be used as a number. */
  | { readonly kind: "category"; readonly node: Node; readonly labels: Labels; readonly fault: string }
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "table"; readonly brackets: readonly algebra.TaxBracket[] };

export type Labels = readonly (readonly [label: string, code: number])[];

/** The names that a formula can see. */
export interface Scope {
  find(name: string, usedAt: Place): Value | undefined;
  names(): readonly string[];
  /** The message for a name that is none of `known`. */
  unknown(name: string, known: readonly string[]): string;
}

interface Signature {
  readonly usage: string;
  readonly least: number;
  readonly most: number;
  readonly build: (...args: Node[]) => Node;
}

const fixed = (usage: string, build: Signature["build"]): Signature => ({
  usage,
  least: build.length,
  most: build.length,
  build,
});
const variadic = (usage: string, pair: (a: Node, b: Node) => Node): Signature => ({
  usage,
  least: 2,
  most: 1000,
  build: (...args) => args.reduce((a, b) => pair(a, b)),
});

const FUNCTIONS: ReadonlyMap<string, Signature> = new Map(
  [
    fixed("log(x)", algebra.log),
    fixed("exp(x)", algebra.exp),
    fixed("sqrt(x)", algebra.sqrt),
    fixed("abs(x)", (x) => apply("abs", x)),
    variadic("min(a, b, ...)", algebra.min),
    variadic("max(a, b, ...)", algebra.max),
    fixed("clamp(x, low, high)", (x, low, high) => algebra.min(algebra.max(x, low), high)),
    fixed("if(test, a, b)", algebra.select),
    fixed("missing(x)", (x) => apply("missing", x)),
    fixed("boxcox(x, power)", algebra.boxcox),
  ].map((signature) => [signature.usage.split("(")[0], signature]),
);

const OPERATORS: Readonly<Record<string, (a: Node, b: Node) => Node>> = {
  "+": algebra.add,
  "-": algebra.subtract,
  "*": algebra.multiply,
  "/": algebra.divide,
  "^": algebra.power,
  "<": algebra.less,
  "<=": algebra.lessOrEqual,
  ">": (a, b) => algebra.less(b, a),
  ">=": (a, b) => algebra.lessOrEqual(b, a),
  and: algebra.and,
  or: algebra.or,
};

const TABLE_FORM = "[[from, rate], ...]";

/** The graph of a formula whose value is a number. */
export function bindFormula(formula: string | number, place: Place, scope: Scope): Node {
  return asNumber(bindValue(formula, place, scope), place, 0);
}

function asNumber(value: Value, place: Place, at: number): Node {
  if (value.kind === "number") return value.node;
  if (value.kind === "category") throw faultAt(place, value.fault, at);
  if (value.kind === "table") throw faultAt(place, "A table is no number. Apply it with schedule(table, x).", at);
  throw faultAt(
    place,
    `"${value.text}" is text, which can only be compared with a column. Write a name without quotes.`,
    at,
  );
}

/** Resolves a formula's names. The result may be a column of text, which can still group rows. */
export function bindValue(formula: string | number, place: Place, scope: Scope): Value {
  const number = (node: Node): Value => ({ kind: "number", node });
  if (typeof formula === "number") return number(constant(formula));
  const numberOf = (expression: Expression): Node => asNumber(bind(expression), place, expression.at);

  function bind(expression: Expression): Value {
    switch (expression.kind) {
      case "number":
        return number(constant(expression.value));
      case "text":
        return { kind: "text", text: expression.value };
      case "name": {
        const value = scope.find(expression.name, place);
        if (value) return value;
        const { name, at } = expression;
        const advice = adviceOnName(name, scope.names());
        throw faultAt(place, advice ? `Formulas have no "${name}". ${advice}` : scope.unknown(name, scope.names()), at);
      }
      case "list":
        return table(expression.items, expression.at);
      case "call":
        return number(call(expression.name, expression.args, expression.at));
      case "prefix": {
        const operand = numberOf(expression.operand);
        if (expression.operator === "+") return number(operand);
        return number(expression.operator === "-" ? algebra.negate(operand) : algebra.not(operand));
      }
      case "chain": {
        const [first, ...rest] = mapAll([expression.first, ...expression.rest.map((link) => link.operand)], bind);
        return expression.rest.reduce((left, link, i) => number(combine(left, expression.at, link, rest[i])), first);
      }
    }
  }

  function combine(left: Value, leftAt: number, { operator, operand }: Link, right: Value): Node {
    if (operator === "==") return equality(left, leftAt, right, operand.at);
    if (operator === "!=") return algebra.not(equality(left, leftAt, right, operand.at));
    return OPERATORS[operator](asNumber(left, place, leftAt), asNumber(right, place, operand.at));
  }

  function equality(left: Value, leftAt: number, right: Value, rightAt: number): Node {
    if (left.kind === "text" && right.kind === "text") return constant(Number(left.text === right.text));
    if (left.kind === "text") return equality(right, rightAt, left, leftAt);
    if (left.kind === "category" && right.kind === "category") return sameLabel(left, right);
    if (right.kind !== "text") return algebra.equal(asNumber(left, place, leftAt), asNumber(right, place, rightAt));
    if (left.kind === "table" || !left.labels) {
      throw faultAt(
        place,
        `This compares the text "${right.text}" with a number that has no labels. Compare with a number.`,
        rightAt,
      );
    }
    const { node, labels } = left;
    const exact = labels.filter(([label]) => label === right.text);
    const matches =
      exact.length > 0 ? exact : labels.filter(([label]) => label.toLowerCase() === right.text.toLowerCase());
    if (matches.length === 0) {
      throw faultAt(
        place,
        `The column has no value "${right.text}". ${suggest(
          right.text,
          labels.map(([label]) => label),
        )}`,
        rightAt,
      );
    }
    return matches.map(([, code]) => algebra.equal(node, code)).reduce((a, b) => algebra.or(a, b));
  }

  function table(rows: readonly Expression[], at: number): Value {
    if (rows.length === 0) throw faultAt(place, `The table is empty. Write it as ${TABLE_FORM}.`, at);
    let previous = -Infinity;
    const brackets = rows.map((row): algebra.TaxBracket => {
      if (row.kind !== "list" || row.items.length !== 2)
        throw faultAt(place, `Write a table as ${TABLE_FORM}.`, row.at);
      const from = numberOf(row.items[0]);
      if (from.op === "constant") {
        if (from.value <= previous) throw faultAt(place, "A table's thresholds must rise. Put them in order.", row.at);
        previous = from.value;
      }
      return [from, numberOf(row.items[1])];
    });
    return { kind: "table", brackets };
  }

  function call(name: string, args: readonly Expression[], at: number): Node {
    if (name === "schedule") {
      const rates = args.length === 2 ? bind(args[0]) : undefined;
      if (rates?.kind !== "table")
        throw faultAt(place, `Write schedule(table, x), with a table of the form ${TABLE_FORM}.`, at);
      return algebra.schedule(rates.brackets, numberOf(args[1]));
    }
    const signature = FUNCTIONS.get(name);
    if (!signature) {
      throw faultAt(
        place,
        `No function "${name}". ${adviceOnFunction(name) ?? suggest(name, [...FUNCTIONS.keys(), "schedule"])}`,
        at,
      );
    }
    if (args.length < signature.least || args.length > signature.most) {
      throw faultAt(place, `${name} has ${count(args.length, "argument")} here. Write ${signature.usage}.`, at);
    }
    const values = mapAll(args, bind);
    if (name === "missing" && values[0].kind === "category") return signature.build(values[0].node);
    return signature.build(...values.map((value, i) => asNumber(value, place, args[i].at)));
  }

  try {
    return bind(parseFormula(formula, place));
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    throw faultAt(place, "This formula and the definitions under it are nested too deep. Flatten them.");
  }
}

/** Two columns of text number their values apart, so they are compared label by label. */
function sameLabel(left: Value & { kind: "category" }, right: Value & { kind: "category" }): Node {
  const codes = new Map(right.labels);
  return left.labels.reduce((total, [label, code]) => {
    const both = apply("multiply", algebra.equal(left.node, code), algebra.equal(right.node, codes.get(label) ?? -1));
    return algebra.add(total, both);
  }, constant(0) as Node);
}

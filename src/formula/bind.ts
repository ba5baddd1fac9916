import { mapAll } from "../input/errors.js";
import { count, suggest } from "../input/phrases.js";
import { faultAt, type Place } from "../input/place.js";
import * as algebra from "./algebra.js";
import { withExactZeros } from "./comparison.js";
import { apply, constant, isConstant, type Node } from "./graph.js";
import { ABSENT_GROUP, EACH, GROUP_NAMES, type Groups, indicatorOf, withMember } from "./groups.js";
import { hasLabel, type Labels, sameLabel } from "./labels.js";
import { nearlyEqual } from "./operations.js";
import { adviceOnFunction, adviceOnName } from "./other-syntax.js";
import { type ChainedOperand, type Expression, parseFormula } from "./parse.js";
import { type Precondition, requiring } from "./preconditions.js";

export type { Labels };

interface Labelled {
  readonly node: Node;
  /** The codes of a column's texts or value labels. */
  readonly labels?: Labels;
  /** Whether the column may be compared with this text although no row has it. */
  readonly allowsAbsent?: (text: string) => boolean;
}

/** What a name or a formula stands for. */
export type Value =
  | (Labelled & { readonly kind: "number" })
  /** A column of text, held as codes. `fault` says why it cannot be used as a number. */
  | (Labelled & { readonly kind: "category"; readonly labels: Labels; readonly fault: string })
  | { readonly kind: "text"; readonly text: string }
  /** Thresholds that vary by row have the precondition that they rise. */
  | { readonly kind: "table"; readonly brackets: readonly algebra.TaxBracket[]; readonly inOrder?: Precondition };

/** The names that a formula can see. */
export interface Scope {
  find(name: string, usedAt: Place): Value | undefined;
  names(): readonly string[];
  /** The message for a name that is none of `known`. */
  unknown(name: string, known: readonly string[]): string;
  /** What `count` and `sum` can run over. Groups are not names, so a column may be called `members`. */
  readonly groups?: Groups;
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
    fixed("floor(x)", algebra.floor),
    fixed("ceil(x)", algebra.ceil),
    fixed("round(x)", algebra.round),
    variadic("min(a, b, ...)", algebra.min),
    variadic("max(a, b, ...)", algebra.max),
    fixed("clamp(x, low, high)", (x, low, high) => algebra.min(algebra.max(x, low), high)),
    fixed("if(test, a, b)", algebra.select),
    fixed("missing(x)", (x) => apply("missing", x)),
    fixed("boxcox(x, power)", algebra.boxcox),
  ].map((signature) => [signature.usage.split("(")[0], signature]),
);

type Operator = (a: Node, b: Node) => Node;

/** A comparison with 0 must not see what rounding leaves of a difference. */
const comparing =
  (compare: Operator): Operator =>
  (a, b) =>
    isConstant(a, 0) || isConstant(b, 0) ? compare(withExactZeros(a), withExactZeros(b)) : compare(a, b);

const OPERATORS: Readonly<Record<string, Operator>> = {
  "+": algebra.add,
  "-": (a, b) =>
    a.op === "constant" && Number.isFinite(a.value) && b.op === "constant" && nearlyEqual(a.value, b.value)
      ? constant(0)
      : algebra.subtract(a, b),
  "*": algebra.multiply,
  "/": algebra.divide,
  "^": algebra.power,
  "<": comparing(algebra.less),
  "<=": comparing(algebra.lessOrEqual),
  ">": comparing((a, b) => algebra.less(b, a)),
  ">=": comparing((a, b) => algebra.lessOrEqual(b, a)),
  "==": comparing(algebra.equal),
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
  if (value.kind === "table") throw faultAt(place, "A table is not a number. Apply it with schedule(table, x).", at);
  throw faultAt(
    place,
    `"${value.text}" is text, which can only be compared with a column. Write a name without quotes.`,
    at,
  );
}

/** Resolves a formula's names. The result may be a column of text, which can still group rows. `title` is the name that the formula defines. */
export function bindValue(formula: string | number, place: Place, outermost: Scope, title?: string): Value {
  /** It has `each.X` too while the formula of a count or a sum is bound. */
  let scope = outermost;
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
        if (name.startsWith(EACH) && scope === outermost) {
          const example = `count(dependents, ${name} > 0) or sum(members, ${name})`;
          throw faultAt(
            place,
            `"${name}" is known only when written directly inside a count or a sum, as in ${example}.`,
            at,
          );
        }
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
        const [first, ...rest] = mapAll([expression.first, ...expression.rest.map((chained) => chained.operand)], bind);
        return expression.rest.reduce(
          (left, chained, i) => number(combine(left, expression.at, chained, rest[i])),
          first,
        );
      }
    }
  }

  function combine(left: Value, leftAt: number, { operator, operand }: ChainedOperand, right: Value): Node {
    if (operator === "==") return equality(left, leftAt, right, operand.at);
    if (operator === "!=") return algebra.not(equality(left, leftAt, right, operand.at));
    return OPERATORS[operator](asNumber(left, place, leftAt), asNumber(right, place, operand.at));
  }

  function equality(left: Value, leftAt: number, right: Value, rightAt: number): Node {
    if (left.kind === "text" && right.kind === "text") return constant(Number(left.text === right.text));
    if (left.kind === "text") return equality(right, rightAt, left, leftAt);
    if (left.kind === "category" && right.kind === "category") return sameLabel(left, right);
    if (right.kind !== "text") return OPERATORS["=="](asNumber(left, place, leftAt), asNumber(right, place, rightAt));
    if (left.kind === "table" || !left.labels) {
      throw faultAt(
        place,
        `This compares the text "${right.text}" with a number that has no labels. Compare with a number.`,
        rightAt,
      );
    }
    const { node, labels, allowsAbsent } = left;
    const matches = hasLabel(node, labels, right.text);
    if (matches) return matches;
    // 0 in every row, but still missing where the column is.
    if (allowsAbsent?.(right.text)) return algebra.equal(node, Infinity);
    const known = labels.map(([label]) => label);
    throw faultAt(place, `The column has no value "${right.text}". ${suggest(right.text, known)}`, rightAt);
  }

  function table(rows: readonly Expression[], at: number): Value {
    if (rows.length === 0) throw faultAt(place, `The table is empty. Write it as ${TABLE_FORM}.`, at);
    const subject = `The thresholds of ${title === undefined ? "this table" : `the table in "${title}"`}`;
    let previous = -Infinity;
    const brackets = rows.map((row): algebra.TaxBracket => {
      if (row.kind !== "list" || row.items.length !== 2)
        throw faultAt(place, `Write a table as ${TABLE_FORM}.`, row.at);
      const from = numberOf(row.items[0]);
      if (from.op === "constant") {
        if (from.value <= previous) throw faultAt(place, `${subject} must rise. Put them in order.`, row.at);
        previous = from.value;
      }
      return [from, numberOf(row.items[1])];
    });
    const falls = brackets.slice(1).map(([from], i) => algebra.less(from, brackets[i][0]));
    const fails = algebra.add(...falls.filter((fall) => !fall.parametric));
    const message = (where: string): string =>
      `${place.describe(at)}  ${subject} cross in ${where}: a bracket begins above the next one. Change the parameters, or cap the lower threshold with min(...).`;
    return { kind: "table", brackets, inOrder: fails.op === "constant" ? undefined : { fails, message } };
  }

  function aggregate(name: "count" | "sum", args: readonly Expression[], at: number): Node {
    const [first, term] = args;
    const groupName = GROUP_NAMES.find((known) => first?.kind === "name" && first.name === known);
    if (!groupName || args.length > 2 || (name === "sum" && !term)) {
      const usage = name === "sum" ? "sum(GROUP, formula)" : "count(GROUP) or count(GROUP, test)";
      throw faultAt(place, `Write ${usage}, where GROUP is members, dependents or workers.`, at);
    }
    const outer = scope;
    const group = outer.groups?.[groupName];
    if (!group) throw faultAt(place, ABSENT_GROUP[groupName], first.at);
    try {
      return group.sum((member) => {
        scope = withMember(outer, groupName, member);
        return !term ? constant(1) : name === "count" ? indicatorOf(numberOf(term)) : numberOf(term);
      }, outer);
    } finally {
      scope = outer;
    }
  }

  function call(name: string, args: readonly Expression[], at: number): Node {
    if (name === "count" || name === "sum") return aggregate(name, args, at);
    if (name === "schedule") {
      const rates = args.length === 2 ? bind(args[0]) : undefined;
      if (rates?.kind !== "table")
        throw faultAt(place, `Write schedule(table, x), with a table of the form ${TABLE_FORM}.`, at);
      const tax = algebra.schedule(rates.brackets, numberOf(args[1]));
      return rates.inOrder ? requiring(rates.inOrder, tax) : tax;
    }
    const signature = FUNCTIONS.get(name);
    if (!signature) {
      throw faultAt(
        place,
        `No function "${name}". ${adviceOnFunction(name) ?? suggest(name, [...FUNCTIONS.keys(), "schedule", "count", "sum"])}`,
        at,
      );
    }
    if (args.length < signature.least || args.length > signature.most) {
      const unit = ["floor", "ceil", "round"].includes(name) ? `, or 50 * ${name}(x / 50) for multiples of 50` : "";
      throw faultAt(place, `${name} has ${count(args.length, "argument")} here. Write ${signature.usage}${unit}.`, at);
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

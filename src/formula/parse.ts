import { LIMITS } from "../input/limits.js";
import { TYPOGRAPHIC_MINUS } from "../input/number-in-text.js";
import { faultAt, type Place } from "../input/place.js";
import { adviceOnOperator } from "./other-syntax.js";

/** A formula as written. `at` is the character that a message about it should point to. */
export type Expression = { readonly at: number } & (
  | { readonly kind: "number"; readonly value: number }
  | { readonly kind: "text"; readonly value: string }
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Expression[] }
  | { readonly kind: "list"; readonly items: readonly Expression[] }
  | { readonly kind: "prefix"; readonly operator: string; readonly operand: Expression }
  | { readonly kind: "chain"; readonly first: Expression; readonly rest: readonly ChainedOperand[] }
);

/** One `+ b` of `a + b - c`. Long sums stay flat, so that their length is not a depth. */
export interface ChainedOperand {
  readonly operator: string;
  readonly at: number;
  readonly operand: Expression;
}

interface Token {
  readonly kind: "number" | "text" | "name" | "symbol" | "end";
  readonly text: string;
  readonly at: number;
}

const NAME = String.raw`[\p{L}_][\p{L}\p{M}\p{N}_]*(?:\.[\p{L}\p{M}\p{N}_]+)*`;
const NUMBER = String.raw`(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?`;
const TOKEN = `(${NUMBER})|"([^"]*)"|'([^']*)'|\`([^\`]+)\`|(${NAME})|(\\*\\*|&&|\\|\\||<>|[<>=!~]=|\\S)`;
const KEYWORDS: readonly string[] = ["and", "or", "not"];
const COMPARISONS: readonly string[] = ["<", "<=", ">", ">=", "==", "!="];

/** Whether a formula can write this name without backquotes. */
export function isPlainName(name: string): boolean {
  return new RegExp(`^${NAME}$`, "u").test(name) && !KEYWORDS.includes(name);
}

/** A formula that stands for the column or variable of this name. */
export function quoteName(name: string): string {
  return isPlainName(name) ? name : `\`${name}\``;
}

/** Every word of a text that could be a name. It never fails, so it also serves for text that is no formula. */
export function namesIn(text: string): string[] {
  return [...text.matchAll(new RegExp(TOKEN, "gu"))].flatMap((match) => match[4] ?? match[5] ?? []);
}

/** The name that a formula consists of, as a list of one. The list is empty for anything else. */
export function soleName(formula: unknown): string[] {
  if (typeof formula !== "string") return [];
  return namesIn(formula).filter((name) => [name, `\`${name}\``].includes(formula.trim()));
}

/** Every piece of quoted text in a formula. Like `namesIn`, it never fails. */
export function textsIn(text: string): string[] {
  return [...text.matchAll(new RegExp(TOKEN, "gu"))].flatMap((match) => match[2] ?? match[3] ?? []);
}

function tokenize(text: string, place: Place): Token[] {
  const tokens = [...text.matchAll(new RegExp(TOKEN, "gu"))].map((match): Token => {
    const [whole, number, doubleQuoted, singleQuoted, backquoted, name] = match;
    const at = match.index;
    const quoted = doubleQuoted ?? singleQuoted;
    if (number !== undefined) return { kind: "number", text: number, at };
    if (quoted !== undefined) return { kind: "text", text: quoted, at };
    if (backquoted !== undefined) return { kind: "name", text: backquoted, at };
    if (TYPOGRAPHIC_MINUS.test(whole)) {
      if (whole !== "−" && /^\d.\d$/.test(text.slice(Math.max(0, at - 1), at + 2)))
        throw faultAt(place, "This dash looks like a range. Write one number, or - to subtract.", at);
      return { kind: "symbol", text: "-", at };
    }
    return { kind: name !== undefined && !KEYWORDS.includes(name) ? "name" : "symbol", text: whole, at };
  });
  return [...tokens, { kind: "end", text: "", at: text.trimEnd().length }];
}

/** From loosest to tightest: `or`, `and`, `not`, comparisons, `+ -`, `* /`, signs, `^`. */
export function parseFormula(text: string, place: Place): Expression {
  if (text.length > LIMITS.formulaCharacters) {
    throw faultAt(place, `The formula is longer than ${LIMITS.formulaCharacters} characters. Split it into variables.`);
  }
  const tokens = tokenize(text, place);
  let position = 0;
  let depth = 0;

  const sees = (...symbols: readonly string[]): boolean =>
    tokens[position].kind === "symbol" && symbols.includes(tokens[position].text);

  function unexpected(wanted: string): never {
    const { kind, text: found, at } = tokens[position];
    if (kind === "end") {
      const split = wanted.includes('","')
        ? " Inside YAML's [...] or {...}, put quotes around a formula with a comma."
        : "";
      throw faultAt(place, `The formula ends where ${wanted} should follow.${split}`, at);
    }
    const advice = kind === "symbol" ? adviceOnOperator(found) : undefined;
    if (advice) throw faultAt(place, `Formulas have no "${found}". ${advice}`, at);
    if (sees(".") && COMPARISONS.includes(tokens[position - 1]?.text)) {
      throw faultAt(place, 'Formulas have no "." for a missing value. Write missing(x), or not missing(x).', at);
    }
    if (sees('"', "'", "`")) throw faultAt(place, `This ${found} is never closed. Add a second one.`, at);
    const isVarlist = tokens.length > 2 && tokens.slice(0, -1).every((token) => token.kind === "name");
    const list = isVarlist ? " Write a list as [a, b], and a name with spaces in backquotes." : "";
    throw faultAt(place, `Found "${found}" where ${wanted} should follow.${list}`, at);
  }

  function nested<Result>(parse: () => Result): Result {
    if (++depth > LIMITS.formulaDepth) {
      const message = `The formula is nested more than ${LIMITS.formulaDepth} deep. Split it into variables.`;
      throw faultAt(place, message, tokens[position].at);
    }
    const result = parse();
    depth--;
    return result;
  }

  function chain(operators: readonly string[], operand: () => Expression): Expression {
    const first = operand();
    const rest: ChainedOperand[] = [];
    while (sees(...operators)) {
      const { text: operator, at } = tokens[position++];
      if (rest.length > 0 && operators === COMPARISONS) {
        throw faultAt(place, 'Comparisons cannot be chained. Write "a < b and b < c".', at);
      }
      rest.push({ operator, at, operand: operand() });
    }
    return rest.length === 0 ? first : { kind: "chain", first, rest, at: first.at };
  }

  function prefixed(operators: readonly string[], operand: () => Expression): Expression {
    if (!sees(...operators)) return operand();
    const { text: operator, at } = tokens[position++];
    return { kind: "prefix", operator, at, operand: nested(() => prefixed(operators, operand)) };
  }

  const disjunction = (): Expression => chain(["or"], conjunction);
  const conjunction = (): Expression => chain(["and"], () => prefixed(["not"], comparison));
  const comparison = (): Expression => chain(COMPARISONS, sum);
  const sum = (): Expression => chain(["+", "-"], () => chain(["*", "/"], signed));
  const signed = (): Expression => prefixed(["-", "+"], () => power(atom()));

  function power(first: Expression): Expression {
    if (!sees("^")) return first;
    const { at } = tokens[position++];
    return { kind: "chain", first, rest: [{ operator: "^", at, operand: nested(signed) }], at: first.at };
  }

  function itemsUntil(closing: string): Expression[] {
    const items: Expression[] = [];
    while (!sees(closing)) {
      if (items.length > 0) {
        if (!sees(",")) unexpected(`an operator, "," or "${closing}"`);
        position++;
      }
      items.push(nested(disjunction));
    }
    position++;
    return items;
  }

  function atom(): Expression {
    const { kind, text: found, at } = tokens[position];
    if (kind === "end" || (kind === "symbol" && !sees("(", "["))) unexpected('a number, a name or "("');
    position++;
    if (kind === "number") {
      if (!Number.isFinite(Number(found))) throw faultAt(place, `${found} is too large for a number.`, at);
      return { kind, value: Number(found), at };
    }
    if (kind === "text") return { kind, value: found, at };
    if (kind === "name") {
      if (!sees("(")) return { kind, name: found, at };
      position++;
      return { kind: "call", name: found, args: itemsUntil(")"), at };
    }
    if (found === "[") return { kind: "list", items: itemsUntil("]"), at };
    const inner = nested(disjunction);
    if (!sees(")")) unexpected('an operator or ")"');
    position++;
    return inner;
  }

  const whole = disjunction();
  if (tokens[position].kind !== "end") unexpected("an operator such as * or +");
  return whole;
}

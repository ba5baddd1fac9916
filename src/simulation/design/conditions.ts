// Conditions on a reform's headline figures, such as `change.poverty_rate <= 0` or `losers <= 10%`.
import { suggest } from "../../input/phrases.js";
import { faultAt, namedPlace } from "../../input/place.js";
import type { Headline } from "../reform/headline.js";

/** A number, or the name of a figure. */
type Operand = number | string;

export interface Condition {
  readonly text: string;
  readonly left: Operand;
  readonly right: Operand;
  /** 1 if the left side must be the greater, and -1 if the lesser. */
  readonly sign: number;
}

const placeOf = (text: string): ReturnType<typeof namedPlace> => namedPlace(`--subject-to "${text}"`);

function operandOf(text: string): Operand {
  const value = /\d%$/.test(text) ? Number(text.slice(0, -1)) / 100 : Number(text);
  return Number.isFinite(value) ? value : text;
}

export function parseCondition(text: string): Condition {
  const [, first, relation, second] = /^\s*([^\s<>=]+)\s*([<>])=?\s*([^\s<>=]+)\s*$/.exec(text) ?? [];
  const [left, right] = relation ? [first, second].map(operandOf) : [0, 0];
  if (typeof left === "number" && typeof right === "number") {
    throw faultAt(
      placeOf(text),
      'Compare a figure with a number or another figure by <= or >=, as in "losers <= 0.1" or "change.poverty_rate <= 0". Put the condition in quotes.',
    );
  }
  return { text: text.trim(), left, right, sign: relation === ">" ? 1 : -1 };
}

export function figuresIn({ left, right }: Condition): string[] {
  return [left, right].filter((operand) => typeof operand === "string");
}

export type NamedFigures = ReadonlyMap<string, number | null>;

function pathsIn(value: unknown, path: string): [string, number | null][] {
  if (value === null || typeof value === "number") return [[path, value]];
  return Object.entries(value ?? {}).flatMap(([key, item]) => pathsIn(item, path ? `${path}.${key}` : key));
}

/** By their paths in the JSON's `headline`. The reform's levels need no `reform.`, and deciles are `decile.1` to `decile.10`. */
export function namedFigures({ groups, ...headline }: Headline): NamedFigures {
  const deciles = groups[0].flatMap((gains, d) => pathsIn(gains, `decile.${d + 1}`));
  return new Map([...pathsIn(headline.reform, ""), ...pathsIn(headline, ""), ...deciles]);
}

const SHARE = /(^|\.)(winners|losers|poverty_rate|child_poverty_rate|gini|participation\.[^.]+)$/;

/** Refuses a figure that the headline lacks, and a share that is compared with a percentage. */
export function checkCondition(condition: Condition, figures: NamedFigures): void {
  const { text, left, right } = condition;
  for (const name of figuresIn(condition)) {
    if (!figures.has(name))
      throw faultAt(placeOf(text), `No headline figure is named "${name}". ${suggest(name, figures.keys())}`);
    const limit = [left, right].find((operand) => typeof operand === "number") ?? 0;
    if (SHARE.test(name) && Math.abs(limit) > 1)
      throw faultAt(placeOf(text), `"${name}" is a share of 1. Write ${limit / 100} or ${limit}%.`);
  }
}

/** The values of the two sides. Null for a figure that does not exist for this reform. */
export function sidesOf({ left, right }: Condition, figures: NamedFigures): (number | null)[] {
  return [left, right].map((operand) => (typeof operand === "number" ? operand : (figures.get(operand) ?? null)));
}

/** A condition that is missed by less than this share of its sides is missed by rounding. */
const ROUNDING = 1e-10;

/** By how much a condition holds: below zero if it fails, and NaN if a side does not exist. */
export function slackOf(condition: Condition, figures: NamedFigures): number {
  const [left, right] = sidesOf(condition, figures).map((side) => side ?? Number.NaN);
  return condition.sign * (left - right) + ROUNDING * Math.max(1, Math.abs(left), Math.abs(right));
}

// A Tobit spec's formulas: the outcome, its limits, and which limit a household is at.
import { z } from "zod";
import { add, less, lessOrEqual, max, min, subtract } from "../../formula/algebra.js";
import { constant, type Node } from "../../formula/graph.js";
import { formulaSchema } from "../../formula/scope.js";
import type { Placed } from "../../input/place.js";
import type { Check } from "../../survey/selection.js";
import { bindIndex, type LinearIndex } from "../linear-index.js";
import { bindPlaced, type Names } from "../names.js";
import { commonSchema } from "../spec.js";

export const tobitSchema = commonSchema.extend({
  model: z.literal("tobit"),
  outcome: formulaSchema.describe("What is explained, such as hours"),
  covariates: z.array(formulaSchema).optional().describe("What explains it; a constant is added"),
  lower: formulaSchema
    .nullable()
    .optional()
    .describe("An outcome at or below this is censored (default 0); null for no lower limit"),
  upper: formulaSchema.nullable().optional().describe("An outcome at or above this is censored (default: no limit)"),
});

export type TobitSpec = z.infer<typeof tobitSchema>;

export interface Censoring {
  readonly index: LinearIndex;
  /** Infinite where there is no limit. */
  readonly lower: Node;
  readonly upper: Node;
  /** The outcome, brought within its limits. */
  readonly outcome: Node;
  /** 1 at the lower limit, -1 at the upper, and 0 between them. */
  readonly side: Node;
  /** 1 where the survey's outcome lies past a limit. */
  readonly beyond: Node;
  readonly needs: readonly Placed<Node>[];
  readonly checks: readonly Check[];
}

export function bindCensoring({ value: spec, place }: Placed<TobitSpec>, names: Names): Censoring {
  const outcome = bindPlaced(spec.outcome, place.at("outcome"), names.data);
  const index = bindIndex(spec.covariates, place.at("covariates"), names.data);
  const low = spec.lower === null ? undefined : bindPlaced(spec.lower ?? 0, place.at("lower"), names.data);
  const high =
    spec.upper === null || spec.upper === undefined ? undefined : bindPlaced(spec.upper, place.at("upper"), names.data);
  const [y, lower, upper] = [outcome.value, low?.value ?? constant(-Infinity), high?.value ?? constant(Infinity)];
  const negative = {
    fails: less(y, 0),
    fault: `an outcome below 0, the default limit (${outcome.place.describe()}). If it is a code, declare it missing in the schema. Otherwise write "lower: 0" to count these as censored, or give another limit.`,
  };
  const crossed = {
    fails: lessOrEqual(upper, lower),
    fault: `an upper limit that is not above the lower one (${place.at("upper").describe()}). Correct it, or write "lower: null" for no lower limit.`,
  };
  return {
    index,
    lower,
    upper,
    outcome: min(max(y, lower), upper),
    side: subtract(lessOrEqual(y, lower), lessOrEqual(upper, y)),
    beyond: add(less(y, lower), less(upper, y)),
    needs: [outcome, ...index.terms, ...[low, high].filter((limit) => limit !== undefined)],
    checks: [crossed, ...(spec.lower === undefined ? [negative] : [])],
  };
}

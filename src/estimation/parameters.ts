import { z } from "zod";
import { mapAll } from "../input/errors.js";
import { suggest } from "../input/phrases.js";
import { faultAt, type Place } from "../input/place.js";

/** A fixed parameter stays at its start. Bounds are infinite where there are none. */
export interface Parameter {
  readonly name: string;
  readonly start: number;
  readonly lower: number;
  readonly upper: number;
  readonly fixed: boolean;
}

export const parametersSchema = z
  .record(
    z.string(),
    z.union([
      z.number(),
      z.strictObject({
        start: z.number().optional().describe("Where the search begins"),
        lower: z.number().optional().describe("The lowest value allowed"),
        upper: z.number().optional().describe("The highest value allowed"),
        fixed: z.number().optional().describe("A value at which the parameter is held"),
      }),
    ]),
  )
  .describe("name: start, or {start, lower, upper}, or {fixed}");

export type ParameterSettings = z.infer<typeof parametersSchema>;

export function freeParameter(name: string, start = 0, lower = -Infinity, upper = Infinity): Parameter {
  return { name, start, lower, upper, fixed: false };
}

export function fixedParameter(name: string, value: number): Parameter {
  return { ...freeParameter(name, value), fixed: true };
}

export function clampTo({ lower, upper }: Parameter, value: number): number {
  return Math.min(upper, Math.max(lower, value));
}

function withSetting(own: Parameter, setting: ParameterSettings[string], place: Place): Parameter {
  const { start, lower, upper, fixed } = typeof setting === "number" ? { start: setting } : setting;
  const { name } = own;
  if (fixed !== undefined && [start, lower, upper].some((value) => value !== undefined)) {
    throw faultAt(place, `"${name}" is fixed, so it takes no start and no bounds. Remove them, or remove "fixed".`);
  }
  const bounded = {
    ...own,
    lower: Math.max(own.lower, lower ?? -Infinity),
    upper: Math.min(own.upper, upper ?? Infinity),
  };
  if (bounded.lower >= bounded.upper) {
    throw faultAt(
      place,
      `The bounds of "${name}", ${bounded.lower} and ${bounded.upper}, leave no room. Widen them, or write {fixed: value}.`,
    );
  }
  const given = fixed ?? start;
  if (given !== undefined && clampTo(bounded, given) !== given) {
    throw faultAt(
      place,
      `"${name}" must lie from ${bounded.lower} to ${bounded.upper}, but is ${given}. Give a value in that range.`,
    );
  }
  return { ...bounded, start: given ?? clampTo(bounded, own.start), fixed: fixed !== undefined };
}

/** A model's parameters with the spec's settings laid over them. A spec may narrow the model's bounds, not widen them. */
export function withSettings(
  defaults: readonly Parameter[],
  settings: ParameterSettings | undefined,
  place: Place,
): Parameter[] {
  const names = defaults.map(({ name }) => name);
  const twice = names.find((name, k) => names.indexOf(name) !== k);
  if (twice !== undefined)
    throw faultAt(place, `Two parameters are named "${twice}". List each term once, or rename one.`);
  const parameters = [...defaults];
  mapAll(Object.entries(settings ?? {}), ([name, setting]) => {
    const k = names.indexOf(name);
    if (k < 0) throw faultAt(place.at(name), `The model has no parameter "${name}". ${suggest(name, names)}`);
    parameters[k] = withSetting(defaults[k], setting, place.at(name));
  });
  return parameters;
}

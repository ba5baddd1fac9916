// A spec's `segments`, each made into a spec of its own.
import { z } from "zod";
import { namesIn } from "../formula/parse.js";
import { type Formula, formulaSchema } from "../formula/scope.js";
import { InputError, mapAll } from "../input/errors.js";
import { suggest } from "../input/phrases.js";
import { faultAt, type KeyPath, type Placed, placeFrom } from "../input/place.js";
import { validate } from "../input/validate.js";
import { isModelName, keysOfModel, MODELS, type ModelName } from "../models/registry.js";

/** A spec before it is validated, or as a fit keeps it. */
export type SpecDocument = Readonly<Record<string, unknown>>;

export interface PopulationSegment {
  readonly name: string;
  /** Absent in a last segment that takes the rest. */
  readonly where?: Placed<Formula>;
  /** The `where` of each segment before it. */
  readonly earlier: readonly Placed<Formula>[];
}

/** A name that begins with a digit would lose its position among the keys of an object. */
export const segmentNameSchema = z
  .string()
  .refine(
    (name) => /^\p{L}[\p{L}\p{N}_ -]*$/u.test(name),
    "is not a name. Begin with a letter, and use no punctuation but _ and -.",
  );

export const segmentWhereSchema = formulaSchema
  .optional()
  .describe("A unit belongs to the first segment for which this holds. A last one without it takes the rest");

const headSchema = z.looseObject({
  segments: z
    .record(segmentNameSchema, z.looseObject({ where: segmentWhereSchema }))
    .refine((segments) => Object.keys(segments).length > 0, "is empty. Add a segment, or remove the key."),
});

/** Keys that hold for the whole population, with what to do instead of giving one to a segment. */
export const WHOLE_SPEC_KEYS: Readonly<Record<string, string>> = {
  data: 'All segments share one survey. Move this to the top level; to select the segment\'s units, write "where" directly under its name.',
  tax_system: "All segments live under one tax system. Move this to the top level; its rules can test who a unit is.",
  segments: "A segment has no segments of its own. List them all at the top level.",
};

const isBlock = (value: unknown): value is SpecDocument =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const hasSegments = (document: unknown): boolean => isBlock(document) && document.segments !== undefined;

/** Whether a spec has workers, none of whom chooses. */
export function hasOnlyFixedWorkers({ workers }: SpecDocument): boolean {
  return isBlock(workers) && Object.values(workers).every((worker) => isBlock(worker) && worker.fixed === true);
}

/** A segment's keys laid over the spec's. Of those it inherits only the ones that its model has. */
function inherit(whole: Placed<SpecDocument>, name: string, { where: _, ...own }: SpecDocument): Placed<SpecDocument> {
  const { segments: _segments, ...shared } = whole.value;
  const model = own.model ?? (hasOnlyFixedWorkers({ ...shared, ...own }) ? "static" : shared.model);
  const keys = isModelName(model) ? keysOfModel(model) : Object.keys(shared);
  const inherited = Object.fromEntries(Object.entries(shared).filter(([key]) => keys.includes(key)));
  const [outer, inner] = [shared.variables, own.variables];
  const variables = isBlock(outer) && isBlock(inner) ? { variables: { ...outer, ...inner } } : {};
  const isInherited = ([key, below]: KeyPath): boolean =>
    key === "variables" && isBlock(inner) && isBlock(outer)
      ? below !== undefined && !Object.hasOwn(inner, below)
      : Object.hasOwn(WHOLE_SPEC_KEYS, key) || (!Object.hasOwn(own, key) && Object.hasOwn(inherited, key));
  const place = placeFrom((path, offset) =>
    (isInherited(path) ? whole.place : whole.place.at("segments", name)).at(...path).describe(offset),
  );
  return { value: { ...inherited, ...own, ...variables, model }, place };
}

/** A key of the spec that no segment's model has is a mistake. */
function requireInherited({ value, place }: Placed<SpecDocument>, specs: readonly Placed<SpecDocument>[]): void {
  const models = specs.map((spec) => spec.value.model);
  const known = (models.every(isModelName) ? models : (Object.keys(MODELS) as ModelName[])).flatMap(keysOfModel);
  mapAll(Object.keys(value), (key) => {
    if (key === "segments" || known.includes(key) || value[key] === undefined) return;
    const remedy = key === "where" ? 'Move it under "data", or into a segment.' : suggest(key, known);
    throw faultAt(place.at(key), `Unknown key "${key}": no segment's model has it. ${remedy}`);
  });
}

export function splitSegments(input: Placed<unknown>): { segment: PopulationSegment; spec: Placed<SpecDocument> }[] {
  const whole = validate(headSchema, input);
  const entries = Object.entries(whole.value.segments);
  const wheres = mapAll(entries, ([name, own], n) => {
    const place = whole.place.at("segments", name);
    mapAll(Object.keys(WHOLE_SPEC_KEYS), (key) => {
      if (own[key] !== undefined) throw faultAt(place.at(key), WHOLE_SPEC_KEYS[key]);
    });
    if (own.where === undefined && n + 1 < entries.length) {
      throw faultAt(
        place,
        `"${name}" has no "where", and so leaves nobody for the segments after it. Give it one, or put it last.`,
      );
    }
    return own.where === undefined ? undefined : { value: own.where, place: place.at("where") };
  });
  const specs = entries.map(([name, own]) => inherit(whole, name, own));
  requireInherited(whole, specs);
  return entries.map(([name], n) => ({
    segment: { name, where: wheres[n], earlier: wheres.slice(0, n).filter((where) => where !== undefined) },
    spec: specs[n],
  }));
}

/** Who is in which segment, and with what weight, must not depend on the segment that asks. */
export function requireSharedVariables(
  { value, place }: Placed<SpecDocument>,
  definitions: Readonly<Record<string, Formula>>,
): void {
  const segments = Object.entries(value.segments as Record<string, SpecDocument>);
  const { where, weight, frequency, cluster, strata } = (value.data ?? {}) as SpecDocument;
  const formulas = [where, weight, frequency, cluster, strata, ...segments.map(([, own]) => own.where)];
  const used = new Set(formulas.flatMap((formula) => namesIn(String(formula ?? ""))));
  const known = new Map(Object.entries(definitions));
  for (const word of used) for (const inner of namesIn(String(known.get(word) ?? ""))) used.add(inner);
  mapAll(segments, ([name, { variables = {} }]) => {
    const shared = Object.keys(variables as SpecDocument).find((variable) => used.has(variable));
    if (shared === undefined) return;
    throw faultAt(
      place.at("segments", name, "variables", shared),
      `"${shared}" is used by a "where" or under "data", so it must mean the same in every segment. Define it only under the spec's own "variables".`,
    );
  });
}

/** A test that cannot be decided for a missing value does not hold, so the unit is left for a later segment. */
const holds = ({ value }: Placed<Formula>): string => `(not missing(${value}) and (${value}))`;

/** The formula that is true for the segment's units. */
export function membershipFormula({ where, earlier }: PopulationSegment): string {
  return [...earlier.map((test) => `not ${holds(test)}`), where ? holds(where) : "1"].join(" and ");
}

/** The `data.where` of a spec without segments that selects the same units. */
export function whereWithin(segment: PopulationSegment, where: Formula | undefined): string {
  return where === undefined ? membershipFormula(segment) : `(${where}) and ${membershipFormula(segment)}`;
}

/** Each message once, after the names of the segments that have it, unless all of several do. */
export function labelBySegment(messages: ReadonlyMap<string, readonly string[]>): string[] {
  return [...new Set([...messages.values()].flat())].map((message) => {
    const names = [...messages].filter(([, own]) => own.includes(message)).map(([name]) => `"${name}"`);
    if (names.length === messages.size && names.length > 1) return message;
    return `${names.length === 1 ? "Segment" : "Segments"} ${names.join(", ")}: ${message}`;
  });
}

/** Like `mapAll`, with each fault labelled by its segment. What is no segment passes its faults on as they are. */
export function mapSegments<Item extends { readonly segment?: PopulationSegment }, Result>(
  items: readonly Item[],
  convert: (item: Item) => Result,
): Result[] {
  const faults = new Map<string, readonly string[]>();
  const results = items.flatMap((item) => {
    try {
      if (item.segment) faults.set(item.segment.name, []);
      return [convert(item)];
    } catch (error) {
      if (!(error instanceof InputError && item.segment)) throw error;
      faults.set(item.segment.name, error.faults);
      return [];
    }
  });
  if (results.length < items.length) throw new InputError(labelBySegment(faults));
  return results;
}

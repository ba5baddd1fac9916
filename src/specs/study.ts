// Joins a spec to its survey.

import type { Table } from "apache-arrow";
import { ALTERNATIVE, HOUSEHOLD, type Node } from "../formula/graph.js";
import { namesIn, textsIn } from "../formula/parse.js";
import { type Formula, placedEntries, withDefinitions } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { requireFile } from "../input/files.js";
import { count } from "../input/phrases.js";
import { faultAt, namedPlace, type Placed } from "../input/place.js";
import type { BoundModel } from "../models/model.js";
import { bindKey, bindPlaced, type Names, namesOf } from "../models/names.js";
import { modelNamed } from "../models/registry.js";
import type { LaborSpec } from "../models/workers.js";
import type { AbsentCategoryTest } from "../survey/columns.js";
import { loadSurvey, type Survey, type SurveyRequest } from "../survey/load.js";
import { bindReplicateWeights, possibleReplicateColumns, type ReplicateWeights } from "../survey/replicate-weights.js";
import { positionsWhere, rowsOf, type SampleCounts, type SelectedSample, valuesIn } from "../survey/sample.js";
import { type Selection, selectSample } from "../survey/selection.js";
import { columnScope } from "../survey/survey-scope.js";
import type { TaxFunction } from "../tax/calculators/tax-function.js";
import type { TaxSystem } from "../tax/tax-system.js";
import { identifierColumns } from "./identifiers.js";
import { membershipFormula } from "./segments.js";
import type { LoadedSpec } from "./spec-file.js";

/** A spec with its formulas resolved on a survey. No row has been selected yet. */
export interface BoundSpec extends LoadedSpec {
  readonly survey: Survey;
  readonly names: Names;
  readonly model: BoundModel;
  readonly selection: Selection;
  /** The spec's `household_size` and `equivalence_scale`. In a study, each is above zero for every household. */
  readonly householdSize?: Placed<Node>;
  readonly equivalenceScale?: Placed<Node>;
  /** Warnings of the categories that an estimated spec names and this survey lacks. Binding a reform may add some. */
  readonly absentCategories: ReadonlySet<string>;
}

export interface Study extends BoundSpec {
  readonly sample: SelectedSample;
  readonly counts: SampleCounts;
}

export interface StudyRequest extends Pick<SurveyRequest, "isScreened" | "threads" | "onProgress"> {
  /** A survey in place of the spec's own. */
  readonly data?: string | Table;
  /** A survey that is loaded already, with the columns that the spec needs. It takes the place of `data`. */
  readonly survey?: Survey;
  /** The spec has been estimated, so a category that it names and this survey lacks is not a misspelling. */
  readonly isEstimated?: boolean;
  /** Tax systems and formulas that will be bound later, so that their columns are read too. */
  readonly reforms?: readonly TaxSystem[];
  readonly formulas?: readonly Formula[];
  /** The tax system of a fit that was estimated under a function. */
  readonly taxFunction?: TaxFunction;
  /** Reads the columns of `data.replicate_weights` too. Simulation needs none of them. */
  readonly readsReplicateWeights?: boolean;
  /** Keeps the person file in the survey, with these columns. */
  readonly personColumns?: (name: string) => boolean;
}

/** Every word in any text of a document. More than the columns that it uses, and never fewer. */
export function wordsIn(document: unknown): string[] {
  return stringsIn(document).flatMap(namesIn);
}

function stringsIn(document: unknown): string[] {
  if (typeof document === "string") return [document];
  return typeof document === "object" && document !== null ? Object.values(document).flatMap(stringsIn) : [];
}

/** Allows the texts that the spec itself compares columns with, and adds a warning of each that is absent. */
function allowingAbsent({ spec, schema, tax, segment }: LoadedSpec, warnings: Set<string>): AbsentCategoryTest {
  const rules = [...tax.rules.values()].map((rule) => rule.value);
  const named = new Set(
    stringsIn([spec.value, schema?.value, rules, segment && membershipFormula(segment)]).flatMap(textsIn),
  );
  return (column, text) => {
    if (!named.has(text)) return false;
    warnings.add(
      `No row of the survey has "${text}" in column "${column}", so that comparison is false throughout. If this file spells the category differently, correct it there.`,
    );
    return true;
  };
}

/** The survey with the columns that any of the specs needs. They are the segments of one spec, and share its files. */
export async function loadSurveyFor(
  specs: readonly LoadedSpec[],
  {
    data,
    survey,
    reforms = [],
    formulas,
    taxFunction,
    readsReplicateWeights,
    isEstimated,
    personColumns,
    isScreened,
    threads,
    onProgress,
  }: StudyRequest,
): Promise<Survey> {
  const { spec, schema, dataFile, tax } = specs[0];
  const systems = [tax, ...reforms];
  for (const { calculator } of systems) await calculator?.load(taxFunction);
  if (survey) return survey;
  const source = data ?? dataFile;
  if (source === undefined)
    throw faultAt(
      spec.place.at("data"),
      'No survey is named. Add "file" under "data", or give --data (in the library, the option data).',
    );
  if (data === undefined) requireFile(source as string, spec.place.at("data", "file"));
  const identifiers = specs.flatMap(identifierColumns);
  const absentCategories = new Set<string>();
  const mayLack = isEstimated ? allowingAbsent(specs[0], absentCategories) : undefined;
  // There is no telling which columns a function will ask for.
  const readsAll = systems.some(({ calculator }) => calculator?.taxFunction);
  const rules = systems.flatMap((system) => [...system.rules.values()].map((rule) => rule.value));
  const replicates = readsReplicateWeights && spec.value.data?.replicate_weights;
  // A schema that is written into the spec names columns that the study may not use.
  const documents = specs.map(({ spec: { value }, segment }) => [
    { ...value, data: { ...value.data, schema: undefined } },
    segment && membershipFormula(segment),
  ]);
  const words = wordsIn([documents, schema?.value.variables, rules, formulas]);
  const wanted = readsAll ? undefined : words.concat(replicates ? possibleReplicateColumns(replicates) : []);
  const loaded = await loadSurvey({
    source,
    schema,
    identifiers,
    mayLack,
    wanted,
    personColumns,
    isScreened,
    threads,
    onProgress,
  });
  return { ...loaded, absentCategories: [...absentCategories] };
}

function bindSegment({ segment }: LoadedSpec, names: Names): Placed<Node> | undefined {
  if (!segment) return undefined;
  // Each test is bound alone first, so that a fault in it is reported at its own line.
  mapAll([...segment.earlier, segment.where ?? []].flat(), ({ value, place }) => bindPlaced(value, place, names.data));
  return bindPlaced(membershipFormula(segment), namedPlace(`segments.${segment.name}`), names.data);
}

/** The names that a spec's formulas see on a survey. */
export function namesOn({ name, spec, schema }: LoadedSpec, survey: Survey, mayLack?: AbsentCategoryTest): Names {
  const columns = columnScope(survey, modelNamed(name).rowsAreAlternatives ? ALTERNATIVE : HOUSEHOLD, mayLack);
  const described = withDefinitions(
    columns,
    schema ? placedEntries(schema.value.variables ?? {}, schema.place.at("variables")) : [],
  );
  return namesOf(described, placedEntries(spec.value.variables ?? {}, spec.place.at("variables")));
}

export function bindSpec(loaded: LoadedSpec, survey: Survey, request: StudyRequest): BoundSpec {
  const { spec, tax } = loaded;
  const definition = modelNamed(loaded.name);
  const absentCategories = new Set(survey.absentCategories);
  const mayLack = request.isEstimated ? allowingAbsent(loaded, absentCategories) : undefined;
  const names = namesOn(loaded, survey, mayLack);

  const keys = ["where", "weight", "frequency", "cluster", "strata"] as const;
  const [where, weight, frequency, cluster, strata] = mapAll(keys, (key) => {
    const formula = spec.value.data?.[key];
    const bind = key === "cluster" || key === "strata" ? bindKey : bindPlaced;
    return formula === undefined ? undefined : bind(formula, spec.place.at("data", key), names.data);
  });
  const model = definition.bind(spec, names, tax);
  const { group, person: observation, needs, checks } = model;
  const design = { weight, frequency, cluster, strata, observation, singleCluster: spec.value.data?.single_cluster };
  const selection = { ...design, where, segment: bindSegment(loaded, names), group, needs, checks };
  const [householdSize, equivalenceScale] = mapAll(["household_size", "equivalence_scale"] as const, (key) => {
    const formula = (spec.value as Partial<LaborSpec>)[key];
    return formula === undefined ? undefined : bindPlaced(formula, spec.place.at(key), names.data);
  });
  const dataFile = typeof request.data === "object" ? undefined : (request.data ?? loaded.dataFile);
  return { ...loaded, dataFile, survey, names, model, selection, householdSize, equivalenceScale, absentCategories };
}

export function selectStudy(bound: BoundSpec): Study {
  const { sample, counts } = selectSample(bound.survey, bound.selection);
  mapAll([bound.householdSize ?? [], bound.equivalenceScale ?? []].flat(), ({ value, place }) => {
    const [values] = valuesIn(sample.rows, [value]);
    const bad = positionsWhere(values.length, (i) => !(values[i] > 0 && values[i] < Infinity));
    if (bad.length === 0) return;
    throw faultAt(
      place,
      `This is missing or not above zero for ${count(bad.length, "household")} of ${sample.name} (${rowsOf(sample, bad)}). Guard it with if(...), or drop them with data.where.`,
    );
  });
  return { ...bound, sample, counts };
}

export async function openStudy(loaded: LoadedSpec, request: StudyRequest = {}): Promise<Study> {
  return selectStudy(bindSpec(loaded, await loadSurveyFor([loaded], request), request));
}

/** The study must have been opened with `readsReplicateWeights`. */
export function replicateWeightsOf({ spec, survey, names, sample }: Study): ReplicateWeights | undefined {
  const value = spec.value.data?.replicate_weights;
  const place = spec.place.at("data", "replicate_weights");
  return value && bindReplicateWeights({ value, place }, survey, names.data, sample);
}

export function seedOf({ spec }: LoadedSpec): number {
  return spec.value.seed ?? 1;
}

// Joins a spec to its survey.

import type { Table } from "apache-arrow";
import { ALTERNATIVE, HOUSEHOLD } from "../formula/graph.js";
import { namesIn, textsIn } from "../formula/parse.js";
import { type Formula, placedEntries, withDefinitions } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { requireFile } from "../input/files.js";
import { faultAt } from "../input/place.js";
import type { BoundModel } from "../models/model.js";
import { bindKey, bindPlaced, type Names, namesOf } from "../models/names.js";
import { modelNamed } from "../models/registry.js";
import type { AbsentCategoryTest } from "../survey/columns.js";
import { loadSurvey, type Survey } from "../survey/load.js";
import { bindReplicateWeights, possibleReplicateColumns, type ReplicateWeights } from "../survey/replicate-weights.js";
import type { SampleCounts, SelectedSample } from "../survey/sample.js";
import { selectSample } from "../survey/selection.js";
import { columnScope } from "../survey/survey-scope.js";
import type { TaxFunction } from "../tax/calculators/tax-function.js";
import type { TaxSystem } from "../tax/tax-system.js";
import { identifierColumns } from "./identifiers.js";
import type { LoadedSpec } from "./spec-file.js";

export interface Study extends LoadedSpec {
  readonly survey: Survey;
  readonly names: Names;
  readonly model: BoundModel;
  readonly sample: SelectedSample;
  readonly counts: SampleCounts;
  /** Warnings of the categories that an estimated spec names and this survey lacks. Binding a reform may add some. */
  readonly absentCategories: ReadonlySet<string>;
}

export interface StudyRequest {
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
function allowingAbsent({ spec, schema, tax }: LoadedSpec, warnings: Set<string>): AbsentCategoryTest {
  const rules = [...tax.rules.values()].map((rule) => rule.value);
  const named = new Set(stringsIn([spec.value, schema?.value, rules]).flatMap(textsIn));
  return (column, text) => {
    if (!named.has(text)) return false;
    warnings.add(
      `No row of the survey has "${text}" in column "${column}", so that comparison is false throughout. If this file spells the category differently, correct it there.`,
    );
    return true;
  };
}

async function surveyFor(
  loaded: LoadedSpec,
  { data, survey, reforms = [], formulas, taxFunction, readsReplicateWeights }: StudyRequest,
  mayLack?: AbsentCategoryTest,
): Promise<Survey> {
  const { spec, schema, dataFile, tax } = loaded;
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
  const identifiers = identifierColumns(loaded);
  // There is no telling which columns a function will ask for.
  if (systems.some(({ calculator }) => calculator?.taxFunction))
    return loadSurvey({ source, schema, identifiers, mayLack });
  const rules = systems.flatMap((system) => [...system.rules.values()].map((rule) => rule.value));
  const replicates = readsReplicateWeights && spec.value.data?.replicate_weights;
  // A schema that is written into the spec names columns that the study may not use.
  const withoutSchema = { ...spec.value, data: { ...spec.value.data, schema: undefined } };
  const words = wordsIn([withoutSchema, schema?.value.variables, rules, formulas]);
  const wanted = words.concat(replicates ? possibleReplicateColumns(replicates) : []);
  return loadSurvey({ source, schema, identifiers, mayLack, wanted });
}

export async function openStudy(loaded: LoadedSpec, request: StudyRequest = {}): Promise<Study> {
  const { spec, schema, tax } = loaded;
  const definition = modelNamed(loaded.name);
  const absentCategories = new Set<string>();
  const mayLack = request.isEstimated ? allowingAbsent(loaded, absentCategories) : undefined;
  const survey = await surveyFor(loaded, request, mayLack);
  const columns = columnScope(survey, definition.rowsAreAlternatives ? ALTERNATIVE : HOUSEHOLD, mayLack);
  const described = withDefinitions(
    columns,
    schema ? placedEntries(schema.value.variables ?? {}, schema.place.at("variables")) : [],
  );
  const names = namesOf(described, placedEntries(spec.value.variables ?? {}, spec.place.at("variables")));

  const keys = ["where", "weight", "frequency", "cluster", "strata"] as const;
  const [where, weight, frequency, cluster, strata] = mapAll(keys, (key) => {
    const formula = spec.value.data?.[key];
    const bind = key === "cluster" || key === "strata" ? bindKey : bindPlaced;
    return formula === undefined ? undefined : bind(formula, spec.place.at("data", key), names.data);
  });
  const model = definition.bind(spec, names, tax);
  const { group, person: observation, needs, checks } = model;
  const design = { weight, frequency, cluster, strata, observation, singleCluster: spec.value.data?.single_cluster };
  const { sample, counts } = selectSample(survey, { ...design, where, group, needs, checks });
  const dataFile = typeof request.data === "object" ? undefined : (request.data ?? loaded.dataFile);
  return { ...loaded, dataFile, survey, names, model, sample, counts, absentCategories };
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

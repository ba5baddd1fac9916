// Joins a spec to its survey.

import type { Table } from "apache-arrow";
import { ALTERNATIVE, HOUSEHOLD } from "../formula/graph.js";
import { namesIn } from "../formula/parse.js";
import { type Formula, placedEntries, withDefinitions } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { requireFile } from "../input/files.js";
import { faultAt } from "../input/place.js";
import type { BoundModel } from "../models/model.js";
import { bindKey, bindPlaced, type Names, namesOf } from "../models/names.js";
import { modelNamed } from "../models/registry.js";
import { columnScope } from "../survey/columns.js";
import { loadSurvey, type Survey } from "../survey/load.js";
import type { SampleCounts, SelectedSample } from "../survey/sample.js";
import { selectSample } from "../survey/selection.js";
import type { TaxFunction } from "../tax/calculators/tax-function.js";
import type { TaxSystem } from "../tax/tax-system.js";
import type { LoadedSpec } from "./spec-file.js";

export interface Study extends LoadedSpec {
  readonly survey: Survey;
  readonly names: Names;
  readonly model: BoundModel;
  readonly sample: SelectedSample;
  readonly counts: SampleCounts;
}

export interface StudyRequest {
  /** A survey in place of the spec's own. */
  readonly data?: string | Table;
  /** Tax systems and formulas that will be bound later, so that their columns are read too. */
  readonly reforms?: readonly TaxSystem[];
  readonly formulas?: readonly Formula[];
  /** The tax system of a fit that was estimated under a function. */
  readonly taxFunction?: TaxFunction;
}

/** Every word in any text of a document. More than the columns that it uses, and never fewer. */
export function wordsIn(document: unknown): string[] {
  if (typeof document === "string") return namesIn(document);
  return typeof document === "object" && document !== null ? Object.values(document).flatMap(wordsIn) : [];
}

async function surveyFor(
  loaded: LoadedSpec,
  { data, reforms = [], formulas, taxFunction }: StudyRequest,
): Promise<Survey> {
  const { spec, schema, dataFile, tax } = loaded;
  const source = data ?? dataFile;
  if (source === undefined)
    throw faultAt(
      spec.place.at("data"),
      'No survey is named. Add "file" under "data", or give --data (in the library, the option data).',
    );
  if (data === undefined) requireFile(source as string, spec.place.at("data", "file"));
  const systems = [tax, ...reforms];
  for (const { calculator } of systems) await calculator?.load(taxFunction);
  // There is no telling which columns a function will ask for.
  if (systems.some(({ calculator }) => calculator?.taxFunction)) return loadSurvey({ source, schema });
  const rules = systems.flatMap((system) => [...system.rules.values()].map((rule) => rule.value));
  return loadSurvey({ source, schema, wanted: wordsIn([spec.value, schema?.value.variables, rules, formulas]) });
}

export async function openStudy(loaded: LoadedSpec, request: StudyRequest = {}): Promise<Study> {
  const { spec, schema, tax } = loaded;
  const survey = await surveyFor(loaded, request);
  const definition = modelNamed(loaded.name);
  const columns = columnScope(survey, definition.rowsAreAlternatives ? ALTERNATIVE : HOUSEHOLD);
  const described = withDefinitions(
    columns,
    schema ? placedEntries(schema.value.variables ?? {}, schema.place.at("variables")) : [],
  );
  const names = namesOf(described, placedEntries(spec.value.variables ?? {}, spec.place.at("variables")));

  const [where, weight, cluster, strata] = mapAll(["where", "weight", "cluster", "strata"] as const, (key) => {
    const formula = spec.value.data?.[key];
    const bind = key === "where" || key === "weight" ? bindPlaced : bindKey;
    return formula === undefined ? undefined : bind(formula, spec.place.at("data", key), names.data);
  });
  const model = definition.bind(spec, names, tax);
  const { group, needs, checks } = model;
  const { sample, counts } = selectSample(survey, { where, weight, cluster, strata, group, needs, checks });
  const dataFile = typeof request.data === "object" ? undefined : (request.data ?? loaded.dataFile);
  return { ...loaded, dataFile, survey, names, model, sample, counts };
}

export function seedOf({ spec }: LoadedSpec): number {
  return spec.value.seed ?? 1;
}

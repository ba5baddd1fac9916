// A study as plain data, for another thread or machine to open again.

import { createHash } from "node:crypto";
import { basename, resolve } from "node:path";
import type { Table } from "apache-arrow";
import { type Column, columnOf, tableOf } from "../formats/table.js";
import { quoteName } from "../formula/parse.js";
import { InputError } from "../input/errors.js";
import { namedPlace } from "../input/place.js";
import type { CommonSpec } from "../models/spec.js";
import { hashOf, type Identity } from "../parallel/checkpoint.js";
import type { Survey } from "../survey/load.js";
import type { Members } from "../survey/persons/members.js";
import { withSchemaPaths } from "../survey/schema.js";
import type { TaxFunction } from "../tax/calculators/tax-function.js";
import { checkSpec, selfContained } from "./spec-file.js";
import { bindSpec, loadSurveyFor, openStudy, type Study, type StudyRequest, selectStudy, wordsIn } from "./study.js";

interface SerializedSurvey {
  readonly name: string;
  readonly columns: readonly Column[];
  readonly rows: number;
  readonly members?: Members;
}

export interface SerializedStudy {
  readonly spec: CommonSpec;
  /** A function cannot cross to another thread, so a study with one stays on the caller's. */
  readonly taxFunction?: TaxFunction;
  readonly survey: SerializedSurvey | { readonly file: string; readonly sha256?: string };
  /** Threads are given the selected rows and their design, and do not select again. The sums over members come too. */
  readonly selected?: Pick<Study, "sample" | "counts">;
}

export const columnsOf = (table: Table): Column[] => table.schema.fields.map(({ name }) => columnOf(table, name));

const sharedCopies = new WeakMap<Float64Array | Int32Array, Float64Array | Int32Array>();

function sharedCopyOf(array: Float64Array | Int32Array): Float64Array | Int32Array {
  const known = array.buffer instanceof SharedArrayBuffer ? array : sharedCopies.get(array);
  if (known) return known;
  const buffer = new SharedArrayBuffer(array.byteLength);
  const copy = array instanceof Float64Array ? new Float64Array(buffer) : new Int32Array(buffer);
  copy.set(array);
  sharedCopies.set(array, copy);
  return copy;
}

/** An object with each of its typed arrays in shared memory. */
function inSharedMemory<Fields extends object>(fields: Fields): Fields {
  const entries = Object.entries(fields).map(([key, value]) => [
    key,
    value instanceof Float64Array || value instanceof Int32Array ? sharedCopyOf(value) : value,
  ]);
  return Object.fromEntries(entries);
}

/** Segments' studies have one survey, which is copied once and opened once on each thread. */
const sharedSurveys = new WeakMap<Survey, SerializedSurvey>();
const openedSurveys = new WeakMap<SerializedSurvey, Survey>();

function serializeSurvey(survey: Survey, destination: "threads" | "slurm"): SerializedSurvey {
  const { name, columns, members } = survey;
  const rows = survey.table.numRows;
  if (destination === "slurm") return { name, columns, rows, members: members && { ...members, sums: new Map() } };
  const shared = sharedSurveys.get(survey) ?? {
    name,
    columns: columns.map(inSharedMemory),
    rows,
    members: members && { ...inSharedMemory(members), columns: members.columns.map(inSharedMemory) },
  };
  sharedSurveys.set(survey, shared);
  return shared;
}

function openSerializedSurvey(serialized: SerializedSurvey): Survey {
  const { name, columns, rows, members } = serialized;
  let table: Table | undefined;
  const survey = openedSurveys.get(serialized) ?? {
    name,
    format: "Arrow table",
    // Making the table takes a pass over every cell, and a thread seldom needs it.
    get table(): Table {
      table ??= tableOf(columns, rows);
      return table;
    },
    columns,
    names: columns.map((column) => column.name),
    notes: [],
    members,
  };
  openedSurveys.set(serialized, survey);
  return survey;
}

/** Threads share the columns as they were read. Slurm's tasks read the file, so that no microdata are copied. */
export function serializeStudy(study: Study, destination: "threads" | "slurm"): SerializedStudy {
  const { survey, dataFile, schema, sample, counts } = study;
  const spec: CommonSpec = JSON.parse(JSON.stringify(selfContained(study))); // As in a fit: no key is undefined.
  const taxFunction = study.tax.calculator?.taxFunction;
  if (destination === "slurm" && taxFunction) {
    throw new InputError(
      "A tax system that is a function cannot be sent to Slurm's tasks. Write it as a tax file, or run locally.",
    );
  }
  if (destination === "slurm" && dataFile !== undefined) {
    return { spec, survey: { file: resolve(dataFile), sha256: survey.sha256 } };
  }
  // The rest of the schema has been applied to the columns already.
  const data = { ...spec.data, schema: { variables: schema?.value.variables } };
  return {
    spec: { ...spec, data },
    taxFunction,
    survey: serializeSurvey(survey, destination),
    selected: destination === "threads" ? { sample: inSharedMemory(sample), counts } : undefined,
  };
}

export async function openSerializedStudy(
  { spec, survey, taxFunction, selected }: SerializedStudy,
  request: StudyRequest = {},
): Promise<Study> {
  const loaded = checkSpec({ value: spec, place: namedPlace("spec") }, ".");
  if ("columns" in survey) {
    const whole = { ...request, taxFunction, survey: openSerializedSurvey(survey), isEstimated: true };
    const bound = bindSpec({ ...loaded, dataFile: undefined }, await loadSurveyFor([loaded], whole), whole);
    return selected ? { ...bound, ...selected } : selectStudy(bound);
  }
  const study = await openStudy(loaded, { ...request, isEstimated: true, data: survey.file });
  if (study.survey.sha256 === survey.sha256) return study;
  throw new InputError(`${survey.file} has changed since this work was submitted. Put it back, or start afresh.`);
}

/** The studies of a spec's segments. Send the list in one message, so that they keep sharing their survey. */
export function serializeStudies(studies: readonly Study[], destination: "threads" | "slurm"): SerializedStudy[] {
  return studies.map((study) => serializeStudy(study, destination));
}

/** A survey that comes as a file is read once, with the columns of all the studies. */
export async function openSerializedStudies(
  serialized: readonly SerializedStudy[],
  request: StudyRequest = {},
): Promise<Study[]> {
  const formulas = [...(request.formulas ?? []), ...wordsIn(serialized.map(({ spec }) => spec)).map(quoteName)];
  const studies: Study[] = [];
  for (const own of serialized)
    studies.push(await openSerializedStudy(own, { ...request, formulas, survey: studies[0]?.survey }));
  return studies;
}

function hashOfSurvey({ columns, members }: Survey): string {
  const hash = createHash("sha256");
  if (members) hash.update(members.unitOf).update(members.dependents);
  for (const column of [...columns, ...(members?.columns ?? [])]) {
    const isText = column.kind === "text";
    hash.update(JSON.stringify([column.name, isText ? column.texts : column.valueLabels]));
    hash.update(isText ? column.codes : column.values);
  }
  return hash.digest("hex");
}

export function dataIdentityOf(survey: Survey): Identity {
  return { "other data": survey.sha256 ?? hashOfSurvey(survey) };
}

/** What a checkpoint must share with the work that resumes it. Titles, and where the files lie, do not count. */
export function identityOf(study: Study): Identity {
  const { survey, schema } = study;
  const spec = selfContained(study);
  const data = { ...spec.data, schema: schema && withSchemaPaths(schema.value, basename) };
  return {
    "another spec, schema or tax system": hashOf({
      ...spec,
      data,
      title: undefined,
      source: study.tax.calculator?.taxFunction?.toString(),
    }),
    ...dataIdentityOf(survey),
  };
}

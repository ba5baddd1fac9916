// A study as plain data, for another thread or machine to open again.

import { createHash } from "node:crypto";
import { basename, resolve } from "node:path";
import type { Table } from "apache-arrow";
import { type Column, columnOf, tableOf } from "../formats/table.js";
import { InputError } from "../input/errors.js";
import { namedPlace } from "../input/place.js";
import type { CommonSpec } from "../models/spec.js";
import { hashOf, type Identity } from "../parallel/checkpoint.js";
import type { Survey } from "../survey/load.js";
import type { Members } from "../survey/persons/members.js";
import { withSchemaPaths } from "../survey/schema.js";
import type { TaxFunction } from "../tax/calculators/tax-function.js";
import { checkSpec, selfContained } from "./spec-file.js";
import { openStudy, type Study, type StudyRequest } from "./study.js";

export interface SerializedStudy {
  readonly spec: CommonSpec;
  /** A function cannot cross to another thread, so a study with one stays on the caller's. */
  readonly taxFunction?: TaxFunction;
  readonly survey:
    | { readonly file: string; readonly sha256?: string }
    | { readonly name: string; readonly columns: readonly Column[]; readonly rows: number; readonly members?: Members };
}

export const columnsOf = (table: Table): Column[] => table.schema.fields.map(({ name }) => columnOf(table, name));

function sharedIntegers(cells: Int32Array): Int32Array {
  const shared = new Int32Array(new SharedArrayBuffer(cells.byteLength));
  shared.set(cells);
  return shared;
}

function inSharedMemory(column: Column): Column {
  if (column.kind === "text") return { ...column, codes: sharedIntegers(column.codes) };
  const values = new Float64Array(new SharedArrayBuffer(column.values.byteLength));
  values.set(column.values);
  return { ...column, values };
}

function membersInSharedMemory(members: Members): Members {
  const [unitOf, everyone, dependents] = [members.unitOf, members.everyone, members.dependents].map(sharedIntegers);
  return { ...members, columns: members.columns.map(inSharedMemory), unitOf, everyone, dependents };
}

/** Threads share the columns as they were read. Slurm's tasks read the file, so that no microdata are copied. */
export function serializeStudy(study: Study, destination: "threads" | "slurm"): SerializedStudy {
  const { survey, dataFile, schema } = study;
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
  const columns = columnsOf(survey.table);
  return {
    spec: { ...spec, data },
    taxFunction,
    survey: {
      name: survey.name,
      columns: destination === "threads" ? columns.map(inSharedMemory) : columns,
      rows: survey.table.numRows,
      members: survey.members && destination === "threads" ? membersInSharedMemory(survey.members) : survey.members,
    },
  };
}

export async function openSerializedStudy(
  { spec, survey, taxFunction }: SerializedStudy,
  request: StudyRequest = {},
): Promise<Study> {
  const loaded = checkSpec({ value: spec, place: namedPlace("spec") }, ".");
  if ("columns" in survey) {
    const { name, columns, rows, members } = survey;
    const names = columns.map((column) => column.name);
    const shared = { name, format: "Arrow table", table: tableOf(columns, rows), names, notes: [], members };
    return openStudy(
      { ...loaded, dataFile: undefined },
      { ...request, taxFunction, survey: shared, isEstimated: true },
    );
  }
  const study = await openStudy(loaded, { ...request, isEstimated: true, data: survey.file });
  if (study.survey.sha256 === survey.sha256) return study;
  throw new InputError(`${survey.file} has changed since this work was submitted. Put it back, or start afresh.`);
}

function hashOfSurvey({ table, members }: Survey): string {
  const hash = createHash("sha256");
  if (members) hash.update(members.unitOf).update(members.dependents);
  for (const column of [...columnsOf(table), ...(members?.columns ?? [])]) {
    const isText = column.kind === "text";
    hash.update(JSON.stringify([column.name, isText ? column.texts : column.valueLabels]));
    hash.update(isText ? column.codes : column.values);
  }
  return hash.digest("hex");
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
    "other data": survey.sha256 ?? hashOfSurvey(survey),
  };
}

import { dirname, resolve } from "node:path";
import { z } from "zod";
import { InputError } from "../input/errors.js";
import { ofKind } from "../input/file-kinds.js";
import { displayPath } from "../input/files.js";
import { faultAt, namedPlace, type Placed } from "../input/place.js";
import { validate } from "../input/validate.js";
import { readYaml } from "../input/yaml-file.js";
import { MODELS, type ModelName, modelNamed } from "../models/registry.js";
import type { CommonSpec } from "../models/spec.js";
import { loadSchema, type SurveySchema } from "../survey/schema.js";
import { asTaxFile, loadTaxSystem } from "../tax/tax-file.js";
import { NO_TAX, type TaxSystem } from "../tax/tax-system.js";
import {
  hasOnlyFixedWorkers,
  hasSegments,
  mapSegments,
  type PopulationSegment,
  requireSharedVariables,
  type SpecDocument,
  splitSegments,
  whereWithin,
} from "./segments.js";

/** A valid spec, with the files that it names read. */
export interface LoadedSpec {
  readonly name: ModelName;
  readonly spec: Placed<CommonSpec>;
  /** The survey file's absolute path. */
  readonly dataFile?: string;
  readonly schema?: Placed<SurveySchema>;
  readonly tax: TaxSystem;
  /** If this is one segment of a spec. `spec` then holds its own keys and those that it inherits. */
  readonly segment?: PopulationSegment;
}

/** A spec as it was written, and the valid specs that it holds: one for each segment, or else itself. */
export interface SpecFile {
  readonly document: Placed<SpecDocument>;
  readonly specs: readonly LoadedSpec[];
}

const headSchema = z.looseObject({ model: z.enum(Object.keys(MODELS) as ModelName[]) });

/** A spec whose workers are all fixed needs no `model`. */
function checkKeys(input: Placed<unknown>): Pick<LoadedSpec, "name" | "spec"> {
  const { value: written, place } = validate(z.looseObject({}), input);
  if (written.model === undefined && written.workers !== undefined && !hasOnlyFixedWorkers(written)) {
    throw faultAt(
      place.at("model"),
      '"model" is missing. Add it, as "job-choice", "dagsvik" or "hausman"; or, if nobody is to respond, give every worker "fixed: true".',
    );
  }
  const isStatic = written.model === undefined && hasOnlyFixedWorkers(written);
  const named = isStatic ? { value: { ...written, model: "static" }, place } : input;
  const name = validate(headSchema, named).value.model;
  const spec = validate(modelNamed(name).schema, named);
  checkDesignKeys(spec);
  return { name, spec };
}

function checkDesignKeys({ value: { data = {}, standard_errors }, place }: Placed<CommonSpec>): void {
  const { weight, cluster, strata, replicate_weights: replicates } = data;
  if (standard_errors === "hessian" && [weight, cluster, strata].some((key) => key !== undefined)) {
    throw faultAt(
      place.at("standard_errors"),
      "With weights, clusters or strata the Hessian alone gives wrong standard errors. Remove this key.",
    );
  }
  if (replicates && weight === undefined) {
    throw faultAt(
      place.at("data", "replicate_weights"),
      "Replicate weights vary around the full sample's weight. Name that one with data.weight.",
    );
  }
  const repeated = (["cluster", "strata", "single_cluster"] as const).find((key) => data[key] !== undefined);
  if (replicates && repeated) {
    throw faultAt(
      place.at("data", repeated),
      "The replicate weights already hold the clusters and strata. Remove this key, or remove data.replicate_weights.",
    );
  }
}

function readNamedFiles(spec: Placed<CommonSpec>, folder: string): Pick<LoadedSpec, "dataFile" | "schema" | "tax"> {
  const { data: { file, schema } = {}, tax_system } = spec.value;
  return {
    dataFile: file === undefined ? undefined : resolve(folder, file),
    schema:
      schema === undefined
        ? undefined
        : loadSchema(typeof schema === "string" ? resolve(folder, schema) : schema, spec.place.at("data", "schema")),
    tax: tax_system === undefined ? NO_TAX : loadTaxSystem(tax_system, folder, spec.place.at("tax_system")),
  };
}

function refuseSegments({ value, place }: Placed<unknown>): void {
  if (hasSegments(value)) throw faultAt(place.at("segments"), "One model is needed here, but this has segments.");
}

/** A spec without segments. Paths count from `folder`. */
export function checkSpec(input: Placed<unknown>, folder: string): LoadedSpec {
  refuseSegments(input);
  const checked = checkKeys(input);
  return { ...checked, ...readNamedFiles(checked.spec, folder) };
}

/** A spec with or without segments. The files that it names are read once for them all. */
export function checkSpecFile(input: Placed<unknown>, folder: string): SpecFile {
  const document = input as Placed<SpecDocument>;
  if (!hasSegments(input.value)) return { document, specs: [checkSpec(input, folder)] };
  const checked = mapSegments(splitSegments(input), ({ segment, spec }) => ({ segment, ...checkKeys(spec) }));
  const taxed = checked.find(({ spec }) => spec.value.tax_system !== undefined) ?? checked[0];
  const files = readNamedFiles(taxed.spec, folder);
  const variables = document.value.variables as CommonSpec["variables"];
  requireSharedVariables(document, { ...files.schema?.value.variables, ...variables });
  return { document, specs: checked.map((own) => ({ ...own, ...files })) };
}

function readSpec(path: string): Placed<unknown> {
  if (/\.(csv|tsv|dta|sav|xpt|parquet|arrow|xlsx)(\.gz)?$/i.test(path)) {
    throw new InputError(
      `${displayPath(path)} is a survey, but a spec is needed here. Draft one with "laborlab init ${displayPath(path)}".`,
    );
  }
  return readYaml(path);
}

/** Reads a spec file, or takes a plain object whose paths count from the working directory. */
export function loadSpecFile(source: string | object): SpecFile {
  if (typeof source === "string") return checkSpecFile(ofKind("spec", readSpec(source)), dirname(source));
  const place = namedPlace("spec");
  const given = (source as { tax_system?: unknown } | null)?.tax_system;
  if (typeof given !== "function") return checkSpecFile({ value: source, place }, ".");
  const tax = loadTaxSystem(given, ".", place.at("tax_system"));
  const { document, specs } = checkSpecFile({ value: { ...source, tax_system: asTaxFile(tax) }, place }, ".");
  return { document, specs: specs.map((spec) => ({ ...spec, tax })) };
}

/** The same for a spec that must have no segments. */
export function loadSpec(source: string | object): LoadedSpec {
  const { document, specs } = loadSpecFile(source);
  refuseSegments(document);
  return specs[0];
}

/**
 * The spec with its schema and tax system written into it, and without the survey's path. A segment's becomes a spec
 * of its own, whose `data.where` selects the segment's units.
 */
export function selfContained({ spec, schema, tax, segment }: LoadedSpec): CommonSpec {
  const { data, tax_system } = spec.value;
  const within = segment && { where: whereWithin(segment, data?.where) };
  return {
    ...spec.value,
    data: { ...data, ...within, file: undefined, schema: schema?.value },
    tax_system: tax_system && asTaxFile(tax),
  };
}

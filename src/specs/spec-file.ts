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

/** A valid spec, with the files that it names read. */
export interface LoadedSpec {
  readonly name: ModelName;
  readonly spec: Placed<CommonSpec>;
  /** The survey file's absolute path. */
  readonly dataFile?: string;
  readonly schema?: Placed<SurveySchema>;
  readonly tax: TaxSystem;
}

const headSchema = z.looseObject({ model: z.enum(Object.keys(MODELS) as ModelName[]) });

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

/** Paths count from `folder`. */
export function checkSpec(input: Placed<unknown>, folder: string): LoadedSpec {
  const name = validate(headSchema, input).value.model;
  const spec = validate(modelNamed(name).schema, input);
  const { data: { file, schema } = {}, tax_system } = spec.value;
  checkDesignKeys(spec);
  return {
    name,
    spec,
    dataFile: file === undefined ? undefined : resolve(folder, file),
    schema:
      schema === undefined
        ? undefined
        : loadSchema(typeof schema === "string" ? resolve(folder, schema) : schema, spec.place.at("data", "schema")),
    tax: tax_system === undefined ? NO_TAX : loadTaxSystem(tax_system, folder, spec.place.at("tax_system")),
  };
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
export function loadSpec(source: string | object): LoadedSpec {
  if (typeof source === "string") return checkSpec(ofKind("spec", readSpec(source)), dirname(source));
  const place = namedPlace("spec");
  const tax = (source as { tax_system?: unknown } | null)?.tax_system;
  if (typeof tax !== "function") return checkSpec({ value: source, place }, ".");
  const system = loadTaxSystem(tax, ".", place.at("tax_system"));
  return { ...checkSpec({ value: { ...source, tax_system: asTaxFile(system) }, place }, "."), tax: system };
}

/** The spec with its schema and tax system written into it, and without the survey's path. */
export function selfContained({ spec, schema, tax }: LoadedSpec): CommonSpec {
  const { data, tax_system } = spec.value;
  return {
    ...spec.value,
    data: { ...data, file: undefined, schema: schema?.value },
    tax_system: tax_system && asTaxFile(tax),
  };
}

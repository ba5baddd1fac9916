import { dirname, relative, resolve, sep } from "node:path";
import { decodeText } from "../input/encoding.js";
import { InputError } from "../input/errors.js";
import { displayPath, readSmallFile, writeAtomically } from "../input/files.js";
import { faultAt, namedPlace, type Place } from "../input/place.js";
import { validate } from "../input/validate.js";
import type { CommonSpec } from "../models/spec.js";
import { wageEstimatesIn } from "../models/wages/stage.js";
import { withSchemaPaths } from "../survey/schema.js";
import { withCalculatorPaths } from "../tax/calculators/calculator.js";
import { type Fit, fitSchema, LATEST_FIT_FORMAT, type SegmentEstimate } from "./fit.js";

export function withPaths(fit: Fit, convert: (path: string) => string): Fit {
  const spec = structuredClone(fit.spec) as Partial<CommonSpec>;
  if (typeof spec.data?.schema === "object") spec.data.schema = withSchemaPaths(spec.data.schema, convert);
  const calculator = typeof spec.tax_system === "object" ? spec.tax_system?.calculator : undefined;
  if (calculator && "file" in calculator) Object.assign(calculator, withCalculatorPaths(calculator, convert));
  return { ...fit, data: { ...fit.data, file: fit.data.file && convert(fit.data.file) }, spec };
}

/** Writes a fit as JSON. Its paths become relative to the file, so that a study's folder can be moved whole. */
export function saveFit(fit: Fit, path: string): void {
  const portable = withPaths(fit, (inner) => relative(dirname(resolve(path)), inner).replaceAll(sep, "/"));
  writeAtomically(path, `${JSON.stringify(portable, null, 2)}\n`);
}

function parseFit(path: string): unknown {
  const text = decodeText(readSmallFile(path));
  try {
    return JSON.parse(text);
  } catch {
    const remedy = /^(model|segments|workers):/m.test(text)
      ? `It looks like a spec: run "laborlab estimate ${displayPath(path)}" first, and name the file that it writes.`
      : text.trimStart().startsWith("{")
        ? 'It is not whole JSON. Write it again with "laborlab estimate".'
        : 'It is not JSON. Name the NAME.fit.json that "laborlab estimate" wrote.';
    throw new InputError(`${displayPath(path)} is not a fitted model. ${remedy}`);
  }
}

function checkSizes(fit: SegmentEstimate, place: Place): void {
  const size = fit.parameters.length;
  if (fit.covariance && (fit.covariance.length !== size || fit.covariance.some((row) => row.length !== size))) {
    throw faultAt(
      place.at("covariance"),
      `This must have ${size} rows and columns, one for each parameter. Estimate the model again.`,
    );
  }
  if (fit.first_stage_errors) {
    const { parameters, covariance } = fit.first_stage_errors;
    const isKnown = wageEstimatesIn(fit.stages, parameters).every(Number.isFinite);
    if (
      !isKnown ||
      covariance.length !== parameters.length ||
      covariance.some((row) => row.length !== parameters.length + size)
    )
      throw faultAt(
        place.at("first_stage_errors"),
        "This does not match the fit's parameters and wage equations. Estimate the model again.",
      );
  }
  if (fit.bootstrap?.replicates.some(({ theta }) => theta.length !== size)) {
    throw faultAt(
      place.at("bootstrap", "replicates"),
      `Each must have ${size} values, one for each parameter. Estimate the model again.`,
    );
  }
}

/** Reads a fit that `saveFit` or `laborlab estimate` wrote. */
export function loadFit(path: string): Fit {
  const name = displayPath(path);
  const value = parseFit(path);
  const format = (value as { format?: unknown } | null)?.format;
  if (typeof format !== "number")
    throw new InputError(
      `${name} is not a fitted model: it has no "format". Name a file that "laborlab estimate" wrote.`,
    );
  if (format > LATEST_FIT_FORMAT) {
    throw new InputError(
      `${name} has format ${format}, from a newer laborlab; this one reads up to format ${LATEST_FIT_FORMAT}. Upgrade laborlab to open it.`,
    );
  }
  const { value: fit, place } = validate(fitSchema, { value, place: namedPlace(name) });
  checkSizes(fit, place);
  for (const [segment, own] of Object.entries(fit.segments ?? {})) checkSizes(own, place.at("segments", segment));
  return withPaths(fit, (inner) => resolve(dirname(path), inner));
}

export function fitFrom(source: string | Fit): Fit {
  return typeof source === "string" ? loadFit(source) : source;
}

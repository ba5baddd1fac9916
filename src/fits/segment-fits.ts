// A fit with segments, and the fits without that it is made of.
import { namedPlace } from "../input/place.js";
import { sum } from "../numerics/statistics.js";
import { labelBySegment, type SpecDocument, splitSegments, whereWithin } from "../specs/segments.js";
import { type SpecFile, selfContained } from "../specs/spec-file.js";
import type { SampleCounts } from "../survey/sample.js";
import type { Fit, SegmentEstimate } from "./fit.js";

/** The `model` of a fit with segments. */
export const SEGMENTED = "segments";

export interface SegmentFit {
  /** Null in a fit without segments. */
  readonly name: string | null;
  /** It has no segments, and stands alone: its spec selects the segment's units by `data.where`. */
  readonly fit: Fit;
}

/** What belongs to the whole spec, and to no one segment's estimate. */
interface SharedFindings {
  readonly counts: SampleCounts;
  readonly warnings: readonly string[];
  /** Why some segments have no estimate. */
  readonly faults: readonly string[];
}

/** Segments are taken to be independent. */
function blockDiagonal(fits: readonly Fit[]): number[][] {
  return fits.flatMap((own) =>
    (own.covariance ?? []).map((row) => fits.flatMap((other) => (other === own ? row : other.parameters.map(() => 0)))),
  );
}

/** The segments' parameters and derived quantities under the names SEGMENT.NAME, and their covariance. */
export function stackedEstimates(byName: ReadonlyMap<string, Fit>): Pick<Fit, "parameters" | "derived" | "covariance"> {
  const fits = [...byName.values()];
  const prefixed = <Row extends { readonly name: string }>(of: (fit: Fit) => readonly Row[]): Row[] =>
    [...byName].flatMap(([name, fit]) => of(fit).map((row) => ({ ...row, name: `${name}.${row.name}` })));
  return {
    parameters: prefixed((own) => own.parameters),
    derived: prefixed((own) => own.derived),
    covariance: fits.every((fit) => fit.converged) ? blockDiagonal(fits) : null,
  };
}

function estimateOf({
  format: _format,
  version: _version,
  data: _data,
  spec: _spec,
  ...estimate
}: Fit): SegmentEstimate {
  return estimate;
}

/** The top level sums the segments' statistics, and lists all their parameters as SEGMENT.NAME. */
export function joinFits(file: SpecFile, byName: ReadonlyMap<string, Fit>, shared: SharedFindings): Fit {
  const [entries, fits] = [[...byName], [...byName.values()]];
  const [first] = fits;
  const total = (of: (fit: Fit) => number): number => sum(fits.map(of));
  const labelled = (key: "failures" | "warnings"): string[] =>
    labelBySegment(new Map(entries.map(([name, fit]) => [name, fit.diagnostics[key]])));
  const { parameters, derived, covariance } = stackedEstimates(byName);
  const failed = fits.find((fit) => !fit.converged);
  const converged = !failed && shared.faults.length === 0;
  const estimated = fits.filter((fit) => fit.parameters.some(({ status }) => status !== "fixed"));
  const typical = fits.find((fit) => fit.bootstrap) ?? estimated[0] ?? first;
  const { value: document } = file.document;
  const taxed = file.specs.find(({ spec }) => spec.value.tax_system !== undefined) ?? file.specs[0];
  const { data, tax_system } = selfContained({ ...taxed, segment: undefined });
  const fit: Fit = {
    format: 2,
    version: first.version,
    model: SEGMENTED,
    title: typeof document.title === "string" ? document.title : null,
    converged,
    observations: total((own) => own.observations),
    log_likelihood: total((own) => own.log_likelihood),
    aic: total((own) => own.aic),
    bic: total((own) => own.bic),
    parameters,
    derived,
    standard_errors: typical.standard_errors,
    covariance: converged ? covariance : null,
    diagnostics: {
      verdict: failed?.diagnostics.verdict ?? (converged ? "converged" : "inestimable"),
      failures: [...shared.faults, ...labelled("failures")],
      warnings: [...shared.warnings, ...labelled("warnings")],
      notes: [],
      optimizer: typical.diagnostics.optimizer,
      iterations: total((own) => own.diagnostics.iterations),
      starts: [],
      cross_check: null,
      model: {},
    },
    sample: { ...shared.counts, notes: first.sample.notes },
    stages: {},
    seed: typeof document.seed === "number" ? document.seed : 1,
    data: first.data,
    spec: { ...document, data, tax_system },
    segments: Object.fromEntries(entries.map(([name, own]) => [name, estimateOf(own)])),
  };
  return JSON.parse(JSON.stringify(fit));
}

/** The spec of each segment of a fit, as a spec without segments. */
export function segmentSpecsOf({ spec }: Fit): Map<string, SpecDocument> {
  const split = splitSegments({ value: spec, place: namedPlace("The fit's spec") });
  return new Map(
    split.map(({ segment, spec: { value } }) => {
      const data = (value.data ?? {}) as { readonly where?: string };
      return [segment.name, { ...value, data: { ...data, where: whereWithin(segment, data.where) } }];
    }),
  );
}

/** Any fit as a list of fits without segments: one for each segment that has an estimate, in the spec's order. */
export function splitFit(fit: Fit): SegmentFit[] {
  const { segments, format, version, data } = fit;
  if (!segments) return [{ name: null, fit }];
  return [...segmentSpecsOf(fit)].flatMap(([name, spec]) =>
    Object.hasOwn(segments, name) ? [{ name, fit: { format, version, ...segments[name], data, spec } }] : [],
  );
}

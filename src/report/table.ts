// Fits side by side, as a journal prints them.
import { basename } from "node:path";
import type { Fit, FittedParameter, SegmentEstimate } from "../fits/fit.js";
import {
  type ComparisonOptions,
  compareFits,
  type FitComparison,
  type LabelledFit,
  segmentColumns,
} from "../fits/hypotheses/side-by-side.js";
import { InputError } from "../input/errors.js";
import { ERROR_KINDS, verdictOf } from "./estimates.js";
import { decimals, pValue, significant } from "./formats/figures.js";
import {
  formatGrids,
  isOfficeFormat,
  type OfficeFormat,
  OUTPUT_FORMATS,
  type OutputFormat,
  officeFileOf,
  type TableFormat,
} from "./formats/formats.js";
import type { Cell, Figure, Grid } from "./formats/grid.js";

export interface TableStyle {
  /** Shows t-values below the estimates, in place of standard errors. */
  readonly tValues?: boolean;
  /** Marks estimates that differ from zero at the 5%, 1% and 0.1% levels. */
  readonly stars?: boolean;
}

export interface TableOptions<Format extends OutputFormat = TableFormat> extends ComparisonOptions, TableStyle {
  /** The default is text. */
  readonly format?: Format;
}

const STATISTICS = ["observations", "log_likelihood", "aic", "bic"] as const;
const TABLED_KEYS = ["model", "title", "converged", ...STATISTICS, "standard_errors", "parameters", "derived"] as const;

type Entry = Fit["derived"][number] & { readonly status?: FittedParameter["status"] };

const isStatic = (fit: Fit): boolean => fit.model === "static";

const word = (text: string): Figure => ({ value: null, text });

function estimateCell({ estimate, p_value, status }: Entry, { stars }: TableStyle): Figure {
  const levels = stars && status !== "on_ridge" ? [0.05, 0.01, 0.001].filter((level) => (p_value ?? 1) < level) : [];
  return { value: estimate, text: significant(estimate).text + "*".repeat(levels.length) };
}

/** What stands below an estimate: its precision, or why it has none. */
function precisionCell({ status, std_error, t_value }: Entry, fit: Fit, { tValues }: TableStyle): Figure {
  if (status === "fixed") return word("fixed");
  if (!fit.converged) return word("not trusted");
  if (status === "on_bound") return word("on bound");
  if (std_error === null) return word("-");
  const { value, text } = tValues ? decimals(t_value, 2) : significant(std_error);
  return { value, text: `${status === "on_ridge" ? "ridge " : ""}(${text})` };
}

function parameterSections(fits: readonly Fit[], style: TableStyle): Cell[][][] {
  const linesOf = (entriesOf: (fit: Fit) => readonly Entry[]): { name: string; entries: (Entry | undefined)[] }[] =>
    [...new Set(fits.flatMap((fit) => entriesOf(fit).map(({ name }) => name)))].map((name) => ({
      name,
      entries: fits.map((fit) => entriesOf(fit).find((entry) => entry.name === name)),
    }));
  const rowsOf = (name: string, entries: readonly (Entry | undefined)[]): Cell[][] => [
    [name, ...entries.map((entry) => (entry ? estimateCell(entry, style) : ""))],
    ["", ...entries.map((entry, j) => (entry ? precisionCell(entry, fits[j], style) : ""))],
  ];
  const parameters = linesOf((fit) => fit.parameters);
  const alwaysFixed = parameters.filter(({ entries }) => entries.every((entry) => !entry || entry.status === "fixed"));
  return [
    parameters.filter((line) => !alwaysFixed.includes(line)).flatMap(({ name, entries }) => rowsOf(name, entries)),
    linesOf((fit) => fit.derived).flatMap(({ name, entries }) => rowsOf(`${name} (derived)`, entries)),
    alwaysFixed.map(({ name, entries }) => rowsOf(`${name} (fixed)`, entries)[0]),
  ];
}

function statisticRows(fits: readonly Fit[]): Cell[][] {
  const row = (label: string, cell: (fit: Fit) => Cell): Cell[] => [label, ...fits.map(cell)];
  const errorKinds = new Set(fits.filter((fit) => !isStatic(fit)).map((fit) => fit.standard_errors));
  return [
    row("Model", (fit) => fit.model),
    ...(errorKinds.size > 1 ? [row("Standard errors", (fit) => (isStatic(fit) ? "" : fit.standard_errors))] : []),
    row("N", (fit) => decimals(fit.observations, 0)),
    row("Log-likelihood", (fit) => (isStatic(fit) ? "" : decimals(fit.log_likelihood, 3))),
    row("AIC", (fit) => (isStatic(fit) ? "" : decimals(fit.aic, 1))),
    row("BIC", (fit) => (isStatic(fit) ? "" : decimals(fit.bic, 1))),
  ];
}

const LEGEND = {
  on_bound: "On bound: the estimate is at a limit of its range and has no standard error; the others' hold it fixed.",
  on_ridge: "Ridge: the likelihood is far from quadratic there, so the standard error and t-value mislead.",
} as const;

/** One fit with segments and no label of the user's: the segments' names are enough. */
const isOnlySegments = ([{ label, fit }, ...others]: readonly LabelledFit[]): boolean =>
  others.length === 0 && label === "(1)" && fit.segments !== undefined;

function headingOf(labelled: readonly LabelledFit[], label: string, segment?: string | null): string {
  if (isOnlySegments(labelled)) return segment ?? "the fit";
  return segment ? `${segment} ${label}` : label;
}

function notesOn(labelled: readonly LabelledFit[], { tValues, stars }: TableStyle): string[] {
  const columns = segmentColumns(labelled).filter(({ fit }) => !isStatic(fit));
  const fits = columns.map(({ fit }) => fit);
  const kinds = new Set(fits.map((fit) => fit.standard_errors));
  const reading = [
    `${tValues ? "t-values" : "Standard errors"} in parentheses.`,
    ...(kinds.size === 1 ? [ERROR_KINDS[fits[0].standard_errors]] : []),
    ...(stars ? ["* p < 0.05, ** p < 0.01, *** p < 0.001."] : []),
  ];
  const samples = new Set(
    columns.map(({ segment, fit: { model, observations, data, spec, parameters } }) => {
      // A likelihood that explains wages too is of another outcome than one that takes them as given.
      const wages = parameters.flatMap(({ name }) => (name.endsWith("_wage:sigma") ? [name] : []));
      return JSON.stringify([segment, model, observations, data.sha256, spec.outcome, spec.alternatives, wages]);
    }),
  );
  const segments = new Set(columns.map(({ segment }) => segment));
  const marks = (["on_bound", "on_ridge"] as const).filter((mark) =>
    fits.some((fit) => fit.converged && fit.parameters.some(({ status }) => status === mark)),
  );
  return [
    ...(fits.some((fit) => fit.converged) ? [reading.join(" ")] : []),
    ...marks.map((mark) => LEGEND[mark]),
    ...(samples.size > segments.size
      ? ["The models, samples or outcomes differ, so log-likelihood, AIC and BIC cannot be compared."]
      : []),
    ...(segments.size > 1
      ? ["Each segment has its own sample: compare log-likelihood, AIC and BIC only within one."]
      : []),
    ...labelled.flatMap(({ label, fit }) =>
      fit.converged ? [] : [`${isOnlySegments(labelled) ? "The fit" : label} is ${verdictOf(fit)}.`],
    ),
  ];
}

export function sideBySideGrid(labelled: readonly LabelledFit[], style: TableStyle): Grid {
  const fits = labelled.map(({ fit }) => fit);
  const titles = new Set(fits.map(({ title }) => title));
  const key = labelled.flatMap(({ label, name, fit }, j) => {
    const what = (titles.size === fits.length && fit.title) || basename(name).replace(/(\.fit)?\.json$/, "");
    return fits.length > 1 && label === `(${j + 1})` && what !== `fit ${label}` ? [`${label} ${what}`] : [];
  });
  const columns = segmentColumns(labelled);
  const shown = columns.map(({ fit }) => fit);
  const headings = columns.map(
    ({ label, segment, fit }) => headingOf(labelled, label, segment) + (fit.converged ? "" : " NOT TRUSTWORTHY"),
  );
  return {
    title: (titles.size === 1 && fits[0].title) || "Parameter estimates",
    header: ["Parameter", ...headings],
    sections: [...parameterSections(shown, style), statisticRows(shown)].filter((rows) => rows.length > 0),
    notes: [...(key.length > 0 ? [`${key.join("; ")}.`] : []), ...notesOn(labelled, style)],
  };
}

function testsGrid({ fits, tests }: FitComparison): Grid {
  const names = tests.map(({ fit, restricted, segment }) =>
    restricted === null ? `Wald, in ${headingOf(fits, fit, segment)}` : `LR, ${restricted} against ${fit}`,
  );
  const caveats = [...new Set(tests.flatMap(({ warnings }) => warnings))];
  const mark = (caveat: string): string => `[${caveats.indexOf(caveat) + 1}]`;
  return {
    title: "Tests",
    header: ["Test", "Hypothesis", "Chi-square", "df", "p"],
    sections: [
      tests.map(({ hypothesis, statistic, degrees_of_freedom, p_value, warnings }, i) => [
        [names[i], ...warnings.map(mark)].join(" "),
        hypothesis,
        decimals(statistic, 2),
        decimals(degrees_of_freedom, 0),
        pValue(p_value),
      ]),
    ],
    notes: caveats.map((caveat) => `${mark(caveat)} ${caveat}`),
  };
}

/** One row for each fit and number, which is what a program wants. A column `segment` is there if a fit has any. */
function tidyGrid({ fits, tests }: FitComparison): Grid {
  const hasSegments = fits.some(({ fit }) => fit.segments);
  const numbers = (...values: readonly (number | null | undefined)[]): Cell[] => values.map((own) => significant(own));
  const inference = ({ estimate, std_error, t_value, p_value, interval }: Entry): Cell[] =>
    numbers(estimate, std_error, t_value, p_value, interval?.[0], interval?.[1]);
  const rows = fits.flatMap((whole) => {
    const columns = segmentColumns([whole]);
    const keysOf = (segment?: string | null): Cell[] => {
      const { model, converged } = (columns.find((own) => own.segment === segment) ?? whole).fit;
      return [whole.label, ...(hasSegments ? [segment ?? ""] : []), model, String(converged)];
    };
    const estimates = columns.flatMap(({ segment, fit }) =>
      [
        ...fit.parameters.map((own) => ["parameter", own.name, own.status, ...inference(own)]),
        ...fit.derived.map((own) => ["derived", own.name, "", ...inference(own)]),
        ...STATISTICS.map((key) => ["statistic", key, "", ...numbers(fit[key])]),
      ].map((cells) => [...keysOf(segment), ...cells]),
    );
    const tested = tests
      .filter((own) => own.fit === whole.label)
      .map(({ segment, test, hypothesis, statistic, p_value, degrees_of_freedom, warnings }) => [
        ...[...keysOf(segment), test, hypothesis, ""],
        ...numbers(statistic, null, null, p_value, null, null, degrees_of_freedom),
        warnings.join(" "),
      ]);
    return [...estimates, ...tested];
  });
  const rest =
    "model converged kind name status estimate std_error t_value p_value low high degrees_of_freedom warnings";
  return { header: ["fit", ...(hasSegments ? ["segment"] : []), ...rest.split(" ")], sections: [rows] };
}

function tabledKeysOf(fit: SegmentEstimate): object {
  return Object.fromEntries(TABLED_KEYS.map((key) => [key, fit[key]]));
}

/** What `table --json` prints: the tests, and the table's figures under the keys that they have in a fit. */
export function comparisonDocument({ fits, tests }: FitComparison): object {
  return {
    fits: fits.map(({ label, fit }) => {
      const segments = Object.entries(fit.segments ?? {}).map(([name, own]) => [name, tabledKeysOf(own)]);
      return { label, ...tabledKeysOf(fit), ...(fit.segments && { segments: Object.fromEntries(segments) }) };
    }),
    tests,
  };
}

/** CSV has only the tidy table, and a workbook has it as its last sheet. */
export function comparisonGrids(comparison: FitComparison, style: TableStyle, format: OutputFormat): Grid[] {
  if (format === "csv") return [tidyGrid(comparison)];
  return [
    { ...sideBySideGrid(comparison.fits, style), name: "estimates" },
    ...(comparison.tests.length > 0 ? [{ ...testsGrid(comparison), name: "tests" }] : []),
    ...(format === "xlsx" ? [{ ...tidyGrid(comparison), name: "data" }] : []),
  ];
}

export function comparisonWarnings({ fits }: FitComparison): string[] {
  return fits.flatMap(({ name, fit: { diagnostics } }) =>
    [...diagnostics.failures, ...diagnostics.warnings].map((warning) => `${name}: ${warning}`),
  );
}

/** One or more fits side by side, with any tests below them: as text, or as the bytes of a Word or Excel file. */
export function table(fits: readonly (string | Fit)[], options?: TableOptions): string;
export function table(
  fits: readonly (string | Fit)[],
  options: TableOptions<OfficeFormat> & { readonly format: OfficeFormat },
): Promise<Uint8Array>;
export function table(
  fits: readonly (string | Fit)[],
  options: TableOptions<OutputFormat> = {},
): string | Promise<Uint8Array> {
  const { format = "text" } = options;
  if (!OUTPUT_FORMATS.includes(format)) {
    throw new InputError(`There is no table format "${format}". Choose from: ${OUTPUT_FORMATS.join(", ")}.`);
  }
  const comparison = compareFits(fits, options);
  const grids = comparisonGrids(comparison, options, format);
  return isOfficeFormat(format)
    ? officeFileOf(grids, format, comparisonWarnings(comparison))
    : formatGrids(grids, format);
}

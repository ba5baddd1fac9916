// Puts the report together: the answer, the charts, the tables, and how to reproduce them.
import type { Fit } from "../../fits/fit.js";
import { fitFrom } from "../../fits/fit-file.js";
import { requireAboveZero } from "../../input/above-zero.js";
import { InputError, UntrustworthyFitError } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import { type Simulator, withSimulator } from "../../simulation/simulator.js";
import type { TaxSystem } from "../../tax/tax-system.js";
import { verdictOf } from "../estimates.js";
import { drawChart } from "../formats/chart.js";
import type { Grid } from "../formats/grid.js";
import { analyzeForReport, type LaborResults, type ReportContent, type ReportOptions } from "./analyses.js";
import { answerBlocks } from "./answer.js";
import type { ChartTopic } from "./chart-parts.js";
import { distributionTopic, elasticityTopic } from "./charts.js";
import { type DrawnChart, type Page, type PageBlock, pageHtml } from "./html.js";
import { diagnostics, reproduction, withoutFolders } from "./provenance.js";
import { costGrids, detailGrids, modelGrids } from "./tables.js";
import { readingNote, reportWarnings } from "./warnings.js";
import { budgetTopic, hoursTopic, incentivesTopic } from "./work-charts.js";

export interface Report {
  /** The whole page. */
  readonly html: string;
  /** The page's charts, each a whole SVG document. */
  readonly charts: readonly DrawnChart[];
  /** Those that the page shows beside the answer. */
  readonly warnings: readonly string[];
}

function tableSection(heading: string, grids: readonly Grid[]): PageBlock[] {
  if (grids.length === 0) return [];
  return [{ kind: "heading", text: heading }, ...grids.map((grid): PageBlock => ({ kind: "table", grid }))];
}

function modelInWords({ model, segments }: Fit): string {
  if (segments) return count(Object.keys(segments).length, "segment");
  return `${model.replace(/^(?=dagsvik|hausman|heckman)./, (initial) => initial.toUpperCase())} model`;
}

function titleOf({ fit, labor }: ReportContent): Pick<Page, "title" | "subtitle"> {
  const model = modelInWords(fit);
  if (!labor) {
    const title = fit.title ?? `Estimates of a ${model}`;
    return { title, subtitle: [`${count(fit.observations, "observation")}, ${model}: ${verdictOf(fit)}`] };
  }
  const [baseline, ...reforms] = labor.regimes.map(({ title }) => title);
  const basis = `${count(labor.simulator.coverage.observations, labor.units.household)}, ${model}`;
  if (reforms.length === 0) return { title: fit.title ?? "Labor supply", subtitle: [`Tax system: ${baseline}`, basis] };
  return {
    title: reforms.length === 1 ? reforms[0] : `${reforms.length} reforms compared`,
    subtitle: [`Baseline: ${baseline}`, `${fit.title ? `${fit.title}: ` : ""}${basis}`],
  };
}

function firstSection({ fit, labor }: ReportContent, warnings: readonly string[]): PageBlock[] {
  const items = fit.diagnostics.failures.map(withoutFolders);
  const failures: PageBlock[] = fit.converged
    ? []
    : [{ kind: "failures", title: "Do not quote these results: the estimates cannot be trusted", items }];
  if (labor) return [...failures, ...answerBlocks(labor, warnings), { kind: "note", text: readingNote(labor) }];
  return warnings.length > 0 ? [...failures, { kind: "warnings", title: "Read with care", items: warnings }] : failures;
}

async function chartSection({ heading, charts, notes = [] }: ChartTopic, fit: Fit): Promise<PageBlock[]> {
  if (charts.length + notes.length === 0) return [];
  const drawn: DrawnChart[] = [];
  for (const { name, caption, spec, ...chart } of charts) {
    // A chart may be passed on without its page.
    const title = fit.converged ? chart.title : `NOT TRUSTWORTHY. ${chart.title}`;
    drawn.push({ name, title, caption, svg: await drawChart({ name, title, spec }) });
  }
  return [
    { kind: "heading", text: heading },
    ...notes.map((note): PageBlock => ({ kind: "note", text: withoutFolders(note) })),
    { kind: "charts", charts: drawn },
  ];
}

const CHART_TOPICS: readonly ((labor: LaborResults) => ChartTopic)[] = [
  distributionTopic,
  incentivesTopic,
  budgetTopic,
  hoursTopic,
  elasticityTopic,
];

async function reportOf(content: ReportContent, source: string | Fit, options: ReportOptions): Promise<Report> {
  const { fit, labor } = content;
  const warnings = reportWarnings(content);
  const charted: PageBlock[][] = [];
  for (const [done, topicOf] of CHART_TOPICS.entries()) {
    if (!labor) break;
    options.onProgress?.({ task: "Drawing charts", done, total: CHART_TOPICS.length });
    charted.push(await chartSection(topicOf(labor), fit));
  }
  const sections = [
    firstSection(content, warnings),
    tableSection("What it costs", labor ? costGrids(labor) : []),
    ...charted,
    tableSection("The figures in detail", labor ? detailGrids(labor) : []),
    tableSection("The estimated model", modelGrids(fit)),
    diagnostics(content),
    reproduction(content, source, options),
  ];
  return {
    html: pageHtml({ ...titleOf(content), sections }),
    charts: charted.flat().flatMap((block) => (block.kind === "charts" ? block.charts : [])),
    warnings: [...fit.diagnostics.failures, ...warnings],
  };
}

/**
 * The report from a simulator that is open, and stays open. `reforms` may be other than those that it was opened for.
 * `options` should be those that it was opened with, and `source` is the fit as the page's command names it.
 */
export async function reportFromSimulator(
  simulator: Simulator,
  reforms: readonly TaxSystem[] = simulator.reforms,
  options: ReportOptions = {},
  source: string | Fit = simulator.fitted.fit,
): Promise<Report> {
  requireAboveZero({ fullTime: options.fullTime });
  const labor = await analyzeForReport(simulator, reforms, options);
  return reportOf({ fit: simulator.fitted.fit, labor }, source, options);
}

/**
 * One HTML page that needs no network and holds no microdata. A fit that cannot be trusted throws an
 * UntrustworthyFitError unless `force` is set.
 */
export async function report(source: string | Fit, options: ReportOptions = {}): Promise<Report> {
  const fit = fitFrom(source);
  const reforms = [options.reform ?? []].flat();
  if (fit.spec.workers !== undefined || fit.segments) {
    return withSimulator(source, reforms, options, (simulator) =>
      reportFromSimulator(simulator, simulator.reforms, options, source),
    );
  }
  if (reforms.length > 0 || options.data !== undefined) {
    throw new InputError(
      `A ${fit.model} model has no budget, so its report simulates nothing. Leave out --reform and --data, or use job-choice, dagsvik or hausman.`,
    );
  }
  if (fit.converged || options.force) return reportOf({ fit }, source, options);
  const remedy = "Correct the spec and estimate again, or write the report regardless with --force.";
  throw new UntrustworthyFitError(["The estimates cannot be trusted.", ...fit.diagnostics.failures, remedy].join("\n"));
}

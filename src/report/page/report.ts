// Puts the report together: the answer, the charts, the tables, and the record.

import type { Fit } from "../../fits/fit.js";
import { InputError } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import type { ProgressListener } from "../../input/progress.js";
import { elasticityGrids } from "../analysis/elasticities.js";
import { simulationGrids } from "../analysis/simulation.js";
import { estimatesGrid, verdictOf, wageGrids } from "../estimates.js";
import { drawChart } from "../formats/chart.js";
import type { Grid } from "../formats/grid.js";
import { peakGrids } from "../peaks.js";
import { smoothingGrids } from "../smoothing.js";
import { reformAnswer, responseAnswer } from "./answer.js";
import {
  budgetCharts,
  type CaptionedChart,
  elasticityCharts,
  gainCharts,
  hoursCharts,
  lorenzCharts,
} from "./charts.js";
import { type Findings, findingsOf, type LaborFindings, type ReportOptions } from "./findings.js";
import { type Block, type DrawnChart, type Page, pageHtml } from "./html.js";
import { diagnostics, reproduction, withoutFolders } from "./provenance.js";
import { currencyOf, readingNote, reportWarnings } from "./warnings.js";

export interface Report {
  /** The whole page. */
  readonly html: string;
  /** The page's charts, each a whole SVG document. */
  readonly charts: readonly DrawnChart[];
  /** Those that the page shows beside the answer. */
  readonly warnings: readonly string[];
}

/** The mean budget line of fewer households than this could give one of them away. */
const FEWEST_FOR_BUDGETS = 10;

const heading = (text: string): Block => ({ kind: "heading", text });
const tables = (grids: readonly Grid[]): Block[] => grids.map((grid) => ({ kind: "table", grid }));

function titleOf({ fit, labor }: Findings): Pick<Page, "title" | "subtitle"> {
  const model = `${fit.model .replace(/^(?=dagsvik|hausman|heckman)./, (initial) => initial.toUpperCase())} model`;
  if (!labor) {
    const title = fit.title ?? `Estimates of a ${model}`;
    return { title, subtitle: [`${count(fit.observations, "observation")}, ${model}: ${verdictOf(fit)}`] };
  }
  const [baseline, ...reforms] = labor.regimes.map(({ title }) => title);
  const basis = `${count(labor.elasticities.observations, "household")}, ${model}`;
  if (reforms.length === 0) return { title: fit.title ?? "Labor supply", subtitle: [`Tax system: ${baseline}`, basis] };
  return {
    title: reforms.length === 1 ? reforms[0] : `${reforms.length} reforms compared`,
    subtitle: [`Baseline: ${baseline}`, `${fit.title ? `${fit.title}: ` : ""}${basis}`],
  };
}

/** With one answer the cautions follow it. With several they come first, so that they are near each. */
function lead(findings: Findings, cautions: readonly string[]): Block[] {
  const { fit, labor } = findings;
  const items = fit.diagnostics.failures.map(withoutFolders);
  const alarm: Block[] = fit.converged
    ? []
    : [{ kind: "alarm", title: "Do not quote these results: the estimates cannot be trusted", items }];
  const caution: Block[] = cautions.length > 0 ? [{ kind: "caution", title: "Read with care", items: cautions }] : [];
  if (!labor) return [...alarm, ...caution];
  const note: Block = { kind: "note", text: readingNote(findings, labor) };
  const reforms = labor.simulation?.reforms ?? [];
  const answers = reforms.map((result) =>
    reformAnswer(result, Object.keys(labor.modelFit.hours), currencyOf(findings)),
  );
  if (answers.length < 2) return [...alarm, ...(answers[0] ?? responseAnswer(labor)), ...caution, note];
  const each = answers.flatMap((answer, r) => [heading(`${r + 1}. ${reforms[r].reform.title}`), ...answer]);
  return [...alarm, ...caution, ...each, note];
}

/** The lines cover hours that the model may never offer, and at which a tax may be undefined. */
function budgetChartsOrExcuse(labor: LaborFindings): CaptionedChart[] | string {
  if (labor.elasticities.observations < FEWEST_FOR_BUDGETS)
    return "There are too few households to show a mean budget line.";
  try {
    return budgetCharts(labor);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return `The budget lines cannot be drawn. ${withoutFolders(error.faults[0])}`;
  }
}

async function chartSections({ fit, labor }: Findings, onProgress?: ProgressListener): Promise<Block[][]> {
  if (!labor) return [];
  const { simulation, elasticities } = labor;
  const topics: [string, CaptionedChart[] | string][] = [
    ["What work pays", budgetChartsOrExcuse(labor)],
    ["How well the model fits", hoursCharts(labor)],
    [
      simulation ? "Who gains and who loses" : "Inequality",
      [...gainCharts(simulation?.reforms ?? []), ...lorenzCharts(labor)],
    ],
    ["How strongly work responds", elasticityCharts(elasticities)],
  ];
  const sections: Block[][] = [];
  for (const [done, [topic, charts]] of topics.entries()) {
    onProgress?.({ task: "Drawing charts", done, total: topics.length });
    if (typeof charts === "string") {
      sections.push([heading(topic), { kind: "note", text: charts }]);
      continue;
    }
    const drawn: DrawnChart[] = [];
    for (const { name, caption, spec, ...chart } of charts) {
      // A chart may be passed on without its page.
      const title = fit.converged ? chart.title : `NOT TRUSTWORTHY. ${chart.title}`;
      drawn.push({ name, title, caption, svg: await drawChart({ name, title, spec }) });
    }
    if (drawn.length > 0) sections.push([heading(topic), { kind: "charts", charts: drawn }]);
  }
  return sections;
}

function resultTables({ simulation, elasticities }: LaborFindings): Block[] {
  const reforms = simulation ? simulationGrids(simulation, ["summary", "groups"]) : [];
  return [heading("The figures in detail"), ...tables([...reforms, ...elasticityGrids(elasticities)])];
}

/**
 * One HTML page that needs no network and holds no microdata. A fit that cannot be trusted throws an
 * UntrustworthyFitError unless `force` is set.
 */
export async function report(source: string | Fit, options: ReportOptions = {}): Promise<Report> {
  const findings = await findingsOf(source, options);
  const { fit, labor } = findings;
  const cautions = reportWarnings(findings);
  const drawn = await chartSections(findings, options.onProgress);
  const sections = [
    lead(findings, cautions),
    ...drawn,
    labor ? resultTables(labor) : [],
    [
      heading("The estimated model"),
      ...tables([estimatesGrid(fit), ...peakGrids(fit), ...wageGrids(fit), ...smoothingGrids(fit)]),
    ],
    diagnostics(findings),
    reproduction(findings, source, options),
  ];
  return {
    html: pageHtml({ ...titleOf(findings), sections }),
    charts: drawn.flat().flatMap((block) => (block.kind === "charts" ? block.charts : [])),
    warnings: [...fit.diagnostics.failures, ...cautions],
  };
}

import { join } from "node:path";
import type { Config, TopLevelSpec } from "vega-lite";
import { writeAtomically } from "../input/files.js";

/** A chart as content. Users' text belongs in `spec`'s data or titles, never in one of its expressions. */
export interface Chart {
  /** The file's name without `.svg`. */
  readonly name: string;
  readonly title: string;
  readonly spec: TopLevelSpec;
}

/** Okabe and Ito's colours, which readers with any colour vision tell apart. */
export const COLOURS: readonly string[] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];

const STYLE: Config = {
  font: "Helvetica, Arial, sans-serif",
  view: { stroke: null, continuousWidth: 420, continuousHeight: 240 },
  title: { anchor: "start", fontSize: 13 },
  axis: { gridColor: "#e8e8e8", domainColor: "#888", tickColor: "#888", labelFontSize: 11, titleFontWeight: "normal" },
  legend: { orient: "bottom", labelFontSize: 11, labelLimit: 400 },
  mark: { color: COLOURS[0] },
  range: { category: [...COLOURS] },
};

/** Vega takes half a second to load, so it is loaded on first use. */
export async function drawChart({ title, spec }: Chart): Promise<string> {
  const [vega, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  const view = new vega.View(vega.parse(compile({ title, ...spec }, { config: STYLE }).spec), { renderer: "none" });
  try {
    return await view.toSVG();
  } finally {
    view.finalize();
  }
}

/** Writes each chart as an SVG file, and gives the paths. */
export async function saveCharts(charts: readonly Chart[], folder: string): Promise<string[]> {
  const paths = charts.map((chart) => join(folder, `${chart.name}.svg`));
  for (const [i, chart] of charts.entries()) writeAtomically(paths[i], await drawChart(chart));
  return paths;
}

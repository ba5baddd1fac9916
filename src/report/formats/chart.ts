import { join } from "node:path";
import type { Config, TopLevelSpec } from "vega-lite";
import { writeAtomically } from "../../input/files.js";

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

interface TextMetrics {
  width(item: { readonly fontSize?: number }, text: unknown): number;
}

/**
 * Without a canvas Vega takes every character for 0.8 em, which leaves wide margins and cuts labels short. These widths
 * are those of the widest font that is likely to stand in for Helvetica.
 */
function textWidth({ fontSize = 11 }: { readonly fontSize?: number }, text: unknown): number {
  const ems = [...String(text ?? "")].map((character) => {
    if (/[ .,:;'|!fijlrtI()-]/.test(character)) return 0.38;
    return /[mwMW%@<>=+&]|[^ -\u07ff−]/.test(character) ? 1 : /\p{Lu}/u.test(character) ? 0.75 : 0.64;
  });
  return Math.ceil(fontSize * ems.reduce((total, own) => total + own, 0));
}

/** Vega takes half a second to load, so it is loaded on first use. */
export async function drawChart({ title, spec }: Chart): Promise<string> {
  const [vega, { compile }] = await Promise.all([import("vega"), import("vega-lite")]);
  (vega as unknown as { textMetrics: TextMetrics }).textMetrics.width = textWidth;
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

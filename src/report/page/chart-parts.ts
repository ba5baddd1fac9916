// The pieces of Vega-Lite that give the report's charts one look.
import type { TopLevelSpec } from "vega-lite";
import type { Estimate } from "../../simulation/intervals/intervals.js";
import type { Regime } from "../../simulation/regime.js";
import { type Chart, COLOURS } from "../formats/chart.js";
import { plainText } from "../formats/escape.js";

export interface CaptionedChart extends Chart {
  readonly caption: string;
}

/** One section of the page. It is left out if it has neither charts nor notes. */
export interface ChartTopic {
  readonly heading: string;
  readonly charts: readonly CaptionedChart[];
  readonly notes?: readonly string[];
}

export interface Quantity {
  readonly field: string;
  readonly type: "quantitative";
  readonly title: string;
  readonly axis?: { readonly format?: string; readonly tickCount?: number; readonly grid?: boolean };
  readonly scale?: { readonly nice?: boolean; readonly zero?: boolean };
  readonly stack?: "normalize";
}

interface Series<Look> {
  readonly field: "series";
  readonly type: "nominal";
  readonly scale: { readonly domain: string[]; readonly range: Look[] };
  readonly legend: {
    readonly title: null;
    readonly direction: "vertical" | "horizontal";
    readonly labelLimit: number;
    readonly offset: number;
  };
}

interface Lines {
  readonly mark: { readonly type: "line"; readonly strokeWidth: number };
  readonly encoding: {
    readonly x: Quantity;
    readonly y: Quantity;
    readonly color: Series<string>;
    readonly strokeDash: Series<number[]>;
  };
}

export const GREY = "#6b7480";
/** With its axes, a chart is half as wide as the page. */
export const FRAME = { width: 310, height: 180 } as const;
export const ZERO = { data: { values: [{}] }, mark: { type: "rule", color: "#444" } } as const;

/** A chart's title has one line. */
export const shortened = (name: string): string => plainText(name).replace(/^(.{16}).{2,}$/u, "$1…");
export const quantity = (field: string, title: string, rest?: Partial<Quantity>): Quantity => ({
  field,
  type: "quantitative",
  title,
  ...rest,
});
export const bounds = ({ estimate, interval }: Estimate): Record<"value" | "low" | "high", number | null> => ({
  value: estimate,
  low: interval?.[0] ?? null,
  high: interval?.[1] ?? null,
});

/** The baseline's name, and then each reform's. */
export function regimeSeries(regimes: readonly Regime[]): string[] {
  if (regimes.length === 2) return ["Before", "After"];
  return regimes.map(({ title }, r) => (r === 0 ? "Baseline" : `${r}. ${plainText(title)}`));
}

export function bySeries<Look>(domain: readonly string[], range: readonly Look[]): Series<Look> {
  const direction = domain.join("").length > 40 ? "vertical" : "horizontal";
  const legend = { title: null, direction, labelLimit: 300, offset: 8 } as const;
  return { field: "series", type: "nominal", scale: { domain: [...domain], range: [...range] }, legend } as const;
}

/** The baseline is grey and dashed, which tells it apart in black and white too. */
export function lines(series: readonly string[], x: Quantity, y: Quantity): Lines {
  const color = bySeries(series, [GREY, ...COLOURS]);
  const dashes = series.map((_, r) => (r === 0 && series.length > 1 ? [5, 3] : [1, 0]));
  return { mark: { type: "line", strokeWidth: 2 }, encoding: { x, y, color, strokeDash: bySeries(series, dashes) } };
}

export function linesSpec(
  values: readonly object[],
  series: readonly string[],
  x: Quantity,
  y: Quantity,
): TopLevelSpec {
  return { ...FRAME, data: { values }, ...lines(series, x, y) };
}

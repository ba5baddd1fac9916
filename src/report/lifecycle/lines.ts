import { type Chart, COLOURS } from "../formats/chart.js";

export interface LineChartPoint {
  readonly x: number;
  readonly y: number;
  /** Told apart by colour. */
  readonly series: string;
  /** Told apart by dashes. */
  readonly variant?: string;
}

interface LineChart {
  readonly name: string;
  readonly title: string;
  readonly xTitle: string;
  readonly yTitle: string;
  readonly isPercent?: boolean;
  /** Whether the vertical axis must show zero. */
  readonly fromZero?: boolean;
  readonly points: readonly LineChartPoint[];
}

/** Lines through points, in the order given, so that two points at one x draw a jump. */
export function lineChart({ name, title, xTitle, yTitle, isPercent, fromZero = true, points }: LineChart): Chart {
  const series = [...new Set(points.map((point) => point.series))];
  const variants = [...new Set(points.map((point) => point.variant ?? ""))];
  const legend = { title: null, direction: "vertical" } as const;
  return {
    name,
    title,
    spec: {
      data: { values: points.map((point, order) => ({ ...point, order })) },
      mark: { type: "line", strokeJoin: "round" },
      encoding: {
        x: {
          field: "x",
          type: "quantitative",
          title: xTitle,
          scale: { nice: false, zero: false },
          axis: { tickCount: 6 },
        },
        y: {
          field: "y",
          type: "quantitative",
          title: yTitle,
          scale: { zero: fromZero },
          axis: isPercent ? { format: ".1~%" } : {},
        },
        order: { field: "order", type: "quantitative" },
        color: {
          field: "series",
          type: "nominal",
          scale: { domain: series, range: [...COLOURS] },
          legend: series.length > 1 ? legend : null,
        },
        ...(variants.length > 1 && {
          strokeDash: { field: "variant", type: "nominal", scale: { domain: variants }, legend },
        }),
      },
    },
  };
}

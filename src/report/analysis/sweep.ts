import type { Sweep } from "../../simulation/sweep.js";
import { type Chart, COLOURS } from "../formats/chart.js";
import { plainText } from "../formats/escape.js";
import { signed, significant } from "../formats/figures.js";
import type { Grid } from "../formats/grid.js";
import { amounts, INTERVAL_HEADER, intervalCells, methodNotes, withoutBlankColumns } from "./intervals.js";

function peakNotes({ peak, parameter, balanced_by, baseline }: Sweep): string[] {
  if (balanced_by !== null) return [`At each point, ${balanced_by} keeps revenue at the baseline's.`];
  if (!peak) return ["Revenue has no peak inside this range."];
  const range = peak.value.interval?.map((end) => significant(end, 3).text).join(" to ");
  const revenue = amounts(baseline.consumption)(peak.net_tax.estimate).text;
  return [
    `Revenue peaks at ${revenue}, near ${parameter} = ${significant(peak.value.estimate, 3).text}${range ? ` (95%: ${range})` : ""}.`,
  ];
}

export function sweepGrid(sweep: Sweep): Grid {
  const { baseline, parameter, points } = sweep;
  const money = amounts(baseline.consumption);
  const workers = Object.keys(baseline.hours);
  return withoutBlankColumns({
    title: `${sweep.title}, by ${parameter}`,
    header: [
      parameter,
      sweep.balanced_by ?? "",
      "Net tax",
      ...INTERVAL_HEADER,
      "MC error",
      "Mechanical",
      ...workers.map((name) => `Hours, ${name}`),
      "Gain",
    ],
    sections: [
      points.map(({ value, reform, balanced_at, net_tax, mechanical_net_tax, equivalent_variation }) => [
        { value, text: String(value) },
        sweep.balanced_by === null ? "" : significant(balanced_at, 5),
        money(net_tax.estimate),
        ...intervalCells(net_tax, money),
        net_tax.monte_carlo_error === null ? "" : money(net_tax.monte_carlo_error),
        money(mechanical_net_tax),
        ...workers.map((name) => amounts(baseline.hours[name])(reform?.hours[name])),
        signed(money(equivalent_variation)),
      ]),
    ],
    notes: [
      ...peakNotes(sweep),
      `Means a household. The baseline's net tax is ${money(baseline.net_tax).text}. Mechanical is net tax if nobody changed jobs, and the gain is the equivalent variation.`,
      ...(sweep.calibrated ? ["Calibrated: each household starts from its observed job."] : []),
      ...methodNotes(sweep),
    ],
  });
}

export function lafferChart({ title, parameter, points, baseline }: Sweep): Chart {
  const known = points.filter(({ fault }) => fault === null);
  const hasIntervals = known.some(({ net_tax }) => net_tax.interval);
  const series = [
    `After behavior responds${hasIntervals ? ", with 95% interval" : ""}`,
    "If nobody changed jobs",
    "Baseline",
  ];
  const lines = known.flatMap(({ value, net_tax, mechanical_net_tax }) =>
    [net_tax.estimate, mechanical_net_tax, baseline.net_tax].map((revenue, n) => ({
      value,
      revenue,
      series: series[n],
    })),
  );
  const band = known.flatMap(({ value, net_tax: { interval } }) =>
    interval ? [{ value, revenue: interval[0], high: interval[1] }] : [],
  );
  const x = {
    field: "value",
    type: "quantitative",
    title: plainText(parameter),
    scale: { nice: false, zero: false },
  } as const;
  const y = { field: "revenue", type: "quantitative", title: "Net tax a household" } as const;
  return {
    name: "sweep",
    title: plainText(title),
    spec: {
      layer: [
        { data: { values: band }, mark: { type: "area", opacity: 0.2 }, encoding: { x, y, y2: { field: "high" } } },
        {
          data: { values: lines },
          mark: { type: "line" },
          encoding: {
            x,
            y,
            color: {
              field: "series",
              type: "nominal",
              scale: { domain: series, range: [COLOURS[0], COLOURS[1], "#888"] },
              legend: { title: null, direction: "vertical" },
            },
          },
        },
      ],
    },
  };
}

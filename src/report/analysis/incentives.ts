// Marginal and participation tax rates as tables and charts.
import type { SystemIncentives, TaxRates } from "../../simulation/incentives.js";
import type { RateBand, RateDistribution } from "../../simulation/rate-histogram.js";
import type { Incentives } from "../../study/incentives.js";
import { type Chart, COLOURS } from "../formats/chart.js";
import { plainText } from "../formats/escape.js";
import { decimals, percent } from "../formats/figures.js";
import type { Cell, Grid } from "../formats/grid.js";
import { bySeries, GREY, quantity } from "../page/chart-parts.js";

const KINDS = [
  { key: "marginal_rate", name: "Marginal", file: "marginal" },
  { key: "participation_rate", name: "Participation", file: "participation" },
] as const;
const STATISTICS = ["mean", "p10", "p25", "median", "p75", "p90"] as const;
const STATISTIC_HEADER = ["Mean", "10th", "25th", "Median", "75th", "90th"];

const systemsOf = (result: Omit<Incentives, "sample" | "warnings">): SystemIncentives[] => [
  result,
  ...(result.reform ? [result.reform] : []),
];
const systemName = (s: number): string => (s === 0 ? "baseline" : "reform");
const statisticCells = (rates: RateDistribution): Cell[] => STATISTICS.map((key) => percent(rates[key]));
const groupingTitle = (by: string): string =>
  by === "decile" ? "decile of disposable income" : by === "tails" ? "disposable income" : by;

function bandName({ from, to }: RateBand): string {
  const [low, high] = [from, to].map((edge) => Math.round(100 * (edge ?? 0)));
  return from === null ? `under ${high}%` : to === null ? `${low}% and over` : `${low} to ${high}%`;
}

export function incentiveGrids(result: Incentives): Grid[] {
  const systems = systemsOf(result);
  const columns = KINDS.flatMap(({ key, name }) =>
    systems.map((system, s) => ({ key, s, system, name: result.reform ? `${name}, ${systemName(s)}` : name })),
  );
  const overall: Grid = {
    title: "Tax rates on work",
    header: ["Rate", ...STATISTIC_HEADER],
    sections: [columns.map(({ key, system, name }) => [name, ...statisticCells(system[key])])],
    notes: [
      result.reform ? `Baseline: ${result.title}. Reform: ${result.reform.title}.` : `Tax system: ${result.title}.`,
      `Means and percentiles over ${decimals(result.workers, 0).text} workers with earnings, weighted, at their observed jobs and with their partners unchanged. The marginal rate is the rise in net tax when earnings rise by ${result.step.toLocaleString("en-US", { maximumSignificantDigits: 15 })} at the same hours, over that step. The participation rate is net tax less net tax without work, over earnings. Groups are formed under the baseline.`,
    ],
  };
  const bands: Grid = {
    title: "Share of workers by rate",
    header: ["Rate", ...columns.map(({ name }) => name)],
    sections: [
      result.marginal_rate.bands.map((band, n) => [
        bandName(band),
        ...columns.map(({ key, system }) => percent(system[key].bands[n].share)),
      ]),
    ],
  };
  const byGroup = result.groups.map(({ by, groups }, g): Grid => {
    const shown = result.reform ? (["mean"] as const) : (["mean", "median"] as const);
    return {
      title: `${result.reform ? "Mean rates" : "Rates"} by ${groupingTitle(by)}`,
      header: [
        "Group",
        "Workers",
        ...columns.flatMap(({ name }) => (result.reform ? name : [`${name}, mean`, "median"])),
      ],
      sections: [
        groups.map(({ label, workers }, n) => [
          label,
          decimals(workers, 0),
          ...columns.flatMap(({ key, system }) =>
            shown.map((statistic) => percent(system.groups[g].groups[n][key][statistic])),
          ),
        ]),
      ],
    };
  });
  return [overall, bands, ...byGroup];
}

/** All groups in one long table, for CSV. */
export function incentiveRecords(result: Incentives): Grid {
  const rowsOf = (s: number, by: string, label: string, rates: TaxRates): Cell[][] =>
    KINDS.map(({ key, file }) => [
      systemName(s),
      by,
      label,
      file,
      decimals(rates.workers, 0),
      ...statisticCells(rates[key]),
    ]);
  return {
    header: ["System", "By", "Group", "Rate", "Workers", ...STATISTIC_HEADER],
    sections: systemsOf(result).map((system, s) => [
      ...rowsOf(s, "all", "all", system),
      ...system.groups.flatMap(({ by, groups }) => groups.flatMap((group) => rowsOf(s, by, group.label, group))),
    ]),
  };
}

/** For each kind of rate: its distribution, and its median, quartiles and mean in the groups of each grouping. */
export function incentiveCharts(result: Omit<Incentives, "sample" | "warnings">, names?: readonly string[]): Chart[] {
  const systems = systemsOf(result);
  const series =
    names?.slice() ??
    systems.map(({ title }, s) =>
      result.reform ? `${s === 0 ? "Baseline" : "Reform"}: ${plainText(title)}` : plainText(title),
    );
  const color = bySeries(series, result.reform ? [GREY, COLOURS[0]] : [COLOURS[0]]);
  const xOffset = { field: "series", type: "nominal", scale: { domain: series } } as const;
  const categories = (title: string, domain: string[]) =>
    ({
      field: "label",
      type: "ordinal",
      title,
      scale: { domain },
      axis: { labelAngle: domain.join("").length > 45 ? -40 : 0 },
    }) as const;
  const size = { width: 460, height: 240 };

  return KINDS.flatMap(({ key, name, file }): Chart[] => {
    const rate = `${name} tax rate`;
    const shares = systems.flatMap((system, s) =>
      system[key].bands.map((band) => ({ label: bandName(band), share: band.share, series: series[s] })),
    );
    const distribution: Chart = {
      name: `${file}-rates`,
      title: `${rate}s of workers`,
      spec: {
        ...size,
        data: { values: shares },
        mark: "bar",
        encoding: {
          x: categories(rate, result[key].bands.map(bandName)),
          y: quantity("share", "Share of workers", { axis: { format: ".0%", tickCount: 5 } }),
          xOffset,
          color,
        },
      },
    };
    const byGroup = result.groups.map(({ by, groups }, g): Chart => {
      const values = systems.flatMap((system, s) =>
        system.groups[g].groups.map(({ label, [key]: { mean, p25, median, p75 } }) => ({
          label: plainText(label),
          series: series[s],
          mean,
          p25,
          median,
          p75,
        })),
      );
      const y = (field: string) =>
        quantity(field, "Quartiles (bar), median (line), mean (dot)", { axis: { format: ".0%", tickCount: 6 } });
      const grouping = plainText(groupingTitle(by));
      return {
        name: `${file}-rate-by-${/^[\w-]{1,40}$/.test(by) ? by : `group-${g + 1}`}`,
        title: `${rate} by ${grouping}`,
        spec: {
          ...size,
          data: { values },
          encoding: {
            x: categories(
              grouping[0].toUpperCase() + grouping.slice(1),
              groups.map(({ label }) => plainText(label)),
            ),
            xOffset,
            color,
          },
          layer: [
            { mark: { type: "bar", opacity: 0.3 }, encoding: { y: y("p25"), y2: { field: "p75" } } },
            { mark: { type: "tick", thickness: 2, opacity: 1 }, encoding: { y: y("median") } },
            { mark: { type: "circle", size: 40, opacity: 1 }, encoding: { y: y("mean") } },
          ],
        },
      };
    });
    return [distribution, ...byGroup];
  });
}

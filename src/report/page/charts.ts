// The report's charts. Users' text goes only into data, scale domains and titles.
import { choosers } from "../../budget/budget.js";
import type { Elasticities } from "../../simulation/elasticities.js";
import type { HistogramBar } from "../../simulation/model-fit.js";
import type { ReformResult } from "../../simulation/simulation.js";
import { type Chart, COLOURS } from "../formats/chart.js";
import { plainText } from "../formats/escape.js";
import { decimals } from "../formats/figures.js";
import { meanBudgetLine } from "./budget-lines.js";
import {
  bounds,
  bySeries,
  FRAME,
  GREY,
  lines,
  linesSpec,
  type Quantity,
  quantity,
  shortened,
  ZERO,
} from "./chart-parts.js";
import type { LaborFindings } from "./findings.js";

export interface CaptionedChart extends Chart {
  readonly caption: string;
}

/** The baseline's name, and then each reform's. */
function seriesOf({ regimes }: LaborFindings): string[] {
  if (regimes.length === 2) return ["Before", "After"];
  return regimes.map(({ title }, r) => (r === 0 ? "Baseline" : `${r}. ${plainText(title)}`));
}

/** A band's middle, which takes less room on an axis than its ends. */
function tickOf({ label, from, to }: HistogramBar): string {
  if (from === null || to === null || !label.includes(" to "))
    return label.replace("under ", "<").replace(" and over", "+");
  return ((from + to) / 2).toLocaleString("en-US");
}

/** The end of the last band, were it as wide as the one before. */
function topOf(bars: readonly HistogramBar[]): number {
  const [before, last] = bars.slice(-2).map(({ from }) => from ?? 0);
  return Number((2 * last - before).toPrecision(2));
}

export function budgetCharts(labor: LaborFindings): CaptionedChart[] {
  const series = seriesOf(labor);
  const { workers } = labor.budgets[0];
  return choosers(labor.budgets[0]).flatMap(({ name, hours, wages }, k) => {
    const top = topOf(labor.modelFit.hours[name]) || 2 * hours.reduce((a, b) => a + b / hours.length, 0) || 1;
    const values = labor.budgets.flatMap((budget, r) =>
      meanBudgetLine(budget, k, top).map((point) => ({ ...point, series: series[r] })),
    );
    const x = quantity("hours", "Hours", { scale: { nice: false }, axis: { tickCount: 6, grid: false } });
    const rate = quantity("marginalRate", "Share of extra earnings", { axis: { format: ".0%", tickCount: 6 } });
    const others = workers.length > 1 ? " Others in the household keep their observed hours." : "";
    const unknown = wages.every((wage) => wage > 0) ? "" : " Those without a wage get the mean wage.";
    return [
      {
        name: `budget-line-${k + 1}`,
        title: `Budget line: ${shortened(name)}`,
        caption: `Disposable income at each number of hours, averaged over households.${others}${unknown}`,
        spec: linesSpec(
          values,
          series,
          x,
          quantity("income", "Disposable income", { scale: { zero: false }, axis: { tickCount: 6 } }),
        ),
      },
      {
        name: `marginal-rate-${k + 1}`,
        title: `Marginal tax rate: ${shortened(name)}`,
        caption: "The share of the pay for further hours that goes to tax or lost benefits, over the same households.",
        spec: linesSpec(values, series, x, rate),
      },
    ];
  });
}

export function hoursCharts({ modelFit }: LaborFindings): CaptionedChart[] {
  const color = bySeries(["Observed", "Predicted"], ["#b9c1ca", COLOURS[0]]);
  return Object.entries(modelFit.hours).map(([name, all], k) => {
    const bars = all.filter((bar, n) => n > 0 || bar.observed + bar.predicted > 0);
    const domain = bars.map(tickOf);
    const axis = { labelAngle: -45, labelFontSize: 10 };
    const x = { field: "label", type: "ordinal", title: "Hours", scale: { domain }, axis } as const;
    const y = quantity("share", "Share of households", { axis: { format: ".0%", tickCount: 5 } });
    const of = (key: "observed" | "predicted", series: string): { values: object[] } => ({
      values: bars.map((bar) => ({ label: tickOf(bar), share: bar[key], series })),
    });
    const [observed, predicted] = [modelFit.observed, modelFit.predicted].map(
      ({ hours }) => decimals(hours[name], hours[name] < 100 ? 1 : 0).text,
    );
    return {
      name: `hours-${k + 1}`,
      title: `Observed and predicted hours: ${shortened(name)}`,
      caption: `Under the baseline. Mean hours are ${observed} in the survey and ${predicted} in the model.`,
      spec: {
        ...FRAME,
        encoding: { x, y, color },
        layer: [
          { data: of("observed", "Observed"), mark: "bar" },
          { data: of("predicted", "Predicted"), mark: { type: "point", filled: true, size: 50, opacity: 1 } },
        ],
      },
    };
  });
}

export function gainCharts(reforms: readonly ReformResult[]): CaptionedChart[] {
  const x = {
    field: "decile",
    type: "ordinal",
    title: "Income decile, poorest first",
    axis: { labelAngle: 0 },
  } as const;
  return reforms.flatMap(({ groups: [{ groups }] }, r) => {
    const [suffix, which] = reforms.length > 1 ? [`-${r + 1}`, `: reform ${r + 1}`] : ["", ""];
    const gains = groups.map(({ equivalent_variation: gain }, d) => ({
      decile: d + 1,
      ...bounds(gain),
      colour: (gain.estimate ?? 0) < 0 ? COLOURS[1] : COLOURS[0],
    }));
    const shares = groups.flatMap(({ winners, losers }, d) => [
      { decile: d + 1, series: "Gain", share: winners, order: 0 },
      { decile: d + 1, series: "No change", share: 1 - (winners ?? 0) - (losers ?? 0), order: 1 },
      { decile: d + 1, series: "Lose", share: losers, order: 2 },
    ]);
    const money = (field: string): Quantity => quantity(field, "Gain per household", { axis: { tickCount: 6 } });
    const intervals = gains.some(({ low }) => low !== null) ? " Lines are 95% intervals." : "";
    return [
      {
        name: `gains${suffix}`,
        title: `Gains by decile${which}`,
        caption: `Mean equivalent variation, by decile of expected disposable income before the reform.${intervals}`,
        spec: {
          ...FRAME,
          data: { values: gains },
          layer: [
            {
              mark: "bar",
              encoding: { x, y: money("value"), color: { field: "colour", type: "nominal", scale: null } },
            },
            { ...ZERO, encoding: { y: { datum: 0 } } },
            {
              mark: { type: "rule", color: "#000", strokeWidth: 1.5 },
              encoding: { x, y: money("low"), y2: { field: "high" } },
            },
          ],
        },
      },
      {
        name: `winners${suffix}`,
        title: `Winners and losers${which}`,
        caption: "The share of each decile that is better or worse off, once it has adjusted its work.",
        spec: {
          ...FRAME,
          data: { values: shares },
          mark: "bar",
          encoding: {
            x,
            y: quantity("share", "Share of households", { axis: { format: ".0%", tickCount: 5 }, stack: "normalize" }),
            color: bySeries(["Gain", "No change", "Lose"], [COLOURS[0], "#d5dbe1", "#eda46f"]),
            order: { field: "order" },
          },
        },
      },
    ];
  });
}

export function lorenzCharts(labor: LaborFindings): CaptionedChart[] {
  const series = seriesOf(labor);
  const curves = labor.regimes.map(({ lorenz }) => lorenz.disposable_income ?? []);
  if (curves.some((curve) => curve.length === 0)) return [];
  const values = curves.flatMap((curve, r) =>
    curve.map((share, n) => ({
      series: series[r],
      poorest: n / (curve.length - 1),
      share,
      shift: 100 * (share - curves[0][n]),
    })),
  );
  const axis = { format: ".0%", tickCount: 5 };
  const x = quantity("poorest", "Poorest share of households", { axis });
  const y = quantity("share", "Share of disposable income", { axis });
  const diagonal = {
    data: { values: [0, 1].map((share) => ({ poorest: share, share })) },
    mark: { type: "line", color: "#bbb", strokeWidth: 1 },
    encoding: { x, y },
  } as const;
  const ginis = labor.regimes.map(({ inequality }) => decimals(inequality.disposable_income.gini, 3).text);
  const lorenz: CaptionedChart = {
    name: "lorenz",
    title: "Lorenz curves",
    caption: `The further below the diagonal, the more unequal are incomes. Gini coefficient: ${ginis.length === 2 ? `${ginis[0]} before, ${ginis[1]} after` : ginis.join(", ")}.`,
    spec: { ...FRAME, data: { values }, layer: [diagonal, lines(series, x, y)] },
  };
  const shift: CaptionedChart = {
    name: "lorenz-shift",
    title: "Shift of the Lorenz curve",
    caption: "The change in the income share of the poorest households. Below zero, they get less of the total.",
    spec: linesSpec(values, series, x, quantity("shift", "Percentage points", { axis: { tickCount: 6 } })),
  };
  return curves.length > 1 ? [lorenz, shift] : [lorenz];
}

export function elasticityCharts({ elasticities, benchmarks }: Elasticities): CaptionedChart[] {
  const margins = { total: "Mean hours", intensive: "Hours of workers", extensive: "Participation" } as const;
  const color = bySeries(["Uncompensated", "Compensated", "Benchmark"], [GREY, COLOURS[0], COLOURS[1]]);
  const shape = bySeries(color.scale.domain, ["square", "circle", "diamond"]);
  const y = {
    field: "margin",
    type: "nominal",
    title: null,
    scale: { domain: Object.values(margins), paddingInner: 0.35 },
    axis: { ticks: false, domain: false, labelPadding: 10 },
  } as const;
  const yOffset = { field: "series", type: "nominal", scale: { domain: color.scale.domain } } as const;
  const x = (field: string): Quantity => quantity(field, "Elasticity", { axis: { tickCount: 6 } });
  return Object.entries(elasticities).map(([name, { wage }], k) => {
    const values = (["total", "intensive", "extensive"] as const).flatMap((key) => [
      { margin: margins[key], series: "Uncompensated", ...bounds(wage[name].uncompensated[key]) },
      { margin: margins[key], series: "Compensated", ...bounds(wage[name].compensated[key]) },
      { margin: margins[key], series: "Benchmark", value: benchmarks[key], low: null, high: null },
    ]);
    const intervals = wage[name].compensated.total.interval ? ", with 95% intervals" : "";
    return {
      name: `elasticities-${k + 1}`,
      title: `Wage elasticities: ${shortened(name)}`,
      caption: `The percentage response to a 1% rise in the own gross wage${intervals}. The benchmarks are compensated elasticities to the net wage, from quasi-experiments (Chetty, Guren, Manoli and Weber).`,
      spec: {
        ...FRAME,
        width: 290,
        data: { values },
        layer: [
          { ...ZERO, encoding: { x: { datum: 0 } } },
          {
            mark: { type: "rule", strokeWidth: 2 },
            encoding: { y, yOffset, x: x("low"), x2: { field: "high" }, color },
          },
          {
            mark: { type: "point", filled: true, size: 65, opacity: 1 },
            encoding: { y, yOffset, x: x("value"), color, shape },
          },
        ],
      },
    };
  });
}

// Charts of gains, inequality and elasticities. Users' text goes only into data, scale domains and titles.
import { count } from "../../input/phrases.js";
import type { Elasticities } from "../../simulation/elasticities.js";
import { COLOURS } from "../formats/chart.js";
import { decimals } from "../formats/figures.js";
import type { LaborResults } from "./analyses.js";
import {
  bounds,
  bySeries,
  type CaptionedChart,
  type ChartTopic,
  FRAME,
  GREY,
  lines,
  linesSpec,
  type Quantity,
  quantity,
  regimeSeries,
  shortened,
  ZERO,
} from "./chart-parts.js";

function gainCharts({ simulation, units: { household } }: LaborResults): CaptionedChart[] {
  const reforms = simulation?.reforms ?? [];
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
    const money = (field: string): Quantity => quantity(field, `Gain per ${household}`, { axis: { tickCount: 6 } });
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
            y: quantity("share", `Share of ${household}s`, {
              axis: { format: ".0%", tickCount: 5 },
              stack: "normalize",
            }),
            color: bySeries(["Gain", "No change", "Lose"], [COLOURS[0], "#d5dbe1", "#eda46f"]),
            order: { field: "order" },
          },
        },
      },
    ];
  });
}

function lorenzCharts(labor: LaborResults): CaptionedChart[] {
  const series = regimeSeries(labor.regimes);
  const counted = labor.units.persons === undefined ? `${labor.units.household}s` : "persons";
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
  const x = quantity("poorest", `Poorest share of ${counted}`, { axis });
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
    caption: `The change in the income share of the poorest ${counted}. Below zero, they get less of the total.`,
    spec: linesSpec(values, series, x, quantity("shift", "Percentage points", { axis: { tickCount: 6 } })),
  };
  return curves.length > 1 ? [lorenz, shift] : [lorenz];
}

function elasticityCharts({ elasticities, benchmarks }: Elasticities): CaptionedChart[] {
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

export function distributionTopic(labor: LaborResults): ChartTopic {
  const heading = labor.simulation ? "Who gains and who loses" : "Inequality";
  return { heading, charts: [...gainCharts(labor), ...lorenzCharts(labor)] };
}

export function elasticityTopic({ elasticities, simulator, units }: LaborResults): ChartTopic {
  const heading = "How strongly work responds";
  if (!elasticities) return { heading, charts: [] };
  const notes = [
    simulator.fitted.fit.segments && "A worker's elasticities cover the segments in which that worker chooses.",
    simulator.calibrate && "Elasticities are the model's own, and are not calibrated.",
    elasticities.simulated < simulator.coverage.simulated &&
      `To bound the time that they take, elasticities come from a seeded subsample of ${count(elasticities.simulated, units.household)}, and their intervals include its error. No other figure rests on it. The command laborlab elasticities uses everyone.`,
  ];
  return { heading, charts: elasticityCharts(elasticities), notes: notes.filter((note) => typeof note === "string") };
}

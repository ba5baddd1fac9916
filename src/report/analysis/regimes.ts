// Tables that set tax systems, or the survey and the model, side by side.
import type { Inequality } from "../../simulation/distribution/inequality.js";
import type { Means } from "../../simulation/means.js";
import type { HistogramBar } from "../../simulation/model-fit.js";
import type { FullMeans, Regime } from "../../simulation/regime.js";
import type { Simulation } from "../../simulation/simulation.js";
import { decimals, percent } from "../formats/figures.js";
import type { Cell, Grid } from "../formats/grid.js";
import { amounts, points, type Show } from "./intervals.js";

/** A row for each mean and a column for each of `columns`, with as many decimals as suit `typical`. */
export function meansRows(
  typical: Means,
  columns: readonly ((Means & Partial<FullMeans>) | null | undefined)[],
): Cell[][] {
  const workers = Object.keys(typical.hours);
  const money = amounts(typical.consumption);
  const row = (
    label: string,
    pick: (means: Means & Partial<FullMeans>) => number | undefined,
    show: Show,
  ): Cell[][] => {
    const values = columns.map((means) => (means ? pick(means) : undefined));
    return values.every((value) => value === undefined) ? [] : [[label, ...values.map((value) => show(value))]];
  };
  return [
    ...workers.flatMap((name) => row(`Hours, ${name}`, ({ hours }) => hours[name], amounts(typical.hours[name]))),
    ...workers.flatMap((name) => row(`Participation (%), ${name}`, ({ participation }) => participation[name], points)),
    ...workers.flatMap((name) => row(`Earnings, ${name}`, ({ worker_earnings }) => worker_earnings?.[name], money)),
    ...row("Gross income", ({ consumption, net_tax }) => consumption + net_tax, money),
    ...row("Net tax", ({ net_tax }) => net_tax, money),
    ...row("Disposable income", ({ consumption }) => consumption, money),
  ];
}

/** Titles are too long for headers, so columns get short names and a note gives the titles. */
function regimesOf({ baseline, reforms, lump_sum }: Simulation): {
  names: string[];
  regimes: Regime[];
  notes: string[];
} {
  const names = reforms.map((_, r) => (reforms.length === 1 ? "Reform" : `Reform ${r + 1}`));
  return {
    names: ["Baseline", ...names, ...(lump_sum ? ["Lump sum"] : [])],
    regimes: [baseline, ...reforms.map(({ reform }) => reform), ...(lump_sum ? [lump_sum] : [])],
    notes: [
      ...reforms.map(({ reform }, r) => `${names[r]}: ${reform.title}`),
      ...(lump_sum ? ["Lump sum: no tax but the head tax that leaves each household its baseline utility."] : []),
    ],
  };
}

export function meansGrid(simulation: Simulation): Grid {
  const { names, regimes, notes } = regimesOf(simulation);
  const money = amounts(simulation.baseline.consumption);
  const gains = simulation.reforms.map(({ equivalent_variation }) => money(equivalent_variation.mean));
  return {
    title: "Tax systems side by side",
    header: ["Mean a household", ...names],
    sections: [meansRows(simulation.baseline, regimes), [["Equivalent variation", "", ...gains]]],
    notes,
  };
}

export function inequalityGrid(simulation: Simulation): Grid {
  const { names, regimes, notes } = regimesOf(simulation);
  const workers = Object.keys(simulation.baseline.hours);
  const section = (measure: string, key: keyof Inequality): Cell[][] => {
    const row = (label: string, pick: (all: Regime["inequality"]) => Inequality): Cell[] => [
      `${measure}: ${label}`,
      ...regimes.map(({ inequality }) => decimals(pick(inequality)[key], 3)),
    ];
    return [
      ...workers.map((name) => row(`hours, ${name}`, ({ hours }) => hours[name])),
      ...workers.map((name) => row(`earnings, ${name}`, ({ worker_earnings }) => worker_earnings[name])),
      row("earnings", ({ earnings }) => earnings),
      row("gross income", ({ gross_income }) => gross_income),
      row("disposable income", ({ disposable_income }) => disposable_income),
      row("degree of progression", ({ progression }) => progression),
    ];
  };
  return {
    title: "Inequality",
    header: ["Measure", ...names],
    sections: [
      section("Gini", "gini"),
      section("A", "aaberge"),
      [
        ["Poverty rate (%)", ...regimes.map(({ poverty_rate }) => points(poverty_rate))],
        ...(simulation.baseline.child_poverty_rate !== undefined
          ? [["Child poverty rate (%)", ...regimes.map((own) => points(own.child_poverty_rate))]]
          : []),
      ],
    ],
    notes: ["The degree of progression is the inequality of disposable income over that of gross income.", ...notes],
  };
}

export function modelFitGrids({ model_fit: { observed, predicted, hours, disposable_income } }: Simulation): Grid[] {
  const header = ["Observed", "Predicted"];
  const histogram = (name: string, bars: readonly HistogramBar[]): Grid => ({
    title: `Model fit: share of households by ${name}`,
    header: ["Band", ...header],
    sections: [bars.map((bar) => [bar.label, percent(bar.observed), percent(bar.predicted)])],
  });
  return [
    {
      title: "Model fit",
      header: ["Mean a household", ...header],
      sections: [meansRows(predicted, [observed, predicted])],
      notes: [
        "Observed incomes are those that the tax system gives at the observed hours and wages. Both columns are under the system that the model was estimated under, in its prices, and without calibration.",
      ],
    },
    ...Object.entries(hours).map(([name, bars]) => histogram(`hours, ${name}`, bars)),
    histogram("disposable income", disposable_income),
  ];
}

// The best tax by one criterion, and the frontier of several.
import { count } from "../../input/phrases.js";
import type { BestTax, TaxDesign } from "../../simulation/design/best-tax.js";
import { criterionName, type WelfareCriterion } from "../../simulation/design/social-welfare.js";
import { RATE_KINDS } from "../../simulation/measures/tax-rates.js";
import type { Coverage } from "../../simulation/simulator.js";
import { type Chart, COLOURS } from "../formats/chart.js";
import { plainText } from "../formats/escape.js";
import { decimals, percent, signed, significant } from "../formats/figures.js";
import type { Cell, Grid } from "../formats/grid.js";
import { amounts, INTERVAL_HEADER, intervalCells, methodNotes, type Show, withoutBlankColumns } from "./intervals.js";

/** To about a thousandth of the bounds' width. */
function withinBounds([lower, upper]: readonly [number, number]): Show {
  return (value) => decimals(value, Math.min(20, Math.max(0, 3 - Math.round(Math.log10(upper - lower)))));
}

const gain: Show = (value) => signed(decimals(value, 3));
const balancing: Show = (value) => significant(value, 4);

function meaningOf(criterion: WelfareCriterion): string {
  if ("ranks" in criterion)
    return `the mean with weight ${criterion.ranks === "gini" ? "2(1 - u)" : "-log u"} at rank u`;
  return (
    ["the mean", "the geometric mean"][criterion.aversion] ??
    `the power mean of order ${Number((1 - criterion.aversion).toPrecision(12))}`
  );
}

function parameterGrid({ title, points }: TaxDesign, tax: BestTax, coverage: Coverage): Grid {
  const { criterion, parameters, balanced_by, estimates, social_welfare, search, uncertainty } = tax;
  const money = amounts(social_welfare.baseline);
  const rows = Object.entries(parameters).map(([name, own]): Cell[] => {
    const show = withinBounds(own.bounds);
    return [
      name,
      show(own.estimate),
      ...intervalCells(own, show),
      own.monte_carlo_error === null ? "" : show(own.monte_carlo_error),
      ...own.near_best.map((end) => show(end)),
      own.on_bound ? `on its ${own.on_bound} bound` : "",
    ];
  });
  const { balanced_at, gain_percent } = estimates;
  const solved =
    balanced_by === null
      ? []
      : [
          [
            balanced_by,
            balancing(balanced_at.estimate),
            ...intervalCells(balanced_at, balancing),
            "",
            "",
            "",
            "holds revenue",
          ],
        ];
  const infeasible = points.infeasible > 0 ? `, of which ${points.infeasible} could not be balanced or simulated` : "";
  const sampled = uncertainty.method === "delta" && uncertainty.households < coverage.simulated;
  return withoutBlankColumns({
    title: `${title}: the best values at ${criterionName(criterion)}`,
    header: ["Parameter", "Best", ...INTERVAL_HEADER, "MC error", "Near best from", "to", "Note"],
    sections: [
      [...rows, ...solved],
      [["Gain in social welfare (%)", gain(gain_percent.estimate), ...intervalCells(gain_percent, gain)]],
    ],
    notes: [
      `Social welfare goes from ${money(social_welfare.baseline).text} to ${money(social_welfare.reform).text}. It is ${meaningOf(criterion)} of households' welfare: baseline disposable income plus equivalent variation, over any equivalence scale.`,
      "Near best are the values at which the other parameters can be set so that the gain is within a tenth of the best.",
      `${count(search.starts, "start")} led to ${count(1 + search.other_peaks.length, "peak")}. The search tried ${count(points.tried, "tax", "taxes")}${infeasible}.`,
      ...methodNotes({ ...coverage, uncertainty }),
      ...(sampled ? [`Their derivatives are taken on ${count(uncertainty.households, "household")}.`] : []),
    ],
  });
}

function conditionGrids({ conditions }: BestTax): Grid[] {
  const show: Show = (value) => (Math.abs(value ?? 0) < 1 ? decimals(value, 4) : significant(value, 5));
  const rows = conditions.map(({ condition, left, right, binds }) => [
    condition,
    show(left),
    show(right),
    binds ? "yes" : "no",
  ]);
  return rows.length > 0
    ? [{ title: "Conditions", header: ["Condition", "Left", "Right", "Binds"], sections: [rows] }]
    : [];
}

function rateGrids({ tax_rates }: BestTax): Grid[] {
  if (!tax_rates) return [];
  const sections = RATE_KINDS.map((kind): Cell[][] => {
    const { data, reform, share_outside, mean_distance } = tax_rates[kind];
    const range = ({ p1, median, p99 }: typeof data): Cell[] => [p1, median, p99].map((rate) => percent(rate));
    const name = kind === "marginal" ? "Marginal" : "Participation";
    return [
      [`${name}, in the data`, ...range(data), "", ""],
      [`${name}, best tax`, ...range(reform), percent(share_outside), decimals(100 * mean_distance, 1)],
    ];
  });
  return [
    {
      title: "How far the best tax leaves the data",
      header: ["Tax rate", "1st percentile", "Median", "99th", "Workers outside", "By (points)"],
      sections,
      notes: ["Of workers who choose, in their observed jobs. Outside is beyond the data's 1st to 99th percentile."],
    },
  ];
}

/** The best values with their errors, the conditions, and the tax rates against the data's. */
export function bestTaxGrids(design: TaxDesign, tax: BestTax, coverage: Coverage): Grid[] {
  return [parameterGrid(design, tax, coverage), ...conditionGrids(tax), ...rateGrids(tax)];
}

const BASELINE_LABEL = "Today's tax";

export function frontierGrid({ title, frontier, parameters, balanced_by, household_welfare }: TaxDesign): Grid {
  const names = Object.keys(parameters);
  const { baseline } = household_welfare;
  const money = amounts(baseline.mean);
  const rows = frontier.map((tax): Cell[] => {
    const { mean, gini } = tax.household_welfare.reform;
    return [
      criterionName(tax.criterion),
      ...names.map((name) => {
        const { estimate, bounds, on_bound } = tax.parameters[name];
        const { value, text } = withinBounds(bounds)(estimate);
        return { value, text: on_bound ? `${text}*` : text };
      }),
      balanced_by === null ? "" : balancing(tax.balanced_at),
      money(mean),
      decimals(gini, 4),
      gain(tax.social_welfare.gain_percent),
    ];
  });
  const isAnyOnBound = frontier.some((tax) => Object.values(tax.parameters).some(({ on_bound }) => on_bound));
  return withoutBlankColumns({
    title: `${title}: the frontier between efficiency and equality`,
    header: ["Criterion", ...names, balanced_by ?? "", "Mean welfare", "Gini of welfare", "Gain (%)"],
    sections: [[[BASELINE_LABEL, ...names.map(() => ""), "", money(baseline.mean), decimals(baseline.gini, 4)]], rows],
    notes: [
      "Today's tax is the baseline. Each gain is in social welfare by the row's own criterion.",
      ...(isAnyOnBound ? ["* On a bound."] : []),
    ],
  });
}

export function frontierChart({ title, frontier, household_welfare }: TaxDesign): Chart {
  const best = frontier.map(({ criterion, household_welfare: { reform } }) => ({
    ...reform,
    label: criterionName(criterion),
  }));
  // Criteria that lead to the same tax share one label.
  const merged = new Map<string, (typeof best)[number]>();
  for (const own of best) {
    const key = `${own.mean.toPrecision(4)} ${own.gini?.toFixed(3)}`;
    const known = merged.get(key);
    merged.set(key, known ? { ...known, label: `${known.label}, ${own.label.replace("aversion ", "")}` } : own);
  }
  const today = [{ ...household_welfare.baseline, label: BASELINE_LABEL }];
  const scale = { zero: false, padding: 24, nice: false };
  const encoding = {
    x: {
      field: "gini",
      type: "quantitative",
      title: "Inequality: Gini coefficient of welfare",
      scale: { ...scale, padding: 72 },
      axis: { tickCount: 6 },
    },
    y: { field: "mean", type: "quantitative", title: "Efficiency: mean welfare", scale, axis: { tickCount: 6 } },
  } as const;
  const text = { ...encoding, text: { field: "label" } } as const;
  return {
    name: "frontier",
    title: plainText(title),
    spec: {
      layer: [
        { data: { values: best }, mark: { type: "line", point: { size: 60 } }, encoding },
        {
          data: { values: [...merged.values()] },
          mark: { type: "text", align: "right", dx: -6, dy: -10, color: "#222" },
          encoding: text,
        },
        {
          data: { values: today },
          mark: { type: "point", shape: "diamond", filled: true, size: 130, opacity: 1, color: COLOURS[1] },
          encoding,
        },
        { data: { values: today }, mark: { type: "text", align: "left", dx: 9, dy: 9, color: "#222" }, encoding: text },
      ],
    },
  };
}

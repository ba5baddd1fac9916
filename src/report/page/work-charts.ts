// Charts of what work pays, and of the hours that people choose.
import { choosers } from "../../budget/budget.js";
import { InputError } from "../../input/errors.js";
import type { SystemIncentives } from "../../simulation/incentives.js";
import type { HistogramBar } from "../../simulation/model-fit.js";
import { incentiveCharts } from "../analysis/incentives.js";
import { COLOURS } from "../formats/chart.js";
import { decimals, percent } from "../formats/figures.js";
import type { LaborResults } from "./analyses.js";
import { meanBudgetLine } from "./budget-lines.js";
import {
  bySeries,
  type CaptionedChart,
  type ChartTopic,
  FRAME,
  linesSpec,
  quantity,
  regimeSeries,
  shortened,
} from "./chart-parts.js";
import type { ChoosingSegment } from "./choosing-segments.js";
import { roundedTotal } from "./wording.js";

/** The mean budget line of fewer households than this could give one of them away. */
const FEWEST_FOR_BUDGETS = 10;

interface Chooser {
  readonly segment: ChoosingSegment;
  readonly name: string;
  /** Among the segment's choosers. */
  readonly index: number;
  /** For a chart's title, and for its caption. */
  readonly label: string;
  readonly among: string;
}

function choosersIn({ choosing, units }: LaborResults): Chooser[] {
  return choosing.flatMap((segment) =>
    choosers(segment.budgets[0]).map(({ name }, index) => ({
      segment,
      name,
      index,
      label: segment.name === null ? shortened(name) : `${shortened(segment.name)}, ${shortened(name)}`,
      among: segment.name === null ? `the ${units.household}s covered` : `the segment ${segment.name}`,
    })),
  );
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

/** With segments the marginal rates are left to the section on work incentives. */
function budgetCharts(labor: LaborResults, chooser: Chooser, number: number): CaptionedChart[] {
  const { segment, name, index, label, among } = chooser;
  const series = regimeSeries(labor.regimes);
  const [{ workers, sample }] = segment.budgets;
  const { hours, wages } = choosers(segment.budgets[0])[index];
  const top = topOf(segment.modelFit.hours[name]) || 2 * hours.reduce((a, b) => a + b / hours.length, 0) || 1;
  const values = segment.budgets.flatMap((budget, r) =>
    meanBudgetLine(budget, index, top).map((point) => ({
      ...point,
      income: labor.simulator.prices * point.income,
      series: series[r],
    })),
  );
  const x = quantity("hours", "Hours", { scale: { nice: false }, axis: { tickCount: 6, grid: false } });
  const income = quantity("income", "Disposable income", { scale: { zero: false }, axis: { tickCount: 6 } });
  const rate = quantity("marginalRate", "Share of extra earnings", { axis: { format: ".0%", tickCount: 6 } });
  const some = sample.households < segment.households ? `${sample.households.toLocaleString("en-US")} of ` : "";
  const others = workers.length > 1 ? " The other worker keeps the observed hours." : "";
  const unknown = wages.every((wage) => wage > 0) ? "" : " Those without a wage get the mean wage.";
  const line = {
    name: `budget-line-${number}`,
    title: `Budget line: ${label}`,
    caption: `Disposable income at each number of hours, averaged over ${some}${among}.${others}${unknown}`,
    spec: linesSpec(values, series, x, income),
  };
  const rates = {
    name: `marginal-rate-${number}`,
    title: `Marginal tax rate: ${label}`,
    caption: "The share of the pay for further hours that goes to tax or lost benefits, along the same line.",
    spec: linesSpec(values, series, x, rate),
  };
  return segment.name === null ? [line, rates] : [line];
}

/** The lines cover hours that the model may never offer, and at which a tax may be undefined. */
export function budgetTopic(labor: LaborResults): ChartTopic {
  const notes = new Set<string>();
  const charts = choosersIn(labor).flatMap((chooser, k) => {
    if (chooser.segment.households < FEWEST_FOR_BUDGETS) {
      notes.add(`There are too few ${labor.units.household}s to show a mean budget line for ${chooser.among}.`);
      return [];
    }
    try {
      return budgetCharts(labor, chooser, k + 1);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.add(`The budget lines cannot be drawn for ${chooser.among}. ${error.faults[0]}`);
      return [];
    }
  });
  return { heading: "What work pays", charts, notes: [...notes] };
}

export function hoursTopic(labor: LaborResults): ChartTopic {
  const color = bySeries(["Observed", "Predicted"], ["#b9c1ca", COLOURS[0]]);
  const charts = choosersIn(labor).map(({ segment: { modelFit }, name, label, among }, k): CaptionedChart => {
    const bars = modelFit.hours[name].filter((bar, n) => n > 0 || bar.observed + bar.predicted > 0);
    const axis = { labelAngle: -45, labelFontSize: 10 };
    const x = { field: "label", type: "ordinal", title: "Hours", scale: { domain: bars.map(tickOf) }, axis } as const;
    const y = quantity("share", `Share of ${labor.units.household}s`, { axis: { format: ".0%", tickCount: 5 } });
    const of = (key: "observed" | "predicted", series: string): { values: object[] } => ({
      values: bars.map((bar) => ({ label: tickOf(bar), share: bar[key], series })),
    });
    const [observed, predicted] = [modelFit.observed, modelFit.predicted].map(
      ({ hours }) => decimals(hours[name], hours[name] < 100 ? 1 : 0).text,
    );
    return {
      name: `hours-${k + 1}`,
      title: `Hours: ${label}`,
      caption: `In ${among}, mean hours are ${observed} in the survey and ${predicted} in the model.`,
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
  const note = "The model as it was estimated: under the survey's own tax system, and not calibrated.";
  return { heading: "How well the model fits", charts, notes: charts.length > 0 ? [note] : [] };
}

const RATES = {
  marginal_rate: "The share of a small rise in earnings that goes to tax or lost benefits",
  participation_rate: "The share of all earnings that goes to tax or lost benefits, against not working",
} as const;

/** The charts by decile; and for at most one reform, those of the whole distribution too. */
export function incentivesTopic({ incentives, units }: LaborResults): ChartTopic {
  const heading = "Work incentives";
  if (incentives instanceof InputError)
    return { heading, charts: [], notes: [`Tax rates on work cannot be shown. ${incentives.faults[0]}`] };
  const charts = incentives.flatMap(({ baseline, reform, step }, r) => {
    const [suffix, which] = incentives.length > 1 ? [`-${r + 1}`, `: reform ${r + 1}`] : ["", ""];
    const byDecile = (own: SystemIncentives): SystemIncentives => ({ ...own, groups: own.groups.slice(0, 1) });
    const rates = { ...byDecile(baseline), step, reform: reform && byDecile(reform) };
    const all = incentiveCharts(rates, reform ? ["Before", "After"] : ["Baseline"]);
    return all.flatMap(({ name, title, spec }): CaptionedChart[] => {
      const isByDecile = name.endsWith("decile");
      if (incentives.length > 1 && !isByDecile) return [];
      const key = name.startsWith("marginal") ? "marginal_rate" : "participation_rate";
      const [before, after] = [baseline, reform].map((own) => percent(own?.[key].mean).text);
      return [
        {
          name: name + suffix,
          title: title.replace(" of disposable income", "") + which,
          caption: `${RATES[key]}. The mean is ${reform ? `${before} before and ${after} after` : before}.`,
          spec: { ...spec, width: FRAME.width, height: isByDecile ? 230 : FRAME.height } as typeof spec,
        },
      ];
    });
  });
  const [{ baseline, step }] = incentives;
  const workers = units.isPopulation ? `the ${roundedTotal(baseline.workers).text} workers` : "all workers";
  const note = `Tax rates of ${workers} with earnings, at their observed jobs and with their partners unchanged. Marginal rates are for a rise of ${step.toLocaleString("en-US")}.`;
  return { heading, charts, notes: [note, ...new Set(incentives.flatMap(({ warnings }) => warnings))] };
}

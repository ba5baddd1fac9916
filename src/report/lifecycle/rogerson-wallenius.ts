import type { RogersonWalleniusResult as Result } from "../../lifecycle/rogerson-wallenius/experiment.js";
import { desiredHours, hoursWorked, YEARS_IN_A_LIFE } from "../../lifecycle/rogerson-wallenius/life.js";
import { stepStartYears, type TransitionPoint, transitionOf } from "../../lifecycle/rogerson-wallenius/transition.js";
import type { Chart } from "../formats/chart.js";
import { decimals, percent, significant } from "../formats/figures.js";
import type { Cell, Grid } from "../formats/grid.js";
import { lineChart } from "./lines.js";

function calibrationGrid({ calibration }: Result): Grid {
  return {
    title: "Calibration",
    header: ["", "Value"],
    sections: [
      [
        ["Curvature of disutility (gamma)", significant(calibration.gamma, 3)],
        ["Weight of disutility (alpha)", significant(calibration.alpha, 5)],
        ["Productivity at the ends of life (e1)", decimals(calibration.e1, 3)],
        ["Unproductive hours (hbar)", decimals(calibration.hbar, 3)],
      ],
      [
        ["Least hours of a worker", decimals(calibration.min_hours, 3)],
        ["Wage at retirement over the peak", decimals(calibration.retirement_wage_ratio, 3)],
      ],
    ],
  };
}

function elasticitiesGrid({ elasticities: { frisch, compensated } }: Result): Grid {
  const margins = [
    ["Total hours", "hours"],
    ["Participation", "participation"],
    ["Hours of those at work", "intensive"],
  ] as const;
  return {
    title: "Elasticities with respect to the net-of-tax rate",
    header: ["", "Frisch", "Compensated"],
    sections: [margins.map(([label, key]) => [label, decimals(frisch[key], 3), decimals(compensated[key], 3)])],
    notes: ["For a tax cut of one point, over all ages."],
  };
}

function whoIsCounted({ ages: [from, to] }: Result): string {
  const years = (age: number): number => Number((age * YEARS_IN_A_LIFE).toFixed(1));
  return from === 0 && to === 1 ? "all ages" : `years ${years(from)} to ${years(to)} of life`;
}

const yearCell = (year: number): Cell => ({ value: year, text: `${Number(year.toFixed(4))}` });

function pathGrid(result: Result): Grid {
  const row = (label: Cell, { tax, employment, hours }: Omit<TransitionPoint, "year">): Cell[] => [
    label,
    percent(tax),
    percent(employment, 2),
    decimals(hours, 4),
  ];
  const sections = [
    [row("Before", result.steady_states.before)],
    result.path.map((moment) => row(yearCell(moment.year), moment)),
    result.reform.length > 0 ? [row("Long run", result.steady_states.after)] : [],
  ];
  return {
    title: `Employment and hours, ${whoIsCounted(result)}`,
    header: ["Year", "Tax", "Employment", "Hours a person"],
    sections: sections.filter((section) => section.length > 0),
    notes: result.path.length > 0 ? ["Where the tax changes, the row shows the moment just after."] : [],
  };
}

function periodsGrid(result: Result): Grid {
  return {
    title: `Means over periods, ${whoIsCounted(result)}`,
    header: ["From year", "To year", "Employment", "Hours a person", "Any work", "Most hours"],
    sections: [
      result.periods.map(({ from, to, employment, hours, any_work, max_hours }) => [
        yearCell(from),
        yearCell(to),
        percent(employment, 2),
        decimals(hours, 4),
        percent(any_work, 2),
        decimals(max_hours, 3),
      ]),
    ],
  };
}

export function rogersonWalleniusGrids(result: Result): Grid[] {
  const periods = result.periods.length > 0 ? [periodsGrid(result)] : [];
  return [calibrationGrid(result), elasticitiesGrid(result), pathGrid(result), ...periods];
}

function evenly(from: number, to: number, steps: number): number[] {
  return Array.from({ length: steps + 1 }, (_, i) => from + ((to - from) * i) / steps);
}

/** The path over the years that were asked for and all the tax changes, finely enough to draw, with both sides of each jump. */
function finePath({ calibration, steady_states: { before }, reform, ages, path }: Result): TransitionPoint[] {
  const starts = stepStartYears(reform);
  const last = Math.max(starts[starts.length - 1] + 3, ...path.map(({ year }) => year));
  const years = [...evenly(-last / 8, last, 270), ...starts.flatMap((year) => [year - 1e-9, year])];
  const transition = transitionOf({ model: calibration, ...before, reform, ages });
  return years.sort((a, b) => a - b).map(transition.at);
}

function profileChart({ calibration, steady_states: { before, after } }: Result): Chart {
  const states = after.tax === before.tax ? [before] : [before, after];
  return lineChart({
    name: "hours-by-age",
    title: "Hours by age in the steady state",
    xTitle: "Year of life",
    yTitle: "Share of time at work",
    points: states.flatMap(({ tax, consumption }, i) =>
      evenly(0, 1, 600).map((age) => ({
        x: age * YEARS_IN_A_LIFE,
        y: hoursWorked(calibration, desiredHours(calibration, tax, consumption, age)),
        series: `${i === 0 ? "Before" : "Long run"}, tax of ${percent(tax).text}`,
      })),
    ),
  });
}

export function rogersonWalleniusCharts(result: Result): Chart[] {
  if (result.reform.length === 0) return [profileChart(result)];
  const path = finePath(result);
  const overTime = (key: "employment" | "hours", title: string, yTitle: string): Chart =>
    lineChart({
      name: key,
      title: `${title} after the surprise, ${whoIsCounted(result)}`,
      xTitle: "Years after the surprise",
      yTitle,
      isPercent: key === "employment",
      fromZero: false,
      points: path.map((moment) => ({ x: moment.year, y: moment[key], series: title })),
    });
  return [
    overTime("employment", "Employment", "Employment rate"),
    overTime("hours", "Hours", "Hours a person"),
    profileChart(result),
  ];
}

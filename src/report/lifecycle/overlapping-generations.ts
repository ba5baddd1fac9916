import {
  type OverlappingGenerationsResult as Result,
  SYSTEMS,
} from "../../lifecycle/overlapping-generations/comparison.js";
import type { AgeOutcome, GroupOutcome } from "../../lifecycle/overlapping-generations/outcome.js";
import type { Chart } from "../formats/chart.js";
import { decimals, percent, signed, significant } from "../formats/figures.js";
import type { Cell, Grid } from "../formats/grid.js";
import { type LineChartPoint, lineChart } from "./lines.js";

const SYSTEM_NAMES = { progressive: "Progressive", proportional: "Proportional" } as const;
const GROUP_NAMES = { indivisible: "Indivisible hours", divisible: "Divisible hours" } as const;
const AGGREGATES = [
  ["Output", "output"],
  ["Capital", "capital"],
  ["Hours", "hours"],
  ["Effective labor", "effective_labor"],
  ["Consumption", "consumption"],
  ["Wage", "wage"],
] as const;

const change = (value: number | null): Cell => signed(decimals(value, 3));

function aggregatesGrid(result: Result): Grid {
  const outcomes = SYSTEMS.map((system) => result[system]);
  const changes = result.change_percent;
  const byGroup = changes.groups.length > 1 ? result.progressive.groups : [];
  return {
    title: `Steady states under a progressive and a proportional tax that raise the same ${result.equal_yield === "level" ? "revenue" : "share of output"}`,
    header: ["", ...SYSTEMS.map((system) => SYSTEM_NAMES[system]), "Change, %"],
    sections: [
      AGGREGATES.map(([label, key]) => [label, ...outcomes.map((o) => significant(o[key], 5)), change(changes[key])]),
      [
        ["Interest rate", ...outcomes.map((o) => percent(o.interest_rate, 2))],
        ["Revenue", ...outcomes.map((o) => significant(o.revenue, 5))],
        ["Tax rate at zero earnings", ...outcomes.map((o) => percent(o.base_rate, 2))],
      ],
      [
        ["Utility of a newborn", ...outcomes.map((o) => significant(o.utility, 5)), change(changes.utility)],
        ["Consumption equivalent", "", "", change(changes.consumption_equivalent)],
        ...byGroup.map(({ name, share }, g) => [
          `${GROUP_NAMES[name]} (${percent(share, 0).text})`,
          "",
          "",
          change(changes.groups[g].consumption_equivalent),
        ]),
      ],
    ],
    notes: [
      "The consumption equivalent is the rise in consumption at every age, under the progressive tax, that is worth as much as the change.",
      ...SYSTEMS.filter((system) => !result[system].pure_equilibrium).map(
        (system) =>
          `The ${system} column is no pure equilibrium: another career is better by ${significant(result[system].regret_percent, 2).text}% of consumption.`,
      ),
    ],
  };
}

function careerGrid({ progressive, proportional }: Result): Grid[] {
  const [before, after] = [progressive.groups[0].career, proportional.groups[0].career];
  if (before.length === 1) return [];
  const rows = before.flatMap(({ hours: [from, to], years }, i) =>
    years + after[i].years === 0
      ? []
      : [[from === to ? `${from}` : `${from} to ${to}`, decimals(years, 0), decimals(after[i].years, 0)]],
  );
  return [
    {
      title: "Years in each part of the hours set",
      header: ["Hours", "Progressive", "Proportional"],
      sections: [rows],
    },
  ];
}

/** The first and last age, and round ones between. */
function isShown(age: number, ages: number): boolean {
  return age === 1 || age === ages || age % (ages <= 15 ? 1 : ages <= 80 ? 5 : 10) === 0;
}

function ageGrid(result: Result, { name, ages }: GroupOutcome, g: number): Grid {
  const flat = result.proportional.groups[g].ages;
  return {
    title: `Hours and tax rates by age${result.progressive.groups.length > 1 ? `, ${GROUP_NAMES[name].toLowerCase()}` : ""}`,
    header: ["Age", "Hours, progressive", "Hours, proportional", "Average tax", "Marginal tax"],
    sections: [
      ages
        .filter(({ age }) => isShown(age, ages.length))
        .map(({ age, hours, average_tax, marginal_tax }) => [
          decimals(age, 0),
          decimals(hours, 3),
          decimals(flat[age - 1].hours, 3),
          percent(average_tax, 2),
          percent(marginal_tax, 2),
        ]),
    ],
    notes: [
      `Tax rates are the progressive system's. The proportional rate is ${percent(result.proportional.base_rate, 2).text}.`,
    ],
  };
}

export function overlappingGenerationsGrids(result: Result): Grid[] {
  return [
    aggregatesGrid(result),
    ...careerGrid(result),
    ...result.progressive.groups.map((group, g) => ageGrid(result, group, g)),
  ];
}

export function overlappingGenerationsCharts(result: Result): Chart[] {
  const profile = (system: (typeof SYSTEMS)[number], key: keyof AgeOutcome, series: string): LineChartPoint[] =>
    result[system].groups.flatMap(({ name, ages }) =>
      ages.map((year) => ({ x: year.age, y: year[key], series, variant: GROUP_NAMES[name] })),
    );
  const byAge = (key: keyof AgeOutcome, title: string, yTitle: string): Chart =>
    lineChart({
      name: key,
      title: `${title} by age`,
      xTitle: "Age",
      yTitle,
      fromZero: key !== "consumption",
      points: SYSTEMS.flatMap((system) => profile(system, key, `${SYSTEM_NAMES[system]} tax`)),
    });
  return [
    byAge("hours", "Hours", "Share of time at work"),
    byAge("consumption", "Consumption", "Consumption"),
    byAge("assets", "Assets", "Assets at the end of the period"),
    lineChart({
      name: "tax-rates",
      title: "Tax rates by age",
      xTitle: "Age",
      yTitle: "Tax rate",
      isPercent: true,
      fromZero: false,
      points: [
        ...profile("progressive", "marginal_tax", "Progressive, marginal"),
        ...profile("proportional", "average_tax", "Proportional"),
        ...profile("progressive", "average_tax", "Progressive, average"),
      ],
    }),
  ];
}

import type { Simulation } from "../study/simulate.js";
import { decimals, percent, signed, significant } from "./figures.js";
import type { Cell, Grid } from "./grid.js";

function levelRow(label: string, before: number, after: number): Cell[] {
  const places = Math.abs(before) < 100 ? 2 : 1;
  const relative = before > 0 ? after / before - 1 : null;
  return [
    label,
    decimals(before, places),
    decimals(after, places),
    signed(decimals(after - before, places)),
    signed(percent(relative, 2)),
  ];
}

export function simulationGrid({ baseline, reform, balanced_at, equivalent_variation }: Simulation): Grid {
  const workers = Object.keys(baseline.hours);
  const participation = workers.map((name): Cell[] => {
    const [before, after] = [baseline.participation[name], reform.participation[name]];
    return [
      `Participation (%), ${name}`,
      decimals(100 * before, 2),
      decimals(100 * after, 2),
      signed(decimals(100 * (after - before), 2)),
    ];
  });
  const money = (
    [
      ["Earnings", "earnings"],
      ["Net tax", "net_tax"],
      ["Consumption", "consumption"],
      ["Deadweight loss", "deadweight_loss"],
    ] as const
  ).flatMap(([label, key]) =>
    baseline[key] === undefined ? [] : [levelRow(label, baseline[key], reform[key] as number)],
  );
  return {
    title: `${reform.title}, against ${baseline.title}`,
    header: ["Mean a household", "Baseline", "Reform", "Change", "%"],
    sections: [
      [
        ...workers.map((name) => levelRow(`Hours, ${name}`, baseline.hours[name], reform.hours[name])),
        ...participation,
      ],
      money,
      [["Equivalent variation", "", "", signed(decimals(equivalent_variation.mean, 1))]],
    ],
    notes:
      balanced_at === null
        ? []
        : [
            `The reform raises the baseline's revenue with its balancing parameter at ${significant(balanced_at, 5).text}.`,
          ],
  };
}

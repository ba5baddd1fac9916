// A reform's totals for the whole population.
import type { Estimate } from "../../simulation/intervals/intervals.js";
import type { ReformSummary } from "../../simulation/simulation.js";
import { decimals, signed } from "../formats/figures.js";
import type { Cell, Grid } from "../formats/grid.js";
import { INTERVAL_HEADER, intervalCells, type Show, withoutBlankColumns } from "./intervals.js";

/** Whether totals say more than means do: the survey has weights, persons or reported rules. */
export function describesPopulation({
  totals,
  observations,
}: ReformSummary & { readonly observations: number }): boolean {
  const isWeighted = totals.households > 1.5 * observations;
  return isWeighted || totals.persons !== null || Object.keys(totals.baseline.rules).length > 0;
}

/** The unit that leaves a total with at least three digits before the point. */
export function unitFor(total: number): { readonly label: string; readonly show: Show } {
  const [size, name] =
    Math.abs(total) >= 1e9 ? [1e6, "millions"] : Math.abs(total) >= 1e7 ? [1e3, "thousands"] : [1, ""];
  return {
    label: name && ` (${name})`,
    show: (value) => decimals(typeof value === "number" ? value / size : value, size === 1 ? 0 : 1),
  };
}

export function totalsGrid({ totals, headline: { total_change: change } }: ReformSummary): Grid {
  const { baseline, reform } = totals;
  const [money, hours, persons] = [baseline.consumption, baseline.hours, baseline.employed].map(unitFor);
  const row = (
    label: string,
    { show }: typeof money,
    levels: readonly (number | undefined)[],
    figure: Estimate,
    parts: readonly Estimate[] = [],
  ): Cell[] => {
    const shift: Show = (value) => signed(show(value));
    return [
      label,
      ...levels.map((level) => (level === undefined ? "" : show(level))),
      shift(figure.estimate),
      ...intervalCells(figure, shift),
      ...[0, 1].map((n) => (parts[n] ? shift(parts[n].estimate) : "")),
    ];
  };
  const both = (key: "net_tax" | "earnings" | "consumption" | "hours" | "employed"): number[] => [
    baseline[key],
    reform[key],
  ];
  const people = totals.persons === null ? "" : ` and ${decimals(totals.persons, 0).text} persons`;
  return withoutBlankColumns({
    title: "Totals",
    header: ["Total", "Baseline", "Reform", "Change", ...INTERVAL_HEADER, "Mechanical", "Behavioral"],
    sections: [
      [
        row(`Net tax${money.label}`, money, both("net_tax"), change.net_tax, [
          change.mechanical.net_tax,
          change.behavioral.net_tax,
        ]),
        ...Object.keys(baseline.rules).map((name) =>
          row(`  ${name}`, money, [baseline.rules[name], reform.rules[name]], change.rules[name], [
            change.mechanical.rules[name],
            change.behavioral.rules[name],
          ]),
        ),
      ],
      [
        row(`Earnings${money.label}`, money, both("earnings"), change.earnings),
        row(`Disposable income${money.label}`, money, both("consumption"), change.consumption),
        row(`Equivalent variation${money.label}`, money, [undefined, undefined], change.equivalent_variation),
      ],
      [
        row(`Hours${hours.label}`, hours, both("hours"), change.hours),
        row(`Employed persons${persons.label}`, persons, both("employed"), change.employed),
      ],
    ],
    notes: [
      `With the survey's weights: ${decimals(totals.households, 0).text} households${people}. The mechanical change is that with everyone in the baseline's job.`,
    ],
  });
}

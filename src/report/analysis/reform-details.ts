// The further tables of one reform.

import type { Estimate } from "../../simulation/intervals/intervals.js";
import { DECILES } from "../../simulation/population/groups.js";
import type { Profile } from "../../simulation/reform/incidence.js";
import type { ReformResult, Simulation } from "../../simulation/simulation.js";
import { decimals, percent, signed } from "../formats/figures.js";
import type { Cell, Grid } from "../formats/grid.js";
import { amounts, groupNotes, INTERVAL_HEADER, intervalCells, type Show, withoutBlankColumns } from "./intervals.js";
import { meansRows } from "./regimes.js";

function changes(typical: number): Show {
  return (value) => signed(amounts(typical)(value));
}

export function groupingName(by: string): string {
  return { decile: "decile of expected baseline income", tails: "expected baseline income" }[by] ?? by;
}

export function groupGrid(simulation: Simulation, { by, groups }: ReformResult["groups"][number]): Grid {
  const { baseline, model_fit } = simulation;
  const choosing = Object.keys(model_fit.hours);
  const money = changes(baseline.consumption);
  return withoutBlankColumns({
    title: `Changes by ${groupingName(by)}`,
    header: [
      "Group",
      "Share",
      "Income",
      ...choosing.map((name) => `Hours, ${name}`),
      "Net tax",
      "Gain",
      ...INTERVAL_HEADER,
      "Winners",
    ],
    sections: [
      groups.map(({ label, share, baseline: before, reform: after, equivalent_variation: gain, winners }) => [
        label,
        by === "decile" ? "" : percent(share),
        amounts(baseline.consumption)(before.consumption),
        ...choosing.map((name) =>
          name in before.hours ? changes(baseline.hours[name])(after.hours[name] - before.hours[name]) : "",
        ),
        money(after.net_tax - before.net_tax),
        money(gain.estimate),
        ...intervalCells(gain, money),
        percent(winners, 0),
      ]),
    ],
    notes: [
      "Income is baseline disposable income, and the gain is the mean equivalent variation.",
      ...groupNotes(simulation),
    ],
  });
}

export function decompositionGrid(
  { baseline, model_fit }: Simulation,
  { headline: { change, decomposition } }: ReformResult,
): Grid {
  const rows = (show: Show, figures: readonly (readonly [string, Estimate])[]): Cell[][] =>
    figures.map(([label, figure]) => [label, show(figure.estimate), ...intervalCells(figure, show)]);
  return withoutBlankColumns({
    title: "Where the changes come from",
    header: ["Mean a household", "Change", ...INTERVAL_HEADER],
    sections: [
      rows(changes(baseline.consumption), [
        ["Net tax", change.net_tax],
        ["  mechanical", decomposition.net_tax.mechanical],
        ["  behavioral", decomposition.net_tax.behavioral],
      ]),
      ...Object.keys(model_fit.hours).map((name) =>
        rows(changes(baseline.hours[name]), [
          [`Hours, ${name}`, change.hours[name]],
          ["  participation", decomposition.hours[name].participation],
          ["  hours of workers", decomposition.hours[name].hours_of_workers],
        ]),
      ),
    ],
  });
}

export function transitionGrids({ transitions }: ReformResult): Grid[] {
  return Object.entries(transitions).map(([name, { bands, shares }]) => {
    const used = [...bands.keys()].filter((n) => shares.some((row, m) => row[n] > 0 || shares[n][m] > 0));
    return {
      title: `Transitions between bands of hours, ${name}`,
      header: ["From \\ to", ...used.map((n) => bands[n].label)],
      sections: [used.map((from) => [bands[from].label, ...used.map((to) => percent(shares[from][to]))])],
      notes: ["Shares of the households in which this worker chooses, from draws."],
    };
  });
}

export function variationGrid(
  { baseline }: Simulation,
  { equivalent_variation, compensating_variation }: ReformResult,
): Grid {
  const money = changes(baseline.consumption);
  const { mean, quantiles, inequality } = equivalent_variation;
  return {
    title: "Gains in money",
    header: ["Figure", "Value"],
    sections: [
      [
        ["Equivalent variation, mean", money(mean)],
        ["Compensating variation, mean", money(compensating_variation.mean)],
      ],
      Object.entries(quantiles).map(([key, value]) => [
        `Equivalent variation, ${key.slice(1)}th percentile`,
        money(value),
      ]),
      (["winners", "losers"] as const).flatMap((side) => [
        [`Gini among ${side}`, decimals(inequality[side].gini, 3)],
        [`A among ${side}`, decimals(inequality[side].aaberge, 3)],
      ]),
    ],
    notes: ["Both variations are positive for a gain. The means are sums; the rest is from draws."],
  };
}

export function profileGrid({ baseline }: Simulation, { profiles }: ReformResult): Grid {
  const columns = [profiles.winners, profiles.losers, profiles.poorest, profiles.richest];
  const row = (label: string, cell: (profile: Profile | null) => Cell): Cell[] => [label, ...columns.map(cell)];
  const under = (regime: "baseline" | "reform"): Cell[][] =>
    meansRows(
      baseline,
      columns.map((profile) => profile?.[regime]),
    ).map(([label, ...cells]) => [`${label} (${regime})`, ...cells]);
  return {
    title: "Who they are",
    header: ["Mean a household", "Winners", "Losers", "Poorest 10%", "Richest 10%"],
    sections: [
      [
        row("Share of households", (profile) => percent(profile?.share ?? 0)),
        row("Equivalent variation", (profile) => changes(baseline.consumption)(profile?.equivalent_variation)),
        ...Object.keys(baseline.hours).map((name) =>
          row(`Wage, ${name}`, (profile) => decimals(profile?.wages[name], 2)),
        ),
      ],
      under("baseline"),
      under("reform"),
    ],
    notes: ["From draws. The poorest and the richest are so by their drawn disposable income under the baseline."],
  };
}

export function mobilityGrid({ baseline }: Simulation, { mobility }: ReformResult): Grid {
  const money = changes(baseline.consumption);
  return {
    title: "Movement between deciles of disposable income",
    header: ["From \\ to", ...DECILES, "Winners", "Their gain", "Losers", "Their loss"],
    sections: [
      mobility.map(({ to, winners, losers, mean_gain, mean_loss }, d) => [
        DECILES[d],
        ...to.map((share) => percent(share, 0)),
        percent(winners, 0),
        money(mean_gain),
        percent(losers, 0),
        money(mean_loss),
      ]),
    ],
    notes: ["Shares of each decile of drawn baseline income."],
  };
}

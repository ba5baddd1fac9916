// A reform's summary as the page shows it.
import { amounts, methodNotes, points, type Show, withoutBlankColumns } from "../report/analysis/intervals.js";
import { groupingName } from "../report/analysis/reform-details.js";
import { describesPopulation, totalsGrid, unitFor } from "../report/analysis/totals.js";
import { decimals, percent, signed, significant } from "../report/formats/figures.js";
import type { Cell, Grid } from "../report/formats/grid.js";
import type { Estimate, Estimated } from "../simulation/intervals/intervals.js";
import type { Uncertainty } from "../simulation/intervals/uncertainty.js";
import type { Levels } from "../simulation/reform/headline.js";
import type { IncomeIndices } from "../simulation/regime.js";
import type { ReformSummary } from "../simulation/simulation.js";
import type { Simulator } from "../simulation/simulator.js";
import type { ReformFigures, ShareBar, Tile } from "./protocol.js";

export interface ShownReform {
  readonly simulator: Simulator;
  readonly summary: ReformSummary;
  /** Gini and poverty under the reform, if everyone kept the baseline's job. */
  readonly unmoved: IncomeIndices;
  readonly povertyLine: number;
  readonly uncertainty: Uncertainty;
}

const fourPlaces: Show = (value) => decimals(value, 4);
const asChange =
  (show: Show): Show =>
  (value) =>
    signed(show(value));
const whole: Show = (value) => decimals(value, 0);

function intervalText({ interval }: Estimate, show: Show): string | null {
  return interval?.map((end) => show(end).text).join(" to ") ?? null;
}

function intervalCell(figure: Estimate, show: Show): Cell {
  const text = intervalText(figure, show);
  return text === null ? "" : { value: null, text };
}

/** The mechanical and the behavioral part of the change in Gini or poverty. */
function indexParts({ summary: { headline }, unmoved }: ShownReform, key: keyof IncomeIndices): (number | null)[] {
  const [before, after, still] = [headline.baseline[key]?.estimate, headline.reform[key]?.estimate, unmoved[key]];
  if (typeof before !== "number" || typeof after !== "number" || typeof still !== "number") return [null, null];
  return [still - before, after - still];
}

function tilesOf(reform: ShownReform): Tile[] {
  const { summary, simulator } = reform;
  const { headline, totals } = summary;
  const { change, total_change: total, decomposition } = headline;
  const money = amounts(headline.baseline.consumption.estimate as number);
  const isWeighted = totals.households > 1.5 * simulator.coverage.observations;
  const tile = (label: string, figure: Estimate, show: Show, ...details: string[]): Tile => ({
    label,
    value: show(figure.estimate).text,
    interval: intervalText(figure, show),
    details,
  });
  const parts = (show: Show, [mechanical, behavioral]: readonly (number | null)[]): string[] => [
    `Mechanical ${show(mechanical).text}`,
    `Behavioral ${show(behavioral).text}`,
  ];
  const relativeTo = (base: number): Show =>
    asChange((value) => percent(typeof value === "number" ? value / base : null, 2));
  const share: Show = (value) => percent(value, 2);

  const unit = unitFor(totals.baseline.consumption);
  const [revenue, split, amount] = isWeighted
    ? [total.net_tax, [total.mechanical.net_tax, total.behavioral.net_tax], unit.show]
    : [change.net_tax, [decomposition.net_tax.mechanical, decomposition.net_tax.behavioral], money];
  const cost = asChange((value) => amount(0 - (value ?? Number.NaN)));
  const { interval } = revenue;
  const costTile = tile(
    isWeighted ? `Cost${unit.label}` : "Cost a household",
    { ...revenue, interval: interval && [interval[1], interval[0]] },
    cost,
    ...parts(
      cost,
      split.map(({ estimate }) => estimate),
    ),
  );
  const index = (label: string, key: "poverty_rate" | "gini", show: Show): Tile =>
    tile(label, change[key], asChange(show), ...parts(asChange(show), indexParts(reform, key)));
  const jobs = relativeTo(totals.baseline.employed);
  return [
    summary.balanced_by === null ? costTile : { ...costTile, value: "0", interval: null },
    isWeighted
      ? tile("Jobs", total.employed, asChange(whole), `${jobs(total.employed.estimate).text} of those in work`)
      : tile("Jobs", total.employed, jobs, "Of all in work"),
    tile("Hours", total.hours, relativeTo(totals.baseline.hours), "Of all hours worked"),
    tile("Gain a household", headline.equivalent_variation, asChange(money), "Equivalent variation"),
    tile("Winners", headline.winners, share, "Of households"),
    tile("Losers", headline.losers, share, "Of households"),
    index("Poverty (points)", "poverty_rate", points),
    index("Gini", "gini", fourPlaces),
  ];
}

function meansGridOf(reform: ShownReform): Grid {
  const { summary, simulator, povertyLine, uncertainty } = reform;
  const { headline, balanced_by } = summary;
  const money = amounts(headline.baseline.consumption.estimate as number);
  const row = (
    label: string,
    pick: (levels: Estimated<Levels>) => Estimate | undefined,
    show: Show,
    parts: readonly (number | null)[] = [],
  ): Cell[][] => {
    const [before, after, change] = [headline.baseline, headline.reform, headline.change].map(pick);
    if (!before || !after || !change) return [];
    const shift = asChange(show);
    return [
      [
        label,
        show(before.estimate),
        show(after.estimate),
        shift(change.estimate),
        intervalCell(change, shift),
        ...parts.map(shift),
      ],
    ];
  };
  const lone = (label: string, figure: Estimate, show: Show): Cell[][] =>
    figure.estimate === null ? [] : [[label, "", "", show(figure.estimate), intervalCell(figure, show)]];
  const choosing = [...new Set(simulator.choosersBySegment.flat())];
  const { mechanical, behavioral } = headline.decomposition.net_tax;
  const { equivalenceScale } = simulator.population.formulas;
  const solved: Show = (value) => significant(value, 5);
  const range = intervalText(headline.balanced_at, solved);
  return withoutBlankColumns({
    title: "Means a household",
    header: ["Figure", "Baseline", "Reform", "Change", "95% interval", "Mechanical", "Behavioral"],
    sections: [
      [
        ...choosing.flatMap((name) =>
          row(`Hours, ${name}`, ({ hours }) => hours[name], amounts(headline.baseline.hours[name]?.estimate ?? 0)),
        ),
        ...choosing.flatMap((name) =>
          row(`Participation (%), ${name}`, ({ participation }) => participation[name], points),
        ),
      ],
      [
        ...row("Earnings", ({ earnings }) => earnings, money),
        ...row("Net tax", ({ net_tax }) => net_tax, money, [mechanical.estimate, behavioral.estimate]),
        ...lone("Net tax, mechanical", mechanical, asChange(money)),
        ...lone("Net tax, behavioral", behavioral, asChange(money)),
        ...row("Disposable income", ({ consumption }) => consumption, money),
        ...lone("Equivalent variation", headline.equivalent_variation, asChange(money)),
        ...lone("Marginal value of public funds", headline.marginal_value_of_public_funds, (value) =>
          decimals(value, 3),
        ),
      ],
      [
        ...row("Gini", ({ gini }) => gini, fourPlaces, indexParts(reform, "gini")),
        ...row("Poverty rate (%)", ({ poverty_rate }) => poverty_rate, points, indexParts(reform, "poverty_rate")),
        ...row(
          "Child poverty rate (%)",
          (own) => own.child_poverty_rate,
          points,
          indexParts(reform, "child_poverty_rate"),
        ),
      ],
    ],
    notes: [
      "The mechanical change is that with everyone in the baseline's job. Changes in hours and jobs are all behavioral.",
      ...(balanced_by === null
        ? []
        : [
            `Revenue is the baseline's at ${balanced_by} = ${solved(summary.balanced_at).text}${range ? ` (95%: ${range})` : ""}.`,
          ]),
      ...(summary.pays_for_itself
        ? ["Households gain and revenue does not fall, so the marginal value of public funds is infinite."]
        : []),
      `Gini and poverty are of disposable income${equivalenceScale ? ` over ${equivalenceScale}` : ""}; the poverty line is ${money(povertyLine).text}.`,
      ...(simulator.calibrate ? ["Calibrated: each household starts from its observed job."] : []),
      ...methodNotes({ ...simulator.coverage, uncertainty }),
    ],
  });
}

function gainGrids({ headline, groups: groupings }: ReformSummary): Grid[] {
  const gain = asChange(amounts(headline.baseline.consumption.estimate as number));
  const share: Show = (value) => percent(value, 1);
  const cells = (figure: Estimate, show: Show): Cell[] => [show(figure.estimate), intervalCell(figure, show)];
  return groupings.map(({ by, groups }) =>
    withoutBlankColumns({
      title: `Winners and losers by ${groupingName(by)}`,
      header: ["Group", ...["Gain", "Winners", "Losers"].flatMap((name) => [name, "95% interval"])],
      sections: [
        groups.map(({ label, equivalent_variation, shares }) => [
          label,
          ...cells(equivalent_variation, gain),
          ...cells(shares.winners, share),
          ...cells(shares.losers, share),
        ]),
      ],
    }),
  );
}

export function shownFigures(reform: ShownReform): Pick<ReformFigures, "tiles" | "deciles" | "grids"> {
  const { summary, simulator } = reform;
  const bar = ({ estimate, interval }: Estimate): ShareBar => ({ share: estimate ?? 0, interval });
  const totals = describesPopulation({ ...summary, ...simulator.coverage }) ? [totalsGrid(summary)] : [];
  return {
    tiles: tilesOf(reform),
    deciles: summary.groups[0].groups.map(({ label, shares }) => ({
      label,
      winners: bar(shares.winners),
      losers: bar(shares.losers),
    })),
    grids: [meansGridOf(reform), ...totals, ...gainGrids(summary)],
  };
}

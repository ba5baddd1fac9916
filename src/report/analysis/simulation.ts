// A simulation's answer, and the list of its further tables.

import type { Estimate, Estimated } from "../../simulation/intervals/intervals.js";
import { ratio } from "../../simulation/means.js";
import type { Levels } from "../../simulation/reform/headline.js";
import type { ReformResult, Simulation } from "../../simulation/simulation.js";
import { decimals, percent, signed, significant } from "../formats/figures.js";
import type { Cell, Grid } from "../formats/grid.js";
import {
  amounts,
  INTERVAL_HEADER,
  intervalCells,
  methodNotes,
  points,
  type Show,
  withoutBlankColumns,
} from "./intervals.js";
import {
  decompositionGrid,
  groupGrid,
  mobilityGrid,
  profileGrid,
  transitionGrids,
  variationGrid,
} from "./reform-details.js";
import { inequalityGrid, meansGrid, modelFitGrids } from "./regimes.js";
import type { SimulationTable } from "./simulation-tables.js";
import { describesPopulation, totalsGrid } from "./totals.js";

const fourPlaces: Show = (value) => decimals(value, 4);

/** An estimate with its interval and Monte Carlo error, as the last cells of a row. */
function estimateCells(figure: Estimate, show: Show, relative: Cell = "", isChange = true): Cell[] {
  const own: Show = (value) => (isChange ? signed(show(value)) : show(value));
  const error = figure.monte_carlo_error ? show(figure.monte_carlo_error) : "";
  return [own(figure.estimate), relative, ...intervalCells(figure, own), error];
}

/** Hours, revenue and who gains. */
function headlineGrid(simulation: Simulation, result: ReformResult = simulation): Grid {
  const { headline, reform, balanced_by } = result;
  const { baseline } = simulation;
  const money = amounts(baseline.consumption);
  const row = (
    label: string,
    pick: (levels: Estimated<Levels>) => Estimate | undefined,
    show: Show,
    isAmount = false,
  ): Cell[][] => {
    const [before, after, change] = [headline.baseline, headline.reform, headline.change].map(pick);
    if (!before || !after || !change) return [];
    const share = ratio(change.estimate, before.estimate);
    // Under the heading "%", CSV must have percent too.
    const relative = isAmount ? signed({ ...percent(share, 2), value: share === null ? null : 100 * share }) : "";
    return [[label, show(before.estimate), show(after.estimate), ...estimateCells(change, show, relative)]];
  };
  const lone = (label: string, figure: Estimate, show: Show, isChange = true): Cell[][] =>
    figure.estimate === null ? [] : [[label, "", "", ...estimateCells(figure, show, "", isChange)]];
  const choosing = Object.keys(simulation.model_fit.hours);
  const notAlways = choosing.filter((name) => baseline.participation[name] < 1 || reform.participation[name] < 1);
  const rate = (value: number | null | undefined): string => significant(value, 5).text;
  const range = headline.balanced_at.interval?.map(rate).join(" to ");
  return withoutBlankColumns({
    title: `${reform.title}, against ${baseline.title}`,
    header: ["Mean a household", "Baseline", "Reform", "Change", "%", ...INTERVAL_HEADER, "MC error"],
    sections: [
      [
        ...choosing.flatMap((name) =>
          row(`Hours, ${name}`, ({ hours }) => hours[name], amounts(baseline.hours[name]), true),
        ),
        ...notAlways.flatMap((name) =>
          row(`Participation (%), ${name}`, ({ participation }) => participation[name], points),
        ),
      ],
      [
        ...row("Earnings", ({ earnings }) => earnings, money, true),
        ...row("Net tax", ({ net_tax }) => net_tax, money, true),
        ...lone("  mechanical", headline.decomposition.net_tax.mechanical, money),
        ...lone("  behavioral", headline.decomposition.net_tax.behavioral, money),
        ...row("Disposable income", ({ consumption }) => consumption, money, true),
      ],
      [
        ...lone("Equivalent variation", headline.equivalent_variation, money),
        ...lone("Winners (%)", headline.winners, points, false),
        ...lone("Losers (%)", headline.losers, points, false),
        ...lone("Efficiency gain (%)", headline.efficiency_gain, points),
        ...lone("MVPF", headline.marginal_value_of_public_funds, (value) => decimals(value, 3), false),
        ...row("Deadweight loss", ({ deadweight_loss }) => deadweight_loss, money, true),
        ...row("Excess burden (%)", ({ excess_burden }) => excess_burden, points),
      ],
      [
        ...row("Gini", ({ gini }) => gini, fourPlaces),
        ...row("Poverty rate (%)", ({ poverty_rate }) => poverty_rate, points),
        ...row("Child poverty rate (%)", ({ child_poverty_rate }) => child_poverty_rate, points),
      ],
    ],
    notes: [
      ...(result.groups.some(({ by }) => by === "segment") && choosing.length > 0
        ? ["A worker's hours and participation are over all segments that name the worker, even as fixed."]
        : []),
      ...(balanced_by === null
        ? []
        : [
            `Revenue is the baseline's at ${balanced_by} = ${rate(result.balanced_at)}${range ? ` (95%: ${range})` : ""}.`,
          ]),
      ...(headline.efficiency_gain.estimate === null
        ? []
        : ["The efficiency gain is equivalent variation plus the change in net tax, over baseline net tax."]),
      ...(baseline.deadweight_loss === undefined
        ? []
        : [
            "Welfare is at desired hours, so efficiency gain, deadweight loss and excess burden count the tax at those, and not at hours worked.",
          ]),
      `Gini and poverty are of disposable income${simulation.equivalence_scale ? ` over ${simulation.equivalence_scale}` : ""}${result.totals.persons === null ? "" : ", and count persons"}; the poverty line is ${money(simulation.poverty_line).text}.`,
      ...(result.pays_for_itself
        ? ["Households gain and revenue does not fall, so the marginal value of public funds is infinite."]
        : []),
      ...(headline.marginal_value_of_public_funds.estimate === null
        ? []
        : ["The marginal value of public funds (MVPF) is equivalent variation over the loss of net tax."]),
      ...(baseline.child_poverty_rate !== undefined ? [`Child poverty counts ${simulation.children}.`] : []),
      ...(simulation.calibrated ? ["Calibrated: each household starts from its observed job."] : []),
      ...methodNotes(simulation),
    ],
  });
}

type Tables = (simulation: Simulation) => Grid[];

const eachReform =
  (grids: (simulation: Simulation, result: ReformResult) => Grid | Grid[]): Tables =>
  (simulation) =>
    simulation.reforms.flatMap((result) =>
      [grids(simulation, result)]
        .flat()
        .map((grid) =>
          simulation.reforms.length > 1 ? { ...grid, title: `${result.reform.title}: ${grid.title}` } : grid,
        ),
    );

const TABLES: Readonly<Record<SimulationTable, Tables>> = {
  summary: (simulation) => simulation.reforms.map((result) => headlineGrid(simulation, result)),
  totals: eachReform((_, result) => totalsGrid(result)),
  groups: eachReform((simulation, result) => result.groups.map((grouping) => groupGrid(simulation, grouping))),
  means: (simulation) => [meansGrid(simulation)],
  decomposition: eachReform(decompositionGrid),
  transitions: eachReform((_, result) => transitionGrids(result)),
  inequality: (simulation) => [inequalityGrid(simulation)],
  welfare: eachReform((simulation, result) => [variationGrid(simulation, result), profileGrid(simulation, result)]),
  mobility: eachReform(mobilityGrid),
  fit: modelFitGrids,
};

/** By default the summary; totals for a population; and the groups for a single reform, or if any were asked for. */
export function simulationGrids(simulation: Simulation, tables?: readonly SimulationTable[]): Grid[] {
  const { reforms, groups, lump_sum } = simulation;
  const usual: SimulationTable[] = ["summary"];
  if (describesPopulation(simulation)) usual.push("totals");
  if (reforms.length > 1 || lump_sum) usual.push("means");
  if (reforms.length === 1 || groups.length > 1) usual.push("groups");
  return (tables ?? usual).flatMap((name) => TABLES[name](simulation).map((grid) => ({ ...grid, name })));
}

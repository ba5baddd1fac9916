// The report's tables of results and estimates.
import type { Fit } from "../../fits/fit.js";
import { compareFits } from "../../fits/hypotheses/side-by-side.js";
import { splitFit } from "../../fits/segment-fits.js";
import type { ReformResult } from "../../simulation/simulation.js";
import { elasticityGrids } from "../analysis/elasticities.js";
import { simulationGrids } from "../analysis/simulation.js";
import { estimatesGrid, wageGrids } from "../estimates.js";
import type { Cell, Grid } from "../formats/grid.js";
import { peakGrids } from "../peaks.js";
import { smoothingGrids } from "../smoothing.js";
import { sideBySideGrid } from "../table.js";
import type { LaborResults } from "./analyses.js";
import { moneyBeside, withSign } from "./wording.js";

/** In place of totals, where the weights add up to no population. */
function meansByRuleGrid({ totals }: ReformResult, title: string): Grid {
  const { baseline, reform, change, households } = totals;
  const money = moneyBeside(baseline.consumption / households);
  const row = (label: string, of: (own: typeof change.mechanical) => number): Cell[] => [
    label,
    ...[baseline, reform].map((own) => money(of(own) / households)),
    ...[change, change.mechanical, change.behavioral].map((own) => withSign(money)(of(own) / households)),
  ];
  return {
    title,
    header: ["Mean", "Baseline", "Reform", "Change", "Mechanical", "Behavioral"],
    sections: [
      [
        row("Net tax", (own) => own.net_tax),
        ...Object.keys(baseline.rules).map((name) => row(`  ${name}`, (own) => own.rules[name])),
      ],
    ],
  };
}

/** Revenue, with each rule that the tax files report. */
export function costGrids({ simulation, units }: LaborResults): Grid[] {
  if (!simulation) return [];
  if (units.isPopulation) return simulationGrids(simulation, ["totals"]);
  const { reforms } = simulation;
  return reforms.map((result) =>
    meansByRuleGrid(result, `${reforms.length > 1 ? `${result.reform.title}: ` : ""}Net tax per ${units.household}`),
  );
}

/** A worker has no elasticities in a segment in which that worker does not choose. Its row has only a share. */
function withoutEmptyRows(grid: Grid): Grid {
  const isShown = (row: readonly Cell[]): boolean =>
    grid.header[1] !== "Group" || row.slice(3).some((cell) => typeof cell === "object" && cell.value !== null);
  return { ...grid, sections: grid.sections.map((rows) => rows.filter(isShown)) };
}

export function detailGrids({ simulation, elasticities }: LaborResults): Grid[] {
  return [
    ...(simulation ? simulationGrids(simulation, ["summary", "groups"]) : []),
    ...(elasticities ? elasticityGrids(elasticities).map(withoutEmptyRows) : []),
  ];
}

/** Empty if nothing is estimated. */
export function modelGrids(whole: Fit): Grid[] {
  const estimated = splitFit(whole).filter(({ fit }) => fit.model !== "static");
  if (estimated.length === 0) return [];
  const others = estimated.flatMap(({ name, fit }) =>
    [...peakGrids(fit), ...wageGrids(fit), ...smoothingGrids(fit)].map((grid) =>
      name === null ? grid : { ...grid, title: `${name}: ${grid.title}` },
    ),
  );
  return [whole.segments ? sideBySideGrid(compareFits([whole]).fits, {}) : estimatesGrid(whole), ...others];
}

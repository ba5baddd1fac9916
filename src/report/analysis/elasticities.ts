import type { Elasticities, MarginElasticities, WorkerElasticities } from "../../simulation/elasticities.js";
import type { Estimate, Estimated } from "../../simulation/intervals/intervals.js";
import { forestPlot } from "../evidence.js";
import type { Chart } from "../formats/chart.js";
import { decimals, percent } from "../formats/figures.js";
import type { Cell, Grid } from "../formats/grid.js";
import {
  groupNotes,
  INTERVAL_HEADER,
  intervalCells,
  methodNotes,
  type Show,
  withoutBlankColumns,
} from "./intervals.js";
import { groupingName } from "./reform-details.js";

const show: Show = (value) => decimals(value, 3);
const MARGINS = ["extensive", "intensive", "total"] as const;

/** The own wage first. */
function causesOf(
  name: string,
  { wage, income, nonlabor_income }: Estimated<WorkerElasticities>,
): [string, Estimated<MarginElasticities>][] {
  const wages = [name, ...Object.keys(wage).filter((other) => other !== name)].flatMap(
    (whose): [string, Estimated<MarginElasticities>][] => {
      const label = whose === name ? "own wage" : `${whose}'s wage`;
      return [
        [label, wage[whose].uncompensated],
        [`${label}, compensated`, wage[whose].compensated],
      ];
    },
  );
  return [...wages, ["untaxed income", income], ["non-labor income", nonlabor_income]];
}

const errorCell = ({ monte_carlo_error }: Estimate): Cell =>
  monte_carlo_error === null ? "" : show(monte_carlo_error);

function overallGrid(result: Elasticities): Grid {
  return withoutBlankColumns({
    title: "Elasticities of labor supply",
    header: ["Worker", "With respect to", "Extensive", "Intensive", "Total", ...INTERVAL_HEADER, "MC error"],
    sections: Object.entries(result.elasticities).map(([name, own]) =>
      causesOf(name, own).map(([cause, margins]) => [
        name,
        cause,
        ...MARGINS.map((margin) => show(margins[margin].estimate)),
        ...intervalCells(margins.total, show),
        errorCell(margins.total),
      ]),
    ),
    notes: [
      `From a rise of ${Number((100 * result.step).toPrecision(10))}% in every household's gross wage or income. Extensive is participation, intensive the hours of those who work, and total their sum. Untaxed income is a sum in proportion to disposable income.`,
      ...methodNotes(result),
    ],
  });
}

function benchmarkGrid({ elasticities, benchmarks, notes }: Elasticities): Grid {
  return withoutBlankColumns({
    title: "Compensated own-wage elasticities against the evidence",
    header: ["Worker", "Margin", "Model", ...INTERVAL_HEADER, "Benchmark"],
    sections: Object.entries(elasticities).map(([name, { wage }]) =>
      MARGINS.map((margin) => {
        const own = wage[name].compensated[margin];
        return [name, margin, show(own.estimate), ...intervalCells(own, show), decimals(benchmarks[margin], 2)];
      }),
    ),
    notes: [
      "Benchmarks are Chetty, Guren, Manoli and Weber's means of quasi-experiments. They are for the net wage, which a progressive tax makes rise by less than the gross wage.",
      ...notes,
    ],
  });
}

function groupGrid(result: Elasticities, { by, groups }: Elasticities["groups"][number]): Grid {
  const crossOf = (name: string, { wage }: Estimated<WorkerElasticities>): Cell => {
    const others = Object.keys(wage).filter((other) => other !== name);
    return others.length === 1 ? show(wage[others[0]].uncompensated.total.estimate) : "";
  };
  return withoutBlankColumns({
    title: `Elasticities of hours by ${groupingName(by)}`,
    header: ["Worker", "Group", "Share", "Own wage", ...INTERVAL_HEADER, "Extensive", "Compensated", "Cross", "Income"],
    notes: groupNotes(result),
    sections: Object.keys(result.elasticities).map((name) =>
      groups.map(({ label, share, elasticities: { [name]: own } }) => {
        const { uncompensated, compensated } = own.wage[name];
        return [
          name,
          label,
          percent(share),
          show(uncompensated.total.estimate),
          ...intervalCells(uncompensated.total, show),
          show(uncompensated.extensive.estimate),
          show(compensated.total.estimate),
          crossOf(name, own),
          show(own.income.total.estimate),
        ];
      }),
    ),
  });
}

export function elasticityGrids(result: Elasticities): Grid[] {
  return [overallGrid(result), benchmarkGrid(result), ...result.groups.map((grouping) => groupGrid(result, grouping))];
}

/** The published extensive-margin elasticities, with the model's compensated ones below them. */
export function evidenceChart({ elasticities, baseline }: Elasticities): Chart {
  return forestPlot(
    Object.entries(elasticities).flatMap(([name, { wage }]) => {
      const { estimate, interval } = wage[name].compensated.extensive;
      if (estimate === null || baseline.participation[name] === 1) return [];
      return [{ label: `This model, ${name}`, value: estimate, interval: interval ?? undefined }];
    }),
  );
}

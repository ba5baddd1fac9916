import { type ElasticitiesByMargin, type Evidence, evidence } from "../lifecycle/evidence/evidence.js";
import type { ElasticityKind } from "../lifecycle/evidence/studies.js";
import { Z_95 } from "../numerics/normal.js";
import { type Chart, COLOURS } from "./formats/chart.js";
import { plainText } from "./formats/escape.js";
import { decimals } from "./formats/figures.js";
import type { Cell, Grid } from "./formats/grid.js";

/** A user's own participation elasticity, to stand beside the published ones. */
export interface OwnEstimate {
  readonly label: string;
  readonly value: number;
  readonly interval?: readonly [low: number, high: number];
}

const KINDS: readonly ElasticityKind[] = ["hicksian", "frisch"];
const KIND_NAMES = { hicksian: "Hicksian", frisch: "Frisch", all: "All" } as const;
const GROUPS = { hicksian: "Steady state (Hicksian)", frisch: "Intertemporal (Frisch)", own: "Your estimate" } as const;

/** A mean such as 0.315 is stored just below its decimal value, and would be rounded down. */
const hundredths = (value: number | null): Cell => ({ value, text: decimals(value && value + 1e-12, 2).text });

function estimatesGrid({ estimates, source }: Evidence): Grid {
  return {
    title: "Elasticities of employment with respect to the net wage, from quasi-experiments",
    header: ["Study", "Kind", "Elasticity", "Std. error", "Population", "Variation"],
    sections: KINDS.map((kind) =>
      estimates
        .filter((estimate) => estimate.kind === kind)
        .map(({ study, elasticity, std_error, population, variation }) => [
          study,
          KIND_NAMES[kind],
          hundredths(elasticity),
          hundredths(std_error),
          population,
          variation,
        ]),
    ),
    notes: [`Collected by ${source}, table 1.`],
  };
}

function pooledGrid({ pooled }: Evidence): Grid {
  const row = (kind: keyof typeof KIND_NAMES): Cell[] => {
    const { studies, mean, std_error, random_effects: random } = pooled[kind];
    const figures = [mean, std_error, random.mean, random.std_error, random.between_sd];
    return [KIND_NAMES[kind], decimals(studies, 0), ...figures.map(hundredths)];
  };
  return {
    title: "Pooled",
    header: ["Kind", "Studies", "Mean", "Std. error", "Random effects", "Std. error", "Between studies"],
    sections: [KINDS.map(row), [row("all")]],
    notes: ["Random effects are DerSimonian and Laird's, over the studies that give a standard error."],
  };
}

function microMacroGrid({ micro, macro }: Evidence): Grid {
  const cells = ({ intensive, extensive, aggregate }: ElasticitiesByMargin): Cell[] =>
    [intensive, extensive, aggregate].map(hundredths);
  return {
    title: "Micro against macro elasticities",
    header: ["Kind", "Evidence", "Intensive", "Extensive", "Total hours"],
    sections: KINDS.map((kind) => [
      [GROUPS[kind], "micro", ...cells(micro[kind])],
      [GROUPS[kind], "macro", ...cells(macro[kind])],
    ]),
    notes: [
      "Business-cycle models give only the Frisch elasticity of total hours. It is split here by taking the intensive margin from the micro evidence.",
    ],
  };
}

export function evidenceGrids(found: Evidence = evidence()): Grid[] {
  return [estimatesGrid(found), pooledGrid(found), microMacroGrid(found)];
}

interface ForestRow extends OwnEstimate {
  readonly group: string;
  readonly shape: "circle" | "diamond" | "square";
}

function forestRows(own: readonly OwnEstimate[]): ForestRow[] {
  const { estimates, pooled } = evidence();
  const around = (value: number, error: number | null): Pick<OwnEstimate, "value" | "interval"> =>
    error === null ? { value } : { value, interval: [value - Z_95 * error, value + Z_95 * error] };
  const published = KINDS.flatMap((kind): ForestRow[] => [
    ...estimates
      .filter((estimate) => estimate.kind === kind)
      .map(
        ({ study, elasticity, std_error }): ForestRow => ({
          label: study,
          ...around(elasticity, std_error),
          group: GROUPS[kind],
          shape: "circle",
        }),
      ),
    {
      label: `Mean of ${pooled[kind].studies} ${KIND_NAMES[kind]} estimates`,
      ...around(pooled[kind].mean, pooled[kind].std_error),
      group: GROUPS[kind],
      shape: "diamond",
    },
  ]);
  return [...published, ...own.map((estimate): ForestRow => ({ ...estimate, group: GROUPS.own, shape: "square" }))];
}

/** The published participation elasticities with their 95% intervals, and below them any of the user's own. */
export function forestPlot(own: readonly OwnEstimate[] = []): Chart {
  const rows = forestRows(own);
  // Rows are placed by number and labelled by a text mark, so that two with the same label stay apart.
  const values = rows.map(({ label, value, interval, group, shape }, row) => ({
    row,
    label: plainText(label),
    value,
    low: interval?.[0] ?? null,
    high: interval?.[1] ?? null,
    group,
    shape,
    size: shape === "circle" ? 45 : 120,
  }));
  const y = { field: "row", type: "ordinal", axis: null } as const;
  const x = {
    type: "quantitative",
    title: "Elasticity of employment, with 95% interval",
    axis: { tickCount: 7 },
  } as const;
  const domain = [...new Set(rows.map(({ group }) => group))];
  const color = {
    field: "group",
    type: "nominal",
    legend: { title: null, direction: "vertical" },
    scale: { domain, range: [...COLOURS] },
  } as const;
  return {
    name: "evidence",
    title: "Extensive-margin elasticities from quasi-experiments",
    spec: {
      data: { values },
      width: 380,
      height: { step: 19 },
      layer: [
        {
          data: { values: [{ value: 0 }] },
          mark: { type: "rule", color: "#888" },
          encoding: { x: { field: "value", ...x } },
        },
        {
          mark: { type: "text", align: "right", x: -8, color: "#000" },
          encoding: { y, text: { field: "label" } },
        },
        {
          mark: { type: "rule", strokeWidth: 1.5, invalid: "filter" },
          encoding: { y, x: { field: "low", ...x }, x2: { field: "high" }, color },
        },
        {
          mark: { type: "point", filled: true, opacity: 1 },
          encoding: {
            y,
            x: { field: "value", ...x },
            color,
            shape: { field: "shape", type: "nominal", scale: null },
            size: { field: "size", type: "quantitative", scale: null },
          },
        },
      ],
    },
  };
}

import { count } from "../input/phrases.js";
import type { ColumnDescription, SurveyDescription } from "../survey/describe.js";
import { decimals, percent, significant } from "./formats/figures.js";
import type { Cell, Figure, Grid } from "./formats/grid.js";

/** Whole numbers, which are often codes or years, show no decimals. */
function amount(value: number | null | undefined): Figure {
  return Number.isSafeInteger(value) ? decimals(value, 0) : significant(value);
}

function meaningOf({ label, unit }: ColumnDescription): string {
  return label && unit ? `${label} (${unit})` : (label ?? unit ?? "");
}

function columnsGrid({ title, format, rows, weight, columns }: SurveyDescription): Grid {
  const hasLabels = columns.some((column) => meaningOf(column) !== "");
  const line = (column: ColumnDescription): Cell[] => {
    const { name, type, missing, distinct, summary } = column;
    const figures = [summary?.mean, summary?.std_dev, summary?.min, summary?.median, summary?.max];
    return [name, type, ...[missing, distinct, ...figures].map(amount), ...(hasLabels ? [meaningOf(column)] : [])];
  };
  const size = `${count(rows, "row")}, ${count(columns.length, "column")} (${format})`;
  return {
    title: `${title ? `${title}: ` : ""}${size}${weight ? `, weighted by ${weight}` : ""}`,
    header: [
      "Column",
      "Type",
      "Missing",
      "Distinct",
      "Mean",
      "Std. dev.",
      "Min",
      "Median",
      "Max",
      ...(hasLabels ? ["Label"] : []),
    ],
    sections: [columns.map(line)],
  };
}

/** The values that a formula can compare with: texts and labelled codes. Those of ids would only be noise. */
function valuesGrid({ columns }: SurveyDescription): Grid[] {
  const categories = columns.filter(({ type, values }) =>
    type === "text" ? values.some(({ rows }) => rows > 1) : values.some(({ label }) => label !== null),
  );
  const sections = categories.map(({ name, values, distinct }): Cell[][] => [
    ...values.map(({ value, label, rows, share }, k) => [
      k === 0 ? name : "",
      label === null ? String(value) : `${value} = ${label}`,
      amount(rows),
      percent(share),
    ]),
    ...(distinct > values.length ? [["", `and ${count(distinct - values.length, "other")}`]] : []),
  ]);
  return sections.length === 0 ? [] : [{ title: "Values", header: ["Column", "Value", "Rows", "Share"], sections }];
}

/** The table of columns first; then the values of categories, and the schema's variables, where there are any. */
export function descriptionGrids(description: SurveyDescription): Grid[] {
  const variables = Object.entries(description.variables).map(([name, formula]) => [name, String(formula)]);
  return [
    columnsGrid(description),
    ...valuesGrid(description),
    ...(variables.length > 0 ? [{ title: "Variables", header: ["Name", "Formula"], sections: [variables] }] : []),
  ];
}

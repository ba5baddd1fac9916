// A simulation's results for each household.
import type { Table } from "apache-arrow";
import { type Column, tableOf } from "../formats/table.js";
import { idColumn, rowColumn } from "../specs/formula-column.js";
import type { Population } from "./analysis.js";
import type { Grouping } from "./groups.js";
import type { Outcomes } from "./outcomes.js";

export interface HouseholdResults {
  readonly outcomes: Outcomes;
  readonly gains: Float64Array;
  readonly compensations: Float64Array;
}

const numbers = (name: string, values: Float64Array): Column => ({ kind: "number", name, values });

/** Expected values. The columns of the first reform begin with `reform_`, those of the next with `reform2_`. */
export function householdTable(
  population: Population,
  before: Outcomes,
  { groups: deciles }: Grouping,
  reforms: readonly HouseholdResults[],
): Table {
  const { sample, workers } = population.baseline;
  const columnsOf = (prefix: string, outcomes: Outcomes): Column[] => [
    ...workers.map(({ name }, w) => numbers(`${prefix}_hours_${name}`, outcomes.hours[w])),
    ...workers.map(({ name }, w) => numbers(`${prefix}_participation_${name}`, outcomes.participation[w])),
    numbers(`${prefix}_earnings`, outcomes.earnings),
    numbers(`${prefix}_net_tax`, outcomes.netTax),
    numbers(`${prefix}_consumption`, outcomes.consumption),
  ];
  const mainDecile = (_: number, i: number): number =>
    1 + deciles.reduce((best, { members }, d) => (members[i] > deciles[best].members[i] ? d : best), 0);
  const columns = [
    idColumn(population.fitted.study, sample.rows) ?? rowColumn(sample.rows),
    numbers("weight", sample.weights),
    numbers("decile", sample.weights.map(mainDecile)),
    ...workers.map(({ name, hours }) => numbers(`observed_hours_${name}`, hours)),
    ...columnsOf("baseline", before),
    ...reforms.flatMap(({ outcomes, gains, compensations }, r) => {
      const prefix = r === 0 ? "reform" : `reform${r + 1}`;
      return [
        ...columnsOf(prefix, outcomes),
        numbers(`${prefix}_equivalent_variation`, gains),
        numbers(`${prefix}_compensating_variation`, compensations),
      ];
    }),
  ];
  return tableOf(columns, sample.households);
}

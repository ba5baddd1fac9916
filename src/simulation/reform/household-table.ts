// A simulation's results for each household.
import type { Table } from "apache-arrow";
import { type Column, type NumberColumn, pickRows, tableOf } from "../../formats/table.js";
import { ascendingOrder, sum } from "../../numerics/statistics.js";
import { sharedDoubles } from "../../parallel/threads.js";
import { idColumn, rowColumn } from "../../specs/formula-column.js";
import type { Baseline } from "../baseline.js";
import { householdOutcomes, householdVariations } from "../measures/by-household.js";
import { type Query, query } from "../pass/measure.js";
import { runPasses } from "../pass/pass.js";
import type { Policy } from "../pass/policy.js";
import { DECILES, mainGroupOf } from "../population/groups.js";
import { joinSegments, segmentNumbers } from "../population/population.js";

const numbers = (name: string, label: string, values: Float64Array): NumberColumn => ({
  kind: "number",
  name,
  label,
  values,
});

const AMOUNTS = { earnings: "earnings", net_tax: "net tax", consumption: "disposable income" } as const;
const DECILE_LABELS = DECILES.with(0, "1 (poorest)")
  .with(9, "10 (richest)")
  .map((label, d) => [label, d + 1] as const);

/**
 * Expected values, in the order of the survey's rows. The columns of the first reform begin with `reform_`, those of the
 * next with `reform2_`. A worker whom the household's segment lacks has missing values.
 */
export async function householdTable(
  { simulator, groupings: [deciles] }: Baseline,
  reforms: readonly Policy[],
): Promise<Table> {
  const { population, workers, baseline } = simulator;
  const { studies, weights } = population;
  const [results, queries]: [Column[], Query[]] = [[], []];
  const addColumn = (name: string, label: string): Float64Array => {
    const values = sharedDoubles(weights.length).fill(Number.NaN);
    results.push(numbers(name, label, values));
    return values;
  };
  const byWorker = (prefix: string, label: string): Record<string, Float64Array> =>
    Object.fromEntries(workers.map((name) => [name, addColumn(`${prefix}_${name}`, `${label}, ${name}`)]));

  queries.push(
    query(householdOutcomes, { regime: "survey", into: { hours: byWorker("observed_hours", "Observed hours") } }),
  );
  const compensations: Float64Array[] = [];
  for (const [r, regime] of [baseline, ...reforms].entries()) {
    const prefix = ["baseline", "reform"][r] ?? `reform${r}`;
    const system = ["Baseline", "Reform"][r] ?? `Reform ${r}`;
    const hours = byWorker(`${prefix}_hours`, `${system}: expected hours`);
    const participation = byWorker(`${prefix}_participation`, `${system}: probability of working`);
    const [earnings, netTax, consumption] = Object.entries(AMOUNTS).map(([key, label]) =>
      addColumn(`${prefix}_${key}`, `${system}: expected ${label}`),
    );
    queries.push(query(householdOutcomes, { regime, into: { hours, participation, earnings, netTax, consumption } }));
    if (r === 0) continue;
    const [gains, losses] = ["equivalent", "compensating"].map((kind) =>
      addColumn(`${prefix}_${kind}_variation`, `${system}: ${kind} variation, positive for a gain`),
    );
    compensations.push(losses);
    queries.push(
      query(householdVariations, { from: baseline, to: regime, into: gains }),
      query(householdVariations, { from: regime, to: baseline, into: losses }),
    );
  }
  await runPasses(
    simulator,
    queries.map((own) => ({ own })),
    { task: "Listing households" },
  );
  for (const own of compensations) own.set(own.map((loss) => 0 - loss));

  const rows = Int32Array.from(joinSegments(studies, ({ sample }) => Float64Array.from(sample.rows)));
  const meanWeight = sum(weights) / weights.length;
  const segments = segmentNumbers(studies);
  const names = studies.map(({ segment }) => segment?.name ?? "");
  const id = idColumn(studies[0], rows);
  const decile = weights.map((_, position) => 1 + mainGroupOf(deciles, position));
  const columns: Column[] = [
    id
      ? { ...id, label: `Household: ${studies[0].spec.value.data?.id}` }
      : { ...rowColumn(rows), label: "Row of the survey, from 1" },
    numbers(
      "weight",
      "Weight, scaled to mean 1",
      studies.length === 1 ? studies[0].sample.weights : weights.map((weight) => weight / meanWeight),
    ),
    { ...numbers("decile", "Decile of expected baseline income", decile), valueLabels: DECILE_LABELS },
    ...results,
    numbers("survey_weight", "Survey weight", weights),
    ...(studies[0].segment
      ? [{ kind: "text", name: "segment", label: "Segment", codes: Int32Array.from(segments), texts: names } as const]
      : []),
  ];
  const order = ascendingOrder(rows);
  return tableOf(
    columns.map((column) => pickRows(column, order)),
    rows.length,
  );
}

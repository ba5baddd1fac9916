// A simulation's results for each household.
import type { Table } from "apache-arrow";
import { type Column, pickRows, tableOf } from "../../formats/table.js";
import { ascendingOrder, sum } from "../../numerics/statistics.js";
import { sharedDoubles } from "../../parallel/threads.js";
import { idColumn, rowColumn } from "../../specs/formula-column.js";
import type { Baseline } from "../baseline.js";
import { householdOutcomes, householdVariations } from "../measures/by-household.js";
import { type Query, query } from "../pass/measure.js";
import { runPasses } from "../pass/pass.js";
import type { Policy } from "../pass/policy.js";
import { mainGroupOf } from "../population/groups.js";
import { joinSegments } from "../population/population.js";

const numbers = (name: string, values: Float64Array): Column => ({ kind: "number", name, values });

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
  const addColumn = (name: string): Float64Array => {
    const values = sharedDoubles(weights.length).fill(Number.NaN);
    results.push(numbers(name, values));
    return values;
  };
  const byWorker = (prefix: string): Record<string, Float64Array> =>
    Object.fromEntries(workers.map((name) => [name, addColumn(`${prefix}_${name}`)]));

  queries.push(query(householdOutcomes, { regime: "survey", into: { hours: byWorker("observed_hours") } }));
  const compensations: Float64Array[] = [];
  for (const [r, regime] of [baseline, ...reforms].entries()) {
    const prefix = ["baseline", "reform"][r] ?? `reform${r}`;
    const [hours, participation] = [byWorker(`${prefix}_hours`), byWorker(`${prefix}_participation`)];
    const [earnings, netTax, consumption] = ["earnings", "net_tax", "consumption"].map((key) =>
      addColumn(`${prefix}_${key}`),
    );
    queries.push(query(householdOutcomes, { regime, into: { hours, participation, earnings, netTax, consumption } }));
    if (r === 0) continue;
    const [gains, losses] = ["equivalent", "compensating"].map((kind) => addColumn(`${prefix}_${kind}_variation`));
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
  const segments = joinSegments(studies, ({ sample }, s) => new Float64Array(sample.households).fill(s));
  const names = studies.map(({ segment }) => segment?.name ?? "");
  const columns: Column[] = [
    idColumn(studies[0], rows) ?? rowColumn(rows),
    numbers("weight", studies.length === 1 ? studies[0].sample.weights : weights.map((weight) => weight / meanWeight)),
    numbers(
      "decile",
      weights.map((_, position) => 1 + mainGroupOf(deciles, position)),
    ),
    ...results,
    numbers("survey_weight", weights),
    ...(studies[0].segment
      ? [{ kind: "text", name: "segment", codes: Int32Array.from(segments), texts: names } as const]
      : []),
  ];
  const order = ascendingOrder(rows);
  return tableOf(
    columns.map((column) => pickRows(column, order)),
    rows.length,
  );
}

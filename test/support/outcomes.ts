// Expected values of a behavior's choices, household by household, in the plainest way.
import { choosers, incomesAt } from "../../src/budget/budget.js";

/** `hours` and `participation` go by worker. A fixed worker's are those observed. */
export function outcomesOf(budget, choices) {
  const blank = () => new Float64Array(budget.sample.households);
  const choosing = choosers(budget);
  const hours = budget.workers.map((worker) => (worker.fixed ? worker.hours : blank()));
  const participation = hours.map((own) => own.map((worked) => Number(worked > 0)));
  const totals = { earnings: blank(), netTax: blank(), consumption: blank() };
  for (const run of choices) {
    const add = (sums, value) => {
      for (let i = 0; i < run.households; i++)
        for (let j = run.starts[i]; j < run.starts[i + 1]; j++) sums[run.from + i] += run.probabilities[j] * value(j);
    };
    const incomes = incomesAt(budget, run);
    for (const [key, sums] of Object.entries(totals)) add(sums, (j) => incomes[key][j]);
    choosing.forEach((worker, k) => {
      const w = budget.workers.indexOf(worker);
      add(hours[w], (j) => run.hours[k][j]);
      add(participation[w], (j) => Number(run.hours[k][j] > 0));
    });
  }
  return { hours, participation, ...totals };
}

/** Weighted means, under the keys of a simulation's JSON. */
export function meansOf({ sample: { weights }, workers }, outcomes) {
  const total = weights.reduce((a, b) => a + b);
  const mean = (values) => values.reduce((sum, value, i) => sum + weights[i] * value, 0) / total;
  const byWorker = (columns) => Object.fromEntries(workers.map(({ name }, w) => [name, mean(columns[w])]));
  return {
    hours: byWorker(outcomes.hours),
    participation: byWorker(outcomes.participation),
    earnings: mean(outcomes.earnings),
    net_tax: mean(outcomes.netTax),
    consumption: mean(outcomes.consumption),
  };
}

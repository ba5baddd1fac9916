// Simulation against estimation, on synthetic couples who choose among points of hours under a stylized tax.
import { join } from "node:path";
import { tableFromArrays } from "apache-arrow";
import { estimate, saveFit, simulate, synthesize } from "../../dist/index.js";
import { randomStream } from "../../dist/numerics/random.js";
import { answerOf, requireTruth } from "./answers.mjs";
import { blankColumns } from "./columns.mjs";
import { apart, timed } from "./measure.mjs";
import { megabytes, multiple, race, row } from "./rows.mjs";

const TRUTH = { income: 3, his_leisure: 1, her_leisure: 1.4, kids_leisure: 0.5, works: -1.2, full_time: 1.5 };
const offers = { points: [0, 520, 1040, 1560, 2080, 2600] };

const taxWith = (credit) => ({
  rules: {
    tax: "schedule([[0, 0.1], [30000, 0.25], [90000, 0.4]], earnings + nonlabor_income)",
    benefits: `max(0, 9000 - 0.5 * earnings) + max(0, min(0.3 * earnings, ${credit} * (1 + kids) - 0.2 * max(0, earnings - 25000)))`,
  },
});

const SPEC = {
  model: "job-choice",
  workers: {
    he: { hours: "his_hours", wage: "his_wage", offers },
    she: { hours: "her_hours", wage: "her_wage", offers },
  },
  nonlabor_income: "other",
  tax_system: taxWith(1500),
  utility: `income * log(consumption / 50000) + his_leisure * boxcox(1 - he.hours / 8760, -4)
    + (her_leisure + kids_leisure * kids) * boxcox(1 - she.hours / 8760, -4)
    + works * ((he.hours > 0) + (she.hours > 0)) + full_time * ((he.hours == 2080) + (she.hours == 2080))`,
  parameters: { income: 1, his_leisure: 1, her_leisure: 1, kids_leisure: 0, works: 0, full_time: 0 },
};

function couples(households) {
  const { normal, uniform } = randomStream(1, "simulation benchmark");
  const columns = blankColumns(["his_hours", "her_hours", "his_wage", "her_wage", "other", "kids"], households);
  for (let i = 0; i < households; i++) {
    columns.his_wage[i] = Math.exp(3.2 + 0.5 * normal());
    columns.her_wage[i] = Math.exp(3 + 0.5 * normal());
    columns.other[i] = 12000 * uniform() ** 3;
    columns.kids[i] = Math.floor(3 * uniform());
  }
  return tableFromArrays(columns);
}

export async function fit(out) {
  const parameters = Object.fromEntries(Object.entries(TRUTH).map(([name, fixed]) => [name, { fixed }]));
  const data = await synthesize({ ...SPEC, parameters }, { data: couples(100_000) });
  const { result, ...times } = await timed(() => estimate(SPEC, { data }));
  saveFit(result, out);
  return { ...times, ...answerOf(result) };
}

export async function reform(fitted, households, threads) {
  const data = couples(households);
  const { result, ...times } = await timed(() => simulate(fitted, { data, reform: taxWith(2100), threads }));
  if (result.simulated !== households || result.uncertainty.method !== "delta")
    throw new Error("Not everyone was simulated with intervals.");
  return { ...times, columnBytes: 8 * data.numCols * households, figures: JSON.stringify(result.headline) };
}

export function* rows({ folder, full }) {
  const fitted = join(folder, "simulation.fit.json");
  const estimation = apart(import.meta.url, "fit", fitted);
  requireTruth(estimation, TRUTH);
  const [one, two] = [1, 2].map((threads) => apart(import.meta.url, "reform", fitted, 100_000, threads));
  if (one.figures !== two.figures) throw new Error("One thread and two give different bits.");
  const ratio = two.seconds / estimation.seconds;
  yield row("Couples, 100,000 × 36 points: simulate everyone, with intervals", two, {
    peerName: "Their estimation",
    peer: { seconds: estimation.seconds },
    ratio: `${multiple(ratio)} the time`,
    goal: "at most 2×",
    isMet: ratio <= 2,
  });
  yield race("The same, on two threads", two, "One thread", one, 1.7);
  if (!full) return;
  const large = apart(import.meta.url, "reform", fitted, 1_000_000, 2);
  const [beyond, beyondLarge] = [two, large].map(({ bytes, columnBytes }) => bytes - columnBytes);
  yield row("The same, 1,000,000 couples", large, {
    ratio: `${multiple(large.seconds / two.seconds)} the time; ${megabytes(beyondLarge)} beyond the columns, against ${megabytes(beyond)}`,
    goal: "at most 12×; flat",
    isMet: large.seconds <= 12 * two.seconds && beyondLarge <= 1.25 * beyond,
  });
}

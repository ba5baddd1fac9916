// Draws a survey by trying hours against the tax rules themselves: no segments, hulls or first-order conditions.
import { choosers, incomesAt } from "../../budget/budget.js";
import { combination } from "../../estimation/regression.js";
import { evenStarts } from "../../kernel/frame.js";
import { randomStream } from "../../numerics/random.js";
import { runsOf } from "../../survey/sample.js";
import type { Outcome } from "../model.js";
import type { DagsvikSample } from "./bound-spec.js";
import type { NamedParameters } from "./parameters.js";
import { disutilityOfWork, preferencesOf, utilityOf } from "./utility.js";

/**
 * The search tries evenly spaced hours, then closes in on the highest few peaks, with REFINEMENT_STEPS steps to either
 * side.
 */
const TRIALS = 400;
const PEAKS = 3;
const REFINEMENT_STEPS = 4;
const ROUNDS = 11;

/** The places of the highest local maxima, with the highest repeated if there are too few. */
function peaksOf(utilities: Float64Array): number[] {
  const peaks: number[] = [];
  for (let k = 0; k < utilities.length; k++) {
    if (!(utilities[k] <= utilities[k - 1] || utilities[k] < utilities[k + 1])) peaks.push(k);
  }
  peaks.sort((a, b) => utilities[b] - utilities[a]);
  return Array.from({ length: PEAKS }, (_, n) => peaks[n] ?? peaks[0]);
}

function placeOfHighest(values: Float64Array, from: number, length: number): number {
  let best = from;
  for (let k = from + 1; k < from + length; k++) if (values[k] > values[best]) best = k;
  return best;
}

export function drawWagesAndHours(households: DagsvikSample, named: NamedParameters<number>, seed: number): Outcome[] {
  const { budget, maxHours, subsistence } = households;
  const preferences = preferencesOf(named, maxHours);
  const wages = combination(households.wageColumns, named.wage);
  const tastes = combination(households.tasteColumns, named.taste);
  for (let i = 0; i < wages.length; i++) {
    const random = randomStream(seed, "dagsvik survey", i);
    const wageError = named.sigmaWage * random.normal();
    wages[i] = Math.exp(wages[i] + wageError);
    tastes[i] = Math.exp(tastes[i] + named.control * wageError + named.sigmaTaste * random.normal());
  }

  /** `each` trials for each household from `from` on. Below subsistence, more consumption is all that counts. */
  function utilitiesAt(from: number, each: number, hours: Float64Array): Float64Array {
    const size = hours.length / each;
    const owner = (j: number): number => from + Math.floor(j / each);
    const jobs = { from, households: size, starts: evenStarts(size, each), hours: [hours] };
    const { netOfWorkCosts: consumption } = incomesAt(budget, {
      ...jobs,
      wages: [hours.map((_, j) => wages[owner(j)])],
    });
    return consumption.map((own, j) => {
      const surplus = own - subsistence[owner(j)];
      if (surplus <= 0) return -1e200 * (1 - surplus);
      return utilityOf(preferences, tastes[owner(j)], surplus, disutilityOfWork(preferences, hours[j]));
    });
  }

  const chosen = new Float64Array(wages.length);
  const width = 2 * REFINEMENT_STEPS + 1;
  for (const [from, to] of runsOf(wages.length, TRIALS)) {
    let spacing = maxHours / TRIALS;
    let hours = new Float64Array((to - from) * TRIALS).map((_, j) => (j % TRIALS) * spacing);
    let utilities = utilitiesAt(from, TRIALS, hours);
    const centers = new Float64Array((to - from) * PEAKS);
    for (let i = 0; i < to - from; i++) {
      const peaks = peaksOf(utilities.subarray(i * TRIALS, (i + 1) * TRIALS));
      for (const [n, k] of peaks.entries()) centers[i * PEAKS + n] = k * spacing;
    }
    for (let round = 0; round < ROUNDS; round++) {
      spacing /= REFINEMENT_STEPS;
      hours = new Float64Array(centers.length * width).map((_, j) => {
        const trial = centers[Math.floor(j / width)] + ((j % width) - REFINEMENT_STEPS) * spacing;
        return trial < spacing / 2 ? 0 : Math.min(trial, maxHours * (1 - 1e-6));
      });
      utilities = utilitiesAt(from, PEAKS * width, hours);
      for (let n = 0; n < centers.length; n++) centers[n] = hours[placeOfHighest(utilities, n * width, width)];
    }
    for (let i = from; i < to; i++)
      chosen[i] = hours[placeOfHighest(utilities, (i - from) * PEAKS * width, PEAKS * width)];
  }

  const [{ name }] = choosers(budget);
  return [
    { key: ["workers", name, "hours"], values: chosen },
    { key: ["workers", name, "wage"], values: wages.map((wage, i) => (chosen[i] > 0 ? wage : Number.NaN)) },
  ];
}

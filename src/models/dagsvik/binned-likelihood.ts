// A likelihood that is right on any budget. Hours fall as the taste for leisure rises, so that
//
//     P(h > x | W) = Φ((G(x) - X2 b - θ ε1)/σ3)
//
// where G(x) is the log κ at which the global optimum passes x hours (see envelope.ts).

import { addContribution, chunkedLikelihood, type Likelihood, type SharedBuffers } from "../../kernel/likelihood.js";
import { indexAt } from "../../numerics/linear-algebra.js";
import { LOG_SQRT_2PI, normalCdf, normalPdf } from "../../numerics/normal.js";
import type { SharedMemoryTask } from "../../parallel/threads.js";
import { type BinnedData, WAGE_STEPS } from "./bins.js";
import { Envelope } from "./envelope.js";
import { Line } from "./line.js";
import { type NamedParameters, parametersByName } from "./parameters.js";
import { gainOf, interactionFactor, preferencesOf, sensitivitiesAt } from "./utility.js";

/** Places in a household's derivatives: by the two indices, then by the other parameters in the order of θ. */
const [WAGE_INDEX, TASTE_INDEX, SIGMA_WAGE, SIGMA_TASTE, CONTROL, LEISURE, CONSUMPTION, INTERACTION, MISREPORTED] = [
  0, 1, 2, 3, 4, 5, 6, 7, 8,
];

/** One household's state while its likelihood is added up. */
interface Accumulator {
  readonly data: BinnedData;
  readonly named: NamedParameters<number>;
  readonly line: Line;
  readonly envelope: Envelope;
  readonly slopes: Float64Array;
}

/**
 * Adds the derivatives of weight · Φ(z), where z = (G - X2 b - θ ε1)/σ3 and G is the threshold between two points of
 * the line. Which two they are does not change at the margin, by the envelope theorem.
 */
function addSlopes(
  { named, line, slopes }: Accumulator,
  a: number,
  c: number,
  z: number,
  error: number,
  weight: number,
): void {
  const density = (weight * normalPdf(z)) / named.sigmaTaste;
  const low = sensitivitiesAt(line.preferences, line.surplus[a], line.hours[a]);
  const high = sensitivitiesAt(line.preferences, line.surplus[c], line.hours[c]);
  const byCost = -density / (high.cost - low.cost);
  slopes[WAGE_INDEX] += density * named.control;
  slopes[TASTE_INDEX] -= density;
  slopes[SIGMA_TASTE] -= density * z;
  slopes[CONTROL] -= density * error;
  slopes[LEISURE] += byCost * (high.costByLeisurePower - low.costByLeisurePower);
  slopes[CONSUMPTION] +=
    (density * (high.gainByConsumptionPower - low.gainByConsumptionPower)) / (high.gain - low.gain) +
    byCost * (high.costByConsumptionPower - low.costByConsumptionPower);
  slopes[INTERACTION] += byCost * (high.costByInteraction - low.costByInteraction);
}

function divideAll(slopes: Float64Array, by: number): void {
  for (let k = 0; k < slopes.length; k++) slopes[k] /= by;
}

/**
 * The density of the log wage, times the probability of the worker's bin. A share m of workers report a bin at random,
 * so that hours which no taste explains do not make the whole likelihood zero: (1 - m) P(bin) + m P(h > 0)/bins.
 */
function ofWorker(accumulator: Accumulator, i: number, wageIndex: number, tasteIndex: number): number {
  const { data, named, line, envelope, slopes } = accumulator;
  const { edges } = data;
  const { sigmaWage, misreported = 0 } = named;
  line.trace(data.schedules, i, data.wages[i], data.subsistence[i]);
  envelope.solve(line);
  if (!envelope.isFeasible) return Number.NaN;
  const error = Math.log(data.wages[i]) - wageIndex;
  const { points, thresholds } = envelope;
  const beyond = (hours: number, weight: number): number => {
    let m = 0;
    while (m < envelope.length && line.hours[points[m]] <= hours) m++;
    const z = (thresholds[m] - tasteIndex - named.control * error) / named.sigmaTaste;
    if (Number.isFinite(z)) addSlopes(accumulator, points[m - 1], points[m], z, error, weight);
    return z;
  };

  let bin = 0;
  while (data.hours[i] > edges[bin + 1]) bin++;
  const bins = edges.length - 1;
  const upper = beyond(edges[bin], 1 - misreported);
  const lower = beyond(edges[bin + 1], misreported - 1);
  const chosen = lower > 0 ? normalCdf(-lower) - normalCdf(-upper) : normalCdf(upper) - normalCdf(lower);
  const random = normalCdf(beyond(0, misreported / bins)) / bins;
  const probability = (1 - misreported) * chosen + misreported * random;
  slopes[MISREPORTED] = random - chosen;
  divideAll(slopes, probability);

  const z = error / sigmaWage;
  slopes[WAGE_INDEX] += z / sigmaWage;
  slopes[SIGMA_WAGE] += (z * z - 1) / sigmaWage;
  return Math.log(probability / sigmaWage) - 0.5 * z * z - LOG_SQRT_2PI;
}

/**
 * The job that is the last to be given up as κ rises, and that κ: the most gain for its cost. With r ≥ 0 most jobs need
 * no power taken: one can be it only if its average net wage beats that of all shorter ones, and if it would be with
 * its gain extended in a straight line from the last two that were tried.
 */
function marginalJob(line: Line): { point: number; taste: number } {
  const { preferences, hours, surplus } = line;
  const isConvex = preferences.interaction >= 0;
  const gainWithoutWork = gainOf(preferences, surplus[0]);
  let point = 0;
  let taste = 0;
  let record = 0;
  let tried = 0;
  let gain = gainWithoutWork;
  let slope = Infinity;
  for (let k = 1; k < line.length; k++) {
    const earned = surplus[k] - surplus[0];
    const more = surplus[k] - surplus[tried];
    if (isConvex) {
      if (earned <= record * hours[k]) continue;
      record = ((1 + 1e-7) * earned) / hours[k];
      if (gain + slope * more - gainWithoutWork < taste * line.disutility(k) * interactionFactor(preferences, gain))
        continue;
    }
    const own = gainOf(preferences, surplus[k]);
    slope = (own - gain) / more;
    gain = own;
    tried = k;
    const ratio = (gain - gainWithoutWork) / (line.disutility(k) * interactionFactor(preferences, gain));
    if (ratio > taste) {
      point = k;
      taste = ratio;
    }
  }
  return { point, taste };
}

/** ∫ φ(ε1/σ1)/σ1 · P(h = 0 | W) dε1, by the trapezoid rule, with the weights scaled to sum to one. */
function ofNonWorker(accumulator: Accumulator, i: number, wageIndex: number, tasteIndex: number): number {
  const { data, named, line, slopes } = accumulator;
  const { byWage } = data;
  const { sigmaWage } = named;
  let [mass, massByIndex, massBySigma, probability] = [0, 0, 0, 0];
  for (let n = 0; n <= 2 * WAGE_STEPS; n++) {
    const logWage = data.centers[i] + (n - WAGE_STEPS) * data.step;
    if (byWage) line.trace(byWage.schedules[n], byWage.places[i], Math.exp(logWage), data.subsistence[i]);
    else line.trace(data.schedules, i, Math.exp(logWage), data.subsistence[i]);
    if (!(line.surplus[0] > 0)) return Number.NaN;
    const error = logWage - wageIndex;
    const u = error / sigmaWage;
    const weight = normalPdf(u);
    const { point, taste } = marginalJob(line);
    const z = (Math.log(taste) - tasteIndex - named.control * error) / named.sigmaTaste;
    if (point > 0) addSlopes(accumulator, 0, point, z, error, -weight);
    const notWorking = weight * normalCdf(-z);
    probability += notWorking;
    slopes[WAGE_INDEX] += (notWorking * u) / sigmaWage;
    slopes[SIGMA_WAGE] += (notWorking * u * u) / sigmaWage;
    mass += weight;
    massByIndex += (weight * u) / sigmaWage;
    massBySigma += (weight * u * u) / sigmaWage;
  }
  divideAll(slopes, probability);
  slopes[WAGE_INDEX] -= massByIndex / mass;
  slopes[SIGMA_WAGE] -= massBySigma / mass;
  return Math.log(probability / mass);
}

const CHUNK = 128;
/** Fewer households do not repay the start of a thread, which has to compile this code again. */
const HOUSEHOLDS_FOR_THREADS = 2000;

export const task: SharedMemoryTask<{ buffers: SharedBuffers; data: BinnedData }> = {
  module: "models/dagsvik/binned-likelihood.js",
  setUp({ buffers, data }): (chunk: number) => void {
    const { wageColumns, tasteColumns } = data;
    const terms = new Float64Array(buffers.theta.length + 1);
    const slopes = new Float64Array(MISREPORTED + 1);
    const envelope = new Envelope();
    return (chunk: number): void => {
      const named = parametersByName(Array.from(buffers.theta), data);
      const preferences = preferencesOf(named, data.maxHours);
      const working = { data, named, line: new Line(preferences, data.straddlingGrid), envelope, slopes };
      const notWorking = { ...working, line: new Line(preferences, data.grid) };
      for (let i = chunk * CHUNK; i < Math.min(buffers.households, (chunk + 1) * CHUNK); i++) {
        slopes.fill(0);
        const wageIndex = indexAt(wageColumns, named.wage, i);
        const tasteIndex = indexAt(tasteColumns, named.taste, i);
        terms[0] =
          data.hours[i] > 0
            ? ofWorker(working, i, wageIndex, tasteIndex)
            : ofNonWorker(notWorking, i, wageIndex, tasteIndex);
        let k = 1;
        for (const column of wageColumns) terms[k++] = slopes[WAGE_INDEX] * column[i];
        for (const column of tasteColumns) terms[k++] = slopes[TASTE_INDEX] * column[i];
        for (let s = SIGMA_WAGE; s <= MISREPORTED; s++) terms[k++] = slopes[s];
        addContribution(buffers, chunk, i, data.weights[i], terms);
      }
    };
  },
};

export function binnedLikelihood(data: BinnedData, parameters: number, threads: number): Likelihood {
  const households = data.hours.length;
  return chunkedLikelihood({
    task,
    data,
    households,
    parameters,
    chunks: Math.ceil(households / CHUNK),
    threads: households < HOUSEHOLDS_FOR_THREADS ? 1 : threads,
  });
}

// Draws hours by searching the budget line itself. It knows nothing of segments, kinks or the intervals of β.
import { type Budget, choosers, incomesAt } from "../../budget/budget.js";
import { convexHull } from "../../budget/hull.js";
import { taxSchedules } from "../../budget/schedules.js";
import { consumptionOn, segmentsOf } from "../../budget/segments.js";
import { evenStarts } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { type RandomStream, randomStream } from "../../numerics/random.js";
import { runsOf } from "../../survey/sample.js";
import type { Outcome } from "../model.js";
import { type BoundHausmanSpec, covariateColumns, type HausmanPreferences, preferencesAt } from "./bound-spec.js";
import type { Taste } from "./taste.js";
import { wageParametersOf, withMedianWages } from "./wage-nodes.js";

/** The first search has this many steps; each of its best peaks is then searched more and more closely. */
const STEPS = 400;
const PEAKS = 3;
const REFINEMENTS = 8;
const REFINEMENT_POINTS = 9;

/** β by rejection: from the normal if its mean is negative, otherwise from Robert's (1995) exponential. */
function drawBeta({ tilt, precision }: Taste, random: RandomStream): number {
  const rate = (tilt + Math.sqrt(tilt * tilt + 4 * precision)) / 2;
  for (;;) {
    if (tilt < 0) {
      const beta = tilt / precision + random.normal() / Math.sqrt(precision);
      if (beta < 0) return beta;
    } else {
      const size = -Math.log(random.uniform()) / rate;
      if (random.uniform() <= Math.exp((-precision * (size - 1 / rate) ** 2) / 2)) return -size;
    }
  }
}

/** Gives consumption at the same number of points for each of a run of households. */
type Consumption = (from: number, households: number, hours: Float64Array) => Float64Array;

function consumptionUnder(budget: Budget, { isConvexified, maxHours }: BoundHausmanSpec): Consumption {
  if (!isConvexified) {
    return (from, households, hours) => {
      const starts = evenStarts(households, hours.length / households);
      return incomesAt(budget, { from, households, starts, hours: [hours] }).netOfWorkCosts;
    };
  }
  const schedules = taxSchedules(budget, { maxHours });
  return (from, households, hours) => {
    const hulls = Array.from({ length: households }, (_, i) => convexHull(segmentsOf(schedules, from + i, maxHours)));
    return hours.map((worked, j) => {
      const hull = hulls[Math.floor((j * households) / hours.length)];
      return consumptionOn(hull.find(({ to }) => worked <= to) ?? hull[0], worked);
    });
  };
}

/** The positions of the highest local peaks. The best is repeated if there are too few. */
function peaksOf(levels: Float64Array): number[] {
  const peaks: number[] = [];
  for (let n = 0; n < levels.length; n++) if (!(levels[n - 1] > levels[n] || levels[n + 1] > levels[n])) peaks.push(n);
  peaks.sort((a, b) => levels[b] - levels[a]);
  return Array.from({ length: PEAKS }, (_, rank) => peaks[rank] ?? peaks[0]);
}

/** Observed hours. Utility is -βw° - log(1 - βh/α), with w° = (h - s - βC)/(α - βh): Hausman's, in logs. */
function drawHours(
  boundSpec: BoundHausmanSpec,
  budget: Budget,
  preferences: HausmanPreferences,
  seed: number,
): Float64Array {
  const { alpha, sigma, taste, intercepts, fixedCosts } = preferences;
  const { maxHours } = boundSpec;
  const consumptionAt = consumptionUnder(budget, boundSpec);
  const drawn = new Float64Array(budget.sample.households);
  const onLine = (hours: number): number => Math.min(maxHours, Math.max(1e-8 * maxHours, hours));

  for (const [from, to] of runsOf(drawn.length, STEPS)) {
    const households = to - from;
    const streams = Array.from({ length: households }, (_, i) => randomStream(seed, "hausman survey", from + i));
    const betas = streams.map((random) => drawBeta(taste, random));
    const levelsAt = (hours: Float64Array): Float64Array => {
      const each = hours.length / households;
      const levels = consumptionAt(from, households, hours);
      for (let j = 0; j < hours.length; j++) {
        const i = Math.floor(j / each);
        const [h, beta] = [hours[j], betas[i]];
        const consumption = levels[j] - (h > 0 ? fixedCosts[from + i] : 0);
        const shadowWage = (h - intercepts[from + i] - beta * consumption) / (alpha - beta * h);
        levels[j] = -beta * shadowWage - Math.log1p((-beta * h) / alpha);
      }
      return levels;
    };

    let step = maxHours / STEPS;
    const grid = new Float64Array(households * (STEPS + 1)).map((_, j) => onLine(step * (j % (STEPS + 1))));
    const onGrid = levelsAt(grid);
    const peaks = Float64Array.from(
      betas.flatMap((_, i) => peaksOf(onGrid.subarray(i * (STEPS + 1), (i + 1) * (STEPS + 1))).map((n) => grid[n])),
    );
    for (let refinement = 0; refinement < REFINEMENTS; refinement++) {
      step /= (REFINEMENT_POINTS - 1) / 2;
      const hours = new Float64Array(peaks.length * REFINEMENT_POINTS).map((_, j) =>
        onLine(
          peaks[Math.floor(j / REFINEMENT_POINTS)] + step * ((j % REFINEMENT_POINTS) - (REFINEMENT_POINTS - 1) / 2),
        ),
      );
      const levels = levelsAt(hours);
      for (let p = 0; p < peaks.length; p++)
        peaks[p] = hours[highest(levels, p * REFINEMENT_POINTS, REFINEMENT_POINTS)];
    }
    const [working, withoutWork] = [levelsAt(peaks), levelsAt(new Float64Array(households))];
    streams.forEach((random, i) => {
      const best = highest(working, i * PEAKS, PEAKS);
      if (working[best] > withoutWork[i]) drawn[from + i] = Math.max(0, peaks[best] + sigma * random.normal());
    });
  }
  return drawn;
}

function highest(levels: Float64Array, from: number, count: number): number {
  let best = from;
  for (let n = from + 1; n < from + count; n++) if (levels[n] > levels[best]) best = n;
  return best;
}

/** Hours, and under the joint likelihood the wages too, which only workers report. */
export function drawHausmanSurvey(
  boundSpec: BoundHausmanSpec,
  surveyed: Budget,
  theta: Vector,
  seed: number,
): Outcome[] {
  const { jointWage, worker } = boundSpec;
  const hoursOn = (budget: Budget): Outcome => ({
    key: ["workers", worker, "hours"],
    values: drawHours(boundSpec, budget, preferencesAt(covariateColumns(boundSpec, budget), theta), seed),
  });
  if (!jointWage) return [hoursOn(surveyed)];
  const [sigma] = wageParametersOf(jointWage, theta).slice(-1);
  const wages = choosers(withMedianWages(surveyed, jointWage, theta, true))[0].wages.map(
    (median, i) => median * Math.exp(sigma * randomStream(seed, "hausman survey wages", i).normal()),
  );
  const hours = hoursOn({ ...surveyed, workers: surveyed.workers.map((own) => (own.fixed ? own : { ...own, wages })) });
  return [
    hours,
    { key: ["workers", worker, "wage"], values: wages.map((wage, i) => (hours.values[i] > 0 ? wage : Number.NaN)) },
  ];
}

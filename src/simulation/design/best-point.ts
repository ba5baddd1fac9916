// The best values within the bounds: a scan, climbs from its best points, and a last climb in fine resolution.
import { InputError } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import { halton } from "../../numerics/halton.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { namedParameters } from "../../tax/tax-system.js";
import { sidesOf, slackOf } from "./conditions.js";
import { type FeasibleTax, isFeasibleTax, type TaxEvaluator } from "./evaluation.js";
import { type Objective, objectiveValues, pointText, searchProblemOf, whyInfeasible } from "./objective.js";
import type { DesignProblem } from "./problem.js";
import { byMerit, distanceIn, type SearchPoint, type SearchResult, searchLocally, violationOf } from "./search.js";
import { roundedInto } from "./stencil.js";

/** Both are over every simulated household. They differ in the quadrature over jobs. */
export interface Evaluators {
  readonly coarse: TaxEvaluator;
  readonly fine: TaxEvaluator;
}

const COARSE = { firstRadius: 1 / 8, lastRadius: 1 / 32 };
const FINE = { firstRadius: 1 / 128, lastRadius: 1 / 512 };
/** Points nearer than this, as a share of the bounds' width, are on the same peak. */
const SAME_PEAK = 0.04;
/** If a scan finds nothing feasible, it takes up to so many times as many points. */
const LONGER_SCAN = 5;

/** Evaluates the reform as it is written, and Halton points across the bounds. */
export async function scanBounds(problem: DesignProblem, evaluator: TaxEvaluator): Promise<void> {
  const { system, names, bounds, starts } = problem;
  const length = Math.max(4 + 4 * names.length, 3 * starts);
  const written = names.map((name) => namedParameters(system).get(name) as number);
  await evaluator.at(roundedInto(bounds, written));
  const sequences = names.map((_, k) => halton(k, LONGER_SCAN * length, 1));
  const usable = (): number =>
    evaluator.tried().filter((tax) => isFeasibleTax(tax) && tax.social.every(Number.isFinite)).length;
  for (let n = 0; n < length || (n < LONGER_SCAN * length && usable() < starts); n++) {
    const point = bounds.map(([lower, upper], k) => lower + sequences[k][n] * (upper - lower));
    await evaluator.at(roundedInto(bounds, point));
  }
}

/** By condition: how much its slack varies over the points tried. */
export function slackScales({ conditions }: DesignProblem, evaluator: TaxEvaluator): Vector {
  const feasible = evaluator.tried().filter(isFeasibleTax);
  return conditions.map((condition) => {
    const slacks = feasible.map(({ figures }) => slackOf(condition, figures)).filter(Number.isFinite);
    return (slacks.length > 0 && Math.max(...slacks) - Math.min(...slacks)) || 1;
  });
}

function rankedPoints(objective: Objective, evaluator: TaxEvaluator): SearchPoint[] {
  const points = evaluator.tried().flatMap((tax) => {
    const values = objectiveValues(objective, evaluator, tax);
    return values ? [{ point: tax.point, values }] : [];
  });
  return points.sort(byMerit);
}

function nothingFeasible(objective: Objective, evaluator: TaxEvaluator): InputError {
  const tried = evaluator.tried();
  return new InputError(
    `None of ${count(tried.length, "point")} within the bounds is feasible. At ${pointText(objective.problem, tried[0].point)}: ${whyInfeasible(objective, tried[0])}`,
  );
}

function unmetConditions({ problem }: Objective, { point, figures }: FeasibleTax): InputError {
  const misses = problem.conditions
    .filter((condition) => slackOf(condition, figures) < 0)
    .map((condition) => {
      const sides = sidesOf(condition, figures).map((side) => Number(side?.toPrecision(4)));
      return `"${condition.text}" has ${sides.join(" against ")}`;
    });
  return new InputError(
    `No tax was found within the bounds that meets the conditions. At the nearest, ${pointText(problem, point)}, ${misses.join(", and ")}. Loosen the conditions, widen the bounds, or search more parameters.`,
  );
}

export interface BestPoint extends SearchResult {
  /** Where each start's climb ended, in coarse resolution, the best first. */
  readonly climbs: readonly SearchPoint[];
  /** Those of them that meet the conditions and are on other peaks. */
  readonly otherPeaks: readonly SearchPoint[];
}

/** The coarse evaluator must have scanned the bounds. */
export async function findBestPoint(objective: Objective, { coarse, fine }: Evaluators): Promise<BestPoint> {
  const { bounds, starts } = objective.problem;
  const isNear = (a: SearchPoint, b: SearchPoint, distance: number): boolean =>
    distanceIn(bounds, a.point, b.point) < distance;
  const chosen: SearchPoint[] = [];
  for (const own of rankedPoints(objective, coarse)) {
    if (chosen.length < starts && !chosen.some((other) => isNear(own, other, 0.5 / starts))) chosen.push(own);
  }
  if (chosen.length === 0) throw nothingFeasible(objective, coarse);

  const climbs: SearchPoint[] = [];
  for (const { point } of chosen) {
    const knownPeak = (reached: SearchPoint): SearchPoint | undefined =>
      climbs.find((peak) => isNear(reached, peak, SAME_PEAK) && byMerit(peak, reached) <= 0);
    const isDone = (reached: SearchPoint): boolean => knownPeak(reached) !== undefined;
    const reached = await searchLocally(searchProblemOf(objective, coarse), point, { ...COARSE, isDone });
    climbs.push(knownPeak(reached) ?? reached);
  }
  climbs.sort(byMerit);

  // Fine quadrature reaches jobs that coarse quadrature does not, and may find a point infeasible.
  const search = searchProblemOf(objective, fine);
  let best: SearchResult | undefined;
  for (const { point } of [climbs[0], ...rankedPoints(objective, coarse)]) {
    if (await search.evaluate(point)) best = await searchLocally(search, point, FINE);
    if (best) break;
  }
  if (!best) throw nothingFeasible(objective, fine);
  if (violationOf(best) > 0) throw unmetConditions(objective, (await fine.at(best.point)) as FeasibleTax);

  // A climb that stalled on the way to the best is no peak: between two peaks there is a lower point.
  const otherPeaks: SearchPoint[] = [];
  for (const own of climbs) {
    if (violationOf(own) > 0 || [best, climbs[0], ...otherPeaks].some((peak) => isNear(own, peak, SAME_PEAK))) continue;
    const middle = roundedInto(
      bounds,
      own.point.map((value, k) => (value + climbs[0].point[k]) / 2),
    );
    const values = await searchProblemOf(objective, coarse).evaluate(middle);
    if (!values || byMerit(own, { point: middle, values }) < 0) otherPeaks.push(own);
  }
  return { ...best, climbs, otherPeaks };
}

/** The share of the best gain that may be given up within `nearBestRanges`. */
export const NEAR_BEST = 0.1;

/**
 * How flat the top is. For each parameter, the least and the greatest value at which the others can be set so that the
 * conditions hold and the gain is within a tenth of the best. Each end is itself the maximum of a search.
 */
export async function nearBestRanges(
  objective: Objective,
  coarse: TaxEvaluator,
  best: BestPoint,
): Promise<[from: number, to: number][]> {
  const { evaluate, bounds } = searchProblemOf(objective, coarse);
  const [top] = best.climbs;
  const margin = NEAR_BEST * Math.abs(best.values[0]);
  const least = top.values[0] - margin;
  const ranges: [number, number][] = [];
  for (const [k, [lower, upper]] of bounds.entries()) {
    const ends = [best.point[k]];
    for (const side of [-1, 1]) {
      const asExtent = (point: Vector, [gain, ...slacks]: Vector): Vector => [
        (side * point[k]) / (upper - lower),
        (gain - least) / (margin || 1),
        ...slacks,
      ];
      const extent = async (point: Vector): Promise<Vector | undefined> => {
        const values = await evaluate(point);
        return values && asExtent(point, values);
      };
      const [start] = rankedPoints(objective, coarse)
        .map(({ point, values }) => ({ point, values: asExtent(point, values) }))
        .sort(byMerit);
      const isDone = (reached: SearchPoint): boolean =>
        violationOf(reached) === 0 && reached.point[k] === (side < 0 ? lower : upper);
      const settings = { firstRadius: 1 / 16, lastRadius: 1 / 64, isDone };
      const end = await searchLocally({ evaluate: extent, bounds }, start.point, settings);
      if (violationOf(end) === 0) ends.push(end.point[k]);
    }
    ranges.push([Math.min(...ends), Math.max(...ends)]);
  }
  return ranges;
}

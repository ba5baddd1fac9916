// The errors that the estimates' errors give the best values.
//
// Around the best point, the gain and the conditions are taken as quadratics through a stencil. Other estimates give
// other values at the same stencil, with the tax balanced anew, and the maximum of their quadratics is the best point
// under them. That allows for bounds and for conditions that bind.
import { InputError, MemoryError } from "../../input/errors.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import type { Baseline } from "../baseline.js";
import { type Estimated, estimated } from "../intervals/intervals.js";
import { errorsOf, type Uncertainty, usesDeltaMethod } from "../intervals/uncertainty.js";
import type { ReformOptions } from "../options.js";
import { segmentModel } from "../pass/blocks.js";
import type { Slopes, View } from "../pass/pass.js";
import { differenceSteps } from "../pass/slopes.js";
import { addSums } from "../pass/sums.js";
import { systematicSample } from "../population/subsample.js";
import type { BestPoint, Evaluators } from "./best-point.js";
import { type FeasibleTax, openEvaluator, type TaxEvaluator } from "./evaluation.js";
import { type Objective, objectiveValues, whyInfeasible } from "./objective.js";
import { maximizeQuadratic, quadraticAt } from "./quadratic.js";
import type { Bounds } from "./search.js";
import { boxAround, quadraticsOf, type Stencil, stencilAround } from "./stencil.js";

interface BestFigures {
  readonly point: Vector;
  readonly gain: number;
  readonly balancedAt: number | null;
}

export interface BestErrors {
  readonly estimates: Estimated<BestFigures>;
  /** By parameter: whether the quadratics have their maximum near the best value. If not, its error means nothing. */
  readonly isRegular: readonly boolean[];
  readonly uncertainty: Uncertainty;
  readonly warnings: readonly string[];
}

/** By point of the stencil: the balancing value, the gain, and the conditions' slacks. */
type StencilValues = readonly Vector[];

/** The most households on which the derivatives with respect to the estimates are taken. */
const FOR_DERIVATIVES = 4000;

async function valuesAt(objective: Objective, evaluator: TaxEvaluator, point: Vector): Promise<Vector | undefined> {
  const tax = await evaluator.at(point);
  const values = objectiveValues(objective, evaluator, tax);
  return values && [(tax as FeasibleTax).balance?.at ?? 0, ...values];
}

function maximumOf(stencil: Stencil, bounds: readonly Bounds[], values: StencilValues): BestFigures {
  const [balance, gain, ...slacks] = quadraticsOf(stencil, values);
  const s = maximizeQuadratic(gain, slacks, boxAround(stencil, bounds, Infinity));
  return {
    point: stencil.points[0].map((value, k) => value + s[k] * stencil.radii[k]),
    gain: quadraticAt(gain, s),
    balancedAt: quadraticAt(balance, s),
  };
}

/** By forward differences along each direction of each segment's errors. */
async function stencilSlopes(
  { simulator }: Baseline,
  view: View,
  valuesIn: (view: View) => Promise<StencilValues>,
): Promise<Slopes<StencilValues>> {
  const { segments } = simulator.fitted;
  const byDirection: StencilValues[] = [];
  let centre: StencilValues | undefined;
  try {
    for (const [s, { study, fit }] of segments.entries()) {
      for (const { length, draw } of differenceSteps(segmentModel(study, fit))) {
        centre ??= await valuesIn(view);
        const own = draw.stages === fit.stages ? { theta: draw.theta } : draw;
        const moved = await valuesIn({ ...view, draw: segments.map((_, other) => (other === s ? own : undefined)) });
        byDirection.push(addSums(undefined, addSums(moved, centre, -1), 1 / length));
      }
    }
    return { byDirection };
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof MemoryError) throw error;
    return { byDirection: [], fault: error.faults[0] };
  }
}

export async function bestErrors(
  baseline: Baseline,
  objective: Objective,
  { fine }: Evaluators,
  best: BestPoint,
  nearBest: readonly Bounds[],
  { intervals, povertyLine, onEvaluation }: Pick<ReformOptions, "intervals" | "povertyLine"> & { onEvaluation(): void },
): Promise<BestErrors> {
  const { simulator, incomes } = baseline;
  const { problem } = objective;
  const { bounds } = problem;
  const [balancedAt, gain, ...slacks] = (await valuesAt(objective, fine, best.point)) as Vector;
  const precise = { point: best.point, gain, balancedAt: problem.system.balance === undefined ? null : balancedAt };
  const open = (view: View, near: TaxEvaluator): Promise<TaxEvaluator> =>
    openEvaluator(baseline, problem, { view, povertyLine, isSmooth: true, near, onEvaluation });

  // Wide enough to average over kinks, and narrow enough for a quadratic to fit.
  const radii = bounds.map(([lower, upper], k) => {
    const width = upper - lower;
    return Math.min(width / 20, Math.max(width / 500, (nearBest[k][1] - nearBest[k][0]) / 10));
  });
  const smooth = await open({ resolution: "coarse" }, fine);
  const evaluator = (await valuesAt(objective, smooth, best.point)) ? smooth : fine;
  const stencil = await stencilAround((point) => valuesAt(objective, evaluator, point), bounds, best.point, radii);
  // Smoothing shifts a condition's slack, which must stay what it is at the best point.
  const shift = stencil.values.map(() => addSums([balancedAt, gain, ...slacks], [...stencil.values[0]], -1));
  const centre = addSums(stencil.values, shift);

  let latest = evaluator;
  async function valuesIn(view: View): Promise<StencilValues> {
    const own = await open(view, latest);
    const values: Vector[] = [];
    for (const point of stencil.points) {
      const found = await valuesAt(objective, own, point);
      if (!found) throw new InputError(whyInfeasible(objective, await own.at(point)));
      values.push(found);
    }
    if (!view.draw) latest = own;
    return values;
  }

  const households = systematicSample(simulator.simulated, FOR_DERIVATIVES, incomes, simulator.seed);
  const slopes = usesDeltaMethod(simulator, intervals)
    ? await stencilSlopes(baseline, { households, resolution: "coarse" }, valuesIn)
    : { byDirection: [] };
  const errors = await errorsOf(
    baseline,
    { sums: centre, slopes, figuresOf: (own) => own, sumsIn: valuesIn },
    intervals,
  );
  const solve = (values: StencilValues): BestFigures => maximumOf(stencil, bounds, values);
  const modeled = solve(centre);
  return {
    estimates: estimated<BestFigures>(precise, {
      steps: errors.steps.map(([down, up]) => [solve(down), solve(up)]),
      centre: modeled,
      draws: errors.draws.map((own) => solve(addSums(centre, addSums(own, errors.centre, -1)))),
      parts: errors.parts.map((own) => solve(addSums(own, shift))),
    }),
    isRegular: best.point.map((value, k) => Math.abs(modeled.point[k] - value) <= 1.5 * radii[k]),
    uncertainty:
      errors.uncertainty.method === "delta"
        ? { ...errors.uncertainty, households: households.weights.length }
        : errors.uncertainty,
    warnings: errors.warnings,
  };
}

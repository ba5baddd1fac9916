// The derivatives of a measure's sums along the directions of the estimates' errors, for the delta method.
import type { ErrorDirection, ParameterDraw } from "../../fits/parameter-draws.js";
import { InputError, MemoryError } from "../../input/errors.js";
import { memoize } from "../../numerics/memoize.js";
import type { BlockSettings, Households, SegmentModel } from "./blocks.js";
import type { Block } from "./measure.js";
import { addSums } from "./sums.js";

/**
 * The steps of forward differences, in standard errors. A step that moves wages carries households across kinks and
 * thresholds, and must be long enough to carry many.
 */
const STEP = { parameters: 0.02, stages: 0.1 };

interface Step {
  readonly length: number;
  readonly draw: ParameterDraw;
}

function stepAlong({ fit, estimate }: SegmentModel, direction: ErrorDirection): Step {
  const forward = direction.movesStages ? STEP.stages : STEP.parameters;
  const { theta } = direction.at(forward);
  const isInside = fit.parameters.every(
    ({ lower, upper }, k) =>
      theta[k] === estimate.theta[k] || (theta[k] > (lower ?? -Infinity) && theta[k] < (upper ?? Infinity)),
  );
  const length = isInside ? forward : -forward;
  return { length, draw: direction.at(length) };
}

/** By direction of the estimates' errors: the parameters one short step along it. */
export const differenceSteps: (model: SegmentModel) => readonly Step[] = memoize((model: SegmentModel) =>
  model.directions().map((direction) => stepAlong(model, direction)),
);

export interface SlopeSums<Sums> {
  add(households: Households): void;
  /** By direction; or why there are none. */
  result(): Sums[] | string;
}

/** Exact where the model has derivatives and `isLinear`; otherwise by differences. Both use the coarse quadrature. */
export function slopeSums<Sums>(
  model: SegmentModel,
  compute: (block: Block) => Sums,
  isLinear: boolean,
  { calibrate, prices }: BlockSettings,
): SlopeSums<Sums> {
  const settings = { resolution: "coarse", calibrate, prices } as const;
  const [directions, steps] = [model.directions(), differenceSteps(model)];
  const free = [...model.estimate.theta.keys()].filter((k) =>
    directions.some(({ change, movesStages }) => !movesStages && change[k] !== 0),
  );
  const partials: Sums[] = [];
  const differences: Sums[] = [];
  let fault: string | undefined;

  function add(households: Households): void {
    const isExact = isLinear && free.length > 0 && households.derivative(free[0], settings) !== undefined;
    for (const k of isExact ? free : []) {
      partials[k] = addSums(partials[k], compute(households.derivative(k, settings) as Block));
    }
    let centre: Sums | undefined;
    for (const [d, { length, draw }] of steps.entries()) {
      if (isExact && !directions[d].movesStages) continue;
      centre ??= compute(households.at(model.estimate, settings));
      const change = addSums(compute(households.at(draw, settings)), centre, -1);
      differences[d] = addSums(differences[d], change, 1 / length);
    }
  }

  return {
    add(households): void {
      try {
        if (fault === undefined) add(households);
      } catch (error) {
        if (!(error instanceof InputError) || error instanceof MemoryError) throw error;
        fault = error.faults[0];
      }
    },
    result: () =>
      fault ??
      directions.map(({ change, movesStages }, d) =>
        free.reduce((total, k) => (movesStages ? total : addSums(total, partials[k], change[k])), differences[d]),
      ),
  };
}

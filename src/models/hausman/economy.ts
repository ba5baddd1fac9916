// A block of households, ready to be simulated at any parameters.
import type { Budget } from "../../budget/budget.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { memoize } from "../../numerics/memoize.js";
import type { Behavior, BehaviorSettings, Resolution } from "../behavior.js";
import type { Economy } from "../model.js";
import type { JointWage } from "../wages/joint.js";
import { hausmanBehavior, METHODS } from "./behavior.js";
import { type BoundHausmanSpec, covariateColumns, preferencesAt } from "./bound-spec.js";
import { calibratedHausmanBehavior } from "./calibrated-behavior.js";
import { hausmanDerivatives } from "./derivatives.js";
import { type HausmanHouseholds, hausmanBlock, hausmanHouseholds } from "./households.js";
import { directionOf } from "./parameters.js";
import { mixedBehavior, wagePosteriors } from "./wage-mixture.js";
import { atWageNodes, type WageGridRule, wageNodes, wageParametersOf, withMedianWages } from "./wage-nodes.js";

function behaviorOf(
  households: HausmanHouseholds,
  resolution: Resolution,
  { method = 1, calibrate }: BehaviorSettings = {},
): Behavior {
  return (calibrate ? calibratedHausmanBehavior : hausmanBehavior)(households, resolution, method);
}

/** Every household has one wage, observed or predicted. */
function economyAtGivenWages(boundSpec: BoundHausmanSpec, baseline: Budget): Economy {
  const columns = covariateColumns(boundSpec, baseline);
  const block = hausmanBlock(boundSpec, baseline);
  const householdsAt = memoize((theta: Vector) => hausmanHouseholds(block, preferencesAt(columns, theta)));
  const derivativesOf = memoize(hausmanDerivatives);
  return {
    baseline,
    methods: METHODS,
    behavior(theta, resolution, settings = {}): Behavior {
      const behavior = behaviorOf(householdsAt(theta), resolution, settings);
      if (settings.calibrate || (settings.method ?? 1) !== 1) return behavior;
      const { along, fineWelfare } = derivativesOf(householdsAt(theta));
      return {
        ...behavior,
        ...(resolution === "fine" && fineWelfare),
        derivative: (k) => along(directionOf(columns, theta, k)),
      };
    },
  };
}

const WAGE_GRIDS: Readonly<Record<Resolution, WageGridRule>> = {
  fine: { spacing: 0.6, eachSide: 7 },
  coarse: { spacing: 1.1, eachSide: 3 },
};

function economyWithJointWages(boundSpec: BoundHausmanSpec, wage: JointWage, baseline: Budget): Economy {
  const gridFor = memoize((rule: WageGridRule) => {
    const nodes = wageNodes(baseline, wage, rule);
    const atNodes = memoize((budget: Budget) => atWageNodes(budget, nodes));
    const survey = atNodes(baseline);
    return { nodes, atNodes, block: hausmanBlock(boundSpec, survey), columns: covariateColumns(boundSpec, survey) };
  });
  return {
    baseline,
    methods: METHODS,
    behavior(theta, resolution, settings): Behavior {
      const { nodes, atNodes, block, columns } = gridFor(WAGE_GRIDS[resolution]);
      const households = hausmanHouseholds(block, preferencesAt(columns, theta));
      const shares = wagePosteriors(households, nodes, wageParametersOf(wage, theta));
      return mixedBehavior(
        { nodes, shares, rows: baseline.sample.rows, atNodes },
        behaviorOf(households, resolution, settings),
      );
    },
  };
}

export function hausmanEconomy(boundSpec: BoundHausmanSpec, budget: Budget, fitted: Vector): Economy {
  const { jointWage } = boundSpec;
  if (!jointWage) return economyAtGivenWages(boundSpec, budget);
  return economyWithJointWages(boundSpec, jointWage, withMedianWages(budget, jointWage, fitted));
}

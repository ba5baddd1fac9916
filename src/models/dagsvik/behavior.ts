// Expected choices. At each node of the wage, the probability of each point of the budget line is a difference of two normal
// probabilities, so results move continuously with wages and tax rates even where choices jump.
import type { Budget } from "../../budget/budget.js";
import { normalCdf } from "../../numerics/normal.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import { runsOf } from "../../survey/sample.js";
import type { Behavior, Choices, Draws, Resolution, WageSetting } from "../behavior.js";
import type { DagsvikSample } from "./bound-spec.js";
import { NEGLIGIBLE, TASTE_CUTOFF, wageRule, wageTasteDistribution } from "./distribution.js";
import { drawsOn } from "./draws.js";
import { type ChoiceThresholds, Envelope } from "./envelope.js";
import { hoursGrid, Line } from "./line.js";
import { type BudgetLineBuilder, lineBuilder } from "./line-builders.js";
import type { NamedParameters } from "./parameters.js";
import { preferencesOf } from "./utility.js";
import { CompensatedThresholds, expectedVariation, type SolvedLine } from "./welfare.js";

const ACCURACY = {
  fine: { cells: 64, hasKinks: true, tasteNodes: 12, tolerance: 1e-7 },
  coarse: { cells: 7, hasKinks: false, tasteNodes: 3, tolerance: 1e-5 },
} as const;

/** A run of households at one wage each. */
interface Pass {
  readonly from: number;
  readonly size: number;
  readonly weight: number;
  /** The mean of log κ for the run's i-th household, given its wage. */
  taste(i: number): number;
  wages(budget: Budget): Float64Array;
}

/** Each job's hours, wage and probability, while a run is collected. Runs never overlap within a thread. */
let scratch = [0, 1, 2].map(() => new Float64Array(0));

/** `solve` makes `line` and `steps` those of the run's i-th household. */
function collect(
  { from, size, weight, taste }: Pass,
  wages: Float64Array,
  sd: number,
  line: Line,
  steps: ChoiceThresholds,
  solve: (i: number) => void,
): Choices {
  const starts = new Int32Array(size + 1);
  let j = 0;
  for (let i = 0; i < size; i++) {
    solve(i);
    const mean = taste(i);
    if (j + steps.length > scratch[0].length) {
      scratch = scratch.map((old) => {
        const larger = new Float64Array(2 * (j + steps.length));
        larger.set(old);
        return larger;
      });
    }
    const hours = scratch[0];
    const pay = scratch[1];
    const probabilities = scratch[2];
    for (let m = 0, left = 1; left > 0; m++) {
      const z = (steps.thresholds[m + 1] - mean) / sd;
      const beyond = z > TASTE_CUTOFF ? 1 : z < -TASTE_CUTOFF ? 0 : normalCdf(z);
      if (beyond >= left) continue;
      hours[j] = line.hours[steps.points[m]];
      pay[j] = wages[i];
      probabilities[j++] = weight * (left - beyond);
      left = beyond;
    }
    starts[i + 1] = j;
  }
  const [hours, pay, probabilities] = scratch.map((values) => values.slice(0, j));
  return { from, households: size, starts, hours: [hours], wages: [pay], probabilities };
}

export function dagsvikBehavior(
  households: DagsvikSample,
  named: NamedParameters<number>,
  resolution: Resolution,
  setting: WageSetting,
): Behavior {
  const { cells, hasKinks, tasteNodes, tolerance } = ACCURACY[resolution];
  const distribution = wageTasteDistribution(households, named, setting);
  const { tastes, tasteSd } = distribution;
  const preferences = preferencesOf(named, households.maxHours);
  const grid = hoursGrid(households, cells);
  const newLine = (): Line => new Line(preferences, grid, hasKinks);
  const like = newLine();
  const newSolvedLine = (): SolvedLine => ({ line: newLine(), envelope: new Envelope() });
  const { nodes, weights, nodeOf } = wageRule(distribution, named.consumptionPower, resolution);
  const wageErrors = nodes.map((node) => Math.exp(distribution.wageSd * node));

  function* passes(): Generator<Pass> {
    for (const [from, to] of runsOf(tastes.length, cells)) {
      for (const [pass, weight] of weights.entries()) {
        if (weight < NEGLIGIBLE) continue;
        yield {
          from,
          size: to - from,
          weight,
          taste: (i) => tastes[from + i] + distribution.loading * nodes[nodeOf(pass, from + i)],
          wages(budget: Budget): Float64Array {
            const wages = distribution.wages(budget).slice(from, to);
            for (let i = 0; i < wages.length; i++) wages[i] *= wageErrors[nodeOf(pass, from + i)];
            return wages;
          },
        };
      }
    }
  }
  const builderIn = (pass: Pass, budget: Budget, wages: Float64Array = pass.wages(budget)): BudgetLineBuilder =>
    lineBuilder(households, budget, pass.from, wages, like);
  function solve({ line, envelope }: SolvedLine, build: BudgetLineBuilder, i: number): void {
    build(line, i);
    envelope.solve(line);
  }

  return {
    *choices(budget: Budget): Generator<Choices> {
      const solved = newSolvedLine();
      for (const pass of passes()) {
        const wages = pass.wages(budget);
        const trace = builderIn(pass, budget, wages);
        yield collect(pass, wages, tasteSd, solved.line, solved.envelope, (i) => solve(solved, trace, i));
      }
    },
    *compensatedChoices(baseline: Budget, budget: Budget): Generator<Choices> {
      const [before, line, steps] = [newSolvedLine(), newLine(), new CompensatedThresholds(tolerance)];
      for (const pass of passes()) {
        const wages = pass.wages(budget);
        const [traceBefore, trace] = [builderIn(pass, baseline), builderIn(pass, budget, wages)];
        yield collect(pass, wages, tasteSd, line, steps, (i) => {
          solve(before, traceBefore, i);
          trace(line, i);
          steps.solve(line, before, pass.taste(i), tasteSd);
        });
      }
    },
    equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
      const totals = new Float64Array(tastes.length);
      const [before, after] = [newSolvedLine(), newSolvedLine()];
      const rule = gaussLegendre(tasteNodes, 0, 1);
      for (const pass of passes()) {
        const { from, size, weight } = pass;
        const [traceBefore, traceAfter] = [builderIn(pass, baseline), builderIn(pass, reform)];
        for (let i = 0; i < size; i++) {
          solve(before, traceBefore, i);
          solve(after, traceAfter, i);
          totals[from + i] += weight * expectedVariation(before, after, pass.taste(i), tasteSd, rule);
        }
      }
      return totals;
    },
    *draws(count: number, seed: number): Generator<Draws> {
      for (const [from, to] of runsOf(tastes.length, count))
        yield drawsOn(distribution, newSolvedLine, from, to, count, seed);
    },
  };
}

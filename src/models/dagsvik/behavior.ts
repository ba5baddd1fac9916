// Expected choices. At each node of the wage, the chance of each point of the budget line is a difference of two normal
// probabilities, so results move continuously with wages and tax rates even where choices jump.
import type { Budget } from "../../budget/budget.js";
import { normalCdf } from "../../numerics/normal.js";
import { gaussLegendre } from "../../numerics/quadrature.js";
import type { Behavior, Choices, Draws, Resolution, WageSetting } from "../../simulation/behavior.js";
import { runsOf } from "../../survey/sample.js";
import { drawsOn } from "./draws.js";
import { Envelope, type Steps } from "./envelope.js";
import { hoursGrid, Line } from "./line.js";
import { FURTHEST, marketOf, NEGLIGIBLE, type Tracer, tracerOf, wageNodes } from "./market.js";
import type { Roles } from "./parameters.js";
import type { Households } from "./structure.js";
import { preferencesOf } from "./utility.js";
import { CompensatedSteps, expectedVariation, type Regime } from "./welfare.js";

const ACCURACY = {
  fine: { cells: 64, hasKinks: true, tasteNodes: 12, tolerance: 1e-7 },
  coarse: { cells: 7, hasKinks: false, tasteNodes: 3, tolerance: 1e-2 },
} as const;

/** A run of households at one node of the wage error. */
interface Stratum {
  readonly from: number;
  readonly size: number;
  readonly weight: number;
  /** What the node adds to log κ. */
  readonly shift: number;
  wages(budget: Budget): Float64Array;
}

/** Each job's hours, wage and chance, while a run is collected. Runs never overlap within a thread. */
let scratch = [0, 1, 2].map(() => new Float64Array(0));

/** `solve` makes `line` and `steps` those of the run's i-th household, and gives its mean log κ. */
function collect(
  { from, size, weight }: Stratum,
  wages: Float64Array,
  sd: number,
  line: Line,
  steps: Steps,
  solve: (i: number) => number,
): Choices {
  const starts = new Int32Array(size + 1);
  let j = 0;
  for (let i = 0; i < size; i++) {
    const mean = solve(i);
    if (j + steps.length > scratch[0].length) {
      scratch = scratch.map((old) => {
        const larger = new Float64Array(2 * (j + steps.length));
        larger.set(old);
        return larger;
      });
    }
    const hours = scratch[0];
    const pay = scratch[1];
    const chances = scratch[2];
    for (let m = 0, left = 1; left > 0; m++) {
      const z = (steps.thresholds[m + 1] - mean) / sd;
      const beyond = z > FURTHEST ? 1 : z < -FURTHEST ? 0 : normalCdf(z);
      if (beyond >= left) continue;
      hours[j] = line.hours[steps.points[m]];
      pay[j] = wages[i];
      chances[j++] = weight * (left - beyond);
      left = beyond;
    }
    starts[i + 1] = j;
  }
  const [hours, pay, probabilities] = scratch.map((values) => values.slice(0, j));
  return { from, households: size, starts, hours: [hours], wages: [pay], probabilities };
}

export function dagsvikBehavior(
  households: Households,
  roles: Roles<number>,
  resolution: Resolution,
  setting: WageSetting,
): Behavior {
  const { cells, hasKinks, tasteNodes, tolerance } = ACCURACY[resolution];
  const market = marketOf(households, roles, setting);
  const { tastes, tasteSd } = market;
  const preferences = preferencesOf(roles, households.maxHours);
  const grid = hoursGrid(households, cells);
  const newLine = (): Line => new Line(preferences, grid, hasKinks);
  const newRegime = (): Regime => ({ line: newLine(), envelope: new Envelope() });
  const { nodes, weights } = wageNodes(market, roles.consumptionPower, resolution);

  function* strata(): Generator<Stratum> {
    for (const [from, to] of runsOf(tastes.length, cells)) {
      for (const [n, node] of nodes.entries()) {
        const factor = Math.exp(market.wageSd * node);
        const wages = (budget: Budget): Float64Array =>
          market
            .wages(budget)
            .subarray(from, to)
            .map((wage) => wage * factor);
        if (weights[n] > NEGLIGIBLE)
          yield { from, size: to - from, weight: weights[n], shift: market.loading * node, wages };
      }
    }
  }
  const tracerIn = (stratum: Stratum, budget: Budget, wages = stratum.wages(budget)): Tracer =>
    tracerOf(households, budget, stratum.from, wages);
  function solve({ line, envelope }: Regime, trace: Tracer, i: number): void {
    trace(line, i);
    envelope.solve(line);
  }

  return {
    *choices(budget: Budget): Generator<Choices> {
      const regime = newRegime();
      for (const stratum of strata()) {
        const wages = stratum.wages(budget);
        const trace = tracerIn(stratum, budget, wages);
        yield collect(stratum, wages, tasteSd, regime.line, regime.envelope, (i) => {
          solve(regime, trace, i);
          return tastes[stratum.from + i] + stratum.shift;
        });
      }
    },
    *compensatedChoices(baseline: Budget, budget: Budget): Generator<Choices> {
      const [before, line, steps] = [newRegime(), newLine(), new CompensatedSteps(tolerance)];
      for (const stratum of strata()) {
        const wages = stratum.wages(budget);
        const [traceBefore, trace] = [tracerIn(stratum, baseline), tracerIn(stratum, budget, wages)];
        yield collect(stratum, wages, tasteSd, line, steps, (i) => {
          const mean = tastes[stratum.from + i] + stratum.shift;
          solve(before, traceBefore, i);
          trace(line, i);
          steps.solve(line, before.envelope, mean, tasteSd);
          return mean;
        });
      }
    },
    equivalentVariation(baseline: Budget, reform: Budget): Float64Array {
      const totals = new Float64Array(tastes.length);
      const [before, after] = [newRegime(), newRegime()];
      const rule = gaussLegendre(tasteNodes, 0, 1);
      for (const stratum of strata()) {
        const { from, size, weight, shift } = stratum;
        const [traceBefore, traceAfter] = [tracerIn(stratum, baseline), tracerIn(stratum, reform)];
        for (let i = 0; i < size; i++) {
          solve(before, traceBefore, i);
          solve(after, traceAfter, i);
          totals[from + i] += weight * expectedVariation(before, after, tastes[from + i] + shift, tasteSd, rule);
        }
      }
      return totals;
    },
    *draws(count: number, seed: number): Generator<Draws> {
      for (const [from, to] of runsOf(tastes.length, count)) yield drawsOn(market, newLine, from, to, count, seed);
    },
  };
}

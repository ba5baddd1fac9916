// Where the nodes of jointly estimated wages are placed, and whether they sufficed. They do not move during a search.
import { ascent } from "../../estimation/bfgs.js";
import { identify } from "../../estimation/identification.js";
import { informationAt } from "../../estimation/information.js";
import type { Parameter } from "../../estimation/parameters.js";
import { movableAt, type Problem, pointAt } from "../../estimation/problem.js";
import { search } from "../../estimation/search.js";
import { dot, step, type Vector } from "../../numerics/linear-algebra.js";
import { sum } from "../../numerics/statistics.js";
import type { Sample } from "../../survey/sample.js";
import { using } from "../density.js";
import { indexValues } from "../linear-index.js";
import { systematicSubsample } from "../subsample.js";
import type { BoundJobChoiceSpec } from "./bound-spec.js";

export const ROUGH_WAGE_NODES = 4;
const ITERATIONS = 200;
const MOST_ROUNDS = 3;
/** In standard deviations of log wage: nodes that are off by more are placed again. */
const FAR = 0.5;

const ENOUGH_FOR_NODES = 2000;

/** The households on which the nodes are placed and checked. */
export function subsampleForNodes(sample: Sample): Sample {
  return sample.households > 2 * ENOUGH_FOR_NODES ? systematicSubsample(sample, ENOUGH_FOR_NODES) : sample;
}

/** How far the wage distributions of two θ lie apart: the largest root mean square change in a mean or a σ, over σ. */
function distanceBetween(boundSpec: BoundJobChoiceSpec, { rows }: Sample, from: Vector, to: Vector): number {
  const { nodes } = boundSpec.withinClass;
  const distances = boundSpec.jointWages.flatMap((own) => {
    if (!own) return [];
    const changes = own.nodes.map((node) => to[nodes.indexOf(node)] - from[nodes.indexOf(node)]);
    const shifts = indexValues(own.mean, changes, rows);
    const ofMean = Math.sqrt(dot(shifts, shifts) / rows.length);
    return Math.max(ofMean, 2 * Math.abs(changes[changes.length - 1])) / from[nodes.indexOf(own.sigma)];
  });
  return Math.max(...distances);
}

/**
 * The parameters with their starts at a rough estimate, from few nodes and no random coefficients. If that search finds
 * no maximum, only the wage equations move, if they are identified, so that the full search can see the others run off.
 */
export function withRoughEstimates(
  boundSpec: BoundJobChoiceSpec,
  parameters: readonly Parameter[],
  sample: Sample,
  roughProblem: (parameters: readonly Parameter[]) => Problem,
): readonly Parameter[] {
  const { nodes } = boundSpec.withinClass;
  const isOfWages = nodes.map((node) => boundSpec.jointWages.some((own) => own?.nodes.includes(node)));
  if (parameters.every(({ fixed }, k) => fixed || !isOfWages[k])) return parameters;
  const isSpread = nodes.map((node) => boundSpec.tastes.nodes.includes(node));
  const given = parameters.map(({ start }) => start);
  let [theta, isMaximum]: [Vector, boolean] = [given, false];
  for (let round = 0, distance = Infinity; round < MOST_ROUNDS && distance > FAR; round++) {
    const from = theta;
    const started = parameters.map((own, k) => ({ ...own, start: from[k], fixed: own.fixed || isSpread[k] }));
    [theta, isMaximum] = using(roughProblem(started), (problem) => {
      if (pointAt(problem, from).value === -Infinity) return [from, false];
      const { point, end } = search(problem, from, { optimizer: "bfgs", maxIterations: ITERATIONS });
      const { failures } = identify(problem, point, given, movableAt(problem, point));
      if (end === "converged" && failures.length === 0) return [point.theta, true];
      const isUnidentified = failures.some(({ parameters: named }) => named.some((k) => isOfWages[k]));
      return [given.map((start, k) => (isOfWages[k] && !isUnidentified ? point.theta[k] : start)), false];
    });
    distance = isMaximum ? distanceBetween(boundSpec, sample, from, theta) : 0;
  }
  return parameters.map((own, k) => ({ ...own, start: theta[k] }));
}

export const finerThan = (nodes: number): number => 2 * nodes + 1;

/** In standard errors. */
const MOVES = { notable: 0.5, intolerable: 2 };
/** An error in the log-likelihood of a household, on average, that no size of sample excuses. */
const LARGE_ERROR = 0.005;

/**
 * Estimates by one Newton step how far the estimate θ would move with finer nodes, placed at θ itself. `used` and `finer`
 * are the problem with either kind of nodes, on the same part of its sample.
 */
export function checkWageNodes(
  problem: Problem,
  theta: Vector,
  { used, finer }: Record<"used" | "finer", Problem>,
  nodes: number,
): { failures: string[]; warnings: string[] } {
  const [before, after] = [used, finer].map((own) => pointAt(own, theta));
  const size = sum(used.design.weights);
  const scale = sum(problem.design.weights) / size;
  const gradient = step(after.gradient, -1, before.gradient).map((slope) => scale * slope);
  const { matrix, flat } = informationAt(problem, theta);
  const move = Math.sqrt(dot(ascent(problem, { ...after, gradient }, matrix, flat), gradient));
  if (!(move > MOVES.notable)) return { failures: [], warnings: [] };
  const finding = `The integral over unseen wages is not accurate: with more nodes, estimates would move by up to ${move.toFixed(1)} standard errors. Write "wage_nodes: ${finerThan(nodes)}".`;
  const isIntolerable = move > MOVES.intolerable && Math.abs(after.value - before.value) > LARGE_ERROR * size;
  return isIntolerable ? { failures: [finding], warnings: [] } : { failures: [], warnings: [finding] };
}

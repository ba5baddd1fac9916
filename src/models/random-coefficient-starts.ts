// Where the search for random coefficients begins. At a spread of zero the likelihood is flat, so it cannot be there.
import { maximizeLikelihood } from "../estimation/maximum-likelihood.js";
import { clampTo, fixedParameter, type Parameter } from "../estimation/parameters.js";
import { type Problem, pointAt } from "../estimation/problem.js";
import { search } from "../estimation/search.js";
import { type Input, substitute } from "../formula/graph.js";
import { type FormulaSetup, formulaLikelihood } from "../kernel/formula-likelihood.js";
import { weightedMean } from "../numerics/statistics.js";
import { kernelParameters } from "./coefficients.js";
import { NO_START_YET, ownLoading, type RandomCoefficient, type Tastes } from "./random-coefficients.js";

/** A logit in which some coefficients are random. */
export interface MixedLogit {
  readonly tastes: Tastes;
  /** In the order of θ. */
  readonly nodes: readonly Input[];
  /** The choices, each on its own. */
  plainSetup(): Omit<FormulaSetup, "parameters">;
  /** The caller closes its likelihood. */
  problemWith(parameters: readonly Parameter[], draws: number): Problem;
}

const ITERATIONS = 100;
const ROUGH_DRAWS = 30;

function startingAt(parameters: readonly Parameter[], starts: readonly number[]): Parameter[] {
  return parameters.map((own, k) => (own.fixed ? own : { ...own, start: clampTo(own, starts[k]) }));
}

/** The estimates without any spreads, and spreads that each move a choice's log-likelihood by about ½, in any units. */
function fromPlainFit(
  { tastes, nodes, plainSetup }: MixedLogit,
  parameters: readonly Parameter[],
  unstarted: readonly RandomCoefficient[],
): { starts: number[]; converged: boolean } {
  const job = plainSetup();
  const medians = unstarted.map(({ name }) => nodes.findIndex((node) => node.name === name));
  const plain = parameters.map((own, k) => (tastes.nodes.includes(nodes[k]) ? fixedParameter(own.name, 0) : own));
  const likelihood = formulaLikelihood({
    ...job,
    formula: substitute([job.formula], new Map(tastes.shocks.map((shock) => [shock, 0])))[0],
    // A median's score gives the scale of its spread, so it is needed even if the median is fixed.
    parameters: kernelParameters(nodes, plain).map((own, k) => (medians.includes(k) ? { node: own.node } : own)),
  });
  try {
    const problem: Problem = { parameters: plain, likelihood, design: { weights: job.weights } };
    const given = plain.map(({ start }) => start);
    const isDefined = pointAt(problem, given).value > -Infinity;
    const fit = isDefined ? maximizeLikelihood(problem, { maxIterations: ITERATIONS }) : undefined;
    const converged = fit?.verdict === "converged";
    const theta = converged ? fit.theta : given;
    const { scores } = likelihood.contributions(theta);
    const starts = parameters.map(({ start }, k) => (plain[k].fixed ? start : theta[k]));
    unstarted.forEach((own, n) => {
      const size = Math.sqrt(
        weightedMean(
          scores[medians[n]].map((score) => score * score),
          job.weights,
        ),
      );
      starts[nodes.indexOf(ownLoading(own))] = own.isLogNormal || !(size > 0) ? 0.5 : 0.5 / size;
    });
    return { starts, converged };
  } finally {
    likelihood.close();
  }
}

/**
 * A search with few draws, in which a spread may pass through zero, where a bound would stop it. A shock whose spread
 * ends up negative then has its sign reversed.
 */
function fromRoughFit({ tastes, nodes, problemWith }: MixedLogit, parameters: readonly Parameter[]): number[] {
  const spreads = tastes.coefficients.map((own) => nodes.indexOf(ownLoading(own)));
  const unbounded = parameters.map((own, k) => (spreads.includes(k) ? { ...own, lower: -own.upper } : own));
  const given = parameters.map(({ start }) => start);
  const problem = problemWith(unbounded, Math.min(tastes.draws, Math.max(ROUGH_DRAWS, Math.ceil(tastes.draws / 12))));
  try {
    if (pointAt(problem, given).value === -Infinity) return given;
    const { point, end } = search(problem, given, { optimizer: "bfgs", maxIterations: ITERATIONS });
    if (end !== "converged") return given;
    const starts = [...point.theta];
    for (const { node, shock } of tastes.coefficients.flatMap(({ loadings }) => loadings)) {
      if (point.theta[spreads[tastes.shocks.indexOf(shock)]] < 0) starts[nodes.indexOf(node)] *= -1;
    }
    for (const k of spreads) starts[k] = Math.max(starts[k], given[k] / 4);
    return starts;
  } finally {
    problem.likelihood.close();
  }
}

/** Unless the spec starts or fixes every spread, two quick fits find the starts of all the free parameters. */
export function withFoundStarts(model: MixedLogit, parameters: readonly Parameter[]): readonly Parameter[] {
  const { tastes, nodes } = model;
  const unstarted = tastes.coefficients.filter(
    (own) => parameters[nodes.indexOf(ownLoading(own))].start === NO_START_YET,
  );
  if (unstarted.length === 0) return parameters;
  const { starts, converged } = fromPlainFit(model, parameters, unstarted);
  const first = startingAt(parameters, starts);
  return converged ? startingAt(first, fromRoughFit(model, first)) : first;
}

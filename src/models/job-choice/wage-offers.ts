// Wages as part of the job: offered log wages are normal with mean x′γ and s.d. σ.
//
// Utility may rise faster in the wage than the normal tail falls, and then no job would be the best. So there are no
// offers outside a span of wages, which by default is that of the survey's.
import type { Worker } from "../../budget/budget.js";
import { fixedParameter, freeParameter, type Parameter } from "../../estimation/parameters.js";
import { leastSquares } from "../../estimation/regression.js";
import { add, divide, log, multiply, negate, power, subtract } from "../../formula/algebra.js";
import type { Scope } from "../../formula/bind.js";
import { ALTERNATIVE, type Input, input, type Node, parameter } from "../../formula/graph.js";
import type { Formula } from "../../formula/scope.js";
import { InputError } from "../../input/errors.js";
import { count } from "../../input/phrases.js";
import { faultAt, type Place } from "../../input/place.js";
import { LOG_SQRT_2PI } from "../../numerics/normal.js";
import { gaussLegendre, type QuadratureRule } from "../../numerics/quadrature.js";
import { gather, positionsWhere, rowsOf, type Sample } from "../../survey/sample.js";
import { bindIndex, indexColumns, indexParameters, type LinearIndex } from "../linear-index.js";

export interface WageOffers {
  readonly place: Place;
  readonly mean: LinearIndex;
  readonly sigma: Input;
  readonly lowest: Input;
  readonly highest: Input;
  /** The mean's coefficients, then the three above. */
  readonly nodes: readonly Input[];
  /** A job's own wage. */
  readonly wage: Input;
  /** The log of the density of its log. */
  readonly logDensity: Node;
}

export interface WageSpan {
  readonly lowest: number;
  readonly highest: number;
  readonly sigma: number;
}

export function bindWageOffers(covariates: readonly Formula[], place: Place, scope: Scope, worker: string): WageOffers {
  const prefix = `${worker}_wage:`;
  const mean = bindIndex(covariates, place, scope, prefix);
  const [sigma, lowest, highest] = ["sigma", "lowest", "highest"].map((name) => parameter(prefix + name));
  const wage = input(`${worker}.wage`, ALTERNATIVE);
  const square = power(subtract(log(wage), mean.formula), 2);
  const logDensity = subtract(multiply(negate(divide(0.5, power(sigma, 2))), square), add(log(sigma), LOG_SQRT_2PI));
  return {
    place,
    mean,
    sigma,
    lowest,
    highest,
    nodes: [...mean.coefficients, sigma, lowest, highest],
    wage,
    logDensity,
  };
}

export function spanAt({ lowest, highest, sigma }: WageOffers, valueOfNode: (node: Input) => number): WageSpan {
  return { lowest: valueOfNode(lowest), highest: valueOfNode(highest), sigma: valueOfNode(sigma) };
}

const MOST_NODES = 100;

/** Gauss nodes in the log wage. They depend on no free parameter, so the tax is computed at each only once. */
export function logWageRule({ lowest, highest, sigma }: WageSpan, nodesPerSigma: number): QuadratureRule {
  const nodes = 3 + Math.ceil((nodesPerSigma * Math.log(highest / lowest)) / sigma);
  return gaussLegendre(Math.min(MOST_NODES, nodes), Math.log(lowest), Math.log(highest));
}

/** Two significant digits, rounded away from the data. */
function roundedOut(value: number, round: (x: number) => number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Number((round(value / unit) * unit).toPrecision(2));
}

/** The model's own starts: least squares on the workers' log wages, and the span of those wages. */
export function wageParameters(offers: WageOffers, worker: Worker, sample: Sample): Parameter[] {
  const working = Int32Array.from(positionsWhere(sample.households, (i) => worker.hours[i] > 0));
  const wages = gather(worker.wages, working);
  const columns = indexColumns(
    offers.mean,
    working.map((i) => sample.rows[i]),
  );
  const { coefficients, sigma } = leastSquares(columns, wages.map(Math.log), gather(sample.weights, working));
  const [least, most] = [Math.min, Math.max].map((pick) => wages.reduce((a, b) => pick(a, b), wages[0] ?? 1));
  return [
    ...indexParameters(offers.mean, coefficients),
    freeParameter(offers.sigma.name, sigma > 1e-6 ? sigma : 0, 0),
    fixedParameter(offers.lowest.name, roundedOut(least * (1 - 1e-9), Math.floor)),
    fixedParameter(offers.highest.name, roundedOut(most * (1 + 1e-9), Math.ceil)),
  ];
}

/** Refuses a span that is not fixed, is empty, or leaves out an observed wage, and wages without a spread. */
export function requireValidWageSpan(
  offers: WageOffers,
  parameterOf: (node: Input) => Parameter,
  worker: Worker,
  sample: Sample,
): void {
  const [lowest, highest, sigma] = [offers.lowest, offers.highest, offers.sigma].map(parameterOf);
  const ends = `${lowest.name} and ${highest.name}`;
  if (!lowest.fixed || !highest.fixed || !(0 < lowest.start && lowest.start < highest.start)) {
    throw faultAt(offers.place, `${ends} are not estimated. Write {fixed: value}, above 0 and in that order.`);
  }
  if (sigma.start === 0) {
    throw faultAt(
      offers.place,
      `The wages of "${worker.name}" need a spread around their covariates, but ${sigma.name} would be 0. Give the observed wage, not a predicted one, in a sample with workers; or fix all the parameters, ${ends} too.`,
    );
  }
  const isOutside = (i: number): boolean => worker.wages[i] < lowest.start || worker.wages[i] > highest.start;
  const outside = positionsWhere(sample.households, (i) => worker.hours[i] > 0 && isOutside(i));
  if (outside.length === 0) return;
  throw new InputError(
    `${sample.name} (${rowsOf(sample, outside)}): ${count(outside.length, "household has", "households have")} a wage for "${worker.name}" outside the offers, ${lowest.start} to ${highest.start}. Move ${ends} apart, or drop them with data.where.`,
  );
}

// The paper's likelihood, (3.10) and (3.11): hours solve the first-order condition log κ = g(h) on a smoothed budget.
import type { Parameter } from "../../estimation/parameters.js";
import {
  add,
  divide,
  exp,
  less,
  log,
  logPhi,
  multiply,
  negate,
  select,
  sqrt,
  subtract,
} from "../../formula/algebra.js";
import { apply, HOUSEHOLD, input, type Node, type Operand, parameter } from "../../formula/graph.js";
import { formulaLikelihood } from "../../kernel/formula-likelihood.js";
import type { Likelihood } from "../../kernel/likelihood.js";
import { LOG_SQRT_2PI } from "../../numerics/normal.js";
import { runsOf } from "../../survey/sample.js";
import { kernelParameters } from "../coefficients.js";
import type { DagsvikSample } from "./bound-spec.js";
import type { Margins } from "./margins.js";
import { type NamedParameters, parametersByName } from "./parameters.js";

interface Observation {
  readonly hours: Node;
  readonly wage: Node;
  readonly surplus: Node;
  readonly netOfTaxRate: Node;
  readonly curvature: Node;
  /** X1 γ */
  readonly wageIndex: Node;
  /** X2 b */
  readonly tasteIndex: Node;
}

const square = (x: Operand): Node => multiply(x, x);

function logDensity(error: Node, sigma: Node): Node {
  return subtract(multiply(-0.5, square(divide(error, sigma))), add(log(sigma), LOG_SQRT_2PI));
}

/** r x, which drops out of the graph when r is fixed at 0. */
function interacted({ interaction }: NamedParameters<Node>, x: Node): Node {
  return apply("scale", interaction, x);
}

/** 1 + r V1 */
function interactionFactor(named: NamedParameters<Node>, surplus: Node): Node {
  return add(1, interacted(named, apply("boxcoxOfLog", log(surplus), named.consumptionPower)));
}

/**
 * log [φ(ε1/σ1)/σ1 · φ(ε3/σ3)/σ3 · (-g′)], with ε1 = log W - X1 γ and ε3 = g - X2 b - θ ε1. With L = 1 - h/M,
 * p = r V1′C′/(1 + r V1) and s = p V2/V2′,
 *
 *     g   = (α1 - 1) log(C - C̄) + log C′ + (1 - α2) log L - log(1 + r V1) - log(1 + s)
 *     -g′ = [(1 - α1) C′/(C - C̄) + (1 - α2)/(M - h) - C″/C′ + 2p] / (1 + s)
 *
 * Where -g′ is not positive the hours are a local minimum of utility, and the likelihood is undefined.
 */
function ofWorker(named: NamedParameters<Node>, observation: Observation, maxHours: number): Node {
  const { hours, wage, surplus, netOfTaxRate, curvature } = observation;
  const [consumptionCurve, leisureCurve] = [subtract(1, named.consumptionPower), subtract(1, named.leisurePower)];
  const netWage = multiply(wage, netOfTaxRate);
  const logLeisure = log(subtract(1, divide(hours, maxHours)));
  const logGainRate = subtract(log(netWage), multiply(consumptionCurve, log(surplus)));
  const logLeisureTerm = multiply(leisureCurve, logLeisure);
  const factor = interactionFactor(named, surplus);
  const crossTerm = interacted(named, divide(exp(logGainRate), factor));
  const disutility = multiply(-maxHours, apply("boxcoxOfLog", logLeisure, named.leisurePower));
  const denominator = add(1, apply("scale", crossTerm, multiply(disutility, exp(logLeisureTerm))));

  const taste = subtract(add(logGainRate, logLeisureTerm), add(log(factor), log(denominator)));
  const fall = add(
    multiply(consumptionCurve, divide(netWage, surplus)),
    divide(leisureCurve, subtract(maxHours, hours)),
    negate(curvature),
    apply("scale", 2, crossTerm),
  );
  const wageError = subtract(log(wage), observation.wageIndex);
  const tasteError = subtract(taste, add(observation.tasteIndex, multiply(named.control, wageError)));
  return add(
    logDensity(wageError, named.sigmaWage),
    logDensity(tasteError, named.sigmaTaste),
    subtract(log(fall), log(denominator)),
  );
}

/**
 * log Φ(-A / √(σ3² + (1 - θ)² σ1²)), the probability that log κ ≥ g(0), where
 *
 *     A = (α1 - 1) log(C(0) - C̄) + log(1 - T′(0)) - log(1 + r V1) + X1 γ - X2 b
 *
 * The paper prints Φ(+A/·), and takes T′(0) to be 0. At a marginal rate of 100% or more, nobody starts to work.
 */
function ofNonWorker(
  named: NamedParameters<Node>,
  { surplus, netOfTaxRate, wageIndex, tasteIndex }: Observation,
): Node {
  const minusA = add(
    multiply(subtract(1, named.consumptionPower), log(surplus)),
    negate(log(netOfTaxRate)),
    log(interactionFactor(named, surplus)),
    subtract(tasteIndex, wageIndex),
  );
  const spread = sqrt(add(square(named.sigmaTaste), square(multiply(subtract(1, named.control), named.sigmaWage))));
  return select(less(0, netOfTaxRate), logPhi(divide(minusA, spread)), 0);
}

export function firstOrderLikelihood(
  households: DagsvikSample,
  margins: Margins,
  parameters: readonly Parameter[],
  threads: number,
): Likelihood {
  const columns = new Map<Node, Float64Array>();
  const column = (values: Float64Array): Node => {
    const node = input(`column ${columns.size}`, HOUSEHOLD);
    columns.set(node, values);
    return node;
  };
  const index = (coefficients: readonly Node[], terms: readonly Float64Array[]): Node =>
    add(...coefficients.map((coefficient, k) => multiply(coefficient, column(terms[k]))));

  const nodes = parameters.map(({ name }) => parameter(name));
  const named = parametersByName<Node>(nodes, households);
  const observation: Observation = {
    hours: column(households.hours),
    wage: column(households.wages),
    surplus: column(margins.surplus),
    netOfTaxRate: column(margins.netOfTaxRate),
    curvature: column(margins.curvature),
    wageIndex: index(named.wage, households.wageColumns),
    tasteIndex: index(named.taste, households.tasteColumns),
  };
  return formulaLikelihood({
    kind: "density",
    formula: select(
      observation.hours,
      ofWorker(named, observation, households.maxHours),
      ofNonWorker(named, observation),
    ),
    parameters: kernelParameters(nodes, parameters),
    frames: Array.from(runsOf(households.hours.length), ([from, to]) => ({
      households: to - from,
      values: new Map(Array.from(columns, ([node, values]) => [node, values.subarray(from, to)])),
    })),
    weights: households.budget.sample.weights,
    threads,
  });
}

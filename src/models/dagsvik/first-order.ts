// The paper's likelihood, (3.10) and (3.11): hours solve the first-order condition log κ = g(h) on a smoothed budget.
import type { Parameter } from "../../estimation/parameters.js";
import {
  add,
  divide,
  exp,
  less,
  log,
  logNormalCdf,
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
import type { Margins } from "./margins.js";
import { type Roles, rolesOf } from "./parameters.js";
import type { Households } from "./structure.js";

interface Observation {
  readonly hours: Node;
  readonly wage: Node;
  readonly surplus: Node;
  readonly kept: Node;
  readonly bend: Node;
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
function interacted({ interaction }: Roles<Node>, x: Node): Node {
  return apply("scale", interaction, x);
}

/** 1 + r V1 */
function toilFactor(roles: Roles<Node>, surplus: Node): Node {
  return add(1, interacted(roles, apply("boxcoxOfLog", log(surplus), roles.consumptionPower)));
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
function ofWorker(roles: Roles<Node>, seen: Observation, maxHours: number): Node {
  const { hours, wage, surplus, kept, bend } = seen;
  const [consumptionCurve, leisureCurve] = [subtract(1, roles.consumptionPower), subtract(1, roles.leisurePower)];
  const netWage = multiply(wage, kept);
  const logLeisure = log(subtract(1, divide(hours, maxHours)));
  const logGainRate = subtract(log(netWage), multiply(consumptionCurve, log(surplus)));
  const logEase = multiply(leisureCurve, logLeisure);
  const factor = toilFactor(roles, surplus);
  const pull = interacted(roles, divide(exp(logGainRate), factor));
  const toil = multiply(-maxHours, apply("boxcoxOfLog", logLeisure, roles.leisurePower));
  const damping = add(1, apply("scale", pull, multiply(toil, exp(logEase))));

  const taste = subtract(add(logGainRate, logEase), add(log(factor), log(damping)));
  const fall = add(
    multiply(consumptionCurve, divide(netWage, surplus)),
    divide(leisureCurve, subtract(maxHours, hours)),
    negate(bend),
    apply("scale", 2, pull),
  );
  const wageError = subtract(log(wage), seen.wageIndex);
  const tasteError = subtract(taste, add(seen.tasteIndex, multiply(roles.control, wageError)));
  return add(
    logDensity(wageError, roles.sigmaWage),
    logDensity(tasteError, roles.sigmaTaste),
    subtract(log(fall), log(damping)),
  );
}

/**
 * log Φ(-A / √(σ3² + (1 - θ)² σ1²)), the chance that log κ ≥ g(0), where
 *
 *     A = (α1 - 1) log(C(0) - C̄) + log(1 - T′(0)) - log(1 + r V1) + X1 γ - X2 b
 *
 * The paper prints Φ(+A/·), and takes T′(0) to be 0. At a marginal rate of 100% or more, nobody starts to work.
 */
function ofNonWorker(roles: Roles<Node>, { surplus, kept, wageIndex, tasteIndex }: Observation): Node {
  const reluctance = add(
    multiply(subtract(1, roles.consumptionPower), log(surplus)),
    negate(log(kept)),
    log(toilFactor(roles, surplus)),
    subtract(tasteIndex, wageIndex),
  );
  const spread = sqrt(add(square(roles.sigmaTaste), square(multiply(subtract(1, roles.control), roles.sigmaWage))));
  return select(less(0, kept), logNormalCdf(divide(reluctance, spread)), 0);
}

export function firstOrderLikelihood(
  households: Households,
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
  const roles = rolesOf<Node>(nodes, households);
  const seen: Observation = {
    hours: column(households.hours),
    wage: column(households.wages),
    surplus: column(margins.surplus),
    kept: column(margins.kept),
    bend: column(margins.bend),
    wageIndex: index(roles.wage, households.wageColumns),
    tasteIndex: index(roles.taste, households.tasteColumns),
  };
  return formulaLikelihood({
    kind: "density",
    formula: select(seen.hours, ofWorker(roles, seen, households.maxHours), ofNonWorker(roles, seen)),
    parameters: kernelParameters(nodes, parameters),
    frames: Array.from(runsOf(households.hours.length), ([from, to]) => ({
      households: to - from,
      values: new Map(Array.from(columns, ([node, values]) => [node, values.subarray(from, to)])),
    })),
    weights: households.budget.sample.weights,
    threads,
  });
}

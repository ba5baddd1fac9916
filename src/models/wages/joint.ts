// A wage equation that is estimated together with the choice of hours. Log wage is normal with mean x′γ and s.d. σ.
// With f its density and P the probability of the observed hours at a given wage, the likelihood is
//
//     f(w) P(h | w)              where the wage is seen
//     ∫ P(h | w) f(w) dw         where it is not
//
// The model of choice is thus the selection equation. This file has all but the integral, which is each model's own.
import type { Worker } from "../../budget/budget.js";
import { freeParameter, type Parameter } from "../../estimation/parameters.js";
import { leastSquares } from "../../estimation/regression.js";
import { and, divide, less, log, not, select, subtract } from "../../formula/algebra.js";
import type { Scope } from "../../formula/bind.js";
import { type Input, type Node, parameter } from "../../formula/graph.js";
import { count, listSome } from "../../input/phrases.js";
import { faultAt, type Place, type Placed } from "../../input/place.js";
import { sum, weightedMean } from "../../numerics/statistics.js";
import { gather, positionsWhere, type Sample, valuesIn } from "../../survey/sample.js";
import { logNormalDensity } from "../density.js";
import { bindIndex, indexColumns, indexParameters, indexValues, type LinearIndex } from "../linear-index.js";
import { type ImputationSpec, lacksWage } from "./imputation.js";

export interface JointWage {
  readonly worker: string;
  readonly place: Place;
  /** x′γ, with coefficients named `WORKER_wage:TERM`. */
  readonly mean: LinearIndex;
  /** `WORKER_wage:sigma` */
  readonly sigma: Input;
  /** The parameters: the mean's coefficients, then σ. */
  readonly nodes: readonly Input[];
  /** 1 for those who work and have a wage above zero. */
  readonly seen: Node;
  /** The log of the survey's wage, where it is seen. */
  readonly logWage: Node;
  readonly fillsMissing: boolean;
  readonly needs: readonly Placed<Node>[];
  /** About the spec's keys. */
  readonly warnings: readonly string[];
}

export function bindJointWage(
  { value: spec, place }: Placed<ImputationSpec>,
  worker: string,
  hours: Placed<Node>,
  wage: Placed<Node>,
  scope: Scope,
): JointWage {
  if (spec.for === "everyone") {
    throw faultAt(
      place.at("for"),
      'The joint likelihood keeps the wages that are seen. Remove this key; or replace them in two stages, with "selection_covariates" or "method: least-squares".',
    );
  }
  const mean = bindIndex(spec.covariates, place.at("covariates"), scope, `${worker}_wage:`);
  const sigma = parameter(`${worker}_wage:sigma`);
  const seen = and(less(0, hours.value), not(lacksWage(wage.value)));
  const unused = `"method: joint" needs no selection_covariates, because the model of choice explains who works. They are not used (${place.at("selection_covariates").describe()}): remove them, and put what moves work but not wages into the model of choice.`;
  return {
    worker,
    place,
    mean,
    sigma,
    nodes: [...mean.coefficients, sigma],
    seen,
    logWage: log(wage.value),
    fillsMissing: spec.fill_missing ?? false,
    needs: [{ value: select(seen, wage.value, 0), place: wage.place }, ...mean.terms],
    warnings: spec.selection_covariates ? [unused] : [],
  };
}

/** The log of the density of log wage. That of the wage itself, f, is lower by `logWage`. */
export function logWageDensity({ mean, sigma }: JointWage, logWage: Node): Node {
  return logNormalDensity(divide(subtract(logWage, mean.formula), sigma), sigma);
}

interface SeenWages {
  readonly columns: Float64Array[];
  readonly logWages: Float64Array;
  readonly weights: Float64Array;
  readonly observations: number;
}

function seenWages({ mean, seen, logWage }: JointWage, sample: Sample): SeenWages {
  const [isSeen] = valuesIn(sample.rows, [seen]);
  const kept = Int32Array.from(positionsWhere(sample.households, (i) => isSeen[i] > 0 && sample.weights[i] > 0));
  const rows = kept.map((i) => sample.rows[i]);
  return {
    columns: indexColumns(mean, rows),
    logWages: valuesIn(rows, [logWage])[0],
    weights: gather(sample.weights, kept),
    observations: sample.frequencies ? sum(gather(sample.frequencies, kept)) : kept.length,
  };
}

/** Wages seen for each estimated parameter: with fewer there is no estimate, or a warning. */
const WAGES_EACH = { least: 3, enough: 10 };
/** A smaller s.d. of the residuals is rounding. */
const LEAST_SIGMA = 1e-3;
const TYPICAL_SIGMA = 0.5;

/** Least squares on the wages that are seen. If that fits exactly, a bound on σ keeps the likelihood finite. */
export function jointWageParameters(wage: JointWage, sample: Sample): Parameter[] {
  const { columns, logWages, weights } = seenWages(wage, sample);
  const { coefficients, sigma } = leastSquares(columns, logWages, weights);
  if (sigma > LEAST_SIGMA)
    return [...indexParameters(wage.mean, coefficients), freeParameter(wage.sigma.name, sigma, 0)];
  return [
    ...indexParameters(wage.mean, [weightedMean(logWages, weights) || 0]),
    freeParameter(wage.sigma.name, TYPICAL_SIGMA, LEAST_SIGMA),
  ];
}

/** Whether the wages that are seen can identify the equation. `parameters` holds its own, among any others. */
export function checkJointWage(
  wage: JointWage,
  parameters: readonly Parameter[],
  sample: Sample,
): { failures: string[]; warnings: string[] } {
  const isFree = ({ name }: Input): boolean => !parameters.find((own) => own.name === name)?.fixed;
  const free = wage.nodes.filter(isFree).length;
  const { columns, logWages, weights, observations } = seenWages(wage, sample);
  const subject = `the wage equation of "${wage.worker}" (${wage.place.describe()})`;
  const few = `${count(observations, "worker has", "workers have")} a wage, for ${count(free, "parameter")}`;
  const warnings = [...wage.warnings];
  const failing = (failure: string): ReturnType<typeof checkJointWage> => ({ failures: [failure], warnings });
  if (observations < WAGES_EACH.least * free) {
    return failing(
      `Too few workers to identify ${subject}: ${few}. Check "hours", "wage" and data.where, use fewer covariates, or fix the equation's parameters.`,
    );
  }
  const estimated = [...columns.keys()].filter((k) => isFree(wage.mean.coefficients[k]));
  const explained = estimated.filter((k, n) => {
    const others = estimated.slice(0, n).map((l) => columns[l]);
    const size = Math.sqrt(
      weightedMean(
        columns[k].map((x) => x * x),
        weights,
      ),
    );
    return leastSquares(others, columns[k], weights).sigma <= 1e-7 * size;
  });
  if (explained.length > 0) {
    const terms = listSome(explained.map((k) => wage.mean.terms[k].name));
    return failing(
      `The workers do not identify ${subject}: among those with a wage, ${terms} is constant or collinear with the other terms, as when nobody in a group works. Remove it, or merge the group with another.`,
    );
  }
  if (isFree(wage.sigma) && !(leastSquares(columns, logWages, weights).sigma > LEAST_SIGMA)) {
    return failing(
      `The covariates of ${subject} predict every wage that is seen, which leaves no error to estimate. Give the observed wage, not a predicted one.`,
    );
  }
  if (observations < WAGES_EACH.enough * free)
    warnings.push(`In ${subject}, only ${few}, so it rests mostly on the model's form. Use fewer covariates.`);
  return { failures: [], warnings };
}

/**
 * The worker with the median exp(x′γ) and the error σ wherever the wage is not seen, or for `everyone`. Neither is
 * conditional on the observed hours: that is left to the model.
 */
export function withJointWage(
  worker: Worker,
  { mean, sigma, seen }: JointWage,
  valueOfNode: (node: Input) => number,
  { rows }: Sample,
  { everyone = false } = {},
): Worker {
  const logMedians = indexValues(mean, mean.coefficients.map(valueOfNode), rows);
  const kept = everyone ? new Float64Array(rows.length) : valuesIn(rows, [seen])[0];
  const error = valueOfNode(sigma);
  return {
    ...worker,
    wages: worker.wages.map((wage, i) => (kept[i] ? wage : Math.exp(logMedians[i]))),
    wageErrors: kept.map((is) => (is ? 0 : error)),
    reportedWages: worker.wages,
  };
}

import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { add } from "../../formula/algebra.js";
import { ALTERNATIVE, type Input, input, inputsOf, type Node } from "../../formula/graph.js";
import { mapAll } from "../../input/errors.js";
import type { Placed } from "../../input/place.js";
import type { Frame } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { columnValues } from "../../survey/sample.js";
import type { TaxSystem } from "../../tax/tax-system.js";
import type { Names } from "../names.js";
import { bindTastes, type Tastes, withTastes } from "../random-coefficients.js";
import { bindWorkforce, type Workforce } from "../workers.js";
import type { Market } from "./choice-sets.js";
import { bindOffers, type Offers } from "./offers.js";
import type { JobChoiceSpec } from "./spec.js";
import { bindUtility, type Utility } from "./utility.js";
import { spanAt } from "./wage-offers.js";

/** A job-choice spec with its names resolved: what the likelihood and the behavior are both made from. */
export interface Structure {
  readonly workforce: Workforce;
  /** For each worker who chooses. */
  readonly offers: readonly Offers[];
  /** Its formula holds the tastes' shocks. */
  readonly utility: Utility;
  readonly tastes: Tastes;
  /** The parameters, in the order of θ: the utility's, each worker's offers', and the tastes'. */
  readonly nodes: readonly Input[];
  readonly offset: Input;
  /** v(C, h) + log g(h, w) + offset: the log of a job's odds of being taken. */
  readonly logOdds: Node;
  readonly inputs: readonly Input[];
}

const DEFAULT_DRAWS = 100;

export function bindStructure(spec: Placed<JobChoiceSpec>, names: Names, tax: TaxSystem): Structure {
  const needsEveryWage = Object.values(spec.value.workers).every(
    (worker) => worker.fixed || !worker.offers?.wage_covariates,
  );
  const workforce = bindWorkforce(spec, names, tax, { mostChoosers: 2, needsEveryWage });
  const choosing = workforce.workers.filter((worker) => !worker.fixed);
  const offers = mapAll(choosing, (worker) => {
    const { hours } = workforce.inputs.workers[workforce.workers.indexOf(worker)];
    const place = spec.place.at("workers", worker.name, "offers");
    return bindOffers(spec.value.workers[worker.name].offers, place, worker, hours, names.data);
  });
  const tastes = bindTastes(spec, DEFAULT_DRAWS);
  const apart = [...offers.flatMap((own) => own.nodes), ...tastes.nodes];
  const common = bindUtility(
    spec,
    names,
    workforce.inputs.workers,
    apart.map((node) => node.name),
  );
  const utility = { ...common, formula: withTastes(common.formula, common.nodes, tastes, spec) };
  const offset = input("offset", ALTERNATIVE);
  const logOdds = add(offset, utility.formula.value, ...offers.map((own) => own.logDensity));
  const nodes = [...utility.nodes, ...apart];
  return { workforce, offers, utility, tastes, nodes, offset, logOdds, inputs: inputsOf(logOdds) };
}

export function marketsAt({ offers, nodes }: Structure, theta: Vector): Market[] {
  return offers.map((own) => ({
    offers: own,
    span: own.wages && spanAt(own.wages, (node) => theta[nodes.indexOf(node)]),
  }));
}

/** The hours, wages and columns of some jobs. Consumption, offsets, shocks and parameters are the caller's to add. */
export function jobFrame({ inputs, offers }: Structure, budget: Budget, jobs: Jobs): Frame {
  const { from, households, starts } = jobs;
  const values = columnValues(inputs, budget.sample.rows.subarray(from, from + households));
  let chooser = 0;
  budget.workers.forEach(({ fixed, hours }, w) => {
    values.set(budget.inputs.workers[w].hours, fixed ? hours.subarray(from, from + households) : jobs.hours[chooser++]);
  });
  offers.forEach(({ wages }, k) => {
    const own = jobs.wages?.[k];
    if (wages && own) values.set(wages.wage, own);
  });
  return { households, starts, values };
}

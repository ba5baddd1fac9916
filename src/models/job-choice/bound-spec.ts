import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import { add } from "../../formula/algebra.js";
import { ALTERNATIVE, type Input, input, inputsOf, type Node } from "../../formula/graph.js";
import { mapAll } from "../../input/errors.js";
import { faultAt, type Placed } from "../../input/place.js";
import type { Frame } from "../../kernel/frame.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { columnValues } from "../../survey/sample.js";
import type { TaxSystem } from "../../tax/tax-system.js";
import { acrossClasses, bindClasses, type LatentClasses } from "../latent-classes/spec.js";
import type { Names } from "../names.js";
import { bindTastes, type Tastes, withTastes } from "../random-coefficients.js";
import type { JointWage } from "../wages/joint.js";
import { bindWorkforce, type Workforce } from "../workers.js";
import type { WorkerOffers } from "./choice-sets.js";
import { bindOffers, type Offers } from "./offers.js";
import type { JobChoiceSpec } from "./spec.js";
import { bindUtility, type Utility } from "./utility.js";
import { spanAt } from "./wage-offers.js";
import { type WageWeights, wageWeightsOf } from "./wages.js";

/** A job-choice spec with its names resolved: what the likelihood and the behavior are both made from. */
export interface BoundJobChoiceSpec {
  readonly workforce: Workforce;
  /** These two have an entry for each worker who chooses. */
  readonly offers: readonly Offers[];
  readonly jointWages: readonly (JointWage | undefined)[];
  readonly wageWeights: WageWeights;
  /** Its formula holds the tastes' shocks, and the household's class. */
  readonly utility: Utility;
  readonly tastes: Tastes;
  readonly classes?: LatentClasses;
  /** The parameters, in the order of θ. */
  readonly nodes: readonly Input[];
  readonly offset: Input;
  /** v(C, h) + log g(h, w) + offset: the log of a job's odds of being taken. */
  readonly logOdds: Node;
  readonly inputs: readonly Input[];
  /** The model of one class. Its parameters are the utility's, the offers', the wage equations' and the tastes'. */
  readonly withinClass: { readonly nodes: readonly Input[]; readonly logOdds: Node };
}

const DEFAULT_DRAWS = 100;

function requireWageKeys({ value: spec, place }: Placed<JobChoiceSpec>, { workers }: Workforce): void {
  const isJoint = workers.some(({ jointWage }) => jointWage);
  if (spec.wage_nodes !== undefined && !isJoint) {
    throw faultAt(place.at("wage_nodes"), "This is for wages that impute_wage estimates jointly. Remove it.");
  }
  if (spec.wage_errors === "ignore" && isJoint && !workers.some(({ fixed, imputation }) => imputation && !fixed)) {
    throw faultAt(
      place.at("wage_errors"),
      'The joint likelihood always integrates over the wages that are not seen. Remove this key; or impute in two stages, with "selection_covariates" or "method: least-squares".',
    );
  }
}

export function bindJobChoiceSpec(spec: Placed<JobChoiceSpec>, names: Names, tax: TaxSystem): BoundJobChoiceSpec {
  const workforce = bindWorkforce(spec, names, tax, {
    mostChoosers: 2,
    needsEveryWage: true,
    hasJointWages: true,
    withWageOffers: Object.keys(spec.value.workers).filter((name) => spec.value.workers[name].offers?.wage_covariates),
  });
  requireWageKeys(spec, workforce);
  const choosing = workforce.workers.filter((worker) => !worker.fixed);
  const offers = mapAll(choosing, (worker) => {
    const { hours } = workforce.inputs.workers[workforce.workers.indexOf(worker)];
    const place = spec.place.at("workers", worker.name, "offers");
    return bindOffers(spec.value.workers[worker.name].offers, place, worker, hours, names.data);
  });
  const jointWages = choosing.map(({ jointWage }) => jointWage);
  const jointNodes = jointWages.flatMap((own) => own?.nodes ?? []);
  const tastes = bindTastes(spec, DEFAULT_DRAWS);
  const others = [...offers.flatMap((own) => own.nodes), ...jointNodes, ...tastes.nodes];
  const common = bindUtility(
    spec,
    names,
    workforce.inputs.workers,
    others.map((node) => node.name),
  );
  const formula = withTastes(common.formula, common.nodes, tastes, spec);
  const offset = input("offset", ALTERNATIVE);
  const withinClass = {
    nodes: [...common.nodes, ...others],
    logOdds: add(offset, formula.value, ...offers.map((own) => own.logDensity)),
  };
  const ofWages = [...jointNodes, ...offers.flatMap((own) => own.wages?.nodes ?? [])];
  const classes = bindClasses(spec, withinClass.nodes, { byDefault: common.coefficients, ofWages }, names.data);
  const logOdds = acrossClasses(classes, withinClass.logOdds);
  return {
    workforce,
    offers,
    jointWages,
    wageWeights: wageWeightsOf(jointWages),
    utility: { ...common, formula: { ...formula, value: acrossClasses(classes, formula.value) } },
    tastes,
    classes,
    nodes: classes?.nodes ?? withinClass.nodes,
    offset,
    logOdds,
    inputs: inputsOf(logOdds),
    withinClass,
  };
}

/** Gives the value of any of the parameters of one class, by default the first. */
export function valuesAt(
  { classes, withinClass }: BoundJobChoiceSpec,
  theta: Vector,
  latentClass = 0,
): (node: Input) => number {
  return (node) => {
    const j = withinClass.nodes.indexOf(node);
    return theta[classes ? classes.positions[latentClass][j] : j];
  };
}

export function offersAt({ offers }: BoundJobChoiceSpec, valueOfNode: (node: Input) => number): WorkerOffers[] {
  return offers.map((own) => ({ offers: own, span: own.wages && spanAt(own.wages, valueOfNode) }));
}

/** The hours, wages and columns of some jobs. Consumption, offsets, shocks and parameters are the caller's to add. */
export function jobFrame({ inputs, offers }: BoundJobChoiceSpec, budget: Budget, jobs: Jobs): Frame {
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

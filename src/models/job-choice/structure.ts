import type { Budget } from "../../budget/budget.js";
import type { Jobs } from "../../budget/jobs.js";
import type { TaxSystem } from "../../budget/tax-file.js";
import { add } from "../../formula/algebra.js";
import { ALTERNATIVE, type Input, input, inputsOf, type Node } from "../../formula/graph.js";
import { mapAll } from "../../input/errors.js";
import type { Placed } from "../../input/place.js";
import type { Frame } from "../../kernel/frame.js";
import { columnValues } from "../../survey/sample.js";
import type { Names } from "../names.js";
import { bindWorkforce, type Workforce } from "../workers.js";
import { bindOffers, type Offers } from "./offers.js";
import type { JobChoiceSpec } from "./spec.js";
import { bindUtility, type Utility } from "./utility.js";

/** A job-choice spec with its names resolved: what the likelihood and the behavior are both made from. */
export interface Structure {
  readonly workforce: Workforce;
  /** For each worker who chooses. */
  readonly offers: readonly Offers[];
  readonly utility: Utility;
  /** The parameters, in the order of θ: the utility's, then the peaks. */
  readonly nodes: readonly Input[];
  readonly offset: Input;
  /** v(C, h) + log g(h) + offset: the log of a job's odds of being taken. */
  readonly logOdds: Node;
  readonly inputs: readonly Input[];
}

export function bindStructure(spec: Placed<JobChoiceSpec>, names: Names, tax: TaxSystem): Structure {
  const workforce = bindWorkforce(spec, names, tax, { mostChoosers: 2, needsEveryWage: true });
  const choosing = workforce.workers.filter((worker) => !worker.fixed);
  const offers = mapAll(choosing, (worker) => {
    const { hours } = workforce.inputs.workers[workforce.workers.indexOf(worker)];
    return bindOffers(
      spec.value.workers[worker.name].offers,
      spec.place.at("workers", worker.name, "offers"),
      worker,
      hours,
    );
  });
  const peaks = offers.flatMap((own) => own.peaks);
  const utility = bindUtility(
    spec,
    names,
    workforce.inputs.workers,
    peaks.map((peak) => peak.name),
  );
  const offset = input("offset", ALTERNATIVE);
  const logOdds = add(offset, utility.formula.value, ...offers.map((own) => own.logDensity));
  return {
    workforce,
    offers,
    utility,
    nodes: [...utility.nodes, ...peaks],
    offset,
    logOdds,
    inputs: inputsOf(logOdds),
  };
}

/** The hours and columns that utility sees in some jobs. Consumption, offsets and parameters are the caller's to add. */
export function jobFrame({ inputs }: Structure, budget: Budget, jobs: Jobs): Frame {
  const { from, households, starts } = jobs;
  const values = columnValues(inputs, budget.sample.rows.subarray(from, from + households));
  let chooser = 0;
  budget.workers.forEach(({ fixed, hours }, w) => {
    values.set(budget.inputs.workers[w].hours, fixed ? hours.subarray(from, from + households) : jobs.hours[chooser++]);
  });
  return { households, starts, values };
}

// The part of a spec that the models of labor supply share: who works, at what wage, under which tax.
import { z } from "zod";
import type { Budget } from "../budget/budget.js";
import type { TaxSystem } from "../budget/tax-file.js";
import { bindTax, type TaxInputs } from "../budget/tax-rules.js";
import { and, less, not, select } from "../formula/algebra.js";
import { ALTERNATIVE, apply, HOUSEHOLD, input, type Node } from "../formula/graph.js";
import { type Formula, formulaSchema } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { faultAt, type Placed } from "../input/place.js";
import { type Sample, valuesIn } from "../survey/sample.js";
import type { Check } from "../survey/selection.js";
import type { ProblemContext, Stages } from "./model.js";
import { bindPlaced, type Names } from "./names.js";
import { taxSystemSchema } from "./spec.js";

export const workerSchema = z.strictObject({
  hours: formulaSchema.describe("Observed hours of work"),
  wage: formulaSchema.describe("Gross pay for one of those hours"),
  fixed: z.boolean().optional().describe("Keeps the observed hours under every tax system, and is taxed"),
});

/** The keys that go beside `workers`. */
export const budgetKeys = {
  nonlabor_income: formulaSchema
    .optional()
    .describe("The household's income before tax apart from the workers' earnings (default 0)"),
  tax_system: taxSystemSchema.optional(),
};

interface LaborSpec {
  readonly workers: Readonly<Record<string, z.infer<typeof workerSchema>>>;
  readonly nonlabor_income?: Formula;
}

export interface BoundWorker {
  readonly name: string;
  readonly fixed: boolean;
  readonly hours: Placed<Node>;
  readonly wage: Placed<Node>;
}

export interface Workforce {
  readonly workers: readonly BoundWorker[];
  readonly inputs: TaxInputs;
  readonly needs: readonly Placed<Node>[];
  readonly checks: readonly Check[];
  /**
   * Estimates the wage equations that the spec asks for. A model returns the result as `ModelProblem.stages`, and
   * need do no more: the stage's failures, warnings and notes reach the fit from there.
   */
  firstStage(sample: Sample, context: ProblemContext): Stages;
  /** The sample's households under the spec's tax system, with wages imputed by the equations in `stages`. */
  budget(sample: Sample, stages: Stages): Budget;
}

export interface WorkforceRules {
  readonly mostChoosers: number;
  /** Whether the model needs a wage for those who choose not to work, or explains it itself. */
  readonly needsEveryWage: boolean;
}

function checksOf({ name, fixed, hours, wage }: BoundWorker, needsEveryWage: boolean): Check[] {
  const hasNoWage = select(apply("missing", wage.value), 1, not(less(0, wage.value)));
  const at = (formula: Placed<Node>): string => formula.place.describe();
  const idle = {
    fails: and(not(hours.value), hasNoWage),
    fault: `no wage for "${name}", who does not work (${at(wage)}). The model needs the wage that they would earn: impute wages, give a formula for a predicted wage, or keep only workers with data.where.`,
  };
  return [
    {
      fails: less(hours.value, 0),
      fault: `negative hours for "${name}" (${at(hours)}). Drop them with data.where, or declare the code missing in the schema.`,
    },
    {
      fails: and(less(0, hours.value), hasNoWage),
      fault: `hours but no wage above zero for "${name}" (${at(wage)}). Drop them with data.where, or impute wages.`,
    },
    ...(needsEveryWage && !fixed ? [idle] : []),
  ];
}

export function bindWorkforce(
  { value: spec, place }: Placed<LaborSpec>,
  names: Names,
  system: TaxSystem,
  rules: WorkforceRules,
): Workforce {
  const workers = mapAll(Object.entries(spec.workers), ([name, worker]): BoundWorker => {
    const [hours, wage] = mapAll(["hours", "wage"] as const, (key) =>
      bindPlaced(worker[key], place.at("workers", name, key), names.data),
    );
    return { name, fixed: worker.fixed ?? false, hours, wage };
  });
  const choosing = workers.filter((worker) => !worker.fixed).length;
  if (choosing < 1 || choosing > rules.mostChoosers) {
    const allowed = rules.mostChoosers === 1 ? "one worker chooses" : "one or two workers choose";
    throw faultAt(
      place.at("workers"),
      `In this model ${allowed} hours, but here ${choosing} do. Give the others, and only them, "fixed: true".`,
    );
  }
  const nonlabor = bindPlaced(spec.nonlabor_income ?? 0, place.at("nonlabor_income"), names.data);

  const workerInputs = workers.map(({ name, fixed }) => {
    const level = fixed ? HOUSEHOLD : ALTERNATIVE;
    return { name, fixed, hours: input(`${name}.hours`, level), earnings: input(`${name}.earnings`, level) };
  });
  const inputs: TaxInputs = {
    workers: workerInputs,
    nonlaborIncome: input("nonlabor_income", HOUSEHOLD),
    scope: names.with(workerInputs.map(({ hours }) => [hours.name, hours])),
  };
  const tax = bindTax(system, inputs);
  const wageNeeds = workers.map(({ fixed, hours, wage }) =>
    rules.needsEveryWage && !fixed ? wage : { value: select(hours.value, wage.value, 0), place: wage.place },
  );

  return {
    workers,
    inputs,
    needs: [
      ...workers.map((worker) => worker.hours),
      ...wageNeeds,
      nonlabor,
      ...(tax.formula ? [{ value: tax.formula, place: tax.place }] : []),
    ],
    checks: workers.flatMap((worker) => checksOf(worker, rules.needsEveryWage)),
    firstStage: () => ({}),
    budget(sample: Sample): Budget {
      const observed = workers.map(({ name, fixed, hours, wage }) => {
        const [worked, wages] = valuesIn(sample.rows, [hours.value, wage.value]);
        return {
          name,
          fixed,
          hours: worked,
          wages: wages.map((rate) => (rate > 0 && rate < Infinity ? rate : Number.NaN)),
        };
      });
      return { sample, inputs, workers: observed, nonlaborIncome: valuesIn(sample.rows, [nonlabor.value])[0], tax };
    },
  };
}

// The part of a spec that the models of labor supply share: who works, at what wage, under which tax.
import { z } from "zod";
import type { Budget, Worker } from "../budget/budget.js";
import { bindWorkCosts } from "../budget/work-costs.js";
import { and, divide, less, not, select } from "../formula/algebra.js";
import { ALTERNATIVE, HOUSEHOLD, input, type Node } from "../formula/graph.js";
import { type Formula, formulaSchema } from "../formula/scope.js";
import { mapAll } from "../input/errors.js";
import { faultAt, type Placed } from "../input/place.js";
import { type Sample, valuesIn } from "../survey/sample.js";
import type { Check } from "../survey/selection.js";
import type { TaxInputs } from "../tax/tax-inputs.js";
import { bindTaxInForce } from "../tax/tax-rules.js";
import type { TaxSystem } from "../tax/tax-system.js";
import type { ProblemContext, Stages } from "./model.js";
import { bindPlaced, type Names } from "./names.js";
import { type CommonSpec, errorKindOf, taxSystemSchema } from "./spec.js";
import { estimateWageEquation } from "./wages/equation.js";
import {
  bindImputation,
  type Imputation,
  imputationSchema,
  isJoint,
  lacksWage,
  withImputedWages,
} from "./wages/imputation.js";
import { bindJointWage, type JointWage } from "./wages/joint.js";
import { wageEquationsIn } from "./wages/stage.js";

export const workerSchema = z.strictObject({
  hours: formulaSchema.describe("Observed hours of work"),
  wage: formulaSchema.optional().describe("Gross pay for one of those hours"),
  earnings: formulaSchema.optional().describe("A fixed worker's gross earnings, in place of a wage. Hours may be zero"),
  impute_wage: imputationSchema.optional().describe("An equation of log wage, for those whose wage is not seen"),
  fixed: z.boolean().optional().describe("Keeps the observed hours under every tax system, and is taxed"),
});

/** The keys that go beside `workers`. */
export const budgetKeys = {
  nonlabor_income: formulaSchema
    .optional()
    .describe("The household's income before tax apart from the workers' earnings (default 0)"),
  work_costs: formulaSchema
    .optional()
    .describe("What a job costs, such as childcare. Utility sees consumption net of it; it is no part of net tax"),
  tax_system: taxSystemSchema.optional(),
  household_size: formulaSchema
    .optional()
    .describe("The number of persons. With it, deciles, inequality and poverty count persons"),
  equivalence_scale: formulaSchema.optional().describe("What divides income before households are compared"),
};

export interface LaborSpec extends Pick<CommonSpec, "data" | "standard_errors"> {
  readonly workers: Readonly<Record<string, z.infer<typeof workerSchema>>>;
  readonly nonlabor_income?: Formula;
  readonly work_costs?: Formula;
  readonly household_size?: Formula;
  readonly equivalence_scale?: Formula;
}

export interface BoundWorker {
  readonly name: string;
  readonly fixed: boolean;
  readonly hours: Placed<Node>;
  /** As the survey has it. */
  readonly wage: Placed<Node>;
  /** If a fixed worker has these, `wage` is their ratio to hours. */
  readonly earnings?: Placed<Node>;
  /** An equation of the wage that is estimated first. */
  readonly imputation?: Imputation;
  /** One that the model estimates with its own parameters. `Workforce.budget` leaves such wages as the survey has them. */
  readonly jointWage?: JointWage;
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
  /** The sample's households under the spec's tax system, with wages imputed by the equations in `stages`, if given. */
  budget(sample: Sample, stages?: Stages): Budget;
}

export interface WorkforceRules {
  readonly mostChoosers: number;
  /** Whether the model needs a wage for those who choose not to work, or explains it itself. */
  readonly needsEveryWage: boolean;
  /** The workers whose wages it explains itself all the same, because each job on offer has its own. */
  readonly withWageOffers?: readonly string[];
  /** Whether it can estimate the equation of `impute_wage` together with the choice of hours. */
  readonly hasJointWages?: boolean;
}

const needsWageOf = (name: string, rules: WorkforceRules): boolean =>
  rules.needsEveryWage && !rules.withWageOffers?.includes(name);

function checksOf(worker: BoundWorker, needsEveryWage: boolean): Check[] {
  const { name, fixed, hours, wage, earnings } = worker;
  const imputation = worker.imputation ?? worker.jointWage;
  const hasNoWage = lacksWage(wage.value);
  const at = (formula: Placed<Node>): string => formula.place.describe();
  const nonWorker = {
    fails: and(not(hours.value), hasNoWage),
    fault: `no wage for "${name}", who does not work (${at(wage)}). The model needs the wage that they would earn: add workers.${name}.impute_wage, give a formula for a predicted wage, or keep only workers with data.where.`,
  };
  const impute = imputation
    ? `write "fill_missing: true" under workers.${name}.impute_wage`
    : `add workers.${name}.impute_wage with "fill_missing: true"`;
  const unpaid = {
    fails: and(less(0, hours.value), hasNoWage),
    fault: `hours but no wage above zero for "${name}" (${at(wage)}). Drop them with data.where${needsEveryWage || fixed ? `, or ${impute}` : ""}.`,
  };
  return [
    {
      fails: less(hours.value, 0),
      fault: `negative hours for "${name}" (${at(hours)}). Drop them with data.where, or declare the code missing in the schema.`,
    },
    ...(imputation?.fillsMissing || earnings ? [] : [unpaid]),
    ...(needsEveryWage && !fixed && !imputation ? [nonWorker] : []),
  ];
}

function bindWorker(
  name: string,
  { value: worker, place }: Placed<z.infer<typeof workerSchema>>,
  names: Names,
  rules: WorkforceRules,
): BoundWorker {
  const { fixed = false, impute_wage: value } = worker;
  const [hours, wage, earnings] = mapAll(["hours", "wage", "earnings"] as const, (key) => {
    const formula = worker[key];
    return formula === undefined ? undefined : bindPlaced(formula, place.at(key), names.data);
  }) as [Placed<Node>, Placed<Node>?, Placed<Node>?];
  if (earnings) {
    if (!fixed) {
      throw faultAt(
        earnings.place,
        'Only a fixed worker can give earnings: one who chooses needs pay for each hour. Write "wage", or add "fixed: true".',
      );
    }
    if (wage || value)
      throw faultAt(
        earnings.place,
        `These take the place of "${wage ? "wage" : "impute_wage"}". Remove one of the two.`,
      );
    return { name, fixed, hours, earnings, wage: { ...earnings, value: divide(earnings.value, hours.value) } };
  }
  if (!wage)
    throw faultAt(place.at("wage"), `"wage" is missing. Add it, as a formula${fixed ? ', or give "earnings"' : ""}.`);
  const at = place.at("impute_wage");
  if (value && !fixed && !needsWageOf(name, rules)) {
    throw faultAt(at, "This model estimates wages together with hours, so they are not imputed. Remove this key.");
  }
  if (value && !fixed && rules.hasJointWages && isJoint(value))
    return { name, fixed, hours, wage, jointWage: bindJointWage({ value, place: at }, name, hours, wage, names.data) };
  return {
    name,
    fixed,
    hours,
    wage,
    imputation: value && bindImputation({ value, place: at }, hours, wage, names.data),
  };
}

export function bindWorkforce(
  { value: spec, place }: Placed<LaborSpec>,
  names: Names,
  system: TaxSystem,
  rules: WorkforceRules,
): Workforce {
  const workers = mapAll(Object.entries(spec.workers), ([name, value]) =>
    bindWorker(name, { value, place: place.at("workers", name) }, names, rules),
  );
  const choosing = workers.filter((worker) => !worker.fixed).length;
  if (choosing < Math.min(1, rules.mostChoosers) || choosing > rules.mostChoosers) {
    if (rules.mostChoosers === 0)
      throw faultAt(
        place.at("workers"),
        'Without a model nobody chooses hours. Give every worker "fixed: true", or name a "model".',
      );
    const allowed = rules.mostChoosers === 1 ? "one worker chooses" : "one or two workers choose";
    throw faultAt(
      place.at("workers"),
      `In this model ${allowed} hours, but here ${choosing} do. ${choosing === 0 ? 'If nobody is to respond, remove "model" and its keys.' : 'Give the others, and only them, "fixed: true".'}`,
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
    surveyedIncome: nonlabor.value,
    scope: names.with(workerInputs.map(({ hours }) => [hours.name, hours])),
  };
  const tax = bindTaxInForce(system, inputs);
  const workCosts =
    spec.work_costs === undefined
      ? undefined
      : bindWorkCosts({ value: spec.work_costs, place: place.at("work_costs") }, inputs);
  const wageNeeds = workers.flatMap(({ name, fixed, hours, wage, earnings, imputation, jointWage }) => {
    if (earnings) return earnings;
    const equation = imputation ?? jointWage;
    if (equation) return equation.needs;
    return needsWageOf(name, rules) && !fixed ? wage : { value: select(hours.value, wage.value, 0), place: wage.place };
  });

  return {
    workers,
    inputs,
    needs: [
      ...workers.map((worker) => worker.hours),
      ...wageNeeds,
      nonlabor,
      ...(tax.formula ? [{ value: tax.formula, place: tax.place }] : []),
      ...(workCosts ? [{ value: workCosts.formula, place: workCosts.place }] : []),
    ],
    checks: workers.flatMap((worker) => checksOf(worker, needsWageOf(worker.name, rules))),
    firstStage(sample: Sample, context: ProblemContext): Stages {
      const equations = workers.flatMap(({ name, fixed, imputation }) => {
        const worker = { worker: name, couldBeJoint: !fixed && rules.hasJointWages === true };
        return imputation
          ? [[name, estimateWageEquation(worker, imputation, sample, context, errorKindOf(spec, sample))]]
          : [];
      });
      return equations.length > 0 ? { wages: Object.fromEntries(equations) } : {};
    },
    budget(sample: Sample, stages?: Stages): Budget {
      const observed = workers.map(({ name, fixed, hours, wage, earnings, imputation }): Worker => {
        const [worked, rates, earned] = valuesIn(sample.rows, [
          hours.value,
          wage.value,
          ...(earnings ? [earnings.value] : []),
        ]);
        if (earned) {
          const implied = rates.map((rate) => (Number.isFinite(rate) ? rate : Number.NaN));
          return { name, fixed, hours: worked, wages: implied, earnings: earned };
        }
        const wages = rates.map((rate) => (rate > 0 && rate < Infinity ? rate : Number.NaN));
        const worker = { name, fixed, hours: worked, wages };
        return imputation && stages
          ? withImputedWages(worker, imputation, wageEquationsIn(stages)[name], sample)
          : worker;
      });
      return {
        sample,
        inputs,
        workers: observed,
        nonlaborIncome: valuesIn(sample.rows, [nonlabor.value])[0],
        tax,
        workCosts,
      };
    },
  };
}

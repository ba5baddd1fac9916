// Aaberge, Dagsvik and Strøm's model: a household takes the best of the jobs on offer.
import type { Budget } from "../../budget/budget.js";
import { linearTerms } from "../../kernel/exact-hessian.js";
import type { Sample } from "../../survey/sample.js";
import type { BoundModel, Economy, Model, ModelProblem, Outcome, Stages } from "../model.js";
import { jobChoiceEconomy } from "./behavior.js";
import { bindJobChoiceSpec, valuesAt } from "./bound-spec.js";
import { jobChoiceProblem } from "./problem.js";
import { type JobChoiceSpec, jobChoiceSchema } from "./spec.js";
import { synthesizeJobs } from "./synthesis.js";
import { withJointWages, withMedianOffers, withoutWageErrors } from "./wages.js";

export const jobChoice: Model<JobChoiceSpec> = {
  schema: jobChoiceSchema,
  bind(spec, names, tax): BoundModel {
    const boundSpec = bindJobChoiceSpec(spec, names, tax);
    const { workforce, offers, utility, classes } = boundSpec;
    const covariates = offers.flatMap((own) => [...(own.availability?.terms ?? []), ...(own.wages?.mean.terms ?? [])]);
    function budgetOf(sample: Sample, stages: Stages): Budget {
      const budget = workforce.budget(sample, stages);
      return spec.value.wage_errors === "ignore" ? withoutWageErrors(budget) : budget;
    }
    return {
      needs: [...workforce.needs, utility.formula, ...covariates, ...(classes?.terms ?? [])],
      checks: [...workforce.checks, ...offers.flatMap((own) => own.checks)],
      surveyed: workforce.budget,
      linearSize(): number | undefined {
        const { workers, alternatives = "exact" } = spec.value;
        const isMixture = classes !== undefined || boundSpec.tastes.shocks.length > 0;
        if (isMixture || alternatives !== "exact" || Object.values(workers).some((own) => own.impute_wage)) return;
        if (offers.some((own) => !own.points || own.wages) || !linearTerms(utility.formula.value, boundSpec.nodes))
          return;
        return offers.reduce((size, { points = [] }) => size * points.length, boundSpec.nodes.length + 1);
      },
      problem(sample, context): ModelProblem {
        const stages = workforce.firstStage(sample, context);
        return { ...jobChoiceProblem(boundSpec, spec.value, sample, (own) => budgetOf(own, stages), context), stages };
      },
      economy(sample, stages, fitted): Economy {
        const values = valuesAt(boundSpec, fitted);
        const budget = withJointWages(boundSpec, budgetOf(sample, stages), values);
        return jobChoiceEconomy(boundSpec, withMedianOffers(boundSpec, budget, values));
      },
      synthesize(sample, stages, theta, seed): Outcome[] {
        const values = valuesAt(boundSpec, theta);
        const budget = withJointWages(boundSpec, budgetOf(sample, stages), values, { everyone: true });
        return synthesizeJobs(boundSpec, budget, theta, seed);
      },
    };
  },
};

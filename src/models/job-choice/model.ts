// Aaberge, Dagsvik and Strøm's model: a household takes the best of the jobs on offer.
import type { Budget } from "../../budget/budget.js";
import type { Sample } from "../../survey/sample.js";
import type { BoundModel, Model, ModelProblem, Stages } from "../model.js";
import { jobChoiceEconomy } from "./behavior.js";
import { jobChoiceProblem } from "./likelihood.js";
import { type JobChoiceSpec, jobChoiceSchema } from "./spec.js";
import { bindStructure } from "./structure.js";
import { synthesizeJobs } from "./synthesis.js";
import { requireWages, withoutWageErrors, withPredictedWages } from "./wages.js";

export const jobChoice: Model<JobChoiceSpec> = {
  schema: jobChoiceSchema,
  bind(spec, names, tax): BoundModel {
    const structure = bindStructure(spec, names, tax);
    const { workforce, offers, utility } = structure;
    const covariates = offers.flatMap((own) => [...(own.availability?.terms ?? []), ...(own.wages?.mean.terms ?? [])]);
    function budgetOf(sample: Sample, stages: Stages): Budget {
      const budget = requireWages(structure, workforce.budget(sample, stages));
      return spec.value.wage_errors === "ignore" ? withoutWageErrors(budget) : budget;
    }
    return {
      needs: [...workforce.needs, utility.formula, ...covariates],
      checks: [...workforce.checks, ...offers.flatMap((own) => own.checks)],
      surveyed: workforce.budget,
      problem(sample, context): ModelProblem {
        const stages = workforce.firstStage(sample, context);
        return { ...jobChoiceProblem(structure, spec.value, budgetOf(sample, stages), context), stages };
      },
      economy: (sample, stages, fitted) =>
        jobChoiceEconomy(structure, withPredictedWages(structure, budgetOf(sample, stages), fitted)),
      synthesize: (sample, stages, theta, seed) => synthesizeJobs(structure, budgetOf(sample, stages), theta, seed),
    };
  },
};

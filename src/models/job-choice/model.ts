// Aaberge, Dagsvik and Strøm's model: a household takes the best of the jobs on offer.
import type { BoundModel, Economy, Model, ModelProblem } from "../model.js";
import { jobChoiceBehavior } from "./behavior.js";
import { jobChoiceProblem } from "./likelihood.js";
import { type JobChoiceSpec, jobChoiceSchema } from "./spec.js";
import { bindStructure } from "./structure.js";

export const jobChoice: Model<JobChoiceSpec> = {
  schema: jobChoiceSchema,
  bind(spec, names, tax): BoundModel {
    const structure = bindStructure(spec, names, tax);
    const { workforce, offers, utility } = structure;
    return {
      needs: [...workforce.needs, utility.formula],
      checks: [...workforce.checks, ...offers.flatMap((own) => own.checks)],
      problem(sample, context): ModelProblem {
        const stages = workforce.firstStage(sample, context);
        return { ...jobChoiceProblem(structure, spec.value, workforce.budget(sample, stages), context), stages };
      },
      economy(sample, stages): Economy {
        const baseline = workforce.budget(sample, stages);
        return { baseline, behavior: (theta, resolution) => jobChoiceBehavior(structure, baseline, theta, resolution) };
      },
    };
  },
};

// Aaberge, Dagsvik and Strøm's model: a household takes the best of the jobs on offer.
import type { BoundModel, Economy, Model } from "../model.js";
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
      problem: (sample, context) => jobChoiceProblem(structure, spec.value, workforce.budget(sample), context),
      economy(sample): Economy {
        const baseline = workforce.budget(sample);
        return { baseline, behavior: (theta, resolution) => jobChoiceBehavior(structure, baseline, theta, resolution) };
      },
    };
  },
};

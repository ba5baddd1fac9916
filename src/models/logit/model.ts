// McFadden's conditional logit on a file of ready-made alternatives: P(j) = exp(vⱼ) / Σ exp(vₖ) within each group.
import { z } from "zod";
import { freeParameter } from "../../estimation/parameters.js";
import { and, equal, not } from "../../formula/algebra.js";
import { formulaSchema } from "../../formula/scope.js";
import { formulaLikelihood } from "../../kernel/formula-likelihood.js";
import { framesOf } from "../../survey/sample.js";
import { declaredParameters, kernelParameters, requireUsed } from "../coefficients.js";
import type { BoundModel, Model, ModelProblem } from "../model.js";
import { bindKey, bindPlaced } from "../names.js";
import { commonSchema } from "../spec.js";
import { withChosenFirst } from "./chosen.js";

const schema = commonSchema.extend({
  model: z.literal("logit"),
  group: formulaSchema.describe("Rows with the same value are the alternatives of one choice"),
  chosen: formulaSchema.describe("1 or yes in the row that was chosen, 0 or no in the others"),
  utility: formulaSchema.describe("An alternative's utility, from its row and the parameters"),
});

export const logit: Model<z.infer<typeof schema>> = {
  schema,
  rowsAreAlternatives: true,
  bind({ value: spec, place }, names): BoundModel {
    const nodes = declaredParameters(spec.parameters, place.at("parameters"));
    const chosen = bindPlaced(spec.chosen, place.at("chosen"), names.data);
    const utility = bindPlaced(spec.utility, place.at("utility"), names.with(nodes.map((node) => [node.name, node])));
    requireUsed(nodes, utility.value, place.at("parameters"));
    return {
      group: bindKey(spec.group, place.at("group"), names.data),
      needs: [chosen, utility],
      checks: [
        {
          fails: and(not(equal(chosen.value, 0)), not(equal(chosen.value, 1))),
          fault: `a value of "chosen" that is neither 0 nor 1 (${chosen.place.describe()}). Write it as a comparison, such as choice == 2.`,
        },
      ],
      problem(sample, { threads, settle }): ModelProblem {
        const parameters = settle(nodes.map((node) => freeParameter(node.name)));
        const likelihood = formulaLikelihood({
          kind: "choice",
          formula: utility.value,
          parameters: kernelParameters(nodes, parameters),
          frames: framesOf(withChosenFirst(sample, chosen), [utility.value]),
          weights: sample.weights,
          threads,
        });
        const whenUndefined = `a chosen alternative whose utility is undefined at the start values (${utility.place.describe()}). Change the starts, or drop them with data.where.`;
        return { parameters, likelihood, design: sample, whenUndefined };
      },
    };
  },
};

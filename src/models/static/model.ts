// Households that keep their observed jobs under every tax system: static microsimulation.
import { z } from "zod";
import { nameSchema } from "../../formula/scope.js";
import type { Likelihood } from "../../kernel/likelihood.js";
import type { BoundModel, Model } from "../model.js";
import { commonSchema } from "../spec.js";
import { bindWorkforce, budgetKeys, workerSchema } from "../workers.js";
import { staticBehavior } from "./behavior.js";

const schema = commonSchema.pick({ title: true, data: true, variables: true, seed: true }).extend({
  model: z.literal("static"),
  workers: z.record(nameSchema, workerSchema).describe("By any name, and each with fixed: true"),
  ...budgetKeys,
});

/** Every household has one job, which it takes with probability 1. */
function certainLikelihood(households: number): Likelihood {
  return {
    evaluate: () => ({ value: 0, gradient: [] }),
    contributions: () => ({ values: new Float64Array(households), scores: [] }),
    close(): void {},
  };
}

export const staticModel: Model<z.infer<typeof schema>> = {
  schema,
  bind(spec, names, tax): BoundModel {
    const workforce = bindWorkforce(spec, names, tax, { mostChoosers: 0, needsEveryWage: false });
    return {
      needs: workforce.needs,
      checks: workforce.checks,
      surveyed: workforce.budget,
      problem: (sample, context) => ({
        parameters: [],
        likelihood: certainLikelihood(sample.households),
        design: sample,
        stages: workforce.firstStage(sample, context),
        whenUndefined: "",
      }),
      economy: (sample, stages) => ({
        baseline: workforce.budget(sample, stages),
        behavior: () => staticBehavior(sample),
      }),
      synthesize: () => [],
    };
  },
};

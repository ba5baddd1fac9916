// Heckman's model of an outcome, such as a wage, that is seen only for those who are selected.
import { z } from "zod";
import { and, equal, not, select } from "../../formula/algebra.js";
import { formulaSchema } from "../../formula/scope.js";
import { count } from "../../input/phrases.js";
import { faultAt, type Placed } from "../../input/place.js";
import type { Vector } from "../../numerics/linear-algebra.js";
import { randomStream } from "../../numerics/random.js";
import { positionsWhere, type Sample } from "../../survey/sample.js";
import { bindIndex, indexValues } from "../linear-index.js";
import type { BoundModel, Model, ModelProblem, Outcome } from "../model.js";
import { bindPlaced } from "../names.js";
import { commonSchema } from "../spec.js";
import { type Equations, requireBothGroups } from "./equations.js";
import { heckmanProblem, methodSchema } from "./problem.js";
import { requireOutcomeError } from "./second-step.js";
import { impliedRho, within } from "./two-step.js";

const schema = commonSchema.extend({
  model: z.literal("heckman"),
  outcome: formulaSchema.describe("What is explained, such as log(wage). It is needed only for the selected"),
  covariates: z.array(formulaSchema).optional().describe("What explains the outcome; a constant is added"),
  selection: z
    .strictObject({
      when: formulaSchema.describe("Holds for those whose outcome is seen, such as hours > 0"),
      covariates: z
        .array(formulaSchema)
        .describe("What explains selection; a constant is added. At least one should not explain the outcome"),
    })
    .describe("Who is selected, and why"),
  method: methodSchema.optional().describe("maximum-likelihood (the default), or Heckman's two-step"),
});

type HeckmanSpec = z.infer<typeof schema>;

function draw(
  { value: spec, place }: Placed<HeckmanSpec>,
  { outcomeIndex, selectionIndex }: Equations,
  { rows }: Sample,
  theta: Vector,
  seed: number,
): Outcome[] {
  const [sigma, last] = theta.slice(-2);
  const rho = spec.method === "two-step" ? within(1, impliedRho(theta)) : last;
  const outcomes = indexValues(outcomeIndex, theta, rows);
  const selected = indexValues(selectionIndex, theta.slice(outcomeIndex.terms.length), rows);
  const unknown = positionsWhere(rows.length, (i) => !Number.isFinite(outcomes[i]));
  if (unknown.length > 0) {
    throw faultAt(
      place.at("covariates"),
      `These are not known for ${count(unknown.length, "household")} that might be drawn as selected. Use covariates that everyone has, or drop those households with data.where.`,
    );
  }
  for (let i = 0; i < rows.length; i++) {
    const random = randomStream(seed, "heckman", i);
    const u = random.normal();
    selected[i] = Number(selected[i] + rho * u + Math.sqrt(1 - rho ** 2) * random.normal() > 0);
    outcomes[i] = selected[i] ? outcomes[i] + sigma * u : Number.NaN;
  }
  return [
    { key: ["selection", "when"], values: selected },
    { key: ["outcome"], values: outcomes },
  ];
}

export const heckman: Model<HeckmanSpec> = {
  schema,
  bind(placed, names): BoundModel {
    const { value: spec, place } = placed;
    const settings = Object.values(spec.parameters ?? {});
    if (spec.method === "two-step" && settings.length > 0) {
      throw faultAt(
        place.at("parameters"),
        'The two-step method takes no starts, bounds or fixed values. Remove them, or remove "method".',
      );
    }
    const outcome = bindPlaced(spec.outcome, place.at("outcome"), names.data);
    const when = bindPlaced(spec.selection.when, place.at("selection", "when"), names.data);
    const exclusionPlace = place.at("selection", "covariates");
    const equations: Equations = {
      outcome: outcome.value,
      outcomeIndex: bindIndex(spec.covariates, place.at("covariates"), names.data, "outcome:"),
      selected: when,
      selectionIndex: bindIndex(spec.selection.covariates, exclusionPlace, names.data, "selection:"),
      seen: when.value,
      exclusionPlace,
    };
    const fixed = settings.filter((setting) => typeof setting === "object" && setting.fixed !== undefined).length;
    const isEstimated = fixed < equations.outcomeIndex.terms.length + equations.selectionIndex.terms.length + 2;
    const ifSelected = [outcome, ...equations.outcomeIndex.terms].map((need) => ({
      value: select(when.value, need.value, 0),
      place: need.place,
    }));
    return {
      needs: [when, ...equations.selectionIndex.terms, ...ifSelected],
      checks: [
        {
          fails: and(not(equal(when.value, 0)), not(equal(when.value, 1))),
          fault: `a value of "when" that is neither 0 nor 1 (${when.place.describe()}). Write it as a comparison, such as hours > 0.`,
        },
      ],
      problem(sample, context): ModelProblem {
        if (isEstimated) {
          requireBothGroups(equations, sample, "");
          requireOutcomeError(equations, sample);
        }
        return heckmanProblem(equations, spec.method, sample, context);
      },
      synthesize: (sample, _, theta, seed) => draw(placed, equations, sample, theta, seed),
    };
  },
};

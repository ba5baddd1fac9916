import { loadSpec } from "../../../src/specs/spec-file.js";
import { openStudy } from "../../../src/specs/study.js";
import { loadTaxSystem } from "../../../src/tax/tax-file.js";
import { bindTax } from "../../../src/tax/tax-rules.js";
import { tableOfRows, withProblem } from "../../support/studies.js";

/** A stylized tax with a benefit that is withdrawn at 80%, and a cliff: the budget is not convex. */
export const NON_CONVEX = {
  rules: {
    tax: "schedule([[8000, 0.25], [30000, 0.45]], earnings)",
    benefits: "max(0, 5000 - 0.8 * earnings) + if(earnings < 15000, 1000, 0)",
  },
};

/** A spec's study on some rows, at the starts of its parameters. */
export async function economyOn(spec, rows) {
  const study = await openStudy(loadSpec(spec), { data: tableOfRows(rows) });
  const { theta, stages } = withProblem(study, 1, (problem) => ({
    theta: problem.parameters.map(({ start }) => start),
    stages: problem.stages ?? {},
  }));
  const { baseline, behavior } = study.model.economy(study.sample, stages, theta);
  return {
    baseline,
    behavior: behavior(theta, "fine"),
    theta,
    at: behavior,
    coarse: behavior(theta, "coarse"),
    under: (rules) => ({ ...baseline, tax: bindTax(loadTaxSystem({ rules }), baseline.inputs) }),
    synthesize: (seed) => study.model.synthesize(study.sample, stages, theta, seed),
  };
}
